"""What is said of one alert: its title, its figures in a line, and its sentence."""

import math
from dataclasses import dataclass
from datetime import date

from django.utils.translation import gettext as _

from apps.alerts.display import wording
from apps.alerts.models import LIVE_STATES, Alert, State
from apps.alerts.reading import sentences
from apps.alerts.reading.signals import ShownPoint, ShownSignal
from apps.alerts.signals import Direction, Kind, Severity
from apps.common.tables import Tone
from apps.common.text import join_sentences

TONES: dict[str, Tone] = {State.NEW: "danger", State.GROWING: "high", State.CONTINUING: "warning"}


@dataclass(frozen=True, kw_only=True)
class ShownAlert:
    record: Alert
    latest: list[ShownSignal]  # those of the latest period, the lead first
    signals: list[ShownSignal]
    series: list[ShownPoint]
    start: date  # of the signals of the lead's kind: a wave may begin later than its first warning level
    first_signal: date  # last day of the first period that signalled
    partial: bool  # some of its signals lie outside the reader's scope

    @property
    def lead(self) -> ShownSignal:
        """The signal that the sentence and the chart are about."""
        return self.latest[0]

    @property
    def kind(self) -> Kind:
        return Kind(self.lead.kind)

    @property
    def kind_name(self) -> str:
        return str(wording.KIND_NAMES[self.kind])

    @property
    def places(self) -> dict[str, str]:
        """The names of the areas that signalled last, by code, without a total that only echoes its parts."""
        if self.lead.whole in self.lead.areas:
            return dict(zip(self.lead.areas, self.lead.area_names, strict=True))
        places: dict[str, str] = {}
        for signal in self.latest:
            if signal.whole not in signal.areas:
                places.update(zip(signal.areas, signal.area_names, strict=True))
        return places

    @property
    def where(self) -> str:
        return wording.place_text(list(self.places.values()))

    @property
    def all_places(self) -> str:
        return wording.all_places_text(list(self.places.values()))

    @property
    def title(self) -> str:
        return _("%(what)s: %(where)s") % {"what": self.lead.what, "where": self.where}

    @property
    def severity_name(self) -> str:
        return str(wording.SEVERITY_NAMES[Severity(self.record.severity or self.lead.severity)])

    @property
    def tone(self) -> Tone:
        return TONES.get(self.record.state, "muted")

    @property
    def state_name(self) -> str:
        return str(self.record.get_state_display())

    @property
    def review(self) -> str:
        alert = self.record
        if alert.merged_into_id:
            return _("Joined with another alert")
        if alert.closed_at:
            return _("Closed: %(reason)s") % {"reason": alert.get_close_reason_display()}
        if alert.assignee:
            return _("With %(name)s") % {"name": alert.assignee}
        if alert.raised_at is None:
            return _("Found in past data")
        return _("No review needed") if alert.state == State.WITHDRAWN else _("Not taken yet")

    @property
    def direction(self) -> Direction | None:
        """As its monitor says, or else from the chart's last two periods."""
        if self.kind in (Kind.CASE, Kind.NOTICE):
            return None
        if self.lead.direction:
            return Direction(self.lead.direction)
        if len(self.series) < 2:
            return None
        before, last = self.series[-2].observed, self.series[-1].observed
        if before is None or last is None or "/" in self.series[-1].period + self.series[-2].period:
            return None
        if abs(last - before) <= max(math.sqrt(last + before), before / 10):  # as much as chance gives
            return Direction.STEADY
        if last > before:
            return Direction.RISING
        return None if self.lead.provisional else Direction.FALLING  # late reports must not read as a fall

    @property
    def direction_text(self) -> str:
        return wording.direction_text(self.direction)

    @property
    def rate_text(self) -> str:
        return sentences.rate_text(self.lead)

    @property
    def intensity_text(self) -> str:
        return wording.intensity_text(self.lead.intensity)

    @property
    def count_text(self) -> str:
        """The lead's count, with its area where the title names others too."""
        text = sentences.count_text(self.lead)
        if len(self.places) > len(self.lead.areas):
            return _("%(where)s, %(figures)s") % {"where": self.lead.where, "figures": text}
        return text

    @property
    def sentence(self) -> str:
        """What, where, how many, since when, and how rare where that can honestly be said."""
        if self.record.merged_into_id:
            return _("This alert turned out to be part of alert %(number)d.") % {"number": self.record.merged_into_id}
        parts = sentences.describe(self.latest, start=self.start, direction=self.direction)
        if self.lead.withdrawn:
            parts.insert(0, _("Withdrawn: it no longer holds with the present data and settings. It read:"))
        elif self.lead.provisional and self.record.state in LIVE_STATES:
            parts.append(_("The figures are provisional."))
        return join_sentences(*parts)

    @property
    def has_curve(self) -> bool:
        has_counts = len(self.series) > 1 and any(point.observed for point in self.series)
        return has_counts and self.record.state != State.WITHDRAWN

    @property
    def hides_counts(self) -> bool:
        hidden = [one.hidden for one in self.signals] + [point.hidden for point in self.series]
        return self.partial or any(hidden)
