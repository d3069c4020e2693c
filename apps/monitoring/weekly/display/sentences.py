"""What the weekly pages find, in words."""

from collections import Counter

from django.utils.text import format_lazy
from django.utils.translation import gettext as _

from apps.common.numbers import format_number
from apps.common.periods import parse_period
from apps.common.text import Text, comma_list
from apps.monitoring.weekly.display.selection import Selection
from apps.monitoring.weekly.display.wording import SIGNAL_STATUSES, STATUS_NAMES
from apps.monitoring.weekly.inputs import Settings
from apps.monitoring.weekly.queries import Latest
from apps.monitoring.weekly.rows import Row
from apps.monitoring.weekly.weeks import week_label

MOST_NAMED = 5


def finding(selection: Selection) -> list[str]:
    row = selection.row
    if row.status == "missing":
        sentences = [_no_figure(selection, row)]
    else:
        sentences = [_count(row, _place_and_week(selection, row)), _level(row), _test(row)]
        sentences.append(
            _("This week is provisional, and is tested again if it is revised.") if row.provisional else ""
        )
    if len(selection.parts) > 1:
        statuses = {area: selection.chosen_week[area].status for area in selection.parts}
        sentences.append(_tally(list(statuses.values())))
        if late := [selection.hierarchy.name(area) for area, status in statuses.items() if status == "missing"]:
            names = comma_list(late, MOST_NAMED, areas=True)
            sentences.append(_("%(status)s: %(names)s.") % {"status": STATUS_NAMES["missing"], "names": names})
        whole = selection.chosen_week.get(selection.inputs.area)
        if whole and whole is not row and whole.status == "missing":
            sentences.append(_no_figure(selection, whole))
    return [sentence for sentence in sentences if sentence]


def _place_and_week(selection: Selection, row: Row) -> dict[str, str]:
    return {"area": selection.hierarchy.name(row.area), "week": week_label(row.monday)}


def _no_figure(selection: Selection, row: Row) -> str:
    is_total = row.area not in selection.parts
    text = _("%(area)s has no total for %(week)s.") if is_total else _("%(area)s has not reported %(week)s.")
    return text % _place_and_week(selection, row)


def _tally(statuses: list[str]) -> str:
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


def why_this_method(row: Row, settings: Settings) -> Text:
    if settings.method == "none":
        return _("This monitor runs no statistical test.")
    if row.method is None:
        text = (
            _("No statistical test: too few weeks were reported since the break in the series.")
            if row.after_break
            else _("No statistical test: too few earlier weeks were reported.")
        )
    elif row.method == "farrington":
        text = _("Farrington–Noufaily is used, because {years} year(s) of comparable history show the usual season.")
    elif settings.method == "ears":
        text = _("EARS {variant} is used, as this monitor is set to. It does not allow for the season.")
    elif row.after_break:
        text = _(
            "EARS {variant} is used, because the {weeks} weeks since the break in the series are too few or too "
            "incomplete for Farrington–Noufaily, which needs three years. EARS does not allow for the season."
        )
    else:
        text = _(
            "EARS {variant} is used, because the {weeks} weeks of history are too few or too incomplete for "
            "Farrington–Noufaily, which needs three years. EARS does not allow for the season."
        )
    return format_lazy(text, years=row.years, weeks=row.history, variant=settings.ears_variant)


def summary(latest: list[Latest]) -> list[str]:
    week = max((entry.week for entry in latest if entry.week), default=None)
    if week is None:
        return []
    cells = [(entry, cell["status"]) for entry in latest if entry.week == week for cell in entry.areas.values()]
    sentences = [_("The latest reports are those of %(week)s.") % {"week": parse_period(week).label}]
    for status in SIGNAL_STATUSES:
        if names := dict.fromkeys(str(entry.monitor.disease_name) for entry, found in cells if found == status):
            sentences.append(_("%(status)s: %(names)s.") % {"status": STATUS_NAMES[status], "names": comma_list(names)})
    if len(sentences) == 1:
        tested = any(status == "quiet" for _entry, status in cells)
        sentences.append(_("No area that was tested has a signal.") if tested else _("Nothing could be tested."))
    return sentences
