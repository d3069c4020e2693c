"""The finding in plain words. They report a difference and its uncertainty, never a cause."""

from collections.abc import Sequence

from django.utils.translation import gettext as _

from apps.common.numbers import format_interval, format_number
from apps.common.records import Kind
from apps.common.text import comma_list, join_sentences, with_details
from apps.indicators.display.cells import interval_text, value_text
from apps.indicators.measuring.catalogue import SMR
from apps.indicators.measuring.terms import Row
from apps.indicators.queries.ages import AgeRates
from apps.indicators.queries.answers import MOST_NAMES, Answer
from apps.indicators.queries.areas import Comparison
from apps.indicators.queries.profile import Profile
from apps.indicators.queries.scatter import Scatter
from apps.indicators.queries.trend import TrendTests


def _verdict(row: Row, reference_name: str) -> str:
    texts = {
        "high": _("That is significantly higher than %(reference)s."),
        "low": _("That is significantly lower than %(reference)s."),
        "same": _("The difference from %(reference)s is within what chance can give."),
    }
    return texts[row.measure.verdict] % {"reference": reference_name} if row.measure.verdict else ""


def row_sentence(row: Row, reference_name: str) -> str:
    words = {"area": row.area_name, "period": row.span.label, "title": row.subject.title}
    if row.hidden:
        return _("%(area)s, %(period)s: %(title)s is hidden, to protect small counts. Try pooling more years.") % words
    if row.reason:
        return join_sentences(_("%(area)s, %(period)s: %(title)s cannot be computed.") % words, row.reason)
    indicator, measure = row.subject.indicator, row.measure
    unit = _("%(name)s = 100") % {"name": reference_name} if indicator is SMR else indicator.unit
    words |= {"value": value_text(row), "unit": str(unit), "interval": interval_text(row)}
    if measure.interval and row.shown is not None:
        said = _("%(area)s, %(period)s: %(title)s is %(value)s (%(unit)s; 95%% interval %(interval)s).") % words
    else:
        said = _("%(area)s, %(period)s: %(title)s is %(value)s (%(unit)s).") % words
    counts = {"observed": format_number(measure.count), "expected": format_number(measure.expected, 1)}
    deaths = _("There were %(observed)s deaths where %(expected)s were expected.") % counts if measure.expected else ""
    return join_sentences(said, _verdict(row, reference_name), deaths)


def comparison_sentence(answer: Comparison, reference_name: str) -> str:
    rows = sorted((row for row in answer.rows if row.shown is not None), key=lambda row: row.shown or 0)
    if len(rows) < 2:
        return row_sentence(rows[0], reference_name) if rows else ""
    words = {"period": answer.span.label, "title": answer.subject.title, "n": len(rows), "reference": reference_name}
    words |= {"lowest": value_text(rows[0]), "low_area": rows[0].area_name}
    words |= {"highest": value_text(rows[-1]), "high_area": rows[-1].area_name}
    spread = _(
        "%(period)s: among the %(n)d areas with a value, %(title)s runs from %(lowest)s (%(low_area)s) to "
        "%(highest)s (%(high_area)s)."
    )
    verdicts = [row.measure.verdict for row in rows]
    words |= {"high": verdicts.count("high"), "low": verdicts.count("low")}
    tested = _("Against %(reference)s, significantly high: %(high)d; significantly low: %(low)d.")
    return join_sentences(spread % words, tested % words if any(verdicts) else "")


def change_sentence(rows: Sequence[Row], tests: TrendTests) -> str:
    if not (change := tests.change):
        return ""
    years = [row.span for row in rows if row.measure.exposure]
    words = {"first": years[0].label, "last": years[-1].label, "title": rows[-1].subject.title}
    words["percent"] = format_number(abs(change.percent), 1)
    if change.p >= 0.05:
        return _("From %(first)s to %(last)s, %(title)s shows no significant rise or fall.") % words
    if change.percent > 0:
        return _("From %(first)s to %(last)s, %(title)s rose by %(percent)s%% a year.") % words
    return _("From %(first)s to %(last)s, %(title)s fell by %(percent)s%% a year.") % words


