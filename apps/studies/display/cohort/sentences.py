"""A cohort study's result in sentences."""

from collections.abc import Iterable

from django.utils.translation import gettext as _

from apps.common.numbers import with_interval
from apps.common.text import comma_list, join_sentences
from apps.studies.cohort.analysis import CohortAnalysis
from apps.studies.models import CohortStudy

LEVEL = 0.05
MOST_NAMED = 8
HEAVY_DROP_OUT = 0.5


def _listed(names: Iterable[str]) -> str:
    return comma_list(dict.fromkeys(names), MOST_NAMED)


def finding(analysis: CohortAnalysis) -> str:
    top = max(analysis.diseases, key=lambda disease: disease.overall.risk)
    risk = with_interval(1000 * top.overall.risk, [1000 * limit for limit in top.overall.interval], 1)
    sentences = [
        _("By the last examination (%(age)s), the incidence of %(disease)s per 1,000 children was %(risk)s.")
        % {"age": analysis.examinations[-1], "risk": risk, "disease": top.name}
    ]
    if len(analysis.diseases) > 1 and not analysis.hidden:  # a hidden one may be more common
        sentences.append(_("It is the most common of the %(count)s diseases.") % {"count": len(analysis.diseases)})
    comparisons = [(disease.name, each) for disease in analysis.diseases for each in disease.comparisons]
    differing = [name for name, each in comparisons if each.test.significant]
    if differing:
        sentences.append(_("The groups differ significantly in: %(diseases)s.") % {"diseases": _listed(differing)})
    elif comparisons:
        sentences.append(_("No significant difference between the groups was found."))
    if doubtful := [name for name, each in comparisons if each.test.significant and (each.holm_p or 0) >= LEVEL]:
        message = _("Allowing for the number of comparisons, chance can explain: %(diseases)s.")
        sentences.append(message % {"diseases": _listed(doubtful)})
    return join_sentences(*sentences)


def warnings(study: CohortStudy, analysis: CohortAnalysis) -> list[str]:
    groups = [(disease.name, group) for disease in analysis.diseases for group in disease.groups]
    attendance = (pair for shares in analysis.drop_out for pair in zip(analysis.examinations, shares, strict=True))
    about = {
        _("Hidden, because the results would reveal counts of 1–4: %(names)s."): analysis.hidden,
        _("The sum passes 1,000 per 1,000, so too many children dropped out for this estimate: %(names)s."): [
            name for name, group in groups if group.exceeds_one
        ],
        _("With under 20 cases in a group, the interval misses the truth too often: %(names)s."): [
            name for name, group in groups if group.few_cases
        ],
        _("Over half the children missed these examinations, so the assumptions matter greatly: %(names)s."): [
            name for name, share in attendance if share > HEAVY_DROP_OUT
        ],
    }
    found = [message % {"names": _listed(names)} for message, names in about.items() if names]
    if study.cases_on_return:
        found.append(
            _(
                "Some cases were first recorded when a child returned after a missed examination. If such records "
                "reach back into the missed time, the incidence is too high: load them again and leave those visits "
                "out."
            )
        )
    return found


def assumptions() -> list[str]:
    return [
        _("Children who drop out fall ill just like those who are examined."),
        _("Whether a child comes to an examination is a matter of chance."),
        _("A new case is a first illness since the examination before, also for a child who missed that one."),
    ]
