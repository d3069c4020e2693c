"""An audit action such as "scan.start" in words. A part that is not listed is shown as it is stored."""

from django.utils.translation import pgettext_lazy

SUBJECTS = {
    "session": pgettext_lazy("audit", "Login"),
    "password": pgettext_lazy("audit", "Password"),
    "two_step": pgettext_lazy("audit", "Two-step login"),
    "profile": pgettext_lazy("audit", "Account"),
    "user": pgettext_lazy("audit", "User"),
    "token": pgettext_lazy("audit", "API token"),
    "data": pgettext_lazy("audit", "Data"),
    "counts": pgettext_lazy("audit", "Counts"),
    "categories": pgettext_lazy("audit", "Categories"),
    "case": pgettext_lazy("audit", "Case record"),
    "cases": pgettext_lazy("audit", "Case records"),
    "anomaly_group": pgettext_lazy("audit", "Anomaly group"),
    "area": pgettext_lazy("audit", "Area"),
    "alert": pgettext_lazy("audit", "Alert"),
    "subscription": pgettext_lazy("audit", "E-mail settings"),
    "mail": pgettext_lazy("audit", "E-mail"),
    "weekly_monitor": pgettext_lazy("audit", "Weekly monitor"),
    "threshold": pgettext_lazy("audit", "Threshold"),
    "job": pgettext_lazy("audit", "Job"),
}
VERBS = {
    "login": pgettext_lazy("audit", "logged in"),
    "logout": pgettext_lazy("audit", "logged out"),
    "fail": pgettext_lazy("audit", "failed"),
    "lock": pgettext_lazy("audit", "locked"),
    "unlock": pgettext_lazy("audit", "unlocked"),
    "link": pgettext_lazy("audit", "link made"),
    "invite": pgettext_lazy("audit", "invited"),
    "enable": pgettext_lazy("audit", "turned on"),
    "disable": pgettext_lazy("audit", "turned off"),
    "create": pgettext_lazy("audit", "created"),
    "add": pgettext_lazy("audit", "added"),
    "save": pgettext_lazy("audit", "saved"),
    "write": pgettext_lazy("audit", "written"),
    "change": pgettext_lazy("audit", "changed"),
    "update": pgettext_lazy("audit", "updated"),
    "delete": pgettext_lazy("audit", "deleted"),
    "restore": pgettext_lazy("audit", "restored"),
    "revert": pgettext_lazy("audit", "undone"),
    "revoke": pgettext_lazy("audit", "revoked"),
    "view": pgettext_lazy("audit", "viewed"),
    "export": pgettext_lazy("audit", "exported"),
    "run": pgettext_lazy("audit", "run"),
    "cancel": pgettext_lazy("audit", "cancelled"),
    "assign": pgettext_lazy("audit", "assigned"),
    "comment": pgettext_lazy("audit", "commented on"),
    "close": pgettext_lazy("audit", "closed"),
    "reopen": pgettext_lazy("audit", "reopened"),
    "stop": pgettext_lazy("audit", "stopped"),
    "test": pgettext_lazy("audit", "test sent"),
    "resend": pgettext_lazy("audit", "sent again"),
    "add_link": pgettext_lazy("audit", "link added"),
    "remove_link": pgettext_lazy("audit", "link removed"),
    "change_code": pgettext_lazy("audit", "code changed"),
    "keep_historical": pgettext_lazy("audit", "kept as historical"),
    "merge": pgettext_lazy("audit", "merged"),
    "replace_boundaries": pgettext_lazy("audit", "boundaries replaced"),
    "restore_boundary": pgettext_lazy("audit", "boundary restored"),
}


def action_text(action: str) -> str:
    subject, _dot, verb = action.partition(".")
    return f"{SUBJECTS.get(subject, subject)}: {VERBS.get(verb, verb)}"
