"""What one person's e-mail says."""

from dataclasses import dataclass, field
from datetime import datetime

from django.db.models import Q
from django.utils.translation import gettext as _

from apps.accounts.models import User
from apps.alerts.coverage import Coverage, coverage
from apps.alerts.models import LIVE_STATES, State
from apps.alerts.queries import find_alerts
from apps.alerts.reading import ShownAlert, show_alerts
from apps.alerts.signals import Severity


@dataclass
class Digest:
    new: list[ShownAlert] = field(default_factory=list)
    growing: list[ShownAlert] = field(default_factory=list)
    continuing: list[ShownAlert] = field(default_factory=list)
    closed: list[ShownAlert] = field(default_factory=list)
    withdrawn: list[ShownAlert] = field(default_factory=list)
    coverage: Coverage | None = None
    jobs_unfinished: bool = False

    @property
    def is_incomplete(self) -> bool:
        return self.jobs_unfinished or bool(self.coverage and (self.coverage.gaps or self.coverage.failed_jobs))

    @property
    def headline(self) -> str:
        if self.coverage is None:
            return _("Strong alert: %(title)s") % {"title": [*self.new, *self.growing][0].title}
        if not (self.new or self.growing or self.coverage.tests):  # "0 new" would read as good news
            return _("Nothing could be checked")
        if self.new or self.growing or self.continuing:
            counts = {"new": len(self.new), "growing": len(self.growing), "continuing": len(self.continuing)}
            return _("%(new)d new, %(growing)d growing, %(continuing)d continuing") % counts
        if self.is_incomplete:
            return _("No open alerts, but not everything could be checked")
        return _("No open alerts") if self.closed or self.coverage.alarms else _("A quiet week: no alerts")


def weekly_digest(user: User, since: datetime, *, jobs_unfinished: bool = False) -> Digest:
    """News is whatever came after `since`, the person's last mail, so that none falls between two mails."""
    digest = Digest(coverage=coverage(user, since), jobs_unfinished=jobs_unfinished)
    still_open = Q(closed_at=None) & (Q(state__in=LIVE_STATES) | Q(raised_at__gt=since) | Q(grew_at__gt=since))
    changed = still_open | Q(closed_at__gt=since) | Q(closed_at=None, withdrawn_at__gt=since)
    for shown in show_alerts(find_alerts(user).filter(changed).ranked(), user, as_viewer=True):
        alert = shown.record
        if alert.raised_at is None:
            continue
        if alert.closed_at:
            digest.closed.append(shown)
        elif alert.state == State.WITHDRAWN:
            if alert.raised_at <= since or alert.severity == Severity.STRONG:  # else no mail has named it
                digest.withdrawn.append(shown)
        elif alert.raised_at > since:
            digest.new.append(shown)
        elif alert.grew_at and alert.grew_at > since:
            digest.growing.append(shown)
        else:
            digest.continuing.append(shown)
    return digest


def immediate_digest(user: User, since: datetime, until: datetime) -> Digest | None:
    news = Q(raised_at__gt=since, raised_at__lte=until) | Q(grew_at__gt=since, grew_at__lte=until)
    alerts = list(find_alerts(user, show="open", severity=Severity.STRONG).filter(news).ranked())
    if not alerts:
        return None
    digest = Digest()
    for shown in show_alerts(alerts, user, as_viewer=True):
        (digest.growing if shown.record.grew_at else digest.new).append(shown)
    return digest
