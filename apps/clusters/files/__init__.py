"""The input files of FleXScan and SaTScan."""

from apps.clusters.files.flexscan import read_flexscan
from apps.clusters.files.lines import MAX_BYTES, TextFile
from apps.clusters.files.satscan import read_satscan
from apps.clusters.files.times import TIME_UNITS

__all__ = ["MAX_BYTES", "TIME_UNITS", "TextFile", "read_flexscan", "read_satscan"]
