import pytest
from django.http import QueryDict

from apps.accounts.actors import SYSTEM
from apps.calculators.catalogue import CALCULATORS
from apps.calculators.forms import CalculatorForm
from apps.clusters.file_forms import FileScanForm
from apps.clusters.files import Program
from apps.monitoring.deaths.forms import NewMonitorForm
from apps.monitoring.defects.forms import SetUpForm
from apps.monitoring.weekly.forms import MonitorForm, ReplayForm
from apps.monitoring.weekly.models import WeeklyMonitor


def open_folds(form):
    assert form.folds()
    return [fold.title for fold in form.folds() if fold.is_open]


def test_new_forms_start_folded_and_still_send_every_field(fukuoka):
    forms = [MonitorForm(SYSTEM), NewMonitorForm(SYSTEM, None), SetUpForm(None, SYSTEM)]
    forms += [FileScanForm(None, None, program=program) for program in Program]
    for calculator in CALCULATORS.values():
        forms += [CalculatorForm(calculator, example) for example in calculator.examples if calculator.folded]
    for form in forms:
        assert open_folds(form) == []
        html = str(form)
        assert [name for name in form.fields if f'name="{name}"' not in html] == []


@pytest.mark.parametrize(
    ("query", "is_open"),
    [
        ("method=ears", False),
        ("years=5.0&levels=True&breaks=", False),
        ("years=3", True),
        ("years=many", True),
        ("levels=False", True),
        ("breaks=2025-W15", True),
    ],
)
def test_a_fold_opens_on_an_error_or_a_changed_value(db, query, is_open):
    assert bool(open_folds(ReplayForm(QueryDict(query), WeeklyMonitor()))) is is_open


def test_a_saved_value_is_no_default(fukuoka):
    assert open_folds(MonitorForm(SYSTEM, instance=WeeklyMonitor(years=3)))
