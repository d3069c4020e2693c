"""A viewer cannot work a small count out of anything that the product gives.

Both tests take their routes from the access tables, which must list every route, so a new page cannot escape them.
The first solves for the hidden counts by subtraction. The second covers every other way: it sets one scene twice,
with counts that differ but round alike, and a viewer must be given exactly the same both times.
"""

import difflib
import itertools
import random
import re
import statistics
from collections import Counter, defaultdict
from urllib.parse import urlencode

import pytest
from django.utils import timezone

from apps.accounts.models import User
from apps.alerts.models import Alert
from apps.areas.hierarchy import load_hierarchy
from apps.areas.models import Area, Membership
from apps.common import disclosure
from apps.common.periods import Unit, current
from apps.jobs.runner import run_waiting_jobs
from apps.monitoring.defects.models import DefectRun
from apps.registry.counts import rounding
from tests.tour.conftest import only_on_sqlite
from tests.tour.database import reset_sequences, undone
from tests.tour.reading import workbook_xml
from tests.tour.routes import READABLE
from tests.tour.samples import TOWNS
from tests.tour.samples.registry import CASE
from tests.tour.samples.studies import COHORT, MISDIAGNOSIS

CAUSE, PARENT_CAUSE, VILLAGE, CITY = "01201", "01200", "40448", "40130"  # the demo has no counts of these causes
DISEASE = "水痘"
SEXES, AGES = ("male", "female"), ("0-64", "65+")
FOR_VIEWERS = [route for route in READABLE if route.access["GET"] in ("user", "scope")]
REPORTS = ("/reports/", "/api/v1/reports/")  # slow, and put together from the other pages' documents
PASSING = re.compile(
    r"\b\w{64}\b(?=\")"  # the forms' token
    r'|\d{1,2}:\d\d(:\d\d(\.\d+)?)?|seconds":[\d.e-]+|[\d.]+ ?秒|<[\d.]+@[\d.]+>'
    r'|\b[0-9a-f]{32}\b|"(revision|next_since)":\d{13}'
)
NOT_COMPARED = ("accounts:two_step",)  # it makes a new secret each time


def years():
    last = timezone.localdate().year - 1
    return range(last - 4, last + 1)


def towns():
    return [town.code for town in load_hierarchy().areas_in("40", "municipality")]


def add_group(code, members):
    Area.objects.create(code=code, kind="group", name=code)
    Membership.objects.bulk_create(Membership(container_id=code, member_id=member) for member in members)


def ask(client, url, filters):
    """The answer with those of the filters that the route knows. The API names the ones that it does not."""
    answer = client.get(url, filters)
    if answer.status_code == 400 and url.startswith("/api/"):
        refused = {detail["field"] for detail in answer.json()["error"].get("details") or ()}
        if refused & filters.keys():
            return ask(client, url, {name: value for name, value in filters.items() if name not in refused})
    return answer


def map_filters(**changes):
    filters = {"cause": CAUSE, "first_year": years()[-1], "last_year": years()[-1], "indicator": "smr"}
    return filters | {"level": "municipality", "within": "40"} | changes


class Solver:
    """Works out each town's deaths of one cause in the last year from a route's answers to overlapping questions."""

    def __init__(self, client, url):
        self.client, self.url = client, url

    def counts(self, **changes):
        """By area: the count, or else what the SMR and the expected number multiply to."""
        answer = ask(self.client, self.url, map_filters(**changes))
        body = answer.json() if answer.status_code == 200 and "json" in answer["Content-Type"] else None
        counts = {}
        for row in body.get("rows", ()) if isinstance(body, dict) else ():
            if row.get("count") is not None:
                counts[row["area"]] = row["count"]
            elif row.get("value") and row.get("expected"):
                counts[row["area"]] = row["value"] * row["expected"] / 100
        return counts

    def estimates(self, pairs):
        found = defaultdict(list)

        def subtract(whole, rest):
            for area in whole.keys() & rest.keys():
                found[area].append(whole[area] - rest[area])

        direct = self.counts()
        subtract(direct, dict.fromkeys(direct, 0))
        for first in years()[:-1]:
            subtract(self.counts(first_year=first), self.counts(first_year=first, last_year=years()[-2]))
        subtract(self.counts(cause=PARENT_CAUSE), self.counts(cause="01202"))
        # The last year's deaths are all of young women, so these are further ways to the same count.
        whole = self.counts(first_year=years()[0])
        subtract(whole, self.counts(first_year=years()[0], sex="male"))
        subtract(whole, self.counts(first_year=years()[0], first_age=65))
        groups = self.counts(level="group")
        for code, (town, other) in pairs.items():
            if code in groups and other in direct:
                found[town].append(groups[code] - direct[other])
        return found


