from typing import Any

from drf_spectacular.utils import extend_schema_field
from rest_framework import serializers

from apps.accounts.actors import actor_of
from apps.alerts.serializers import ReplaySerializer
from apps.clusters.defaults import PRESETS
from apps.clusters.design import KINDS, METHOD_FIELDS, SUBJECT_FIELDS, Term
from apps.clusters.display import sentences
from apps.clusters.display.findings import Findings
from apps.clusters.display.replay import replay_accuracy, replay_result
from apps.clusters.files import PLAIN_NUMBERS, TIME_UNITS, Program
from apps.clusters.models import Replay, SavedScan, Scan
from apps.jobs.models import Status

DESIGN = [*SUBJECT_FIELDS, *METHOD_FIELDS]


class ClusterCountSerializer(serializers.Serializer[Any]):
    observed = serializers.IntegerField(allow_null=True)
    expected = serializers.FloatField(allow_null=True)
    hidden = serializers.BooleanField(help_text="The figures are null because the count may be 1-4.")
    rounded = serializers.BooleanField(
        help_text="The figures come from counts rounded to 5. Those that would give the exact count back are null."
    )


class ClusterRegionSerializer(ClusterCountSerializer):
    code = serializers.CharField(source="key")


class ClusterPeriodSerializer(ClusterCountSerializer):
    period = serializers.CharField(source="key")


class ClusterSerializer(ClusterCountSerializer):
    rank = serializers.IntegerField()
    significant = serializers.BooleanField()
    high = serializers.BooleanField()
    centre = serializers.CharField()
    codes = serializers.ListField(child=serializers.CharField())
    periods = serializers.ListField(child=serializers.CharField())
    relative_risk = serializers.FloatField(allow_null=True, help_text="Also null where no case lies outside.")
    llr = serializers.FloatField(allow_null=True)
    p = serializers.FloatField(allow_null=True, help_text="An upper bound where `rounded`.")
    p_gumbel = serializers.FloatField(allow_null=True)
    recurrence_interval = serializers.FloatField(allow_null=True, help_text="In periods; prospective scans only.")
    recurrence_days = serializers.FloatField(allow_null=True)
    regions = ClusterRegionSerializer(many=True)
    course = ClusterPeriodSerializer(many=True)


class RunStatisticField(serializers.FloatField):
    """A figure of the whole run, with as many digits as the reader may have."""

    def get_attribute(self, instance: Findings) -> float | None:
        return instance.statistic(super().get_attribute(instance))


class ReplicateStatisticField(serializers.FloatField):
    """The seed is no secret, so a reader could try each total until this figure agrees, however rough it is."""

    def __init__(self, source: str) -> None:
        super().__init__(source=source, allow_null=True, help_text="Null for a reader whose counts are rounded.")

    def get_attribute(self, instance: Findings) -> float | None:
        return super().get_attribute(instance) if instance.protection.is_exact else None


class ScanResultSerializer(serializers.Serializer[Any]):
    sentence = serializers.SerializerMethodField()
    periods = serializers.ListField(child=serializers.CharField(), source="result.periods")
    clusters = ClusterSerializer(many=True)
    null_mean = ReplicateStatisticField(source="result.null_mean")
    null_sd = ReplicateStatisticField(source="result.null_sd")
    dispersion = RunStatisticField(source="basis.dispersion", help_text="Variance over mean in the replicates.")
    autocorrelation = RunStatisticField(
        source="basis.autocorrelation", allow_null=True, help_text="Null where periods are taken as independent."
    )
    seconds = serializers.FloatField(source="result.seconds")
    notes = serializers.SerializerMethodField()
    warnings = serializers.SerializerMethodField()

    def get_sentence(self, findings: Findings) -> str:
        return sentences.finding_sentence(findings)

    def get_notes(self, findings: Findings) -> list[str]:
        return sentences.result_notes(findings)

    def get_warnings(self, findings: Findings) -> list[str]:
        return sentences.result_warnings(findings)


class DesignSerializer(serializers.ModelSerializer[Any]):
    area = serializers.CharField(source="area_id", required=False, allow_null=True, max_length=40)
    terms = serializers.ListField(child=serializers.ChoiceField(Term.values), required=False)

    def options(self) -> dict[str, Any]:
        return {name.removesuffix("_id"): value for name, value in self.validated_data.items()}


