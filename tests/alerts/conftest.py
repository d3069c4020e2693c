from datetime import datetime, timedelta

import pytest
from django.utils import timezone

from apps.alerts.mail.timetable import JAPAN
from apps.areas.models import Area


class Clock:
    def __init__(self):
        self.now = datetime(2026, 12, 21, 6, tzinfo=JAPAN)

    def advance(self, **span):
        self.now += timedelta(**span)


@pytest.fixture
def clock(monkeypatch):
    """Django's time, standing at six on Monday morning of 2026-W52."""
    clock = Clock()

    class Stopped(datetime):
        @classmethod
        def now(cls, tz=None):
            return clock.now.astimezone(tz)

    monkeypatch.setattr(timezone, "datetime", Stopped)
    return clock


@pytest.fixture
def centres(db):
    for code, name in {"4065": "田川", "4066": "北筑後", "4067": "南筑後"}.items():
        Area.objects.update_or_create(code=code, defaults={"kind": "centre", "name": f"{name}保健所"})
