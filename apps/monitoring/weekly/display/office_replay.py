"""The replay of all diseases together, as a document."""

from collections import Counter
from statistics import median
from typing import Any
from urllib.parse import urlencode

from django.utils.translation import gettext as _

from apps.areas.hierarchy import load_hierarchy
from apps.common import charts, traces
from apps.common.charts import Chart
from apps.common.numbers import as_percent, format_number
from apps.common.periods import format_moment, parse_period
from apps.common.tables import Cell, Column, Table
from apps.common.text import Text, comma_list, join_sentences, labelled, span_of
from apps.documents.blocks import Document, Paragraph, Section
from apps.methods.distributions import binomial_limits
from apps.monitoring.weekly.diseases import disease_name
from apps.monitoring.weekly.display.wording import STATUS_COLOURS, STATUS_NAMES
from apps.monitoring.weekly.models import OfficeReplay, WatchSettings, WeeklyMonitor
from apps.monitoring.weekly.replay import REVISIONS_NOTE
from apps.monitoring.weekly.weeks import WEEKS_PER_YEAR, from_code

Result = dict[str, Any]

KIND_COLOURS = {"wave": charts.OBSERVED, "local": STATUS_COLOURS["excess"], "case": charts.ALARM}


def _kind_names() -> dict[str, Text]:
    return {"wave": STATUS_NAMES["wave"], "local": _("Local excess"), "case": STATUS_NAMES["case"]}


def office_replay_document(area: str, replay: OfficeReplay | None) -> Document:
    title = _("Replay of all diseases")
    if replay is None:
        return Document(title, [Paragraph(_("No replay has been run for this area yet."), "empty")])
    result = replay.result
    if not result:
        return Document(title, [Paragraph(_("No monitor that raises alerts here had any reports."), "empty")])
    made = _("Replayed at %(time)s.") % {"time": format_moment(replay.created_at)}
    is_outdated = result["alerts_per_week"] != WatchSettings.current().alerts_per_week
    outdated = _("The office's number of local alerts has changed since this replay.") if is_outdated else ""
    return Document(
        title,
        [
            Paragraph(outdated, "warning"),
            Paragraph(_finding(result), "finding"),
            _timeline(result),
            _budgets(result),
            Section(_("The alerts it would have raised"), [_alerts(area, result)], folded=True),
            Paragraph(join_sentences(made, str(REVISIONS_NOTE)), "note"),
        ],
        about=[labelled(_("Area"), load_hierarchy().name(area)), labelled(_("Period"), _period(result))],
    )


def _period(result: Result) -> str:
    return span_of(parse_period(result["weeks"][0]["week"]).label, parse_period(result["weeks"][-1]["week"]).label)


def _finding(result: Result) -> str:
    years = len(result["weeks"]) / WEEKS_PER_YEAR
    kinds = Counter(alert["kind"] for alert in result["alerts"])
    loads = [sum(week[kind] for kind in KIND_COLOURS) for week in result["weeks"]]
    facts = {kind: format_number(kinds[kind] / years, 1) for kind in KIND_COLOURS}
    text = _(
        "In %(period)s the monitors would have raised %(all)s alerts a year: %(wave)s for waves, %(local)s for local "
        "excesses and %(case)s for single cases. %(median)s would have been open in the median week, and %(worst)s in "
        "the worst."
    )
    return text % {
        **facts,
        "period": _period(result),
        "all": format_number(kinds.total() / years, 1),
        "median": format_number(median(loads)),
        "worst": format_number(max(loads)),
    }


def _timeline(result: Result) -> Chart:
    title, weeks, names = _("Open alerts by week"), result["weeks"], _kind_names()
    days = [from_code(week["week"]).isoformat() for week in weeks]
    bars = [
        traces.bars(names[kind], days, [week[kind] for week in weeks], colour) for kind, colour in KIND_COLOURS.items()
    ]
    layout = {
        "barmode": "stack",
        "bargap": 0,
        "showlegend": True,
        "xaxis": {"type": "date"},
        "yaxis": {"title": {"text": title}},
    }
    columns = [Column("week", _("Week of the year")), *(Column(kind, name, 0) for kind, name in names.items())]
    return Chart(title, bars, layout, Table("open-alerts", title, columns, weeks[::-1]))


def _budgets(result: Result) -> Table | None:
    if not result["budgets"]:
        return None
    columns = [
        Column("per_week", _("Local alerts a week"), 1),
        Column("episodes_per_year", _("Local episodes a year"), 0),
        Column("gained", _("Real episodes gained"), 0),
        Column("lost", _("Real episodes missed"), 0),
        Column("share", _("Made-up outbreaks found (%)"), 0),
        Column("interval", _("95% interval"), 0, "interval"),
    ]
    rows = []
    for trial in result["budgets"]:
        row = dict(trial)
        if trial["per_week"] == result["alerts_per_week"]:
            text = _("%(number)s (now)") % {"number": format_number(trial["per_week"], 1)}
            row["per_week"] = Cell(trial["per_week"], tone="good", text=text)
        if trial["outbreaks"]:
            row["share"] = as_percent(trial["found"] / trial["outbreaks"])
            row["interval"] = tuple(map(as_percent, binomial_limits(trial["found"], trial["outbreaks"], 0.025)))
        rows.append(row)
    notes = [
        _(
            "An episode is a run of weeks in which one area signals for one disease. Those gained and missed are "
            "counted against the present number, over the whole replay. The number is a ceiling: an office with few "
            "diseases or areas stays under it."
        ),
        _(
            "One made-up outbreak a fortnight was added to the real reports. It lasts three weeks and about doubles "
            "the count: where m cases a week are usual, it adds m + 3·√(m + 1)."
        ),
    ]
    return Table("budgets", _("What other numbers of local alerts would find and miss"), columns, rows, notes)


def _alerts(area: str, result: Result) -> Table:
    name, kinds = load_hierarchy().name, _kind_names()
    urls = {monitor.disease: monitor.get_absolute_url() for monitor in WeeklyMonitor.objects.filter(area=area)}
    columns = [
        Column("disease", _("Disease")),
        Column("kind", _("Kind of alert")),
        Column("areas", _("Area")),
        Column("first", _("First signal")),
        Column("last", _("Last signal")),
    ]
    rows = []
    for alert in reversed(result["alerts"]):
        url = urls.get(alert["disease"], "")
        rows.append(
            {
                "disease": Cell(
                    str(disease_name(alert["disease"])), url and f"{url}?{urlencode({'week': alert['first']})}"
                ),
                "kind": str(kinds[alert["kind"]]),
                "areas": name(area)
                if alert["kind"] == "wave"
                else comma_list(map(name, alert["areas"]), 4, areas=True),
                "first": Cell(alert["first"], text=parse_period(alert["first"]).label),
                "last": Cell(alert["last"], text=parse_period(alert["last"]).label),
            }
        )
    return Table("replayed-alerts", _("Alerts"), columns, rows)
