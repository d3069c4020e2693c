"""What a reader needs to know this week. The first page and the e-mail both say it."""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from datetime import date, datetime

from django.db.models import Q
from django.utils.translation import gettext as _

from apps.accounts.models import User
from apps.alerts.coverage import Coverage, coverage
from apps.alerts.display import wording
from apps.alerts.episodes import STATES, WEEK
from apps.alerts.levels import Levels, levels_in_week, levels_since
from apps.alerts.models import LIVE_STATES, Alert, State
from apps.alerts.queries import find_alerts, own_centres
from apps.alerts.reading.alerts import TONES, ShownAlert
from apps.alerts.reading.loading import show_alerts
from apps.alerts.signals import Kind, Severity
from apps.alerts.unwatched import Unwatched, find_unwatched
from apps.alerts.weeks import alerts_of_week, alerts_open_in_week
from apps.areas.hierarchy import load_hierarchy
from apps.common.tables import Tone
from apps.common.text import comma_list, join_sentences, labelled

MOST_READ = 60  # alerts that a summary reads in full; the others are only counted
MOST_NAMED = 3
NEWS_FIRST = (State.NEW, State.GROWING, State.CONTINUING)


@dataclass(frozen=True)
class Entry:
    """An open alert, and what is new about it to this reader."""

    alert: ShownAlert
    state: State
    is_own: bool = False  # it names the reader's own health centre
    levels: Levels | None = None  # of its disease, if it is that disease's wave or alert of warning levels

    @property
    def tone(self) -> Tone:
        return TONES.get(self.state, "muted")


@dataclass
class Topic:
    """All that is said of one disease or cause."""

    what: str
    entries: list[Entry] = field(default_factory=list)
    levels: Levels | None = None

    @property
    def has_row_for_levels(self) -> bool:
        return any(entry.levels for entry in self.entries)


@dataclass
class Summary:
    entries: list[Entry]  # the most pressing first, at most MOST_READ
    counts: dict[State, int]  # of all open alerts
    levels: dict[str, Levels] = field(default_factory=dict)
    own_centres: Sequence[str] = ()
    ended: int = 0
    closed: int = 0
    withdrawn: list[ShownAlert] = field(default_factory=list)
    coverage: Coverage | None = None
    unwatched: list[Unwatched] = field(default_factory=list)

    @property
    def total(self) -> int:
        return sum(self.counts.values())

    def topics(self, most: int = MOST_READ) -> list[Topic]:
        """The first `most` alerts by disease, then, while there is room, diseases of which only levels changed."""
        topics: dict[str, Topic] = {}
        for entry in self.entries[:most]:
            key = entry.alert.record.topic
            topic = topics.setdefault(key, Topic(entry.alert.lead.what, levels=self.levels.get(key)))
            if entry.alert.kind in STATES:
                entry = replace(entry, levels=topic.levels)
            topic.entries.append(entry)
        room = most - len(self.entries)
        for key, levels in self.levels.items():
            if key not in topics and (levels.entered or levels.left) and room > 0:
                topics[key] = Topic(levels.what, levels=levels)
                room -= 1
        return list(topics.values())

    @property
    def changes(self) -> str:
        """What changed, in a sentence or two."""
        parts = []
        messages = {State.NEW: _("%(count)d new (%(names)s)"), State.GROWING: _("%(count)d growing (%(names)s)")}
        for state, message in messages.items():
            if self.counts[state]:
                names = [entry.alert.lead.what for entry in self.entries if entry.state == state]
                parts.append(message % {"count": self.counts[state], "names": wording.some_names(names, MOST_NAMED)})
        if self.ended:
            parts.append(_("%(count)d ended") % {"count": self.ended})
        sentence = _("No alert is new, growing or ended since last week.")
        if parts:
            sentence = _("Alerts since last week: %(changes)s.") % {"changes": comma_list(parts)}
        entered = sum(len(levels.entered) for levels in self.levels.values())
        left = sum(len(levels.left) for levels in self.levels.values())
        if entered or left:
            levels = _("Warning levels: %(entered)d began and %(left)d ended.") % {"entered": entered, "left": left}
            return join_sentences(sentence, levels)
        return sentence

    @property
    def own_levels(self) -> list[str]:
        """A line for each of the reader's own centres, whatever became of the alerts."""
        if self.coverage and not self.coverage.has_looked and not self.levels:
            return []  # "no disease at warning level" would reassure, though nothing was checked
        hierarchy = load_hierarchy()
        return [labelled(hierarchy.name(code), self._levels_of(code)) for code in self.own_centres]

    def _levels_of(self, code: str) -> str:
        entered, warning, advisory, left = [], [], [], []
        for levels in self.levels.values():
            if code in levels.entered:
                entered.append(levels.what)
            elif code in levels.warning:
                warning.append(levels.what)
            elif code in levels.advisory:
                advisory.append(levels.what)
            if code in levels.left:
                left.append(levels.what)
        messages = (
            (_("Entered warning level: %(where)s."), entered),
            (_("Still at warning level: %(where)s."), warning),
            (_("Left warning level: %(where)s."), left),
            (_("At advisory level: %(where)s."), advisory),
        )
        parts = [message % {"where": comma_list(names)} for message, names in messages if names]
        return join_sentences(*parts) or _("No disease was reported at warning or advisory level.")


