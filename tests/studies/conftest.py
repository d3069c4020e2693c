import pytest

from apps.methods.examples import APLASTIC_ANAEMIA_1959


@pytest.fixture
def editor(client_of, epidemiologist):
    epidemiologist.language = "en"
    epidemiologist.save()
    return client_of(epidemiologist)


@pytest.fixture
def save(editor):
    """Post a new study's form. Cells are separated by | here, and by tabs on the way."""

    def post(kind, *lines, **fields):
        table = "\n".join(lines).replace("|", "\t")
        data = {"title": "A study", "area": "40", "table": table, **fields}
        return editor.post(f"/studies/{kind}/new/", data, follow=True)

    return post


@pytest.fixture
def table_1959():
    rows = zip(*APLASTIC_ANAEMIA_1959.values(), strict=True)
    lines = [f"1959|B{category}|" + "|".join(map(str, counts)) for category, counts in enumerate(rows)]
    return ["year|category|deaths|autopsies|found|confirmed", *lines]
