"""The API's answers. They give those of `queries`, at full precision."""

from typing import Any

from rest_framework import serializers as s

from apps.common.ages import AgeClass
from apps.common.api.fields import count_or_null, number_or_null
from apps.common.records import Kind
from apps.indicators.measuring.indicator import Indicator
from apps.indicators.measuring.rows import Row
from apps.indicators.queries.deaths import UNKNOWN, Deaths
from apps.registry.counts.figures import ALL_AGES


def _text(**options: Any) -> s.CharField:
    return s.CharField(allow_blank=True, **options)


def _interval(**options: Any) -> s.ListField:
    return s.ListField(child=s.FloatField(), min_length=2, max_length=2, allow_null=True, **options)


def age_text(ages: AgeClass) -> str:
    """As records write it."""
    return {ALL_AGES: "", UNKNOWN: "unknown"}.get(ages, str(ages))


class IndicatorSerializer(s.Serializer):
    key = s.CharField()
    name = s.CharField()
    unit = s.CharField()
    definition = s.CharField()
    options = s.SerializerMethodField(help_text="The filters that it heeds; `ages` stands for first_age and last_age.")

    def get_options(self, indicator: Indicator) -> list[str]:
        return sorted(indicator.options)


class IndicatorRowSerializer(s.Serializer):
    """A row that is `hidden`, or that has a `reason`, has no value."""

    area = s.CharField()
    area_name = s.CharField()
    period = s.CharField(source="span")
    indicator = s.CharField(source="subject.indicator.key")
    category = _text(source="subject.category")
    sex = _text(source="subject.sex")
    age = s.SerializerMethodField()
    standard = s.CharField(source="subject.standard.key", allow_null=True)
    count = count_or_null(source="measure.count")
    denominator = count_or_null(source="measure.denominator")
    expected = number_or_null(source="measure.expected")
    value = number_or_null(source="measure.value")
    lower = s.SerializerMethodField()
    upper = s.SerializerMethodField()
    reference = s.CharField(allow_null=True)
    reference_value = number_or_null(source="measure.reference_value")
    test = s.CharField(
        source="measure.test", allow_null=True, help_text="normal, f, poisson, z, gamma, posterior or interval"
    )
    p = number_or_null(source="measure.p", help_text="Two-sided.")
    verdict = s.CharField(
        source="measure.verdict", allow_null=True, help_text="high, low or same, at the significance level"
    )
    unknown_age = count_or_null(source="measure.unknown_age", help_text="Null when hidden.")
    age_surplus = s.IntegerField(
        source="measure.age_surplus", help_text="By how much the age classes exceed the total."
    )
    detectable = number_or_null(
        source="measure.detectable", help_text="The least SMR that would be found with 80% power."
    )
    probability_above = number_or_null(
        source="measure.probability_above", help_text="Of a smoothed SMR's being above 100."
    )
    estimated_population = s.BooleanField()
    adjusted = s.BooleanField(help_text="A total moved with a correction of its parts.")
    provisional = s.BooleanField(help_text="From figures marked 速報.")
    rounded = s.BooleanField(help_text="From counts that are rounded for this reader.")
    hidden = s.BooleanField()
    reason = _text()
    remark = _text(source="measure.remark")

    def get_age(self, row: Row) -> str:
        return age_text(row.subject.ages)

    def get_lower(self, row: Row) -> float | None:
        return row.measure.interval[0] if row.measure.interval else None

    def get_upper(self, row: Row) -> float | None:
        return row.measure.interval[1] if row.measure.interval else None


class SourceUsedSerializer(s.Serializer):
    kind = s.CharField()
    source = s.CharField()  # type: ignore[assignment]
    of_reference = s.BooleanField()


class IndicatorTableSerializer(s.Serializer):
    rows = IndicatorRowSerializer(many=True)
    sources = SourceUsedSerializer(many=True)
    notes = s.ListField(child=s.CharField())


class AreaFunnelSerializer(s.Serializer):
    overdispersed = s.BooleanField()
    dispersion = s.FloatField(help_text="The areas' variance over that of chance.")
    between_sd = s.FloatField()
    high = s.ListField(child=s.CharField(), help_text="The areas above the funnel.")
    low = s.ListField(child=s.CharField())


class AreaComparisonSerializer(IndicatorTableSerializer):
    funnel = AreaFunnelSerializer(allow_null=True)
    whole = IndicatorRowSerializer(allow_null=True)


class TrendChiSquareSerializer(s.Serializer):
    chi2 = s.FloatField()
    df = s.IntegerField()
    p = number_or_null()


class YearlyChangeSerializer(s.Serializer):
    percent = s.FloatField()
    interval = _interval()
    p = s.FloatField()


class TrendSegmentSerializer(YearlyChangeSerializer):
    first_year = s.IntegerField()
    last_year = s.IntegerField()


class TrendJoinpointsSerializer(s.Serializer):
    joinpoints = s.ListField(child=s.IntegerField())
    segments = TrendSegmentSerializer(many=True)
    average_percent = s.FloatField()
    average_interval = _interval()
    average_p = s.FloatField()
    years = s.ListField(child=s.IntegerField())
    fitted = s.ListField(child=s.FloatField())