def test_subtracting_does_no_better_than_guessing(db, store, visitor, samples, settings):
    settings.SECRET_KEY = "it seeds the rounding"
    rng = random.Random(1)
    hidden = {town: 1 + number % 4 for number, town in enumerate(towns()) if town != CITY}
    lines = []
    for area, year, sex, age in itertools.product([*towns(), "00"], years(), SEXES, AGES):
        deaths = rng.randint(3, 9) if (sex, age) == ("male", "65+") and year < years()[-1] else 0
        if (year, sex, age) == (years()[-1], "female", "0-64"):
            deaths = hidden.get(area, 40)
        if area == "00":
            deaths = 900
        sibling = rng.randint(3, 9)
        for cause, count in ((CAUSE, deaths), ("01202", sibling), (PARENT_CAUSE, deaths + sibling)):
            lines.append(f"deaths,{area},{year},{sex},{age},{cause},{count}")
    store(*lines)
    pairs = {f"pair{town}": (town, CITY) for town in hidden}
    for code, members in pairs.items():
        add_group(code, members)

    def share_solved(username, url):
        estimates = Solver(visitor(username), url).estimates(pairs)
        guesses = {town: min(max(round(statistics.mean(estimates[town] or [1])), 1), 4) for town in hidden}
        return statistics.mean(guesses[town] == count for town, count in hidden.items())

    urls = [route.url(samples) for route in FOR_VIEWERS if route.is_api and not route.samples]
    solvable = [url for url in urls if Solver(visitor("epi"), url).counts().keys() >= hidden.keys()]
    assert "/api/v1/smrs/" in solvable
    assert share_solved("epi", "/api/v1/smrs/") == 1, "the solver must work on exact counts, or it proves nothing"
    guessing = max(Counter(hidden.values()).values()) / len(hidden)
    for url in solvable:
        # The allowance is for chance, with 59 counts.
        assert share_solved("viewer", url) <= guessing + 0.17, url


# The scenes. Each takes the count, 3 or 4, and returns the filters to try. Every other count is a multiple of 5.
# That there is an alert, and its strength, are not hidden, so they keep both counts on one side of each limit.


def store_deaths(store, usual, count, town):
    lines = []
    for area, year, sex, age in itertools.product([*towns(), "00"], years(), SEXES, AGES):
        deaths = 900 if area == "00" else usual(area, year, sex, age)
        if (area, year, sex, age) == (town, years()[-1], "female", "0-64"):
            deaths = count
        lines += [f"deaths,{area},{year},{sex},{age},{cause},{deaths}" for cause in (CAUSE, PARENT_CAUSE)]
    store(*lines)


def indicators(count, store, post, samples):
    store_deaths(store, lambda *cell: 10, count, TOWNS[0])
    add_group("pair", TOWNS)
    town = map_filters(area=TOWNS[0], causes=CAUSE, category=CAUSE, x="smr", y="smr", y_cause=CAUSE, year=years()[-1])
    pooled = town | {"first_year": years()[0]}
    return [
        town,
        pooled | {"sex": "female", "last_age": 64},
        pooled | {"area": "pair", "level": "group", "cause": PARENT_CAUSE, "reference": "40"},
    ]


def weekly_monitor(count, store, post, samples):
    centres = [centre.code for centre in load_hierarchy().areas_in("40", "centre")]
    lines = []
    for back in range(12):
        counts = dict.fromkeys(centres, 30) | {samples.centre: 0 if back else count}
        week = current(Unit.WEEK).shift(-back)
        lines += [f"reports,{centre},{week},,,{DISEASE},{reports}" for centre, reports in counts.items()]
    store(*lines)
    samples.weekly = post("weekly-monitors/", {"disease": DISEASE, "area": "40", "breaks": [], "min_sd": 0.2})["id"]
    run_waiting_jobs()
    filters = {"area": samples.centre, "week": current(Unit.WEEK).text, "category": DISEASE}
    # A replay takes any settings. These put the limit of EARS, 3.09 standard deviations, between three and four.
    return [filters | {"method": "ears", "min_sd": 1.1, "increase": 2}]


def defect_monitor(count, store, post, samples):
    month = current(Unit.MONTH).shift(-1)
    post("anomaly-groups/", {"code": "T1", "name": "試しの群", "codes": ["Q30"]})
    # The fourth infant has another anomaly in the scene with three, so that all anomalies together stay the same.
    cases = [CASE | {"key": f"T-{n}", "born_on": f"{month}-1{n}", "codes": ["Q30.0"]} for n in range(4)]
    for case in cases[count:]:
        case["codes"] = ["Q89.9"]
    post("anomaly-cases/", {"cases": cases})
    settings = {"baseline_per_10000": 0.02, "watch_from": years()[-1]}
    post("defect-monitors/", {"areas": [CASE["area"]], "groups": ["T1"], **settings})
    run_waiting_jobs()
    run = DefectRun.objects.filter(monitor__group__code="T1").latest("pk")
    samples.defects, samples.defects_run = run.monitor_id, run.pk
    return [{"area": CASE["area"], "group": "T1"}]


