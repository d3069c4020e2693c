"""Subscriptions, made-up reviews of the alerts that the demo's monitors found, and a mail in the outbox."""

import random
from datetime import datetime, time, timedelta

from django.utils import timezone

from apps.accounts.models import User
from apps.alerts.actions.review import assign_alert, close_alert, comment_on_alert
from apps.alerts.actions.subscriptions import save_subscription
from apps.alerts.jobs import send_mail
from apps.alerts.mail.timetable import JAPAN
from apps.alerts.models import Alert, CloseReason, State, Subscription
from apps.jobs.actions import enqueue

SEED = 7
MOST_CLOSED = 40
NOTES = {
    CloseReason.CONFIRMED: "医療機関に照会し、実際の増加と確認しました。",
    CloseReason.KNOWN_CAUSE: "例年の流行期にあたります。",
    CloseReason.CHANCE: "その後の増加はなく、共通する要因も見つかりませんでした。",
    CloseReason.DATA_ERROR: "重複した報告がありました。",
    CloseReason.REPORTING_CHANGE: "報告する医療機関が入れ替わりました。",
}


def load() -> None:
    reviewer = User.objects.get(username="epi")
    _close_past_alerts(reviewer)
    for alert in Alert.objects.visible_to(reviewer).to_review().ranked()[1:2]:
        assign_alert(actor=reviewer, alert=alert, assignee=reviewer)
        comment_on_alert(actor=reviewer, alert=alert, text="（架空の記録）管内の医療機関に状況を照会しています。")
    for user in User.objects.all():
        save_subscription(actor=user, weekly=True, weekday=0, hour=8, immediate=False)
    Subscription.objects.update(due_at=timezone.now())
    enqueue(send_mail, key="recurring")


def _close_past_alerts(reviewer: User) -> None:
    generator = random.Random(SEED)
    long_over = timezone.localdate() - timedelta(weeks=5)
    past = Alert.objects.visible_to(reviewer).filter(state=State.ENDED, raised_at=None, end__lt=long_over)
    for alert in past.order_by("-end", "pk")[:MOST_CLOSED]:
        is_wave = alert.end - alert.start > timedelta(weeks=2)  # which nobody would put down to chance
        (reason,) = generator.choices(list(NOTES), weights=[1, 1, 0, 0, 0] if is_wave else [2, 1, 6, 1, 1])
        close_alert(actor=reviewer, alert=alert, reason=reason, text=f"（架空の記録）{NOTES[reason]}")
        closed_at = datetime.combine(alert.end + timedelta(weeks=3), time(10), JAPAN)
        Alert.objects.filter(pk=alert.pk).update(closed_at=closed_at)
        alert.events.update(at=closed_at)
