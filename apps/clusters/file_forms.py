"""The forms for scanning FleXScan's and SaTScan's files."""

from typing import Any

from django import forms
from django.utils.translation import gettext_lazy as _

from apps.clusters.design import Model, Shape
from apps.clusters.files import FILE_FIELDS, PLAIN_NUMBERS, PROGRAM_DEFAULTS, TIME_UNITS, Program
from apps.clusters.forms import SectionedForm


class FileScanForm(SectionedForm):
    main = [*FILE_FIELDS, "cartesian", "analysis", "model"]

    coordinates = forms.FileField(label=_("Coordinate file"), help_text=_("Each line: region, latitude, longitude."))
    cases = forms.FileField(label=_("Case file"))
    matrix = forms.FileField(
        label=_("Matrix file"),
        required=False,
        help_text=_("Each line: a region, then those adjacent to it. A flexible scan needs it."),
    )
    population = forms.FileField(
        label=_("Population file"), required=False, help_text=_("Each line: region, time, population, covariates.")
    )
    controls = forms.FileField(
        label=_("Control file"),
        required=False,
        help_text=_("Each line: region, controls, time. For the binomial (Bernoulli) model."),
    )
    grid = forms.FileField(
        label=_("Grid file"), required=False, help_text=_("Each line: the coordinates of a centre of circles.")
    )
    cartesian = forms.BooleanField(label=_("The coordinates are Cartesian (x, y)"), required=False)
    time_unit = forms.ChoiceField(
        label=_("Time unit"),
        required=False,
        choices=[
            ("", _("As in the case file")),
            *((unit.value, unit.label) for unit in TIME_UNITS),
            (PLAIN_NUMBERS, _("Plain numbers of periods")),
        ],
    )
    first_period = forms.CharField(
        label=_("First period"), required=False, help_text=_("Empty: that of the first case.")
    )
    last_period = forms.CharField(label=_("Last period"), required=False, help_text=_("Empty: that of the last case."))

    def __init__(self, data: Any, files: Any, *, program: str) -> None:
        super().__init__(data, files, initial=dict(PROGRAM_DEFAULTS[program]))
        self.program = program
        self.defaults = PROGRAM_DEFAULTS[program]
        self.add_method_fields(without_model=Model.BASELINE if program == Program.SATSCAN else Model.PERMUTATION)
        if program == Program.SATSCAN:
            self._suit_satscan()
            return
        self.fields["cases"].help_text = _("Each line: region, observed, expected (binomial model: population).")
        for name in ("population", "controls", "grid", "time_unit", "first_period", "last_period"):
            del self.fields[name]
        del self.fields["analysis"], self.fields["min_periods"], self.fields["max_periods"]

    def _suit_satscan(self) -> None:
        self.fields["cases"].help_text = _("Each line: region, cases, time, covariates.")
        self.fields["max_regions"].help_text = _("Empty: no limit for circles, and 15 for flexible zones.")
        for name in ("analysis", "model"):
            field: Any = self.fields[name]
            field.choices, field.required = [("", _("To suit the files")), *field.choices], False
            self.initial[name] = ""

    def options(self) -> dict[str, Any]:
        """Without what was left empty for the program's defaults to decide."""
        options = {**self.cleaned_data, "program": self.program}
        for name in ("analysis", "model"):
            if not options.get(name):
                options.pop(name, None)
        if self.program == Program.SATSCAN and options["shape"] == Shape.FLEXIBLE and not options["max_regions"]:
            del options["max_regions"]
        return options


class FilesInput(forms.FileInput):
    allow_multiple_selected = True


class FilesField(forms.FileField):
    widget = FilesInput

    def clean(self, data: Any, initial: Any = None) -> Any:
        clean_one = super().clean
        return [clean_one(file) for file in data or [None]]


class FolderScanForm(SectionedForm):
    """A SaTScan analysis. Its parameter file has all settings but these."""

    main = ["folder", "parameter_file", "alpha", "max_clusters", "seed"]

    folder = FilesField(
        label=_("Files of the analysis"),
        allow_empty_file=True,
        help_text=_("The parameter file (.prm) and the files that it names."),
    )
    parameter_file = forms.CharField(label=_("Parameter file to run"), required=False, widget=forms.Select)

    def __init__(self, data: Any, files: Any) -> None:
        super().__init__(data, files)
        self.add_model_fields(["alpha", "max_clusters", "seed"])

    def options(self) -> dict[str, Any]:
        return self.cleaned_data
