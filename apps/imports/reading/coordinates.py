"""Turning the facets of a cell into the key of its record."""

from dataclasses import dataclass
from functools import cache

from apps.common.records import STOCKS, default_source
from apps.common.sheets.problems import FileProblem, UnreadableError, some
from apps.common.text import N_
from apps.imports.reading.answers import SOURCES_OF_NATIONALS, Answers, source_for, spell, title_kind, title_time
from apps.imports.reading.context import Context
from apps.imports.reading.directory import DEATH_KINDS
from apps.imports.reading.vocabulary.categories import CATEGORISED_KINDS, category_of
from apps.imports.reading.vocabulary.facets import PER_SENTINEL, PROVISIONAL, TIME_AXES, Facets
from apps.imports.reading.vocabulary.labels import is_total
from apps.imports.reading.vocabulary.notes import is_provisional
from apps.imports.reading.vocabulary.times import spell_period
from apps.registry.diseases import is_disease

_QUESTIONS = {
    "kind": N_("The file does not say what its numbers count. Give the kind: population, births, deaths, reports, …."),
    "area": N_("The file does not say which area it is of. Give the area."),
    "period": N_("The file does not say which year or period it is of. Give the period."),
    "category": N_("The file does not say which disease or group it counts. Give the category."),
}
_OTHER_PERIOD = N_(
    "The title names a period that the registry does not keep, such as half a year or a season. "
    "If the numbers are of a week, a month, a quarter or whole years, give the period."
)
_WEEKS_OF_A_MONTH = N_(
    "The weeks seem to be numbered within their month. Give each its number in the year, such as 2024-W14."
)
_WEEK_OF_A_MONTH = r"(?<!\d)(?:0?[2-9]|1[0-2])月 ?の? ?第[1-6]週"
_MOST_WEEKS_IN_A_MONTH = 6
NO_SUCH_PERIOD = N_("There is no such period: %(text)s.")
_SEASON = "シーズン|season"
_LONGER_THAN_NAMED = rf"(?<!\d)(?:[2-9]|[1-9]\d)か?年間|年(?:まで|以[降後前])|{_SEASON}"


class MissingError(Exception):
    """One cell lacks a part of its key, or has an impossible one."""

    def __init__(self, template: str, **params: str) -> None:
        super().__init__(template)
        self.template, self.params = template, params