def trend_sentence(rows: Sequence[Row], tests: TrendTests, reference_name: str) -> str:
    latest = next((row for row in reversed(rows) if row.measure.value is not None), None)
    return join_sentences(row_sentence(latest, reference_name), change_sentence(rows, tests)) if latest else ""


def summary_sentence(answer: Answer, *, by_year: bool) -> str:
    """The birth and death rates of the whole area, or of the latest year."""
    rows = answer.rows[::-1] if by_year else answer.rows
    rates = (row for row in rows if row.subject.indicator.key in ("birth-rate", "death-rate") and row.shown is not None)
    first_line = (row for row in rates if by_year or row.area == rows[0].area)
    latest = {row.subject.indicator.key: row for row in reversed(list(first_line))}
    return join_sentences(*(row_sentence(latest[key], "") for key in sorted(latest)))


def ages_sentence(answer: AgeRates, reference_name: str) -> str:
    said = ""
    if answer.life_table and (first := answer.life_table[0]).expectancy and first.interval:
        words = {"years": format_number(first.expectancy, 1)}
        words["interval"] = format_interval(first.interval, 1)
        said = _("Life expectancy at birth is %(years)s years (95%% interval %(interval)s).") % words
    verdicts = [row.measure.verdict for row in answer.of_kind(Kind.DEATHS) if row.measure.verdict]
    counts = {
        "n": len(verdicts),
        "high": verdicts.count("high"),
        "low": verdicts.count("low"),
        "reference": reference_name,
    }
    tested = _(
        "Of %(n)d age classes, the death rate is significantly above %(reference)s in %(high)d and below in %(low)d."
    )
    return join_sentences(said, tested % counts if verdicts else "")


def scatter_sentence(answer: Scatter) -> str:
    if not (result := answer.correlation):
        return answer.reason
    words = {"n": result.n, "x": answer.x.title, "y": answer.y.title}
    words |= {"r": format_number(result.pearson.r, 2), "rho": format_number(result.spearman.r, 2)}
    said = _("Over %(n)d areas, the correlation of %(x)s and %(y)s is %(r)s (Pearson) and %(rho)s (Spearman).") % words
    significant = [each.p < 0.05 for each in (result.pearson, result.spearman)]
    if all(significant):
        return join_sentences(said, _("Both are significant at 5%."))
    return join_sentences(
        said, _("Only one of them is significant at 5%.") if any(significant) else _("Neither is significant at 5%.")
    )


def profile_findings(profile: Profile, reference_name: str, comparison_name: str) -> list[str]:
    def named(rows: Sequence[Row], verdict: str, by_cause: bool) -> str:
        chosen = [row for row in rows if row.measure.verdict == verdict and row.shown is not None]
        names = [row.subject.category_name if by_cause else row.subject.title for row in chosen]
        return comma_list(map(with_details, names, map(value_text, chosen)), MOST_NAMES)

    keys = [rows[0] for rows in profile.key_rows]
    lines = [
        (_("SMRs significantly above %(reference)s: %(names)s."), reference_name, named(profile.smrs, "high", True)),
        (_("SMRs significantly below %(reference)s: %(names)s."), reference_name, named(profile.smrs, "low", True)),
        (_("Indicators significantly above %(reference)s: %(names)s."), comparison_name, named(keys, "high", False)),
        (_("Indicators significantly below %(reference)s: %(names)s."), comparison_name, named(keys, "low", False)),
    ]
    findings = [text % {"reference": reference, "names": names} for text, reference, names in lines if names]
    if not findings and any(row.measure.verdict for row in (*profile.smrs, *keys)):
        findings.append(_("No SMR or key indicator shown differs significantly from its reference."))
    return [*findings, *filter(None, [change_sentence(profile.trend, profile.trend_tests)])]
