"""Outbreak detection in weekly counts: sentinel levels, EARS and Farrington as improved by Noufaily."""

from apps.methods.weekly.ears import EarsResult, ears
from apps.methods.weekly.farrington import FarringtonResult, farrington
from apps.methods.weekly.levels import SentinelLevels, sentinel_level

__all__ = ["EarsResult", "FarringtonResult", "SentinelLevels", "ears", "farrington", "sentinel_level"]
