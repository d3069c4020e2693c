from apps.alerts.models.alerts import LIVE_STATES, Alert, Check, CloseReason, Event, Revision, State, StoredSignal
from apps.alerts.models.mail import Mail, Subscription

__all__ = [
    "LIVE_STATES",
    "Alert",
    "Check",
    "CloseReason",
    "Event",
    "Mail",
    "Revision",
    "State",
    "StoredSignal",
    "Subscription",
]
