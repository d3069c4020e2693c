from django.contrib import messages
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect
from django.utils import timezone
from django.utils.translation import gettext as _

from apps.accounts.actors import actor_of, require_editor
from apps.accounts.models import User
from apps.alerts import queries
from apps.alerts.actions import review
from apps.alerts.coverage import coverage
from apps.alerts.display import charts, tables
from apps.alerts.forms import ORDERS, AlertFilter, AssignForm, ReviewForm
from apps.alerts.models import Alert, CloseReason
from apps.alerts.reading import show_alerts
from apps.areas.hierarchy import Hierarchy
from apps.common.pages import errors_on, paginate, render_page


def alert_list(request: HttpRequest) -> HttpResponse:
    user = actor_of(request)
    form, alerts = AlertFilter(request.GET, user), Alert.objects.none()
    if form.is_valid():
        order = form.cleaned_data.pop("order")
        alerts = queries.find_alerts(user, **form.cleaned_data)
        alerts = alerts.order_by(*ORDERS[order]) if order in ORDERS else alerts.ranked()
    page = paginate(request, alerts)
    context = {
        "form": form,
        "page": page,
        "alerts": tables.alert_table(show_alerts(alerts if "download" in request.GET else page, user)),
        "coverage": coverage(user, timezone.now() - queries.WEEK),
        "has_any": Alert.objects.visible_to(user).exists(),
    }
    return render_page(request, "alerts/list.html", context)


def alert_detail(request: HttpRequest, pk: int) -> HttpResponse:
    user, step = actor_of(request), request.POST.get("step")
    alert = get_object_or_404(queries.find_alerts(user), pk=pk)
    hierarchy = Hierarchy()
    candidates = queries.possible_assignees(alert, hierarchy) if user.can_edit else []
    assign_form = AssignForm(request.POST if step == "assign" else None, alert, candidates)
    closing = step == "close" or not alert.closed_at  # a colleague may have closed it meanwhile
    review_form = ReviewForm(request.POST if step not in ("assign", None) else None, closing=closing)
    if request.method == "POST":
        require_editor(user)
        form = assign_form if step == "assign" else review_form
        if form.is_valid():
            with errors_on(form):
                messages.success(request, _review(user, alert, step, form.cleaned_data))
                return redirect(alert)
    (shown,) = show_alerts([alert], user)
    context = {
        "alert": shown,
        "series": charts.series_chart(shown),
        "map": charts.area_chart(shown, hierarchy),
        "signals": tables.signal_table(shown),
        "events": queries.history(shown, user),
        "assign_form": assign_form,
        "review_form": review_form,
    }
    return render_page(request, "alerts/detail.html", context)


def _review(user: User, alert: Alert, step: str | None, values: dict) -> str:
    if step in ("take", "assign"):
        review.assign_alert(actor=user, alert=alert, assignee=user if step == "take" else values["assignee"])
        return _("The assignee is saved.")
    if step == "close":
        review.close_alert(actor=user, alert=alert, **values)
        return _("The alert is closed. It comes back only if it grows.")
    if step == "reopen":
        review.reopen_alert(actor=user, alert=alert, text=values["text"])
        return _("The alert is open again.")
    review.comment_on_alert(actor=user, alert=alert, text=values["text"])
    return _("The comment is saved.")


def statistics(request: HttpRequest) -> HttpResponse:
    user = actor_of(request)
    weeks, months = queries.tests_by_week(user), queries.closures_by_month(user)
    context = {
        "coverage": coverage(user, timezone.now() - queries.WEEK),
        "tests": charts.tests_chart(weeks) if weeks else None,
        "closures": charts.closures_chart(months) if months else None,
        "reasons": [(name, sum(month[reason] for month in months.values())) for reason, name in CloseReason.choices],
    }
    return render_page(request, "alerts/statistics.html", context)
