"""The results of the import pages: an import with its files, the earlier imports, and the coverage."""

from collections import defaultdict
from collections.abc import Iterable
from dataclasses import replace

from django.urls import reverse
from django.utils.translation import gettext as _
from django.utils.translation import pgettext

from apps.accounts.actors import Actor
from apps.areas.hierarchy import load_hierarchy
from apps.areas.models import AreaKind, home_prefecture
from apps.common.numbers import format_number
from apps.common.periods import Unit, parse_period
from apps.common.records import Kind
from apps.common.tables import Table
from apps.common.text import comma_list, join_sentences, labelled, span_of
from apps.documents.blocks import Block, Document, Fact, Facts, Link, Paragraph, Section
from apps.imports.display.tables import PreviewTables, history_table, presence_table, problems_table, series_table
from apps.imports.models import Import, ImportFile, ImportStatus
from apps.imports.queries import Series, presence, series_of
from apps.imports.reading.case_lists.columns import DEATHS, ROLES, ListColumns
from apps.imports.storing.completeness import ASKS
from apps.imports.storing.plans import Preview
from apps.registry.actions import Outcome
from apps.registry.display.effects import effect_blocks
from apps.registry.display.mismatches import cut_notes

PERIODS_SHOWN = 10
NEEDED = [Kind.POPULATION, Kind.BIRTHS, Kind.DEATHS, Kind.REPORTS]
MAPPED_BY_YEAR = (Kind.BIRTHS, Kind.DEATHS)
LOCAL_LEVELS = (AreaKind.CENTRE, AreaKind.MUNICIPALITY, AreaKind.WARD)


def history_document(batches: Iterable[Import]) -> Document:
    table = history_table(batches)
    return Document(_("Import data"), [table if table.rows else None])


def import_document(batch: Import, previews: dict[ImportFile, Preview]) -> Document:
    """Its parts are `summary`, `doubts`, and for each file `list12` (of a case list) and `file12`."""
    names = PreviewTables()
    blocks: list[Block | None] = [
        Section("", [_totals(batch, len(previews))], "summary"),
        Section("", _doubts(previews) if batch.status == ImportStatus.READY else [], "doubts"),
    ]
    for file, preview in previews.items():
        # The form that asks for a list's completeness says so itself.
        errors = [problem for problem in preview.errors if problem.asks != ASKS]
        tables = [
            problems_table(f"errors{file.pk}", _("What must be mended"), errors),
            names.contents(preview),
            _provisional(preview),
            problems_table(f"warnings{file.pk}", _("Worth a look"), preview.warnings),
            *(_effects(preview) if batch.status == ImportStatus.READY else []),
            names.changes(preview),
            names.samples(preview),
        ]
        blocks += [Section("", _case_list(file, preview), f"list{file.pk}"), Section("", tables, f"file{file.pk}")]
    return Document(batch.title, blocks)


def link_to_results(previews: Iterable[Preview]) -> Link | None:
    """Where what was stored can be seen by health centre, if the prefecture has such figures."""
    kinds = {content["kind"] for preview in previews for content in preview.contents}
    local = [one for one in series_of(home_prefecture() or "") if one.kind in kinds and one.level in LOCAL_LEVELS]
    if any(one.kind == Kind.POPULATION or (one.kind in MAPPED_BY_YEAR and one.unit == Unit.YEAR) for one in local):
        return Link(_("See the map by health centre"), f"{reverse('indicators:map')}?level={AreaKind.CENTRE}")
    if any(one.kind == Kind.REPORTS and one.unit == Unit.WEEK for one in local):
        return Link(_("See the weekly reports"), reverse("weekly:overview"))
    return None


def _totals(batch: Import, files: int) -> Facts | None:
    if batch.status == ImportStatus.BLOCKED:
        return None
    facts = [
        Fact(pgettext("import", "New"), format_number(batch.new)),
        Fact(pgettext("import", "Changed"), format_number(batch.changed)),
        Fact(pgettext("import", "Unchanged"), format_number(batch.unchanged)),
        Fact(_("Files"), format_number(files)),
    ]
    return Facts(facts, headline=True)


def _doubts(previews: dict[ImportFile, Preview]) -> list[Paragraph]:
    """Each message with the files that it is about. They stand above the button that stores them."""
    files = defaultdict(list)
    for file, preview in previews.items():
        messages = [warning.message for warning in preview.warnings if warning.is_doubt]
        if any(mismatch.is_impossible for mismatch in preview.mismatches):
            messages.append(_("After this import, some parts will exceed their total. They are listed below."))
        for message in dict.fromkeys(messages):
            files[message].append(file.name)
    return [
        Paragraph(labelled(comma_list(names, 2), message) if len(previews) > 1 else message, "warning")
        for message, names in files.items()
    ]


