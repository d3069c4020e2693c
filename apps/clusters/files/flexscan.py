"""FleXScan's files: coordinates (.coo), the matrix of adjacent regions (.mtr) and cases (.cas)."""

from django.utils.translation import gettext as _

from apps.clusters.files.lines import TextFile, read_coordinates, read_matrix
from apps.clusters.study import Basis, Study
from apps.common.text import comma_list
from apps.methods.scan import build_problem


def read_flexscan(
    *,
    coordinates: TextFile,
    cases: TextFile,
    matrix: TextFile | None = None,
    binomial: bool = False,
    cartesian: bool = False,
) -> Study:
    """A line of cases is a region, its observed cases, and its expected cases or, if `binomial`, its population."""
    regions = read_coordinates(coordinates, cartesian=cartesian)
    known = set(regions["id"])
    counts: dict[str, tuple[int, float]] = {}
    for line in cases.lines():
        line.require_columns(3)
        if line.region(known) in counts:
            raise line.error(_("“%(word)s” is listed twice.") % {"word": line.words[0]})
        counts[line.words[0]] = line.count(1), line.amount(2)
    if missing := [region for region in regions["id"] if region not in counts]:
        raise cases.error(_("There is no line for %(regions)s.") % {"regions": comma_list(missing, 10, areas=True)})
    regions["cases"] = [counts[region][0] for region in regions["id"]]
    regions["population" if binomial else "expected"] = [counts[region][1] for region in regions["id"]]
    problem = build_problem(regions, read_matrix(matrix, known) if matrix else None)
    return Study(problem=problem, periods=[], basis=Basis(expected="population" if binomial else "file"))
