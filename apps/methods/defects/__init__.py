"""Birth-defect monitoring: Z, CUSUM and sets, their design, and the tests that confirm a pattern (Yasuda)."""

from apps.methods.defects.autocorrelation import Autocorrelation, autocorrelation
from apps.methods.defects.baseline import Baseline
from apps.methods.defects.cusum import Cusum, cusum
from apps.methods.defects.design import Design, design_monitor
from apps.methods.defects.monitor import Alarm, MonitorResult, defect_monitor, run_monitor
from apps.methods.defects.pattern import Pattern, classify_pattern
from apps.methods.defects.run_length import RunLength, cusum_arl
from apps.methods.defects.season import Seasonality, seasonality
from apps.methods.defects.set_lengths import Case
from apps.methods.defects.sets import SetsDesign, SetsMonitor, sets_design, sets_monitor
from apps.methods.defects.trend import RateTrend, rate_trend
from apps.methods.defects.z import ZMonitor, z_monitor

__all__ = [
    "Alarm",
    "Autocorrelation",
    "Baseline",
    "Case",
    "Cusum",
    "Design",
    "MonitorResult",
    "Pattern",
    "RateTrend",
    "RunLength",
    "Seasonality",
    "SetsDesign",
    "SetsMonitor",
    "ZMonitor",
    "autocorrelation",
    "classify_pattern",
    "cusum",
    "cusum_arl",
    "defect_monitor",
    "design_monitor",
    "rate_trend",
    "run_monitor",
    "seasonality",
    "sets_design",
    "sets_monitor",
    "z_monitor",
]
