"""How the registry announces changed counts to monitors and scans."""

from dataclasses import dataclass
from datetime import date

from django.dispatch import Signal


@dataclass
class Change:
    """What one write touched, for one kind of count."""

    kind: str
    areas: set[str]
    categories: set[str]
    first_day: date
    last_day: date


# Sent with `change`, once for each kind, inside the write's transaction: a listener only queues a job.
counts_changed = Signal()
