"""The way from a signal's count to its trace. Only a signal's own app knows what it counted, so it registers here."""

from collections.abc import Callable
from datetime import date
from typing import NamedTuple

from apps.alerts.models import StoredSignal


class SignalCount(NamedTuple):
    """A signal's own count, or that of one period of its chart."""

    signal: StoredSignal
    start: date
    end: date
    observed: int


Tracer = Callable[[SignalCount], str]
_tracers: dict[str, Tracer] = {}


def traces_signals(source_prefix: str, tracer: Tracer) -> None:
    """Register the function that gives the address of the trace, for the signals of one kind of monitor."""
    _tracers[source_prefix] = tracer


def tracer_of(source: str) -> Tracer | None:
    return _tracers.get(source.partition(":")[0])