def summary_since(user: User, since: datetime) -> Summary:
    """News is whatever came after `since`: for e-mail, the person's last mail, so that none falls between two."""
    announced = find_alerts(user).filter(raised_at__isnull=False, merged_into=None)
    unclosed = announced.filter(closed_at=None)
    is_news = Q(raised_at__gt=since) | Q(grew_at__gt=since)
    still_open = unclosed.filter(Q(state__in=LIVE_STATES) | is_news).exclude(state=State.WITHDRAWN)
    summary = summary_of(user, list(still_open.ranked()), since)
    summary.levels = levels_since(user, since)
    summary.ended = announced.filter(state=State.ENDED, ended_at__gt=since, raised_at__lte=since).count()
    summary.closed = announced.filter(closed_at__gt=since).count()
    # One that came and went between two mails needs no word, unless it was strong and so mailed at once.
    was_named = Q(raised_at__lte=since) | Q(severity=Severity.STRONG)
    withdrawn = unclosed.filter(was_named, state=State.WITHDRAWN, withdrawn_at__gt=since)
    summary.withdrawn = show_alerts(withdrawn.ranked()[:MOST_READ], user)
    summary.coverage = coverage(user, since)
    summary.unwatched = find_unwatched(user)
    return summary


def summary_of(user: User, alerts: Sequence[Alert], since: datetime) -> Summary:
    """Of these alerts alone, which are ranked."""
    states = {alert.pk: _news_state(alert, since) for alert in alerts}
    own = own_centres(user)
    in_own_area: set[int] = set()
    if own:
        with_own = Alert.objects.filter(areas__in=load_hierarchy().within(own), state__in=LIVE_STATES)
        in_own_area = set(with_own.values_list("pk", flat=True))
    first = sorted(alerts, key=lambda one: _urgency(states[one.pk], one.kind, is_own=one.pk in in_own_area))
    return _summary(show_alerts(first[:MOST_READ], user), states, own)


def summary_of_week(user: User, sunday: date) -> Summary:
    """A past week, as its alerts would have read then."""
    shown = alerts_of_week(user, sunday)
    open_before = {alert.number for alert in alerts_open_in_week(user, sunday - WEEK)}
    states = {}
    for alert in shown:
        is_new = alert.first_signal > sunday - WEEK
        states[alert.record.pk] = State.NEW if is_new else State.CONTINUING
    summary = _summary(shown, states, own_centres(user))
    summary.ended = len(open_before - states.keys())
    summary.levels = levels_in_week(user, sunday)
    return summary


def _urgency(state: State, kind: str, *, is_own: bool) -> tuple[bool, int, bool]:
    """The least comes first: one's own centre, then news, then diseases of which one case matters."""
    return not is_own, NEWS_FIRST.index(state), kind != Kind.CASE


def _news_state(alert: Alert, since: datetime) -> State:
    if alert.grew_at and alert.grew_at == alert.returned_at and alert.grew_at > since:
        return State.GROWING
    if alert.raised_at and alert.raised_at > since:
        return State.NEW
    return State.GROWING if alert.grew_at and alert.grew_at > since else State.CONTINUING


def _summary(shown: Sequence[ShownAlert], states: dict[int, State], own: Sequence[str]) -> Summary:
    own_area = load_hierarchy().within(own)
    entries = [Entry(alert, states[alert.record.pk], not own_area.isdisjoint(alert.places)) for alert in shown]
    entries.sort(key=lambda entry: _urgency(entry.state, entry.alert.kind, is_own=entry.is_own))
    counts = {state: list(states.values()).count(state) for state in NEWS_FIRST}
    return Summary(entries[:MOST_READ], counts, own_centres=own)
