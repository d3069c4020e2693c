"""manage.py with Django's clock moved by CLOCK_SHIFT seconds, so that real processes can live at a year's end."""

import os
import sys
from datetime import datetime, timedelta
from pathlib import Path

from django.utils import timezone


class Shifted(datetime):
    @classmethod
    def now(cls, tz=None):
        return datetime.now(tz) + timedelta(seconds=float(os.environ["CLOCK_SHIFT"]))


if __name__ == "__main__":
    sys.path[0] = str(Path(__file__).resolve().parents[2])
    from surveillance_site.cli import main

    timezone.datetime = Shifted
    main()
