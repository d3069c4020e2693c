"""From a signal's count to its trace."""

from apps.alerts.tracing import SignalCount
from apps.common.periods import Unit
from apps.common.records import Kind
from apps.registry.queries import Term, span_of_days, sum_url


def signal_count_url(count: SignalCount) -> str:
    signal = count.signal
    cause, age = signal.topic.partition(":")[2], signal.method.partition(":")[2]
    period = span_of_days(count.start, count.end, Unit.WEEK if signal.period_days == 7 else Unit.MONTH)
    return sum_url([Term(Kind.DEATHS, signal.areas, [period], cause, age=age)], count.observed)
