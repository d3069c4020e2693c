"""SaTScan's files: coordinates (.geo), cases (.cas) and population (.pop), each with any covariates."""

from collections import defaultdict
from typing import NamedTuple

import numpy as np
from django.utils.translation import gettext as _

from apps.clusters.files.lines import Line, TextFile, read_coordinates, read_matrix
from apps.clusters.files.times import Time, TimeAxis, moment, read_time, time_axis
from apps.clusters.study import Basis, Study
from apps.methods.arrays import Floats
from apps.methods.baselines import person_time
from apps.methods.scan import build_problem
from apps.methods.scan.limits import check_size

Stratum = tuple[str, ...]
AtRisk = dict[tuple[int, Stratum], Floats]  # by region and stratum


class Case(NamedTuple):
    line: Line
    region: int
    cases: int
    time: Time | None
    stratum: Stratum


def read_satscan(
    *,
    coordinates: TextFile,
    cases: TextFile,
    population: TextFile | None = None,
    matrix: TextFile | None = None,
    binomial: bool = False,
    cartesian: bool = False,
    spatial: bool = False,
    time_unit: str | None = None,
    first_period: str = "",
    last_period: str = "",
) -> Study:
    """Expected cases are standardised over the covariates, on the population interpolated between its censuses.

    A region and period without a line has no cases. Cases outside the study period are left out and counted.
    """
    regions = read_coordinates(coordinates, cartesian=cartesian)
    positions = {region: position for position, region in enumerate(regions["id"])}
    census_lines = population.lines() if population else []
    listed = _read_cases(cases, positions, covariates=max(len(census_lines[0].words) - 3, 0) if census_lines else None)
    times = [case.time for case in listed if case.time is not None]
    axis = time_axis(times, time_unit, first_period, last_period) if times else None
    if axis is None and not spatial:
        raise cases.error(_("The cases have no times, so only a spatial scan is possible."))
    shape = (len(positions), len(axis.labels) if axis else 1)
    check_size(regions=shape[0], periods=shape[1])

    observed = np.zeros(shape)
    by_stratum: dict[Stratum, int] = defaultdict(int)
    at_risk = _read_population(census_lines, positions, axis)
    for case in listed:
        period = axis.position(case.time) if axis and case.time is not None else 0
        if period is not None and case.cases:
            if population and (case.region, case.stratum) not in at_risk:
                raise case.line.error(_("The population file has no line for this region with these covariates."))
            observed[case.region, period] += case.cases
            by_stratum[case.stratum] += case.cases

    columns = {"cases": observed}
    if population and binomial:
        columns["population"] = _head_count(at_risk, shape)
    elif population:
        columns["expected"] = _expected(at_risk, by_stratum, np.diff(axis.edges) if axis else np.ones(1), shape[0])
    adjacency = read_matrix(matrix, positions) if matrix else None
    if spatial:
        pooled = {
            name: (v.mean(axis=1).round() if name == "population" else v.sum(axis=1)) for name, v in columns.items()
        }
        problem = build_problem(regions | pooled, adjacency)
    else:
        cells = {"id": np.repeat(regions["id"], shape[1]).tolist(), "period": np.tile(np.arange(shape[1]), shape[0])}
        problem = build_problem(regions, adjacency, cells | {name: table.ravel() for name, table in columns.items()})
    adjusted = not binomial and any(stratum for _region, stratum in at_risk)
    basis = Basis(
        expected="covariates" if adjusted else "population" if population else "margins",
        cases_left_out=sum(case.cases for case in listed) - int(observed.sum()),
    )
    return Study(problem=problem, periods=axis.labels if axis else [], unit=(axis and axis.unit) or "", basis=basis)


def _read_cases(file: TextFile, positions: dict[str, int], covariates: int | None) -> list[Case]:
    """A line is a region, its cases, a time unless there is none, and as many covariates as the population has."""
    lines = file.lines()
    columns = len(lines[0].words)
    if covariates is None and columns > 3:
        raise lines[0].error(_("Covariates can be used only with the Poisson model and a population file."))
    has_time = columns > 2 + (covariates or 0)
    read: dict[str, Time] = {}
    cases = []
    for line in lines:
        line.require_columns(2 + has_time + (covariates or 0))
        if has_time and line.words[2] not in read:
            read[line.words[2]] = read_time(line, 2)
        time = read[line.words[2]] if has_time else None
        cases.append(
            Case(line, positions[line.region(positions)], line.count(1), time, tuple(line.words[2 + has_time :]))
        )
    return cases


def _read_population(lines: list[Line], positions: dict[str, int], axis: TimeAxis | None) -> AtRisk:
    """The mean population in each period. A line is a region, a time, its population, and covariates."""
    counts: dict[tuple[int, Stratum], dict[float, float]] = defaultdict(lambda: defaultdict(float))
    censuses: dict[int, set[float]] = defaultdict(set)
    for line in lines:
        line.require_columns(max(len(lines[0].words), 3))
        when = moment(read_time(line, 1, calendar=bool(axis and axis.unit)))
        region = positions[line.region(positions)]
        counts[region, tuple(line.words[3:])][when] += line.amount(2)
        censuses[region].add(when)
    every_census = set().union(*censuses.values())
    edges = axis.edges if axis else np.array([min(every_census, default=0), max(every_census, default=0) + 1.0])
    at_risk = {}
    for (region, stratum), by_time in counts.items():
        times = sorted(censuses[region])
        people = np.array([by_time[time] for time in times])
        at_risk[region, stratum] = person_time(np.array(times), people, edges) / np.diff(edges)
    return at_risk


def _expected(at_risk: AtRisk, cases: dict[Stratum, int], lengths: Floats, regions: int) -> Floats:
    """Each stratum's cases, shared out by its person-time."""
    totals: dict[Stratum, float] = defaultdict(float)
    for (_region, stratum), people in at_risk.items():
        totals[stratum] += float(people @ lengths)
    expected = np.zeros((regions, len(lengths)))
    for (region, stratum), people in at_risk.items():
        if totals[stratum]:
            expected[region] += people * lengths * cases[stratum] / totals[stratum]
    return expected


def _head_count(at_risk: AtRisk, shape: tuple[int, int]) -> Floats:
    total = np.zeros(shape)
    for (region, _stratum), people in at_risk.items():
        total[region] += people
    return total.round()
