"""A scan of files, with the usual settings of the program that they were written for."""

from collections.abc import Mapping
from typing import Any

from django.db.models import TextChoices
from django.utils.translation import gettext as _

from apps.clusters.checking import with_options
from apps.clusters.design import METHOD_FIELDS, Analysis, Model, Secondary, Shape
from apps.clusters.files.flexscan import read_flexscan
from apps.clusters.files.lines import MAX_BYTES, TextFile
from apps.clusters.files.satscan import read_satscan
from apps.clusters.models import Scan
from apps.clusters.study import Study
from apps.common.errors import InputError


class Program(TextChoices):
    FLEXSCAN = "flexscan", "FleXScan"
    SATSCAN = "satscan", "SaTScan"


FILE_FIELDS = ("coordinates", "cases", "matrix", "population")
PROGRAM_DEFAULTS: dict[str, dict[str, Any]] = {
    Program.FLEXSCAN: {},
    Program.SATSCAN: {
        "shape": Shape.CIRCULAR,
        "max_regions": None,
        "max_share": 0.5,
        "min_cases": 2,
        "secondary": Secondary.PER_CENTRE,
    },
}


def uploaded(fields: Mapping[str, Any]) -> dict[str, TextFile]:
    """The files among a form's or a request's fields. One byte past the limit is enough to refuse a file."""
    given = {field: fields[field] for field in FILE_FIELDS if fields.get(field)}
    return {field: TextFile(field, file.name, file.read(MAX_BYTES + 1)) for field, file in given.items()}


def read_files(files: Mapping[str, TextFile], options: Mapping[str, Any]) -> tuple[Scan, Study]:
    """`files` are coordinates, cases, matrix and population. The scan is not stored, and no database is needed."""
    program = options.get("program") or (Program.SATSCAN if "population" in files else Program.FLEXSCAN)
    chosen = PROGRAM_DEFAULTS[program] | {name: value for name, value in options.items() if name in METHOD_FIELDS}
    if program == Program.SATSCAN and "population" not in files:
        chosen = {"model": Model.PERMUTATION, "analysis": Analysis.PROSPECTIVE} | chosen
    if chosen.get("shape") == Shape.FLEXIBLE and "max_regions" not in options:
        chosen.pop("max_regions", None)
    scan = with_options(Scan(), chosen)
    _check_files(scan, program, files)
    scan.name = options.get("name") or files["cases"].name[:100]
    binomial, cartesian = scan.model == Model.BINOMIAL, bool(options.get("cartesian"))
    if program == Program.FLEXSCAN:
        return scan, read_flexscan(**files, binomial=binomial, cartesian=cartesian)
    # The permutation model takes its expected cases from the margins, whatever else was given.
    used = {field: file for field, file in files.items() if field != "population" or scan.model != Model.PERMUTATION}
    study = read_satscan(
        **used,
        binomial=binomial,
        cartesian=cartesian,
        spatial=scan.analysis == Analysis.SPATIAL,
        time_unit=options.get("time_unit") or None,
        first_period=options.get("first_period", ""),
        last_period=options.get("last_period", ""),
    )
    scan.unit = study.unit
    return scan, study


def _check_files(scan: Scan, program: str, files: Mapping[str, TextFile]) -> None:
    needs = {
        "coordinates": _("A coordinate file is needed."),
        "cases": _("A case file is needed."),
        "matrix": scan.shape == Shape.FLEXIBLE and _("A flexible scan needs a matrix file of adjacent regions."),
        "population": program == Program.SATSCAN
        and scan.model != Model.PERMUTATION
        and _("This model needs a population file. With cases only, choose the permutation model."),
    }
    for field, message in needs.items():
        if message and field not in files:
            raise InputError(message, field=field)
    if program == Program.FLEXSCAN and ("population" in files or scan.analysis != Analysis.SPATIAL):
        raise InputError(_("FleXScan's files hold neither times nor a population file."), field="analysis")
    if program == Program.SATSCAN and scan.model == Model.BASELINE:
        raise InputError(_("SaTScan's files hold no baseline. Choose another model."), field="model")
