"""On every page of the demo, a count's link leads to that very number."""

from apps.indicators.measuring.catalogue import all_indicators
from tests.tour.routes import READABLE
from tests.traces import linked_counts, untrue_links

MOST_COLUMNS = 3  # of one table; further ones are more areas or ages of the same kind


def check(client, url, filters=None):
    """Follows the link of each column's greatest count. Gives the tables and columns that have links."""
    context = client.get(url, filters).context
    document = context.get("document") if context else None
    columns = linked_counts(document) if document else {}
    for table in {table for table, _column in columns}:
        own = [cells for (key, _column), cells in columns.items() if key == table][:MOST_COLUMNS]
        assert not untrue_links(client, [max(cells, key=lambda cell: cell.value) for cells in own]), url
    return set(columns)


def test_the_counts_of_every_page_lead_to_themselves(samples, visitor):
    client, linked = visitor("epi"), set()
    for route in READABLE:
        if not route.is_api and route.access["GET"] in ("user", "scope"):
            linked |= check(client, route.url(samples))
    expected = "life-table:deaths curve:count week:sentinels diseases:count z:births alarms:observed monitors:observed"
    expected += " cumulative:observed signals:observed series:observed"
    assert {tuple(name.split(":")) for name in expected.split()} <= linked


def test_the_count_and_denominator_of_every_indicator_lead_to_themselves(db, visitor):
    client = visitor("epi")
    for key, indicator in all_indicators().items():
        if indicator.is_smoothed or key.endswith("death-sex-ratio") or key == "stillbirth-sex-ratio":
            continue  # the first have no trend, and the demo need not have the others by sex
        linked = check(client, "/indicators/trend/", {"indicator": key})
        assert ("years", "count") in linked, key
        assert ("years", "denominator") in linked or not indicator.denominator_name or indicator.is_indirect, key