class IndicatorTrendTestsSerializer(s.Serializer):
    overall = TrendChiSquareSerializer(source="chi_squares.overall", allow_null=True)
    trend = TrendChiSquareSerializer(source="chi_squares.trend", allow_null=True)
    departure = TrendChiSquareSerializer(source="chi_squares.departure", allow_null=True)
    change = YearlyChangeSerializer(allow_null=True)
    reason = _text()
    joinpoints = TrendJoinpointsSerializer(allow_null=True)
    joinpoints_reason = _text()


class IndicatorTrendSerializer(IndicatorTableSerializer):
    tests = IndicatorTrendTestsSerializer()
    break_year = count_or_null()


class ScatterCoefficientSerializer(s.Serializer):
    r = s.FloatField()
    interval = _interval()
    p = s.FloatField()


class ScatterCorrelationSerializer(s.Serializer):
    n = s.IntegerField()
    pearson = ScatterCoefficientSerializer()
    spearman = ScatterCoefficientSerializer()


class IndicatorScatterSerializer(IndicatorTableSerializer):
    """Two rows for each area: x, then y."""

    correlation = ScatterCorrelationSerializer(allow_null=True)
    reason = _text()


class LifeRowSerializer(s.Serializer):
    age = s.CharField(source="ages")
    deaths = count_or_null()
    population = count_or_null()
    probability = number_or_null()
    survivors = number_or_null()
    person_years = number_or_null()
    expectancy = number_or_null()
    interval = _interval()
    healthy_expectancy = number_or_null()
    healthy_interval = _interval()
    hidden = s.BooleanField()


class AgeRatesSerializer(IndicatorTableSerializer):
    reason = _text()


class AreaLifeTableSerializer(IndicatorTableSerializer):
    rows = LifeRowSerializer(source="life_table", many=True)  # type: ignore[assignment]
    reason = _text(source="life_table_reason")


class AreaProfileSerializer(IndicatorTableSerializer):
    """`rows` hold the SMRs and rates by cause, the key indicators, the trend and the pyramid."""

    leading_causes = s.SerializerMethodField()
    stands_out = IndicatorRowSerializer(source="highlights.rows", many=True)
    reference_contains_area = s.BooleanField()

    def get_leading_causes(self, profile: Any) -> list[str]:
        return [row.subject.category for row in profile.leading]


class DeathsCellSerializer(s.Serializer):
    area = s.CharField()
    period = s.CharField()
    category = _text(help_text="A cause; empty for all causes, and `sum` for the chosen ones together.")
    category_name = s.CharField()
    sex = _text()
    age = _text()
    value = count_or_null()
    hidden = s.BooleanField()
    adjusted = s.BooleanField()
    provisional = s.BooleanField()
    reason = _text()


class DeathsTableSerializer(IndicatorTableSerializer):
    rows = DeathsCellSerializer(many=True)  # type: ignore[assignment]

    def to_representation(self, answer: Deaths) -> dict[str, Any]:
        cells = [
            {"area": row.area, "period": row.span, "category": row.cause, "category_name": row.cause_name}
            | {"sex": answer.sex, "age": age_text(ages), "value": row.counts.get(ages), "hidden": ages in row.hidden}
            | {"adjusted": row.adjusted, "provisional": row.provisional}
            | {"reason": "" if ages in row.counts or ages in row.hidden else row.reason}
            for row in answer.rows
            for ages in dict.fromkeys([ALL_AGES, *answer.classes, UNKNOWN])
        ]
        return super().to_representation({"rows": cells, "sources": answer.sources, "notes": answer.notes})


class AreaGroupSerializer(s.Serializer):
    code = s.CharField(read_only=True)
    name = s.CharField(max_length=100)
    members = s.ListField(child=s.CharField(max_length=40), max_length=2000, help_text="Municipalities and wards.")


class StandardClassSerializer(s.Serializer):
    age = s.CharField(max_length=7)
    weight = s.FloatField()


class StandardPopulationSerializer(s.Serializer):
    key = s.CharField(read_only=True, help_text="The value of the filter `standard`.")
    name = s.CharField(max_length=100)
    classes = StandardClassSerializer(many=True)


class OwnIndicatorSerializer(s.Serializer):
    key = s.CharField(read_only=True, help_text="The value of the filter `indicator`.")
    name = s.CharField(max_length=100)
    count_kind = s.CharField(max_length=30, default=Kind.OFFICE_COUNTS.value)
    count_category = _text(max_length=100, default="")
    denominator_kind = s.CharField(max_length=30, default=Kind.POPULATION.value)
    denominator_category = _text(max_length=100, default="")
    per = s.IntegerField(default=100_000, help_text="100, 1000, 10000 or 100000")
    method = s.RegexField("^(crude|direct|indirect)$", default="crude")
    is_share = s.BooleanField(default=False, help_text="Those counted are among the denominator.")
    first_age = s.IntegerField(min_value=0, max_value=120, default=0)
    last_age = count_or_null(min_value=0, max_value=120, default=None)


class CauseSerializer(s.Serializer):
    code = s.CharField(max_length=100)
    name = s.CharField(max_length=200)
    parent = _text(max_length=100, default="")  # type: ignore[assignment]
