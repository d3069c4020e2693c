import pytest
from django.core.files.uploadedfile import SimpleUploadedFile


@pytest.fixture
def deaths(store_ages):
    store_ages(
        "deaths,40206,2020,,{},02100", {"0-39": 10, "40-64": 20, "65+": 90},
        "deaths,40206,2020,,{},02106", {"0-64": 7, "65+": 13},
        "deaths,40206,2020,,{},09200", {"0-64": 5, "65+": 40, "unknown": 6},
        "deaths,40206,2020,,{},Se02", {"0-64": 30, "65+": 90},
        "deaths,40206,2020,,{},Se05", {"0-64": 8, "65+": 60},
    )  # fmt: skip


def cells(answer):
    return {(row["category"], row["age"]): row["value"] for row in answer["rows"]}


def test_a_child_is_not_added_to_its_parent(deaths, ask):
    found = cells(ask("deaths", area="40206", causes=["02100", "02106", "09200"]))
    assert [found["sum", age] for age in ("", "0-64", "65+", "unknown")] == [171, 35, 130, 6]
    assert found["02106", ""] == 20


def test_causes_of_two_lists_have_no_sum(deaths, ask):
    assert ("sum", "") not in cells(ask("deaths", area="40206", causes=["02100", "Se02"]))


def test_an_unreported_cause_is_not_zero(deaths, ask):
    found = cells(ask("deaths", area="40206", causes=["02100", "20200"]))
    assert (found["02100", ""], found["20200", ""], found["sum", ""]) == (120, None, None)


def test_a_withheld_class_leaves_the_others(store_ages, ask):
    store_ages("deaths,40206,2020,,{},02100", {"0-39": "", "40-64": 20, "65+": 90, "": 112})
    found = cells(ask("deaths", area="40206", causes=["02100"]))
    assert [found["02100", age] for age in ("", "0-39", "40-64")] == [112, None, 20]


def test_an_imported_list_names_its_causes_and_lets_them_be_summed(deaths, ask, client_of, epidemiologist):
    text = "コード,名称,上位\nSe,選択死因,\nSe02,悪性新生物,Se\nSe05,心疾患,Se\n"
    upload = SimpleUploadedFile("list.csv", text.encode("cp932"))
    assert client_of(epidemiologist).post("/indicators/lists/causes/", {"causes": upload}).status_code == 302
    answer = ask("deaths", area="40206", causes=["Se02", "Se05"])
    assert (answer["rows"][0]["category_name"], cells(answer)["sum", ""]) == ("悪性新生物", 188)


@pytest.mark.parametrize(
    ("causes", "words"),
    [
        ([("02100", "")], "bundled"),
        ([("A", "B")], "parent's code"),
        ([("A", "B"), ("B", "A")], "under itself"),
        ([("A", ""), ("A", "")], "Row 2"),
    ],
)
def test_a_bad_list_is_refused(api_of, epidemiologist, causes, words):
    body = [{"code": code, "name": "x", "parent": parent} for code, parent in causes]
    assert words in api_of(epidemiologist).post("/api/v1/causes/", body).json()["error"]["message"]