def scan(count, store, post, samples):
    def usual(area, year, sex, age):
        return 10 if area in (CITY, "40100") and (sex, age) == ("male", "65+") else 0

    store_deaths(store, usual, count, VILLAGE)
    settings = {"periods": 1, "shape": "circular", "max_regions": 1, "max_clusters": 1, "replicates": 99, "seed": 1}
    samples.scan = post("scans/", {"kind": "deaths", "category": CAUSE, "area": "40", **settings})["id"]
    run_waiting_jobs()
    return []


def studies(count, store, post, samples):
    born, one_year = COHORT["rows"]
    rows = [born | {"new_cases": [count]}, one_year | {"new_cases": [40]}]
    samples.cohort = post("studies/cohort/", COHORT | {"rows": rows})["id"]
    target, other = MISDIAGNOSIS["rows"]
    rows = [target, other | {"found": count}]
    samples.misdiagnosis = post("studies/misdiagnosis/", MISDIAGNOSIS | {"rows": rows})["id"]
    return []


def text_of(answer):
    assert answer.status_code < 500
    is_zipped = "openxmlformats" in answer.get("Content-Type", "")
    content = b"".join(answer.streaming_content) if answer.streaming else answer.content
    return PASSING.sub("", workbook_xml(content) if is_zipped else content.decode(errors="replace"))


def difference(one, other):
    words = (re.split(r"(?=[<,\n])", text) for text in (one, other))
    return "".join(line.strip() for line in list(difflib.unified_diff(*words, n=2))[2:40])[:600]


@pytest.fixture
def always_down(monkeypatch):
    """With every count rounded down, 3 and 4 round alike, and so does every sum that they are in."""
    for module in (disclosure, rounding):
        monkeypatch.setattr(module, "rounding_offset", lambda *cell: 0)


@pytest.mark.thorough
@only_on_sqlite
@pytest.mark.parametrize(
    ("scenes", "raises_alerts"),
    [
        pytest.param([indicators, studies], False, id="indicators"),
        pytest.param([weekly_monitor, defect_monitor, scan], True, id="monitors"),
    ],
)
def test_a_viewer_cannot_tell_three_from_four(scenes, raises_alerts, always_down, samples, store, visitor, api_of):
    viewer, epi, api = visitor("viewer"), visitor("epi"), api_of(User.objects.get(username="epi"))
    last_alert = Alert.objects.latest("pk").pk

    def post(path, body):
        answer = api.post(f"/api/v1/{path}", body)
        assert answer.status_code < 300, answer.json()
        return answer.json()

    def read_route(url, all_filters):
        """With the first filters, and with the rest and as a workbook if it turns out to give counts."""
        texts, has_answered = {}, False
        for filters in [*all_filters, {}]:
            if has_answered and not filters:
                break  # no filters at all are the last resort, for a route that refuses each set
            answer = ask(viewer, url, filters)
            has_answered |= answer.status_code == 200
            address = f"{url}?{urlencode(filters)}"
            texts[address] = text_of(answer)
            if url.startswith(REPORTS) and has_answered:
                break
            if "download=xlsx" in texts[address] and filters is all_filters[0]:
                texts[f"{address} as a workbook"] = text_of(viewer.get(url, filters | {"download": "xlsx"}))
            if answer.status_code == 200 and "Counts-Rounded" not in answer:
                break
        return texts

    def read(count):
        with undone():
            reset_sequences()
            all_filters = []
            for scene in scenes:
                all_filters += scene(count, store, post, samples)
            urls = [route.url(samples) for route in FOR_VIEWERS if route.name not in NOT_COMPARED]
            alerts = Alert.objects.filter(pk__gt=last_alert).values_list("pk", flat=True)
            assert bool(alerts) == raises_alerts
            urls += [f"{root}alerts/{alert}/" for alert in alerts for root in ("/", "/api/v1/")]
            texts = {}
            for url in urls:
                texts |= read_route(url, all_filters)
            if alerts:
                texts["e-mail"] = text_of(epi.get("/alerts/subscription/preview/"))
                texts["e-mail as text"] = PASSING.sub("", post("mails/test/", {})["text"])
            return texts, text_of(epi.get("/api/v1/smrs/", {"cause": CAUSE, "within": "40"}))

    (three, exact_three), (four, exact_four) = read(3), read(4)
    assert exact_three != exact_four, "an epidemiologist must see a difference, or this proves nothing"
    assert list(three) == list(four)
    leaks = [f"{url}: {difference(three[url], four[url])}" for url in three if three[url] != four[url]]
    assert not leaks, "\n".join(leaks)
