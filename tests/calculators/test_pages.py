import pytest
from django.urls import reverse

from apps.calculators.catalogue import CALCULATORS
from apps.calculators.forms import CalculatorForm
from apps.common.results import as_json
from apps.common.sheets import read_sheets

EXAMPLES = [
    pytest.param(calculator, example, id=f"{name}-{number}")
    for name, calculator in CALCULATORS.items()
    for number, example in enumerate(calculator.examples, 1)
]


@pytest.fixture
def post(client_of, viewer):
    viewer.language = "en"
    viewer.save()
    return lambda name, **data: client_of(viewer).post(reverse("calculators:calculate", args=[name]), data)


@pytest.mark.parametrize(("calculator", "example"), EXAMPLES)
def test_the_filled_in_form_gives_what_the_command_gives(calculator, example):
    on_page = as_json(CalculatorForm(calculator, example).calculate().result)
    assert on_page | {"seconds": 0} == calculator.answer(example.input) | {"seconds": 0}


def test_every_listed_page_opens_with_a_result_and_its_explanation(client_of, viewer):
    client = client_of(viewer)
    listing = client.get(reverse("calculators:list")).text
    for name, calculator in CALCULATORS.items():
        url = reverse("calculators:calculate", args=[name])
        assert url in listing
        page = client.get(url).text
        assert 'class="finding"' in page
        assert all(formula.replace("<", "&lt;").replace(">", "&gt;") in page for formula in calculator.formulas)


def test_numbers_are_read_as_excel_and_japanese_keyboards_give_them(post):
    page = post("cohort-incidence", table="出生時\t1,000\t１０\r\n1歳\t5E2\t 20 \r\n\t\t\r\n")
    assert "The incidence per 1,000 children is 50.0" in page.text


def test_an_impossible_cell_is_marked_and_what_was_typed_is_kept(post):
    page = post("cohort-incidence", table="a\t100\t1\nb\t5\t6")
    form = page.context["form"]
    assert form.errors == {"table": ["Row 2, New cases: There are more cases than children."]}
    assert '"row": 1, "column": 2' in form.fields["table"].widget.attrs["data-marks"]
    assert "a\t100\t1\nb\t5\t6" in page.text


@pytest.mark.parametrize(
    ("table", "error"),
    [
        ("a\t100\t1\nb\t\t6", "Row 2, Children examined: Enter a number."),
        ("a\tnan\t1", "Row 1, Children examined: Enter a number."),
        ("a\t100\t1\t7", "outside the table"),
        ("", "Children examined: This input is needed."),
    ],
)
def test_a_table_that_cannot_be_read_says_why(post, table, error):
    assert error in post("cohort-incidence", table=table).context["form"].errors["table"][0]


def test_an_empty_cell_of_a_series_is_not_reported_rather_than_zero(post):
    page = post("sentinel-level", table="\t35\n\t\n\t12", start="30", end="10")
    assert "Weeks at the warning level: 2." in page.text


def test_a_small_expected_count_is_not_shown_as_zero(post):
    assert "<dd>0.04</dd>" in post("proportion-test", events="2", total="40", reference="0.001").text


def test_row_names_stay_text(post):
    page = post("cohort-incidence", table="<script>x</script>\t100\t1")
    assert "<script>x" not in page.text
    assert "&lt;script&gt;x" in page.context["document"].charts()[0].figure()["layout"]["xaxis"]["ticktext"][0]


def test_the_excel_file_holds_the_result_and_the_input(post):
    sheets = read_sheets(post("holm", table="=1+1\t0.01\nB\t0.04", download="xlsx").content)
    assert sheets[1].rows[1] == ["=1+1", "0.01", "0.02"]
    assert sheets[2].rows[2] == ["B", "0.04"]
