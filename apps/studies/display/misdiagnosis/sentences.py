"""A misdiagnosis study's result in sentences."""

from collections.abc import Iterator

from django.utils.translation import gettext as _

from apps.common.numbers import format_interval, format_number, format_signed
from apps.common.text import comma_list, join_sentences, labelled
from apps.methods.studies import CorrectionOverYears, Misdiagnosis
from apps.studies.misdiagnosis.analysis import MisdiagnosisAnalysis, YearResult

LEVEL = 0.05


def model_names() -> dict[str, str]:
    return {"random": _("Random autopsies"), "preferential": _("Preferential autopsies")}


def _rejects(result: Misdiagnosis) -> bool:
    return result.p is not None and result.p < LEVEL


def _estimate(result: Misdiagnosis) -> str:
    """With a message of its own, because Japanese puts a counter after a number of people."""
    parts = {"deaths": format_number(result.estimate), "limits": format_interval(result.interval, 0)}
    return _("%(deaths)s (95%% interval %(limits)s)") % parts


def year_finding(year: YearResult) -> str:
    sentence = _(
        "In %(year)s, %(certified)s deaths were certified. The true number is estimated at %(preferential)s if "
        "doubtful cases were examined more often, and at %(random)s if autopsies were a random sample."
    ) % {
        "year": year.year,
        "certified": format_number(year.random.certified),
        "preferential": _estimate(year.preferential),
        "random": _estimate(year.random),
    }
    verdicts = [
        _("Neither model shows a significant difference from the certified number."),
        _("Only one model shows a significant difference, so the answer depends on how autopsies were chosen."),
        _("Both models show a significant difference from the certified number."),
    ]
    if year.random.p is None or year.preferential.p is None:
        return sentence
    rejecting = [result for result in (year.random, year.preferential) if _rejects(result)]
    if len({result.estimate > result.certified for result in rejecting}) > 1:
        opposed = _("The models point in opposite directions, so the answer depends on how autopsies were chosen.")
        return join_sentences(sentence, opposed)
    return join_sentences(sentence, verdicts[len(rejecting)])


def year_warnings(year: YearResult) -> list[str]:
    warnings = []
    if few := [year.categories[position].name for position in year.random.few_autopsies]:
        message = _("10 autopsies or fewer: %(categories)s. Merge them with others.")
        warnings.append(message % {"categories": comma_list(few)})
    for model, name in model_names().items():
        if (result := getattr(year, model)).fragile:
            message = _(
                "A single autopsy can move the estimate by %(step)s deaths, so the usual interval misses the truth too "
                "often. Read the gamma interval."
            )
            warnings.append(labelled(name, message % {"step": format_number(result.largest_step)}))
    return warnings


def trends(analysis: MisdiagnosisAnalysis) -> dict[str, CorrectionOverYears]:
    """By the model's name; a model with a year without variance has none."""
    fits = {name: getattr(analysis, f"{model}_over_years") for model, name in model_names().items()}
    return {name: fit for name, fit in fits.items() if fit}


def _fitting_forms(fit: CorrectionOverYears) -> Iterator[str]:
    if fit.step.fit.p >= LEVEL:
        step = {"gamma": format_number(fit.step.gamma, 2), "year": fit.step.last_year}
        yield _("A correction of %(gamma)s until %(year)s, and none afterwards, fits.") % step
    if fit.exponential and fit.exponential.fit.p >= LEVEL:
        change = {"percent": format_signed(fit.exponential.percent_per_year, 1)}
        yield _("A correction that changes by %(percent)s%% a year fits.") % change


def trend_findings(analysis: MisdiagnosisAnalysis) -> list[str]:
    def finding(fit: CorrectionOverYears) -> str:
        if fit.constant.fit.p < LEVEL:
            changing = _("The correction changes over the years, so the trend of certified deaths may mislead.")
            return join_sentences(changing, *_fitting_forms(fit))
        gamma = {"gamma": format_number(fit.constant.gamma, 2)}
        if max(fit.unit.p, fit.pooled_unit.p) < LEVEL:
            return (
                _("True deaths are a constant %(gamma)s times the certified ones: the level is off, not the trend.")
                % gamma
            )
        return _("A constant correction of %(gamma)s fits all years, and it does not clearly differ from 1.") % gamma

    return [labelled(name, finding(fit)) for name, fit in trends(analysis).items()]


def trend_warnings(analysis: MisdiagnosisAnalysis) -> list[str]:
    warnings = []
    for model, name in model_names().items():
        if getattr(analysis, f"{model}_over_years") is None:
            warnings.append(labelled(name, _("A year has no variance, so the years cannot be weighted and tested.")))
        elif any(getattr(year, model).fragile for year in analysis.years):
            message = _(
                "Some years rest on few autopsy findings. The weighted tests then reject too often, and the fitted "
                "correction is too low. To judge the level, read the test of all years together."
            )
            warnings.append(labelled(name, message))
    return warnings
