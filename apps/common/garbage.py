"""Keeps Python's garbage collector out of the way."""

import gc
from collections.abc import Iterator
from contextlib import contextmanager


def collect_less_often() -> None:
    """Call it again once the code is loaded. That stays for good, and each full collection would walk all of it."""
    gc.freeze()
    gc.set_threshold(50_000)  # a page or a run makes that many small objects, and nearly all go without the collector


@contextmanager
def collector_paused() -> Iterator[None]:
    """Millions of new rows set the garbage collector off again and again, for nothing. That doubles the time."""
    was_enabled = gc.isenabled()
    gc.disable()
    try:
        yield
    finally:
        if was_enabled:
            gc.enable()
