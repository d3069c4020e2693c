"""What a user says about a file, and how that and the title fill in what the cells leave open."""

from dataclasses import dataclass, replace

from apps.common.japanese import normalise
from apps.common.records import STOCKS, Source, default_source
from apps.common.sheets.problems import FileProblem, UnreadableError
from apps.imports.reading.directory import Directory
from apps.imports.reading.vocabulary.area_codes import CodeColumn, split_area
from apps.imports.reading.vocabulary.facets import Facets
from apps.imports.reading.vocabulary.times import NOT_A_PERIOD, fold_time, read_time, spell_period
from apps.imports.reading.vocabulary.titles import Title

SOURCES_OF_NATIONALS = {
    Source.CENSUS.value: Source.CENSUS_JAPANESE.value,
    Source.ESTIMATE.value: Source.ESTIMATE_JAPANESE.value,
    Source.REGISTER.value: Source.REGISTER_JAPANESE.value,
}


@dataclass(frozen=True)
class Answers:
    """They supply what a file does not say. With `overrule`, they also correct what was taken from its title."""

    sheet: str = ""
    kind: str = ""
    area: str = ""
    period: str = ""
    category: str = ""
    source: str = ""
    overrule: bool = False
    is_typed: bool = False  # It was typed into a form, so its zeros are meant.
    # For a case list: its columns (date=D,cause=F), and what it is complete for. Several are parted by commas.
    columns: str = ""
    complete_from: str = ""
    complete_to: str = ""
    complete_areas: str = ""
    complete_diseases: str = ""

    def settle(self, answer: str, from_title: str) -> str:
        return (answer or from_title) if self.overrule else (from_title or answer)

    def spelled(self, directory: Directory) -> "Answers":
        """With the area and period as records spell them, however they were typed."""
        code, name = split_area(normalise(self.area))
        named = directory.areas_named(name) if name and not code else []
        if code:
            named = [CodeColumn.of([code], "area", directory).repair(code, name, "", directory)]
        period = spell(read_time(fold_time(self.period), "period") or {})
        if self.period and not period:
            raise UnreadableError(FileProblem(NOT_A_PERIOD, {"text": self.period[:40]}, asks="period"))
        return replace(
            self, area=named[0] if len(named) == 1 else name, period=period, category=normalise(self.category)
        )


def title_kind(title: Title) -> str:
    kinds = title.kinds - {"sentinels"} or title.kinds
    return next(iter(kinds)) if len(kinds) == 1 else ""


def title_time(title: Title, kind: str) -> Facets:
    """The one period that the title gives this kind: population is of a day, and events are of a stretch of time."""
    days = [time for time in title.times if "day" in time]
    stretches = [time for time in title.times if "day" not in time]
    if kind in {"population", "care_certified"} and days:
        times = days
    elif kind in STOCKS or not title.says("現在|時点|as of"):
        times = stretches or days
    else:
        times = stretches
    weeks = [time for time in times if "week" in time]
    times = weeks or [time for time in times if not any(time.items() < other.items() for other in times)]
    if len(times) == 1 and kind == "population" and title.source == "census" and "day" not in times[0]:
        return {"year": times[0]["year"]}
    return times[0] if len(times) == 1 else {}


def spell(time: Facets) -> str:
    return spell_period(time.get("year", ""), time.get("month", ""), time.get("week", ""), time.get("day", "")) or ""


def source_for(named: str, kind: str, nationality: str) -> str:
    """The source of one kind of figure in a table that names this source."""
    if default_source(kind) != Source.VITAL:
        return default_source(kind)
    if named in {Source.CENSUS, Source.ESTIMATE} and kind != "population":
        return Source.VITAL.value
    return SOURCES_OF_NATIONALS.get(named, named) if nationality == "japanese" else named
