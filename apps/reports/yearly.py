"""The yearly report (保健統計年報, 地域診断) of a prefecture, a health centre or a town."""

from collections.abc import Callable
from functools import cached_property

from django.utils.translation import gettext_lazy as _

from apps.areas.models import AreaKind
from apps.common.periods import Period, Unit
from apps.common.records import Kind
from apps.common.text import Text
from apps.documents.blocks import Document, Paragraph
from apps.indicators.report_parts import AreaReport
from apps.registry.queries import held_periods
from apps.reports.parts import SOURCES, Blocks, NoDataError, Part, ReportKind, Subject
from apps.reports.weekly.year import diseases_of_year


class Year(Subject):
    @cached_property
    def indicators(self) -> AreaReport:
        return AreaReport(self.area, self.period.start.year, shared=self.shared)

    def sources_and_methods(self) -> list[Text]:
        return [*self.indicators.notes(), *self.notes]


def _from_indicators(make: Callable[[AreaReport], Document]) -> Callable[[Year], Blocks]:
    def build(year: Year) -> Blocks:
        blocks = make(year.indicators).blocks
        if len(blocks) == 1 and isinstance(blocks[0], Paragraph) and blocks[0].role == "empty":
            raise NoDataError(blocks[0].text)
        return blocks

    return build


def _years_held(prefecture: str) -> list[Period]:
    deaths = held_periods(Kind.DEATHS, region=prefecture, unit=Unit.YEAR)
    return deaths or held_periods(Kind.BIRTHS, region=prefecture, unit=Unit.YEAR)


YEARLY = ReportKind(
    key="yearly",
    name=_("Yearly health statistics"),
    unit=Unit.YEAR,
    parameter="year",
    area_kinds=(AreaKind.PREFECTURE, AreaKind.CENTRE, AreaKind.GROUP, AreaKind.MUNICIPALITY, AreaKind.WARD),
    subject=Year,
    parts=(
        Part("stands_out", _("What stands out"), _from_indicators(AreaReport.stands_out)),
        Part("population", _("Population"), _from_indicators(AreaReport.population)),
        Part("summary", _("Summary of vital statistics"), _from_indicators(AreaReport.summary)),
        Part("causes", _("Leading causes of death"), _from_indicators(AreaReport.leading_causes)),
        Part("smrs", _("Standardised mortality ratios"), _from_indicators(AreaReport.smrs)),
        Part("trends", _("Trends"), _from_indicators(AreaReport.trends)),
        Part("life", _("Life expectancy and healthy life expectancy"), _from_indicators(AreaReport.life_expectancy)),
        Part("defects", _("Birth defects"), _from_indicators(AreaReport.birth_defects)),
        Part("infections", _("Infectious diseases"), diseases_of_year),
        Part("own", _("The office's own indicators"), _from_indicators(AreaReport.own_indicators)),
        SOURCES,
    ),
    held_periods=_years_held,
    only_in_scope=False,
)