def _provisional(preview: Preview) -> Paragraph | None:
    if not preview.provisional:
        return None
    periods = comma_list([parse_period(period).label for period in preview.provisional], 4)
    return Paragraph(
        _("The figures of %(periods)s are provisional, and keep that mark.") % {"periods": periods}, "notice"
    )


def _effects(preview: Preview) -> list[Block]:
    if preview.effects_known is None:
        return []
    outcome = Outcome(
        effects_known=preview.effects_known, shown_changes=preview.shown_changes, mismatches=preview.mismatches
    )
    blocks = effect_blocks(outcome)
    for position, block in enumerate(blocks):
        if isinstance(block, Table) and block.key == "shown_changes":  # The preview has kept only the first of them.
            blocks[position] = replace(block, notes=cut_notes(len(block.rows), preview.shown_change_count))
    return blocks


def _case_list(file: ImportFile, preview: Preview) -> list[Block]:
    if not file.list_columns:
        return []
    columns = ListColumns(**file.list_columns)
    sort = _("This is a list of deaths.") if columns.kind == DEATHS else _("This is a list of notified cases.")
    kept = _("Only counts are kept: no row of the list is stored anywhere.")
    facts = [
        Fact(role.label, columns.name_of(columns.roles[name])) for name, role in ROLES.items() if name in columns.roles
    ]
    if preview.case_list:
        facts.insert(0, Fact(_("People on the list"), format_number(preview.case_list["people"])))
    if preview.case_list and not any(problem.asks == ASKS for problem in preview.errors):
        complete, hierarchy = preview.case_list["complete"], load_hierarchy()
        areas = comma_list(map(hierarchy.name, complete["areas"]), 6, areas=True)
        days = span_of(parse_period(complete["first_day"]).label, parse_period(complete["last_day"]).label)
        facts.append(Fact(_("Complete for"), comma_list([areas, days, *complete["diseases"]], 8)))
    return [Paragraph(join_sentences(sort, kept), "lead"), Facts(facts)]


def coverage_document(actor: Actor, prefecture: str, series_key: str = "") -> Document | None:
    """What the registry holds of a prefecture, and one series of it by area. None if it holds nothing."""
    held = series_of(prefecture)
    if not held:
        return None
    chosen = next((series for series in held if series.key == series_key), min(held, key=_usual_choice))
    periods = chosen.recent_periods(PERIODS_SHOWN)
    states = presence(actor, prefecture, chosen, periods)
    numbers = {"count": len(held), "late": sum(series.is_late for series in held)}
    finding = _("None of the %(count)s series is late.") % numbers
    if numbers["late"]:
        finding = _("Of %(count)s series, %(late)s lack a period that should be in by now.") % numbers
    if late_areas := comma_list([node.name for node, row in states.items() if "late" in row], 8, areas=True):
        names = {"chosen": Kind(chosen.kind).label, "late_areas": late_areas}
        finding = join_sentences(finding, _("%(chosen)s: still waiting for %(late_areas)s.") % names)
    own = {series.kind for series in held if series.level != AreaKind.JAPAN}
    absent = comma_list(kind.label for kind in NEEDED if kind not in own)
    when_late = _(
        "A week is due 3 days after its end, a month after 60 days, a fiscal year after 6 months and a calendar year "
        "after 9. “Missing” is a gap before later data; “late” is a period that is due and has none after it. "
        "Censuses, pooled years, populations of a given day and daily data have no due date."
    )
    opening = [
        Paragraph(
            finding, "finding", Link(_("Checks of totals"), reverse("registry:checks")) if actor.can_edit else None
        ),
        Paragraph(_("Nothing yet of: %(kinds)s.") % {"kinds": absent}, "warning") if absent else None,
    ]
    details: list[Block | None] = [
        presence_table(chosen, periods, states),
        series_table(held, prefecture),
        Section(_("When data count as late"), [Paragraph(when_late)], folded=True),
    ]
    blocks = [Section("", opening, "opening"), Section("", details, "details")]
    return Document(pgettext("menu", "Coverage"), blocks, about=[load_hierarchy().name(prefecture)])


def _usual_choice(series: Series) -> tuple[bool, bool, bool]:
    """Without a choice, the series that changes most often is shown."""
    return series.unit != Unit.WEEK, series.level == AreaKind.JAPAN, series.level != AreaKind.CENTRE
