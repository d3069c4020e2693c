from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect

from apps.accounts.actors import actor_of, require_editor
from apps.alerts.models import StoredSignal
from apps.alerts.reading.signals import ShownPoint
from apps.alerts.tracing import SignalCount, tracer_of
from apps.areas.scope import require_editor_of


def signal_count(request: HttpRequest, pk: int) -> HttpResponse:
    """Leads on to the trace. An alert may list a thousand signals, so the way is worked out only on a click."""
    actor = actor_of(request)
    require_editor(actor)
    signal = get_object_or_404(StoredSignal, pk=pk)
    require_editor_of(actor, signal.areas)
    count = SignalCount(signal, signal.start, signal.end, signal.observed)
    for period, observed, *_limits in signal.series:
        if period == request.GET.get("period") and observed is not None:
            point = ShownPoint(period, observed)
            count = SignalCount(signal, point.start, point.end, observed)
    tracer = tracer_of(signal.source)
    if not (tracer and (url := tracer(count))):
        raise Http404
    return redirect(url)
