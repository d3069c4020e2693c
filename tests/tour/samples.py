"""One of everything that an address can name, all in Fukuoka, and input that each route accepts."""

from django.utils.http import urlsafe_base64_encode

from apps.accounts.actions.tokens import create_token
from apps.accounts.models import User
from apps.alerts.models import Alert, Mail
from apps.areas.models import Link
from apps.clusters.models import Replay, Scan
from apps.imports.models import Import, Match
from apps.indicators.actions import add_standard, save_group
from apps.jobs.models import Job
from apps.monitoring.defects.models import DefectMonitor, DefectRun
from apps.monitoring.weekly.models import Threshold, WeeklyMonitor
from apps.registry.anomalies.models import AnomalyCase, AnomalyGroup
from apps.studies.models import CohortStudy, MisdiagnosisStudy

TOWNS = ["40207", "40212"]
CASE = {"key": "T-1", "born_on": "2020-04-01", "area": "4015", "outcome": "live", "codes": ["Q21.0"]}
SCAN = {"name": "試し", "kind": "deaths", "category": "02106", "area": "40", "replicates": 99, "max_regions": 3}
MISDIAGNOSIS = {
    "title": "試し",
    "area": "40",
    "rows": [
        {"year": 2020, "category": "肺炎", "deaths": 500, "autopsies": 50, "found": 40, "confirmed": 40},
        {"year": 2020, "category": "その他", "deaths": 9000, "autopsies": 900, "found": 20, "confirmed": 700},
    ],
}
COHORT = {
    "title": "試し",
    "area": "40",
    "diseases": ["水痘"],
    "rows": [
        {"examination": "出生時", "examined": 900, "new_cases": [0]},
        {"examination": "1歳", "examined": 800, "new_cases": [40]},
    ],
}
WEEKLY = {"disease": "水痘", "area": "40"}
THRESHOLD = {"disease": "水痘", "first_week": "2020-W01", "start": 3, "end": 1}
GROUP = {"name": "二つの市", "members": TOWNS}
ANOMALY_GROUP = {"code": "T1", "name": "試しの群", "codes": ["Q21"]}
SQUARE = [[130.3, 33.1], [130.5, 33.1], [130.5, 33.2], [130.3, 33.2], [130.3, 33.1]]


class Samples:
    town, centre = TOWNS[0], "4065"
    calculator, template, file_type = "smr", "cases", "xlsx"
    secret = "used-up"

    def __init__(self):
        epi = User.objects.get(username="epi")
        self.user = User.objects.get(username="viewer").pk
        self.uid = urlsafe_base64_encode(str(self.user).encode())
        self.token = create_token(actor=epi, name="試し")[0].pk
        mail = Mail.objects.filter(subscription__user=epi).earliest("pk")
        self.mail, self.unsubscribe = mail.pk, mail.subscription.unsubscribe_secret
        self.group = save_group(actor=epi, name="試しの組", members=TOWNS).code
        self.standard = add_standard(actor=epi, name="試しの基準", weights=[("0-64", 3), ("65+", 1)]).pk
        self.standard_key = f"own-{self.standard}"
        self.link = Link.objects.create(first_id="40202", second_id="40207").pk
        self.alert = Alert.objects.to_review().ranked()[0].pk
        self.closed_alert = Alert.objects.exclude(closed_at=None).earliest("pk").pk
        run = DefectRun.objects.filter(raised_alarm=True).latest("pk")
        self.defects, self.defects_run, self.anomaly_group = run.monitor_id, run.pk, run.monitor.group_id
        self.unwatched = AnomalyGroup.objects.exclude(pk__in=DefectMonitor.objects.values("group")).earliest("pk")
        self.weekly_of_prefecture = WeeklyMonitor.objects.get(disease="感染性胃腸炎").pk
        self.weekly = WeeklyMonitor.objects.create(
            disease="感染性胃腸炎", area_id=self.centre
        ).pk  # much quicker to show
        self.threshold = Threshold.objects.create(**THRESHOLD | {"first_week": "2019-W01"}).pk
        self.saved_scan = Replay.objects.earliest("pk").saved_id
        self.scan = Scan.objects.filter(kind="deaths").earliest("pk").pk
        self.misdiagnosis, self.cohort = (kind.objects.earliest("pk").pk for kind in (MisdiagnosisStudy, CohortStudy))
        self.job = Job.objects.filter(area="40").earliest("pk").pk
        Job.objects.filter(pk=self.job).update(user=epi)
        self.case, self.case_key = AnomalyCase.objects.values_list("pk", "key").earliest("pk")
        waiting = Import.objects.filter(stored_at=None).earliest("pk")
        self.waiting_import, self.file = waiting.pk, waiting.files.get().pk
        self.stored_import = Import.objects.exclude(stored_at=None).earliest("pk").pk
        self.match = Match.objects.earliest("pk").pk

    def input_for(self, route):
        """Without good input, a refusal of the input could pass for a refusal of the user."""
        defects = {"baseline_per_10000": 5, "increase": 2, "false_alarm_years": 20}
        return {
            "alerts:detail": {"step": "comment", "text": "確認中"},
            "defects:set_up": {"areas": ["40"], "groups": [self.unwatched.pk], "together": "False"}
            | {"rule": "gallus", "data": "auto", **defects},
            "indicators:edit_group": GROUP,
            "registry:add_case": CASE,
            "weekly:new": WEEKLY,
            "weekly:watch_all": {"area": "40"},
            "api:alert-assign": {"assignee": None},
            "api:alert-close": {"reason": "chance"},
            "api:alert-comment": {"text": "確認中"},
            "api:anomaly-case-list": {"cases": [CASE]},
            "api:anomaly-group-list": ANOMALY_GROUP,
            "api:anomaly-group-detail": {"name": "試しの群", "codes": ["Q21"]},
            "api:area-boundary": {"type": "Polygon", "coordinates": [SQUARE]},
            "api:area-group-list": GROUP,
            "api:area-group-detail": GROUP,
            "api:area-link-list": {"first": "40203", "second": "40205"},
            "api:area-list": {"code": "clinic-1", "kind": "site", "name": "診療所", "lat": 33.16, "lon": 130.41},
            "api:area-members": {"members": TOWNS},
            "api:area-merge": {"successor": TOWNS[1], "on": "2020-04-01"},
            "api:area-new-code": {"new_code": "40299", "on": "2020-04-01"},
            "api:cause-list": [{"code": "X1", "name": "試しの死因"}],
            "api:cohort-study-list": COHORT,
            "api:cohort-study-detail": COHORT,
            "api:counts": {"records": [{"kind": "births", "area": self.town, "period": "1990", "value": 9}]},
            "api:defect-monitor-list": {"areas": ["40"], "groups": [self.unwatched.code], **defects},
            "api:defect-monitor-detail": {"increase": 2, "false_alarm_years": 20},
            "api:misdiagnosis-study-list": MISDIAGNOSIS,
            "api:misdiagnosis-study-detail": MISDIAGNOSIS,
            "api:saved-scan-list": SCAN,
            "api:scan-estimate": SCAN,
            "api:scan-list": SCAN,
            "api:standard-population-list": {
                "name": "二階級",
                "classes": [{"age": "0-64", "weight": 3}, {"age": "65+", "weight": 1}],
            },
            "api:user-list": {"username": "nurse", "scope": ["40"]},
            "api:weekly-monitor-list": WEEKLY,
            "api:weekly-monitor-detail": {"years": 3, "breaks": ["2025-W15"], "min_sd": 1},
            "api:weekly-threshold-list": THRESHOLD,
            "api:weekly-threshold-detail": THRESHOLD,
        }.get(route.name)
