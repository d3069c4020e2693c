"""From the registry to a Study: `read_history` reads the counts, and `build_study` works out what is expected."""

from apps.clusters.preparation.building import build_study, prepare_study
from apps.clusters.preparation.history import History, read_history
from apps.clusters.preparation.spans import held_span, needed_periods

__all__ = ["History", "build_study", "held_span", "needed_periods", "prepare_study", "read_history"]