@dataclass
class Coordinates:
    """`present` holds the axes that the table's own labels give anywhere; the title speaks only of the others."""

    context: Context
    answers: Answers
    present: set[str]
    kinds: set[str]  # those that the labels name
    categories: set[str]  # likewise

    def __post_init__(self) -> None:
        self.period = cache(self._period)
        self.category = cache(self._category)
        self.scale = cache(self._scale)
        self.kind = cache(self._kind)
        self.source = cache(self._source)

    def defaults(self) -> Facets:
        title = self.context.title
        facets: Facets = {axis: value for axis, value in title.facets.items() if axis not in self.present}
        facets.pop("scale", None)
        if is_provisional(title.text) and not ("status" in self.present and title.says("確定|確報")):
            facets["status"] = PROVISIONAL
        if "area" not in self.present:
            facets["area"] = self.context.area or ("00" if title.is_national and not title.area_is_open else "")
            if not facets["area"]:
                raise self._question("area")
        return facets

    def _scale(self, kind: str) -> str:
        """単位:千人 over a population and its births and deaths is meant for the population."""
        applies = "scale" not in self.present and (kind == "population" or "population" not in self.kinds)
        return self.context.title.facets.get("scale", "1") if applies else "1"

    def _kind(self, category: str) -> str:
        """The kind of a cell whose labels name none."""
        if self.context.is_record_file and not self.answers.kind:
            raise MissingError(N_("The kind is empty."))
        if kind := self.answers.settle(self.answers.kind, title_kind(self.context.title)):
            return kind
        is_of_people = self.context.title.source == "census" or not (self.context.title.kinds or category)
        if is_of_people and self.kinds - {""} == {"population"}:
            return "population"  # 総人口, 男, 女
        name = category or "".join(self.context.title.names[:1])
        is_cause = self.context.title.says("死因") or name[:2].lower() in {"se", "hi"} or name[:5].isdecimal()
        if name and not self.context.title.kinds and (is_cause or (is_disease(name) and self._is_weekly())):
            return "deaths" if is_cause else "reports"
        raise self._question("kind")

    def _is_weekly(self) -> bool:
        stated = "-W" in self.answers.period or any("week" in time for time in self.context.title.times)
        return stated or "week" in self.present

    def _period(self, kind: str, year: str, month: str, week: str, day: str) -> str:
        title = self.context.title
        stated = title_time(title, kind)
        if not (year or month or week or day):
            if not self.present.isdisjoint(TIME_AXES) and not self.answers.period:
                raise MissingError(N_("The period is empty."))
            if "week" in stated and not self.answers.overrule and title.says(_WEEK_OF_A_MONTH):
                raise UnreadableError(FileProblem(_WEEKS_OF_A_MONTH))
            is_vague = title.says(_LONGER_THAN_NAMED) and "week" not in stated and "-" not in stated.get("year", "")
            if period := self.answers.settle(self.answers.period, "" if is_vague else spell(stated)):
                return period
            if stated:
                raise UnreadableError(FileProblem(_OTHER_PERIOD, asks="period"))
            if len(title.times) > 1:
                message = N_("The title names several periods (%(periods)s). Give the period that the numbers are of.")
                raise UnreadableError(
                    FileProblem(message, {"periods": some([*map(spell, title.times)])}, asks="period")
                )
            raise self._question("period")
        if kind == "population" and not (month or week) and "day" in stated and stated["year"] == year:
            return spell(stated)
        answered = self.answers.period[:6] if self.answers.period.startswith("FY") else self.answers.period[:4]
        # The weeks of the season 2023/24 lie in either year.
        years = {time["year"] for time in title.times if "week" in time or not title.says(_SEASON)}
        if not year:
            year = self.answers.settle(answered, years.pop() if len(years) == 1 else "")
            if not year:
                raise self._question("period")
            if self.context.passes_new_year and not year.startswith("FY"):
                message = N_("The months or weeks run past the end of a year. Write the year beside each of them.")
                raise UnreadableError(FileProblem(message))
        if title.says("社会・人口統計体系") or (kind not in STOCKS and title.says("データ 基礎データ")):
            year = year.removeprefix("FY")  # It calls every year 年度, also the calendar years of vital statistics.
        if not (month or week or day) and kind != "population":
            year = f"FY{year}" if year.isdecimal() and title.says("年度別") else year
            month, week = title.part_of_year.get("month", ""), title.part_of_year.get("week", "")
        if day and not month:
            month = stated.get("month", "")
        if week and not day:
            named_month = month or ("" if "day" in stated else stated.get("month", ""))
            _check_week(int(week), self.context.last_week, named_month)
        if spelled := spell_period(year, "" if week else month, week, "" if week else day):
            return spelled
        raise MissingError(NO_SUCH_PERIOD, text="-".join(filter(None, [year, month, week, day])))

    def _category(self, kind: str, label: str) -> str:
        if kind == "pupils":
            return ""
        is_all = "category" in self.present and not self._lists_parts_of_title(kind)
        if label or is_all or (self.context.is_record_file and not self.answers.category):
            return category_of(label, kind, self.context.directory)
        if kind == "population":
            return ""
        if kind == "births" and self.context.title.weight and not self.answers.category:
            return self.context.title.weight
        takes_name = kind in DEATH_KINDS or kind in CATEGORISED_KINDS or kind == PER_SENTINEL
        names = {category_of(name, kind, self.context.directory) for name in self.context.title.names if takes_name}
        answer = self.answers.category if takes_name or self.answers.kind == kind else ""
        named = next(iter(names)) if len(names) == 1 else ""
        is_sure = named and (kind not in DEATH_KINDS or named.isascii())
        category = self.answers.settle(answer, named if is_sure else "")
        if names and not category:
            message = N_("The title speaks of %(names)s. Give the category, or “all” if the numbers are of all causes.")
            raise UnreadableError(FileProblem(message, {"names": some(sorted(names))}, asks="category"))
        if kind in {"reports", "office_counts"} and not category:
            raise self._question("category")
        return "" if is_total(category) else category_of(category, kind, self.context.directory)

    def _lists_parts_of_title(self, kind: str) -> bool:
        """Under the title 悪性新生物の部位別, the total is that of cancer and not of all causes."""
        if kind not in DEATH_KINDS or len(self.context.title.names) != 1:
            return False
        directory = self.context.directory
        listed = {category_of(label, kind, directory) for label in self.categories}
        return category_of(self.context.title.names[0], kind, directory) not in listed

    def _source(self, kind: str, nationality: str, in_row: str) -> str:
        if in_row:
            return in_row
        titled = source_for(self.context.title.source, kind, nationality) if self.context.title.source else ""
        answered = self.answers.source
        if nationality == "japanese":
            answered = SOURCES_OF_NATIONALS.get(answered, answered)
        return self.answers.settle(answered, titled) or default_source(kind)

    def _question(self, field: str) -> UnreadableError:
        return UnreadableError(FileProblem(_QUESTIONS[field], asks=field))


def _check_week(week: int, last_week: int, month: str) -> None:
    """4月第1週 is not the first week of the year. The year's own first weeks reach from December into February."""
    is_of_the_year = month == "1" or (month == "12" and week == 1) or (month == "2" and last_week > 4)
    if month.isdecimal() and last_week <= _MOST_WEEKS_IN_A_MONTH and not is_of_the_year:
        raise UnreadableError(FileProblem(_WEEKS_OF_A_MONTH))
