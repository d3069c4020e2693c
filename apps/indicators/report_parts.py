"""The parts of an area's yearly report that come from the indicators. They need no request, so a job can build them."""

from collections.abc import Iterable, Sequence
from dataclasses import replace
from functools import cached_property
from typing import Any

from django.http import QueryDict
from django.utils.translation import gettext as _

from apps.areas.atlas import Atlas
from apps.areas.hierarchy import load_hierarchy
from apps.areas.models import JAPAN, AreaKind
from apps.common.errors import InputError
from apps.common.records import Kind, Sex
from apps.common.tables import Column, Table
from apps.common.text import Text, comma_list, join_sentences
from apps.documents.blocks import Block, Document, Paragraph
from apps.indicators.display import charts, maps, sentences, tables, trends
from apps.indicators.display import profile as profile_tables
from apps.indicators.display.published import (
    published_sentence,
    published_table,
    source_note,
    sources_and_methods,
)
from apps.indicators.documents import profile as profile_parts
from apps.indicators.documents.parts import titled, with_unit, yearly_table
from apps.indicators.forms import pages as forms
from apps.indicators.forms.base import QuestionForm
from apps.indicators.measuring.catalogue import INDICATORS
from apps.indicators.measuring.reader import ReadOptions
from apps.indicators.measuring.rows import Row
from apps.indicators.measuring.terms import Span
from apps.indicators.queries.anomalies import anomaly_prevalences
from apps.indicators.queries.answers import Answer, IndicatorQuery
from apps.indicators.queries.available import AvailableData
from apps.indicators.queries.profile import Profile
from apps.registry.anomalies.models import ALL_ANOMALIES

TREND_YEARS = 20
FEWEST_TREND_YEARS = 3
FEWEST_LEADING_CAUSES = 3
BIRTHS = (Kind.BIRTHS, Kind.STILLBIRTHS)


