from typing import Any

from drf_spectacular.utils import extend_schema_field
from rest_framework import serializers

from apps.common.records import Kind, Source
from apps.imports.models import Import, ImportFile, Subject
from apps.imports.storing.plans import Preview


class AnswersSerializer(serializers.Serializer):
    """What a file does not say."""

    sheet = serializers.CharField(required=False, max_length=200)
    kind = serializers.ChoiceField(Kind.choices, required=False)
    area = serializers.CharField(required=False, max_length=100)
    period = serializers.CharField(required=False, max_length=40)
    category = serializers.CharField(required=False, max_length=100)
    source = serializers.ChoiceField(Source.choices, required=False)  # type: ignore[assignment]


class UploadSerializer(AnswersSerializer):
    files = serializers.ListField(child=serializers.FileField(allow_empty_file=True), allow_empty=False)
    dry_run = serializers.BooleanField(default=False, help_text="Only preview. `store/` stores it later.")
    home_only = serializers.BooleanField(default=False, help_text="Leave out other prefectures and areas out of scope.")
    skip_unknown = serializers.BooleanField(default=False, help_text="Leave out areas and causes that are not known.")


class FileAnswersSerializer(AnswersSerializer):
    id = serializers.IntegerField(min_value=1, max_value=2**31)
    skipped = serializers.BooleanField(default=False)


class MatchSerializer(serializers.Serializer):
    subject = serializers.ChoiceField(Subject.choices)
    name = serializers.CharField(max_length=200)
    prefecture = serializers.CharField(max_length=2, allow_blank=True, default="")
    code = serializers.CharField(max_length=100, allow_blank=True, help_text="Empty to leave its rows out.")


class ImportAnswersSerializer(serializers.Serializer):
    files = FileAnswersSerializer(many=True, required=False)
    matches = MatchSerializer(many=True, required=False)
    successors = serializers.DictField(child=serializers.CharField(max_length=40), required=False)
    home_only = serializers.BooleanField(required=False)
    skip_unknown = serializers.BooleanField(required=False)


class ImportProblemSerializer(serializers.Serializer):
    message = serializers.CharField()
    sheet = serializers.CharField(allow_blank=True)
    row = serializers.IntegerField(allow_null=True)
    column = serializers.IntegerField(allow_null=True)
    asks = serializers.CharField(allow_blank=True, help_text="The answer that would settle it.")


class UnknownNameSerializer(serializers.Serializer):
    subject = serializers.ChoiceField(Subject.choices)
    name = serializers.CharField()
    prefecture = serializers.CharField(allow_blank=True)
    records = serializers.IntegerField()


class ImportContentSerializer(serializers.Serializer):
    kind = serializers.CharField()
    source = serializers.CharField()  # type: ignore[assignment]
    records = serializers.IntegerField()
    areas = serializers.IntegerField()
    first_period = serializers.CharField()
    last_period = serializers.CharField()


class ImportPreviewSerializer(serializers.Serializer):
    new = serializers.IntegerField()
    changed = serializers.IntegerField()
    unchanged = serializers.IntegerField()
    contents = ImportContentSerializer(many=True)
    problems = ImportProblemSerializer(many=True)
    warnings = ImportProblemSerializer(many=True)
    unknown = UnknownNameSerializer(many=True)
    historical = serializers.DictField(child=serializers.CharField(), help_text="Areas that no longer exist, by code.")


class ImportFileSerializer(serializers.ModelSerializer):
    preview = serializers.SerializerMethodField()

    class Meta:
        model = ImportFile
        fields = ["id", "name", "holds", "size", "skipped", "preview"]
        read_only_fields = fields

    @extend_schema_field(ImportPreviewSerializer)
    def get_preview(self, file: ImportFile) -> Any:
        preview = Preview.from_json(file.preview)
        problems, warnings = (
            [problem.as_detail() for problem in listed] for listed in (preview.errors, preview.warnings)
        )
        return ImportPreviewSerializer({**vars(preview), "problems": problems, "warnings": warnings}).data


class ImportSerializer(serializers.ModelSerializer):
    files = ImportFileSerializer(many=True, read_only=True)

    class Meta:
        model = Import
        fields = [
            "id",
            "title",
            "status",
            "job",
            "error",
            "new",
            "changed",
            "unchanged",
            "created_at",
            "stored_at",
            "files",
        ]
        read_only_fields = fields


class CoverageQuerySerializer(serializers.Serializer):
    prefecture = serializers.RegexField(r"^[0-4][0-9]$", required=False, help_text="By default, the home prefecture.")


class CoverageSerializer(serializers.Serializer):
    kind = serializers.CharField()
    source = serializers.CharField()  # type: ignore[assignment]
    level = serializers.CharField()
    unit = serializers.CharField()
    periods = serializers.ListField(child=serializers.CharField())
    gaps = serializers.ListField(child=serializers.CharField())
    due = serializers.CharField(allow_null=True)
    is_late = serializers.BooleanField()
