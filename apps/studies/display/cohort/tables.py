"""A cohort study's tables, for its page and its Excel file. The first two follow Fukutomi's."""

from collections.abc import Iterator
from dataclasses import replace
from typing import Any

from django.utils.translation import gettext as _

from apps.common.tables import Column, Table
from apps.common.text import labelled
from apps.methods.studies import CohortIncidence
from apps.studies.cohort.analysis import CohortAnalysis, DiseaseResult
from apps.studies.display.cohort.sentences import assumptions, warnings
from apps.studies.models import CohortStudy

PER = 1000


def incidences(analysis: CohortAnalysis, disease: DiseaseResult) -> Iterator[tuple[str, CohortIncidence]]:
    """Of all children, and of each group if there are several."""
    yield _("All children"), disease.overall
    if len(analysis.groups) > 1:
        yield from zip(analysis.groups, disease.groups, strict=True)


def incidence_table(analysis: CohortAnalysis) -> Table:
    first, *others = analysis.groups
    columns = [Column("disease", _("Disease")), Column("cases", _("New cases"), 0)]
    for at, name in enumerate([_("All children"), *(analysis.groups if others else [])]):
        columns += [Column(f"risk{at}", name, 1), Column(f"se{at}", "SE", 1)]
    notes = [_("SE is the standard error; the 95% interval is the incidence ± 2 SE.")]
    many = len(others) * (len(analysis.diseases) + len(analysis.hidden)) > 1
    for at, name in enumerate(others):
        columns += [
            Column(f"difference{at}", _("Difference") if len(others) == 1 else f"{first} − {name}", 1),
            Column(f"z{at}", "z", 1),
            Column(f"mark{at}", _("Test")),
            Column(f"p{at}", _("p-value"), kind="p"),
            *([Column(f"holm{at}", _("Holm-adjusted p"), kind="p")] if many else []),
        ]
    if others:
        notes.append(_("A difference is %(first)s less the other group. * p < 0.05, ** p < 0.01.") % {"first": first})

    rows = []
    for disease in analysis.diseases:
        row: dict[str, Any] = {"disease": disease.name, "cases": disease.overall.cases}
        for at, (_name, incidence) in enumerate(incidences(analysis, disease)):
            row |= {f"risk{at}": PER * incidence.risk, f"se{at}": PER * incidence.se}
        for at, comparison in enumerate(disease.comparisons):
            test = comparison.test
            row |= {f"difference{at}": PER * test.difference, f"z{at}": test.z, f"mark{at}": test.mark}
            row |= {f"p{at}": test.p, f"holm{at}": comparison.holm_p}
        rows.append(row)
    return Table("incidence", _("Incidence per 1,000 children"), columns, rows, notes)


def _by_examination(analysis: CohortAnalysis) -> list[Column]:
    return [Column(str(at), name, 1) for at, name in enumerate(analysis.examinations)]


def share_table(analysis: CohortAnalysis) -> Table:
    columns = [Column("disease", _("Disease")), Column("group", _("Group")), Column("risk", _("Per 1,000"), 1)]
    rows = [
        {"disease": disease.name, "group": name, "risk": PER * incidence.risk}
        | {str(at): share for at, share in enumerate(incidence.cumulative_share)}
        for disease in analysis.diseases
        for name, incidence in incidences(analysis, disease)
    ]
    title = _("Share of the cases that had occurred by each examination (%)")
    return Table("shares", title, columns + _by_examination(analysis), rows)


def curve_table(analysis: CohortAnalysis, disease: DiseaseResult) -> Table:
    rows = [
        {"group": name} | {str(at): PER * risk for at, risk in enumerate(incidence.cumulative_risk)}
        for name, incidence in incidences(analysis, disease)
    ]
    title = labelled(_("Cumulative incidence per 1,000"), disease.name)
    return Table("curve", title, [Column("group", _("Group")), *_by_examination(analysis)], rows)


def drop_out_table(analysis: CohortAnalysis) -> Table:
    columns = [Column("examination", _("Examination"))]
    rows: list[dict[str, Any]] = [{"examination": name} for name in analysis.examinations]
    for at, (examined, drop_out) in enumerate(zip(analysis.examined, analysis.drop_out, strict=True)):
        seen = _("Children examined")
        heading = labelled(analysis.groups[at], seen) if len(analysis.groups) > 1 else seen
        columns += [Column(f"n{at}", heading, 0), Column(f"out{at}", _("Drop-out (%)"), 1)]
        for row, children, share in zip(rows, examined, drop_out, strict=True):
            row |= {f"n{at}": children, f"out{at}": 100 * share}
    note = _("Drop-out is measured against the group's best attended examination.")
    return Table("drop-out", _("Drop-out at each examination"), columns, rows, [note])


def _counts_table(study: CohortStudy) -> Table:
    columns = [Column("group", _("Group")), Column("examination", _("Examination"))]
    columns += [Column("examined", _("Children examined"), 0)]
    columns += [Column(str(at), name, 0) for at, name in enumerate(study.diseases)]
    rows = [row | {str(at): cases for at, cases in enumerate(row["new_cases"])} for row in study.rows]
    return Table("counts", _("New cases"), columns, rows)


def workbook_tables(study: CohortStudy, analysis: CohortAnalysis) -> list[Table]:
    first = incidence_table(analysis)
    notes = [*first.notes, study.title, study.note, *warnings(study, analysis), _("Assumptions"), *assumptions()]
    tables = [replace(first, notes=list(filter(None, notes))), share_table(analysis), drop_out_table(analysis)]
    return tables if analysis.hidden else [*tables, _counts_table(study)]