class ScanSerializer(DesignSerializer):
    url = serializers.CharField(source="get_absolute_url")
    progress = serializers.FloatField()
    replaced_by = serializers.IntegerField(allow_null=True, help_text="Its saved scan's later run of the same period.")
    undone = serializers.BooleanField(source="is_undone", help_text="The import of its last period was undone.")
    result = serializers.SerializerMethodField()

    class Meta:
        model = Scan
        fields = [
            *("id", "name", "url", "status", "progress", "estimated_seconds", "error", "saved", "repeat_of"),
            *("replaced_by", "undone", "created_at", "finished_at", "version", "last_period", *DESIGN, "result"),
        ]

    @extend_schema_field(ScanResultSerializer(allow_null=True))
    def get_result(self, scan: Scan) -> Any:
        if scan.status != Status.DONE:
            return None
        findings = Findings(scan, actor_of(self.context["request"]))
        return ScanResultSerializer(findings).data


class NewScanSerializer(DesignSerializer):
    """Whatever is left out is chosen to suit the data held, as on the page."""

    kind = serializers.ChoiceField([kind.value for kind in KINDS])
    preset = serializers.ChoiceField(list(PRESETS), required=False, write_only=True)

    class Meta:
        model: Any = Scan
        fields = ["name", "preset", "last_period", *DESIGN]


class SavedScanSerializer(NewScanSerializer):
    url = serializers.CharField(source="get_absolute_url", read_only=True)
    active = serializers.BooleanField(source="enabled", required=False)

    class Meta:
        model = SavedScan
        fields = ["id", "name", "url", "active", "preset", *DESIGN]


class FileScanSerializer(serializers.ModelSerializer[Any]):
    """Settings that are left out are the usual ones of the program."""

    program = serializers.ChoiceField(
        Program.values, required=False, help_text="Default: satscan with a population, control or grid file."
    )
    folder = serializers.ListField(
        child=serializers.FileField(allow_empty_file=True),
        required=False,
        help_text="SaTScan's parameter file and the files that it names, in place of the other files.",
    )
    parameter_file = serializers.CharField(required=False, help_text="Its name, if the folder has several.")
    coordinates = serializers.FileField(required=False)
    cases = serializers.FileField(required=False)
    controls = serializers.FileField(required=False)
    grid = serializers.FileField(required=False)
    matrix = serializers.FileField(required=False)
    population = serializers.FileField(required=False)
    cartesian = serializers.BooleanField(required=False)
    time_unit = serializers.ChoiceField([*(unit.value for unit in TIME_UNITS), PLAIN_NUMBERS], required=False)
    first_period = serializers.CharField(required=False)
    last_period = serializers.CharField(required=False)

    class Meta:
        model = Scan
        fields = [
            *("name", "program", "coordinates", "cases", "matrix", "population", "cartesian"),
            *("controls", "grid", "folder", "parameter_file"),
            *("time_unit", "first_period", "last_period", *METHOD_FIELDS),
        ]


class ScanEstimateSerializer(serializers.Serializer[Any]):
    seconds = serializers.FloatField(allow_null=True, help_text="Null if there are too many counts to read here.")
    regions = serializers.IntegerField(allow_null=True)
    cases = serializers.IntegerField(allow_null=True)
    periods = serializers.ListField(child=serializers.CharField())


class ZoneAccuracySerializer(serializers.Serializer[Any]):
    power = serializers.FloatField()
    extended_power = serializers.FloatField()
    sensitivity = serializers.FloatField(allow_null=True)
    predictive_value = serializers.FloatField(allow_null=True)


class ScanReplaySerializer(serializers.Serializer[Any]):
    periods = serializers.IntegerField(min_value=1, max_value=520, default=26)
    increase = serializers.FloatField(min_value=1.01, max_value=100, allow_null=True, default=None)
    duration = serializers.IntegerField(min_value=1, max_value=30, default=2)
    trials = serializers.IntegerField(min_value=0, max_value=200, default=20)
    status = serializers.ChoiceField(Status.values, read_only=True)
    progress = serializers.FloatField(read_only=True)
    error = serializers.CharField(read_only=True)
    result = serializers.SerializerMethodField()
    accuracy = serializers.SerializerMethodField()

    @extend_schema_field(ZoneAccuracySerializer(allow_null=True))
    def get_accuracy(self, replay: Replay) -> Any:
        accuracy = replay_accuracy(replay) if replay.status == Status.DONE else None
        return accuracy and ZoneAccuracySerializer(accuracy).data

    @extend_schema_field(ReplaySerializer(allow_null=True))
    def get_result(self, replay: Replay) -> Any:
        is_done = replay.status == Status.DONE
        return ReplaySerializer(replay_result(replay, actor_of(self.context["request"]))).data if is_done else None
