"""The tables of a monitor's alarms, design and three methods."""

from django.utils.translation import gettext as _
from django.utils.translation import pgettext

from apps.common.numbers import format_number, format_significant
from apps.common.tables import Cell, Column, Table
from apps.methods.defects import Design
from apps.monitoring.defects.display.sentences import baseline_sentence, sets_sentence
from apps.monitoring.defects.display.wording import METHOD_NAMES, SET_BASES, STATES, span
from apps.monitoring.defects.figures import Figures, Row, delay_row
from apps.monitoring.defects.inputs import UNITS

MOST_SETS = 300


def state_cell(state: str) -> Cell:
    name, _mark, tone = STATES[state]
    return Cell(str(name), tone=tone)


def alarms_table(figures: Figures) -> Table:
    columns = [
        Column("last", _("Alarm in")),
        Column("method", _("Method")),
        Column("span", _("Periods counted")),
        Column("observed", _("Observed"), 0),
        Column("expected", _("Expected"), 1),
        Column("state", pgettext("defects", "State")),
    ]
    holds, withdrawn = Cell(_("Holds"), tone="danger"), Cell(_("Withdrawn"), tone="muted")
    rows = [
        row
        | {"last": row["last"].label, "method": METHOD_NAMES[row["method"]], "span": span(row["first"], row["last"])}
        | {"state": withdrawn if row["withdrawn_at"] else holds}
        | {"observed": figures.cells.cases(row["observed"], figures.cells.steps(row["first"], row["last"]))}
        for row in figures.alarms
    ]
    note = _("A withdrawn alarm no longer holds since data or settings changed. It keeps the figures it had.")
    return Table("alarms", _("Alarms"), columns, rows, [note] if any(row["withdrawn_at"] for row in rows) else [])


def design_rows(design: Design) -> list[Row]:
    sets = design.sets
    text = _("n = %(n)s sets in a row under %(threshold)s births (k = %(k)s)")
    if sets.marked_rate is not None:
        text = _("n = %(n)s sets in a row under %(threshold)s period(s) (k = %(k)s)")
    limits = {
        "z": _("Over %(limit)s cases (period: %(unit)s)")
        % {"limit": design.z.limit, "unit": UNITS[design.period_months].label},
        "cusum": f"k = {format_significant(design.cusum.k, 3)}, h = {design.cusum.h:g}",
        "sets": text % {"n": sets.n, "threshold": format_number(sets.threshold), "k": format_significant(sets.k, 3)},
    }
    delays = {"z": design.z.delay, "cusum": design.cusum.delay, "sets": design.sets_delay}
    names = METHOD_NAMES | {"sets": _("Sets method (%(rule)s)") % {"rule": sets.rule.title()}}
    return [{"method": str(names[method]), "limit": limits[method], **delay_row(delays[method])} for method in limits]


def design_columns() -> list[Column]:
    return [
        Column("method", _("Method")),
        Column("limit", _("Alarms at")),
        Column("cases", _("Delay in cases"), 1),
        Column("births", _("Delay in births"), 0),
        Column("months", _("Delay in months"), 1),
    ]


def delay_note(increase: float) -> str:
    text = _("The delay is the mean time from a %(fold)s-fold rise to the alarm. “…” means more than a century.")
    return text % {"fold": f"{increase:g}"}


def design_table(figures: Figures) -> Table:
    design = figures.result.design
    notes = [delay_note(design.increase)]
    return Table("design", _("Limits and expected delay"), design_columns(), design_rows(design), notes)


def _counts(figures: Figures, row: Row) -> Row:
    cells = figures.cells
    steps = cells.steps(row["period"], row["period"])
    return {"cases": cells.cases(row["cases"], steps), "births": cells.births(row["births"], steps)}


def periods_table(figures: Figures) -> Table:
    columns = [
        Column("period", _("Period")),
        Column("cases", pgettext("defects", "Cases"), 0),
        Column("births", _("Births and stillbirths"), 0),
        Column("rate", _("Per 10,000 births"), 1),
        Column("expected", _("Expected"), 1),
        Column("band", _("90% limits"), 0, "interval"),
        Column("limit", _("Alarm limit"), 0),
        Column("state", pgettext("defects", "State")),
        Column("note", _("Note")),
    ]
    rows = []
    for row in reversed(figures.periods):
        state = "missing" if row["births"] is None else "alarm" if row["alarm"] else row["signal"]
        note = _("Not watched") if not row["tested"] else "" if row["complete"] else _("Partly reported")
        rows.append(
            row
            | _counts(figures, row)
            | {"period": row["period"].label, "band": (row["lower"], row["upper"]) if row["tested"] else None}
            | {"state": state and state_cell(state)}
            | {"note": note if row["births"] else ""}
        )
    return Table("z", METHOD_NAMES["z"], columns, rows, [baseline_sentence(figures)])


def steps_table(figures: Figures) -> Table:
    columns = [
        Column("period", _("Period")),
        Column("cases", pgettext("defects", "Cases"), 0),
        Column("births", _("Births and stillbirths"), 0),
        Column("excess", _("Cumulative excess"), 1),
        Column("excess_rate", _("Cumulative excess per 10,000"), 1),
        Column("k", "k", 2),
        Column("cusum", "S", 2),
        Column("state", pgettext("defects", "State")),
    ]
    rows = [
        row
        | _counts(figures, row)
        | {"period": row["period"].label}
        | {"state": state_cell("missing") if row["cusum"] is None else state_cell("alarm") if row["alarm"] else None}
        for row in reversed(figures.steps)
    ]
    return Table("cusum", METHOD_NAMES["cusum"], columns, rows, [f"h = {figures.result.design.cusum.h:g}"])


def sets_table(figures: Figures, *, whole: bool) -> Table:
    columns = [
        Column("period", _("Period")),
        Column("length", _("Length of the set"), 0),
        Column("basis", _("Counted from")),
        Column("run", _("Short sets in a row"), 0),
        Column("state", pgettext("defects", "State")),
    ]
    rows = [
        row
        | {"period": row["period"].label, "basis": SET_BASES[row["basis"]]}
        | {"state": state_cell("alarm") if row["alarm"] else None}
        for row in figures.sets[::-1][: None if whole else MOST_SETS]
    ]
    notes = [sets_sentence(figures)]
    if len(rows) < len(figures.sets):
        notes.append(_("The latest %(count)s sets are shown. The download has all of them.") % {"count": MOST_SETS})
    return Table("sets", METHOD_NAMES["sets"], columns, rows, notes)
