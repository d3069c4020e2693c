import pytest


@pytest.fixture
def ask(fukuoka, administrator, api_of):
    """ask("trend", area="40", ...) is the API's answer to an administrator, or to the `user` given."""
    clients = {}

    def get(operation, user=administrator, **filters):
        if user not in clients:
            clients[user] = api_of(user)
        response = clients[user].get(f"/api/v1/indicators/{operation}/", filters)
        assert response.status_code == 200, response.json()
        return response.json()

    return get


@pytest.fixture
def one(ask):
    """The row of one indicator for one area in one year."""

    def get(indicator, area="40206", year=2020, **filters):
        return ask("trend", indicator=indicator, area=area, first_year=year, last_year=year, **filters)["rows"][0]

    return get


@pytest.fixture
def store_ages(store):
    """store_ages("deaths,40,2020,male,{},02100", {"0-4": 3, ...}, more pairs...)"""

    def write(*pairs, source=None):
        tables = zip(pairs[::2], pairs[1::2], strict=True)
        return store(*(f"{key.format(age)},{n}" for key, counts in tables for age, n in counts.items()), source=source)

    return write
