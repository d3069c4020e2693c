"""The input files of FleXScan and SaTScan."""

from apps.clusters.files.lines import MAX_BYTES, TextFile
from apps.clusters.files.programs import FILE_FIELDS, PROGRAM_DEFAULTS, Program, read_files, uploaded
from apps.clusters.files.times import TIME_UNITS

__all__ = [
    "FILE_FIELDS",
    "MAX_BYTES",
    "PROGRAM_DEFAULTS",
    "TIME_UNITS",
    "Program",
    "TextFile",
    "read_files",
    "uploaded",
]