class AreaReport:
    """Builds each part as a Document. A part without data holds one `empty` paragraph, which says what is missing.

    SMRs, life expectancy and birth defects pool `pooled_years` up to `year`: by default one for a prefecture, and below
    that as many of the last five as have figures. `shared` keeps the prefecture's maps for the next area's report.
    """

    def __init__(
        self, area: str, year: int, pooled_years: int | None = None, shared: dict[Any, Any] | None = None
    ) -> None:
        self.area = area
        self.year = year
        self.hierarchy = load_hierarchy()
        self.place = self.hierarchy.name(area)
        self._pooled_years = pooled_years
        self._shared = {} if shared is None else shared
        self._answers: list[Answer] = []
        self._profiles: dict[tuple[Span, str], Profile] = {}

    def notes(self) -> list[str]:
        """The sources and methods of the parts built so far."""
        return sources_and_methods(self._answers)

    def stands_out(self) -> Document:
        profile = self._profile(self._pooled)
        blocks = profile_parts.what_stands_out(profile)
        if blocks and len(profile.span.years) > 1:
            lead = _("The comparisons pool %(period)s, so their values differ from those of a single year.")
            blocks.insert(0, Paragraph(lead % {"period": profile.span.label}))
        return self._part(_("What stands out"), blocks, profile.focus.reason)

    def population(self) -> Document:
        blocks: list[Block | None] = []
        year = Span(self.year, self.year)
        rows = [self._trend(indicator, year).rows[0] for indicator in ("population", "old-age-share")]
        measured = [row for row in rows if not row.reason]
        if measured:
            blocks.append(self._paragraph(measured))
        profile = self._profile(year)
        blocks.append(profile_parts.pyramid_chart(profile))
        if source := source_note(profile, [*measured, *profile.pyramid]):
            blocks.append(Paragraph(source, "note"))
        return self._part(_("Population"), blocks, rows[0].reason, profile)

    def summary(self) -> Document:
        """The key indicators against the prefecture and Japan, and the general table of the areas within."""
        year = Span(self.year, self.year)
        profile = self._profile(year)
        usual = [
            rows for rows in profile.key_rows if not _is_own(rows[0]) and not rows[0].subject.indicator.is_expectancy
        ]
        key_table = self._key_table("key", _("Key indicators"), profile, usual)
        blocks: list[Block | None] = []
        if key_table.rows:
            blocks.append(key_table)
        if self._level_within:
            answer = self._ask(forms.SummaryForm, year, by="area", within=self.area, level=self._level_within)
            with_values = {row.area for row in answer.rows if not row.reason}
            if with_values - {self.area}:
                answer = replace(answer, rows=[row for row in answer.rows if row.area in with_values])
                title = titled(_("Summary of vital statistics"), self.place, year)
                named = replace(answer, rows=self._in_words(answer.rows))
                blocks.insert(0, Paragraph(sentences.summary_sentence(named, by_year=False)))
                table = _without_notes(tables.summary_table(answer, title, _no_link, by_year=False), answer)
                blocks.append(published_table(table, source_note(answer, answer.rows)))
        return self._part(_("Summary of vital statistics"), blocks, profile.key_rows[0][0].reason, profile)

    def leading_causes(self) -> Document:
        profile = self._profile(Span(self.year, self.year))
        if len(profile.leading) < FEWEST_LEADING_CAUSES and len(self._profile(self._pooled).leading) > len(
            profile.leading
        ):
            profile = self._profile(self._pooled)  # a village's single year has too few deaths to show
        table = profile_tables.leading_table(profile)
        if table:
            table = replace(table, title=titled(table.title, self.place, profile.span))
            table = published_table(table, source_note(profile, profile.leading))
        reason = _("A ranking needs the deaths of at least two causes, and the population.")
        return self._part(_("Leading causes of death"), [table], reason, profile)

    def smrs(self) -> Document:
        """By cause for both sexes, for men and for women, then a map."""
        both = self._profile(self._pooled)
        blocks: list[Block | None] = []
        if both.has_values:
            (focus,) = self._in_words([both.focus])
            blocks.append(Paragraph(profile_parts.focus_sentence(replace(both, focus=focus))))
            if sum(row.shown is not None for row in both.smrs) > 1:
                blocks.append(profile_parts.smr_chart(both, _no_link))
        not_a_sum = _("Expected deaths come from the rates of both sexes together, so are not men's plus women's.")
        for sex in ("", Sex.MALE, Sex.FEMALE):
            profile = self._profile(self._pooled, sex)
            if profile.has_values:
                table = profile_tables.smr_table(profile, _no_link)
                table = replace(table, key=f"smrs-{sex or 'both'}", title=titled(table.title, self.place, profile.span))
                reference = _("Reference: %(name)s, in the same years.") % {"name": profile.reference_name}
                if not sex:
                    table = replace(table, notes=[*table.notes, not_a_sum])
                elif both.has_values:  # whose table has explained the columns
                    table = replace(table, notes=())
                blocks.append(published_table(table, reference, source_note(profile, profile.smrs, Kind.POPULATION)))
        if both.has_values:
            blocks += self._map("smr", self._pooled, cause=both.focus.subject.category)
        return self._part(_("Standardised mortality ratios"), blocks, both.focus.reason, both)

    def trends(self) -> Document:
        cause = self._profile(self._pooled).focus.subject.category
        blocks: list[Block | None] = []
        for sex in (Sex.MALE, Sex.FEMALE):
            blocks += self._trend_blocks("adjusted-rate", cause=cause, sex=sex)
        for indicator in ("birth-rate", "fertility-rate"):
            blocks += self._trend_blocks(indicator)
        return self._part(_("Trends"), blocks, _("A trend needs deaths or births, and the population, of three years."))

    def life_expectancy(self) -> Document:
        """Life expectancy and healthy life expectancy of men and women, with maps and trends of the latter."""
        profile = self._profile(self._pooled)
        key_rows = [rows for rows in profile.key_rows if rows[0].subject.indicator.is_expectancy]
        measured = [rows[0] for rows in key_rows if not rows[0].reason]
        blocks: list[Block | None] = []
        if measured:
            for key in ("life-expectancy", "healthy-life-expectancy"):
                blocks.append(self._paragraph(row for row in measured if row.subject.indicator.key == key))
            table = self._key_table("expectancy", _("Life expectancy and healthy life expectancy"), profile, key_rows)
            # The count would be deaths in some rows, and people in care in the others.
            blocks.append(replace(table, columns=[column for column in table.columns if column.key != "count"]))
        for row in measured:
            if row.subject.indicator.key == "healthy-life-expectancy":
                blocks += self._map(row.subject.indicator.key, self._pooled, sex=row.subject.sex)
                if not row.measure.too_small:  # its single years would say even less than the pooled ones
                    blocks += self._trend_blocks(row.subject.indicator.key, sex=row.subject.sex)
        return self._part(_("Life expectancy"), blocks, key_rows[0][0].reason, profile)

    def birth_defects(self) -> Document:
        """Cases and prevalence by group of anomalies, against the prefecture."""
        prefecture = self.hierarchy.common_prefecture_of(self.area)
        reference = prefecture if prefecture != self.area else None
        groups = AvailableData(self.hierarchy, [prefecture or JAPAN]).anomalies
        for span in dict.fromkeys([self._pooled, Span(self.year, self.year)]):
            query = IndicatorQuery(self.hierarchy, span, ReadOptions(), reference)
            answer = anomaly_prevalences(query, self.area, groups)
            if answer.rows:
                break
        blocks: list[Block | None] = []
        if answer.rows:
            first = answer.rows[0]
            if first.subject.category == ALL_ANOMALIES:
                first = replace(first, subject=replace(first.subject, category_name=""))
            blocks = [self._paragraph([first]), self._anomaly_table(answer)]
        return self._part(Kind.ANOMALIES.label, blocks, _("No birth defects are reported for this year."), answer)

    def _anomaly_table(self, answer: Answer) -> Table:
        """Groups without a case are named in a note."""
        listed = [row for row in answer.rows if row.hidden or row.measure.count] or answer.rows[:1]
        absent = comma_list(row.subject.category_name for row in answer.rows if row not in listed)
        notes = [_("There was no case of: %(names)s.") % {"names": absent}] if absent else []
        rows = [({"anomaly": row.subject.category_name}, row) for row in listed]
        title, first = titled(Kind.ANOMALIES.label, self.place, answer.span), Column("anomaly", _("Anomaly group"))
        table = tables.measured_table("anomalies", title, [first], rows, answer.reference_name, notes)
        labels = {"count": _("Cases of the anomaly")}
        columns = [replace(column, label=labels.get(column.key, column.label)) for column in table.columns]
        return published_table(replace(table, columns=columns), source_note(answer, answer.rows, *BIRTHS))

    def own_indicators(self) -> Document:
        year, title = Span(self.year, self.year), _("The office's own indicators")
        profile = self._profile(year)
        key_rows = [rows for rows in profile.key_rows if _is_own(rows[0])]
        if not key_rows:
            return self._part(title, [], _("No indicator of the office's own is defined."))
        measured = [rows[0] for rows in key_rows if not rows[0].reason]
        blocks: list[Block | None] = []
        if measured:
            blocks.append(self._key_table("own", title, profile, key_rows))
        for row in measured:
            key = row.subject.indicator.key
            blocks += self._trend_blocks(key) or [self._paragraph([row])]
            blocks += self._map(key, year)
        return self._part(title, blocks, key_rows[0][0].reason, profile)

    @property
    def _name_in_words(self) -> str:
        """In a sentence, a health centre's name alone would mean its office."""
        is_centre = self.hierarchy[self.area].kind == AreaKind.CENTRE
        return _("%(centre)s's area") % {"centre": self.place} if is_centre else self.place

    def _in_words(self, rows: Iterable[Row]) -> list[Row]:
        return [replace(row, area_name=self._name_in_words) if row.area == self.area else row for row in rows]

    def _paragraph(self, rows: Iterable[Row]) -> Paragraph:
        said = [
            (row, published_sentence(row, self.hierarchy.name(row.reference or ""))) for row in self._in_words(rows)
        ]
        return Paragraph(sentences.naming_place_once(said))

    def _key_table(self, key: str, title: str, profile: Profile, key_rows: Sequence[Sequence[Row]]) -> Table:
        table = profile_tables.key_table(profile, _no_link, key_rows)
        table = replace(table, key=key, title=titled(title, self.place, profile.span))
        measured = [rows[0] for rows in key_rows if not rows[0].reason]
        kinds = [row.subject.indicator.kind for row in measured]
        return published_table(table, source_note(profile, measured, *kinds))

    @cached_property
    def _pooled(self) -> Span:
        if self._pooled_years:
            return Span(self.year - self._pooled_years + 1, self.year)
        if self.hierarchy[self.area].kind in (AreaKind.PREFECTURE, AreaKind.JAPAN):
            return Span(self.year, self.year)
        first = self.year
        longest = Span(self.year - forms.POOLED_YEARS + 1, self.year)
        recent = self._trend("smr", longest)
        if not recent.has_values and self._profile(longest).has_values:  # the deaths were given pooled
            return longest
        for row in reversed(recent.rows):
            if row.reason:
                break
            first = row.span.first
        return Span(first, self.year)

    @property
    def _level_within(self) -> str | None:
        levels: dict[str, str] = {
            AreaKind.JAPAN: AreaKind.PREFECTURE,
            AreaKind.PREFECTURE: AreaKind.CENTRE,
            AreaKind.CENTRE: AreaKind.MUNICIPALITY,
            AreaKind.GROUP: AreaKind.MUNICIPALITY,
        }
        return levels.get(self.hierarchy[self.area].kind)

    def _ask(self, form_class: type[QuestionForm], span: Span, **filters: object) -> Any:
        """The answer that the page gives with these filters."""
        query = QueryDict(mutable=True)
        for name, value in {"first_year": span.first, "last_year": span.last, **filters}.items():
            query[name] = str(value)
        form = form_class(query)
        answer = form.answer()
        if answer is None:
            raise InputError(str(next(iter(form.errors.values()))[0]))
        return answer

    def _profile(self, span: Span, sex: str = "") -> Profile:
        if (span, sex) not in self._profiles:
            self._profiles[span, sex] = self._ask(forms.ProfileForm, span, area=self.area, sex=sex)
        return self._profiles[span, sex]

    def _trend(self, indicator: str, span: Span, **filters: object) -> Any:
        return self._ask(forms.TrendForm, span, area=self.area, indicator=indicator, **filters)

    def _trend_blocks(self, indicator: str, **filters: object) -> list[Block | None]:
        answer = self._trend(indicator, Span(self.year - TREND_YEARS + 1, self.year), **filters)
        years = [row.span.first for row in answer.rows if not row.reason]
        if len(years) < FEWEST_TREND_YEARS:
            return []
        rows = [row for row in answer.rows if row.span.first >= years[0]]
        title = titled(answer.subject.title, self.place, Span(years[0], self.year))
        table = replace(yearly_table(title, rows, answer.reference_name, []), key=f"{indicator}-{answer.subject.sex}")
        chart = charts.trend_chart(title, rows, answer.reference_name, answer.tests.joinpoints, table=table)
        self._answers.append(answer)
        if answer.subject.indicator.is_expectancy:
            # Its part has given the value, often of pooled years. A caution on the latest year holds for them all.
            finding = trends.change_sentence(rows, answer.tests, answer.reference_name)
            chart = chart and replace(chart, note=join_sentences(str(chart.note), rows[-1].measure.remark))
        else:
            finding = trends.trend_sentence(self._in_words(rows), answer.tests, answer.reference_name)
        return [Paragraph(finding), with_unit(chart, answer.subject.indicator.unit)]

    def _map(self, indicator: str, span: Span, **filters: object) -> list[Block | None]:
        """Of the prefecture's municipalities, else of its health centres, else of the prefectures."""
        prefecture = self.hierarchy.common_prefecture_of(self.area) or JAPAN
        for level in (AreaKind.MUNICIPALITY, AreaKind.CENTRE, AreaKind.PREFECTURE):
            if prefecture == JAPAN and level != AreaKind.PREFECTURE:
                continue
            key = ("map", indicator, span, prefecture, level, *filters.items())
            if key not in self._shared:
                asked = {"indicator": indicator, "within": prefecture, "level": level, **filters}
                self._shared[key] = self._ask(forms.MapForm, span, **asked)
            answer = self._shared[key]
            if answer.has_values:
                title = titled(answer.subject.title, self.hierarchy.name(answer.within), answer.span)
                drawn = {row.area for row in answer.rows}
                own = drawn & {self.area} or drawn.intersection(self.hierarchy.members(self.area))
                outlined = own if own < drawn and self.area != answer.within else set()
                chart = maps.indicator_map(answer, title, Atlas(self.hierarchy, answer.day), _no_link, outlined)
                if chart and outlined:
                    outline = _("Thick borders mark %(place)s.") % {"place": self._name_in_words}
                    chart = replace(chart, note=join_sentences(outline, str(chart.note)))
                finding = Paragraph(sentences.comparison_sentence(answer, answer.reference_name))
                return [finding, with_unit(chart, answer.subject.indicator.unit)]
        return []

    def _part(self, title: Text, blocks: Sequence[Block | None], reason: str, answer: Answer | None = None) -> Document:
        if not any(blocks):
            return Document(title, [Paragraph(reason or _("There are no figures for this year."), "empty")])
        if answer is None:
            return Document(title, blocks)
        self._answers.append(answer)
        return Document(title, blocks, about=answer.about[1:])


def _is_own(row: Row) -> bool:
    return row.subject.indicator.key not in INDICATORS


def _no_link(row: Row) -> str:
    return ""


def _without_notes(table: Table, answer: Answer) -> Table:
    """The report lists sources and methods once, at its end."""
    return replace(table, notes=[note for note in table.notes if note not in answer.notes])
