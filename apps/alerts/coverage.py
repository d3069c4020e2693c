"""What was tested in a span of time and what was not, so that "no alerts" can be told from "nobody looked"."""

from collections import defaultdict
from dataclasses import dataclass
from datetime import datetime

from django.utils.translation import gettext as _

from apps.accounts.actors import Actor
from apps.alerts.display import wording
from apps.alerts.models import Check
from apps.alerts.texts import in_this_language
from apps.areas.hierarchy import load_hierarchy
from apps.areas.scope import in_scope
from apps.common.numbers import format_expected, format_number
from apps.common.text import comma_list, with_details
from apps.jobs.models import Job, Status


@dataclass(frozen=True)
class Gap:
    where: str
    reason: str
    monitors: str
    url: str

    @property
    def reason_and_monitors(self) -> str:
        return with_details(self.reason, self.monitors)


@dataclass(frozen=True)
class Coverage:
    tests: int
    alarms: int
    expected_alarms: float
    gaps: list[Gap]
    failed_jobs: list[str]  # titles only: an error's text may quote a count
    has_looked: bool  # at new data, if only for levels or single cases, which are no statistical tests

    @property
    def sentence(self) -> str:
        if self.has_looked and not self.tests:
            return _("New reports were checked for levels and single cases. No statistical test could be run.")
        if not self.tests:
            return _(
                "Nothing could be checked: no monitor or scan had new data to test. This does not mean all is well."
            )
        numbers = {"tests": format_number(self.tests), "alarms": format_number(self.alarms)}
        numbers["chance"] = format_expected(self.expected_alarms) if self.expected_alarms else "0"
        return (
            _("Statistical tests: %(tests)s, of which %(alarms)s signalled. Chance alone would give about %(chance)s.")
            % numbers
        )


def coverage(reader: Actor, since: datetime) -> Coverage:
    checks = list(Check.objects.visible_to(reader).filter(reported_at__gt=since).order_by("reported_at", "pk"))
    tested = [check for check in checks if check.tested_at > since]
    failed = Job.objects.visible_to(reader).filter(status=Status.FAILED, finished_at__gt=since).only("kind")
    return Coverage(
        tests=sum(check.tests for check in tested),
        alarms=sum(check.alarms for check in tested),
        expected_alarms=sum(check.expected_alarms for check in tested),
        gaps=_gaps(reader, list({check.source: check for check in checks}.values())),
        failed_jobs=sorted({job.title for job in failed}),
        has_looked=any(check.tests or check.tested_through == check.end for check in tested),
    )


def _gaps(reader: Actor, checks: list[Check]) -> list[Gap]:
    """A centre that has not reported is one line, however many monitors miss it."""
    missed_by: dict[tuple[str, str], list[Check]] = defaultdict(list)
    for check in sorted(checks, key=lambda check: check.source):
        for gap in check.unchecked:
            if in_scope(reader, gap["area"]):
                missed_by[gap["area"], in_this_language(gap["reason"])].append(check)
    hierarchy = load_hierarchy()
    places: dict[tuple[str, tuple[Check, ...]], list[str]] = defaultdict(list)
    for (code, reason), missing in sorted(missed_by.items()):
        places[reason, tuple(dict.fromkeys(missing))].append(hierarchy.name(code))
    return [
        Gap(
            where=wording.place_text(areas),
            reason=reason,
            monitors=comma_list((in_this_language(check.title) for check in missing), wording.NAMED),
            url=missing[0].url,
        )
        for (reason, missing), areas in places.items()
    ]
