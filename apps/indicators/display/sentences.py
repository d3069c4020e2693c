"""The finding in plain words. They report a difference and its uncertainty, never a cause."""

from collections.abc import Sequence

from django.utils.translation import gettext as _

from apps.common.numbers import format_number, format_significant, interval_name, with_interval
from apps.common.records import Kind
from apps.common.text import comma_list, join_sentences
from apps.indicators.display.cells import interval_text, value_text
from apps.indicators.measuring.rows import Row
from apps.indicators.queries.ages import AgeRates
from apps.indicators.queries.answers import Answer
from apps.indicators.queries.areas import Comparison
from apps.indicators.queries.scatter import Scatter
from apps.registry.display.marks import mark_texts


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
    unit = _("%(name)s = 100") % {"name": reference_name} if indicator.is_ratio else indicator.unit
    words |= {"value": value_text(row), "unit": str(unit), "interval": interval_text(row)}
    words["interval_name"] = interval_name(row.subject.confidence)
    has_interval = measure.interval and row.shown is not None
    if indicator.key == "population":
        said = _("%(area)s, %(period)s: %(title)s is %(value)s people.") % words
    elif has_interval and indicator.is_expectancy:
        said = _("%(area)s, %(period)s: %(title)s is %(value)s years (%(interval_name)s %(interval)s).") % words
    elif has_interval and indicator.is_percentage:
        said = _("%(area)s, %(period)s: %(title)s is %(value)s (%(interval_name)s %(interval)s).") % words
    elif has_interval:
        said = _("%(area)s, %(period)s: %(title)s is %(value)s (%(unit)s; %(interval_name)s %(interval)s).") % words
    else:
        said = _("%(area)s, %(period)s: %(title)s is %(value)s (%(unit)s).") % words
    sentences = [said, _verdict(row, reference_name)]
    if measure.expected and indicator.kind == Kind.DEATHS:
        counts = {"observed": format_number(measure.count), "expected": format_number(measure.expected, 1)}
        sentences.append(_("There were %(observed)s deaths where %(expected)s were expected.") % counts)
    if indicator.is_expectancy:
        sentences.append(measure.remark)
    return join_sentences(*sentences, *mark_texts(adjusted=False, provisional=row.provisional))


def detectable_sentence(row: Row) -> str:
    """What an SMR that is not significant leaves open."""
    measure = row.measure
    if measure.verdict != "same" or not measure.detectable or not measure.expected:
        return ""
    excess = measure.expected * (measure.detectable / 100 - 1)
    words = {"smr": format_number(measure.detectable), "n": format_number(excess)}
    return (
        _(
            "These years could reliably have shown an SMR of %(smr)s or more, which is %(n)s deaths in excess. "
            "A smaller excess may have gone unseen."
        )
        % words
    )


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
    sentences = [spread % words, tested % words if any(verdicts) else ""]
    if too_small := [row.area_name for row in rows if row.measure.too_small]:
        # The lowest and the highest are mostly among these, so they are named first.
        too_small.insert(1, too_small.pop())
        names = comma_list(too_small, 3, areas=True)
        sentences.append(_("Too small for a reliable value: %(names)s.") % {"names": names})
    return join_sentences(*sentences)


def summary_sentence(answer: Answer, *, by_year: bool) -> str:
    """The birth and death rates of the whole area, or of the latest year."""
    rows = answer.rows[::-1] if by_year else answer.rows
    rates = (row for row in rows if row.subject.indicator.key in ("birth-rate", "death-rate") and row.shown is not None)
    first_line = (row for row in rates if by_year or row.area == rows[0].area)
    latest = {row.subject.indicator.key: row for row in reversed(list(first_line))}
    return naming_place_once([(latest[key], row_sentence(latest[key], "")) for key in sorted(latest)])


def naming_place_once(said: Sequence[tuple[Row, str]]) -> str:
    """Joins the sentences of rows. One about the same area and period as the last does not name them again."""
    sentences, last_opening = [], ""
    for row, sentence in said:
        opening = _("%(area)s, %(period)s: ") % {"area": row.area_name, "period": row.span.label}
        sentences.append(sentence.removeprefix(opening) if opening == last_opening else sentence)
        last_opening = opening
    return join_sentences(*sentences)


def ages_sentence(answer: AgeRates, reference_name: str) -> str:
    said = []
    if answer.life_table:
        first, confidence = answer.life_table[0], answer.subject.confidence
        years = with_interval(first.expectancy, first.interval, 1, confidence)
        said.append(_("Life expectancy at birth, in years, is %(years)s.") % {"years": years})
        if first.healthy_expectancy is not None:
            years = with_interval(first.healthy_expectancy, first.healthy_interval, 1, confidence)
            said.append(_("Healthy life expectancy is %(years)s.") % {"years": years})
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
    return join_sentences(*said, tested % counts if verdicts else "")


def scatter_sentence(answer: Scatter) -> str:
    if not (result := answer.correlation):
        return answer.reason
    words = {"n": result.n, "x": answer.x.title, "y": answer.y.title}
    words |= {"r": format_number(result.pearson.r, 2), "rho": format_number(result.spearman.r, 2)}
    said = _("Over %(n)d areas, the correlation of %(x)s and %(y)s is %(r)s (Pearson) and %(rho)s (Spearman).") % words
    level = {"level": format_significant(100 * answer.x.significance)}
    verdicts = [
        _("Neither is significant at %(level)s%%."),
        _("Only one of them is significant at %(level)s%%."),
        _("Both are significant at %(level)s%%."),
    ]
    significant = sum(each.p < answer.x.significance for each in (result.pearson, result.spearman))
    return join_sentences(said, verdicts[significant] % level)
