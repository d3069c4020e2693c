"""The trace of one count, as a document."""

from urllib.parse import urlencode

from django.urls import reverse
from django.utils.translation import gettext as _

from apps.common.ages import UNKNOWN_AGE, age_label
from apps.common.numbers import format_number
from apps.common.periods import Unit, parse_period
from apps.common.records import Record, Sex, Source
from apps.common.tables import Cell, Column, Table
from apps.common.text import comma_list, join_sentences
from apps.documents.blocks import Block, Document, Fact, Facts, Link, Paragraph, Section
from apps.registry.display.wording import CellNames
from apps.registry.trace.correcting import is_correction
from apps.registry.trace.links import record_url
from apps.registry.trace.tracing import Breakdown, Trace, Write


def trace_document(trace: Trace, shown: int | None = None) -> Document:
    names = CellNames()
    record = trace.record
    area, period = names.hierarchy.name(record.area), parse_period(record.period).label
    source = str(Source(trace.source).label) if trace.source else ""
    facts = [Fact(names.subject(record), format_number(record.value), comma_list(filter(None, [area, period, source])))]
    summary: list[Block | None] = [Facts(facts, headline=True), changed_notice(shown, record.value), _finding(trace)]
    if trace.history:
        summary.append(_writes_table("history", _("Who gave it, the latest first"), _("Value given"), trace.history))
    if trace.moves:
        summary.append(_writes_table("moves", _("Later changes to its parts"), _("Moved by"), trace.moves))

    parts: list[Block | None] = []
    for position, breakdown in enumerate(trace.breakdowns):
        is_folded = position > 0 or trace.origin != "summed"
        parts.append(_breakdown_section(trace, breakdown, names, f"parts{position}", is_folded=is_folded))
    parts.append(_other_sources_table(trace))
    blocks = [Section("", summary, key="summary"), Section("", parts, key="parts")]
    return Document(_("Where this count came from"), blocks, about=[names.subject(record), area, period, source])


def changed_notice(shown: int | None, value: int | None) -> Paragraph | None:
    """A monitor's run, a scan and an alert keep the counts that they were computed from."""
    if shown in (None, value):
        return None
    message = _(
        "The result that you came from shows %(shown)s. It was computed before the counts last changed, or it leaves "
        "out some of what is counted here."
    )
    return Paragraph(message % {"shown": format_number(shown)}, "warning")


def _finding(trace: Trace) -> Paragraph:
    if trace.origin == "summed" and trace.record.age == UNKNOWN_AGE:
        total = Link(_("Trace the total"), record_url(trace.record._replace(age=""), trace.source, trace.boundaries))
        return Paragraph(_("This is what the age classes leave of the total."), "finding", total)
    sentences = {
        "given": _("This count was given, and is shown as it was given."),
        "summed": _("This count is the sum of its parts, which are listed below."),
        "case_records": _("This is the number of case records."),
        "withheld": _("This count was given without a value: its source withholds it, or does not know it."),
        "not_reported": _("This count was not given, and cannot be summed, because some of its parts are missing."),
    }
    sentence = sentences[trace.origin]
    if trace.origin == "given" and trace.stored and trace.adjustment:
        message = _("It was given as %(given)s. Its parts were changed later, so it has moved with them by %(amount)s.")
        sentence = message % {"given": format_number(trace.stored.value), "amount": f"{trace.adjustment:+,}"}
    if trace.provisional:
        sentence = join_sentences(sentence, _("It is provisional (速報)."))
    link = Link(_("Show the records"), _records_url(trace.record)) if trace.origin == "case_records" else None
    return Paragraph(sentence, "finding", link)


def _records_url(record: Record) -> str:
    filters = {"area": record.area, "group": record.category}
    if parse_period(record.period).unit in (Unit.MONTH, Unit.QUARTER, Unit.YEAR):
        filters["period"] = record.period
    return f"{reverse('registry:cases')}?{urlencode(filters)}"


def _writes_table(key: str, title: str, value_label: str, writes: list[Write]) -> Table:
    columns = [
        Column("at", _("Stored at")),
        Column("value", value_label, 0),
        Column("user", _("Stored by")),
        Column("note", _("File or reason")),
        Column("published", _("Already published")),
    ]
    rows = []
    for write in writes:
        note = Cell(write.note or "–", url=write.url)
        if is_correction(write):
            note = Cell(write.note or _("Typed correction"))
        user = write.user or _("A command on the server")
        value = Cell(write.value, text=f"{write.value:+,}") if key == "moves" else write.value
        rows.append({"at": write.at, "value": value, "user": user, "note": note, "published": write.published})
    return Table(key, title, columns, rows)


def _breakdown_section(trace: Trace, breakdown: Breakdown, names: CellNames, key: str, *, is_folded: bool) -> Section:
    titles = {
        "periods": _("Its shorter periods"),
        "merged_areas": _("The areas that it was merged from"),
        "sexes": _("Its sexes"),
        "ages": _("Its age classes"),
        "areas": _("Its areas"),
    }
    rows = []
    for part in breakdown.parts:
        record = part.record
        how = _("Summed from its parts") if part.summed else ""
        if record.value is None:
            how = _("Not reported")
        value = Cell(record.value, url=record_url(record, trace.source, part.boundaries))
        rows.append({"part": _part_name(breakdown, record, names), "value": value, "how": how})
    columns = [Column("part", _("Part")), Column("value", _("Count"), 0), Column("how", _("Remarks"))]
    title = _("%(parts)s (%(number)d): %(sum)s") % {
        "parts": titles[breakdown.axis],
        "number": len(rows),
        "sum": _sum_text(breakdown.total, trace.record.value),
    }
    table = Table(key, titles[breakdown.axis] if is_folded else title, columns, rows)
    return Section(title if is_folded else "", [table], folded=is_folded)


def _part_name(breakdown: Breakdown, record: Record, names: CellNames) -> str:
    match breakdown.axis:
        case "periods":
            return parse_period(record.period).label
        case "sexes":
            return str(Sex(record.sex).label)
        case "ages":
            return age_label(record.age)
    return names.hierarchy.name(record.area)


def _sum_text(parts: int | None, shown: int | None) -> str:
    if parts is None:
        return _("some are not reported")
    numbers = {"sum": f"{parts:,}", "difference": f"{abs(parts - (shown or 0)):,}"}
    if shown is None or parts == shown:
        return _("%(sum)s in all") % numbers
    if parts > shown:
        return _("%(sum)s in all, %(difference)s more than this count") % numbers
    return _("%(sum)s in all, %(difference)s fewer than this count") % numbers


def _other_sources_table(trace: Trace) -> Table | None:
    rows = []
    for source, value in trace.other_sources:
        link = record_url(trace.record, source, trace.boundaries)
        rows.append({"source": Source(source).label, "value": Cell(value, url=link)})
    columns = [Column("source", _("Source")), Column("value", _("Count"), 0)]
    return Table("sources", _("The same count in other sources"), columns, rows) if rows else None
