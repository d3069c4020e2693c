"""What a monitor's page finds, in words."""

from collections import Counter

from django.utils.translation import gettext as _

from apps.common.numbers import format_number
from apps.common.text import comma_list
from apps.monitoring.weekly.pages.selection import Selection
from apps.monitoring.weekly.rows import Row
from apps.monitoring.weekly.weeks import week_label
from apps.monitoring.weekly.wording import SIGNAL_STATUSES, STATUS_NAMES


def finding(selection: Selection) -> list[str]:
    row = selection.row
    facts = {"area": selection.hierarchy.name(row.area), "week": week_label(row.monday)}
    if row.status == "missing":
        is_total = row.area not in selection.parts
        text = _("%(area)s has no total for %(week)s.") if is_total else _("%(area)s has not reported %(week)s.")
        sentences = [text % facts]
    else:
        sentences = [_count(row, facts), _level(row), _test(row)]
        sentences.append(
            _("This week is provisional, and is tested again if it is revised.") if row.provisional else ""
        )
    if len(selection.parts) > 1:
        sentences.append(tally([selection.rows[area][selection.at].status for area in selection.parts]))
    return [sentence for sentence in sentences if sentence]


def tally(statuses: list[str]) -> str:
    counted = Counter(statuses)
    named = [
        f"{STATUS_NAMES[s]} {counted[s]}" for s in (*SIGNAL_STATUSES, "quiet", "untested", "missing") if counted[s]
    ]
    return _("Of %(total)d areas: %(counts)s.") % {"total": len(statuses), "counts": comma_list(named)}


def _count(row: Row, facts: dict[str, str]) -> str:
    if row.count is None:
        return _("The count of %(area)s in %(week)s is hidden.") % facts
    facts = facts | {"count": format_number(row.count), "rate": format_number(row.per_sentinel, 2)}
    if row.per_sentinel is None:
        return _("%(area)s reported %(count)s case(s) in %(week)s.") % facts
    return _("%(area)s reported %(count)s case(s) in %(week)s, or %(rate)s per sentinel.") % facts


def _level(row: Row) -> str:
    if row.thresholds is None:
        return ""
    if row.level == "warning":
        return _("It is at warning level, which starts at %(start)g and ends under %(end)g.") % vars(row.thresholds)
    if row.level == "advisory":
        return _("It is at advisory level, which starts at %(advisory)g.") % vars(row.thresholds)
    if row.per_sentinel is None and not row.hidden:
        return _("The level cannot be judged without the number of sentinels.")
    return _("It is at neither warning nor advisory level.")


def _test(row: Row) -> str:
    if row.expected is None:
        return _("The count is above the statistical limit.") if row.alarm else ""
    text = (
        _("The count is above the statistical limit of %(upper)s; %(expected)s were expected.")
        if row.alarm
        else _("The count is within the statistical limit of %(upper)s; %(expected)s were expected.")
    )
    return text % {"upper": format_number(row.upper, 1), "expected": format_number(row.expected, 1)}
