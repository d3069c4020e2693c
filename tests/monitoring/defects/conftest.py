import pytest

from apps.accounts.actors import SYSTEM
from apps.jobs.runner import run_waiting_jobs
from apps.monitoring.defects.actions import set_up_monitors
from apps.monitoring.defects.models import DefectMonitor
from apps.registry.anomalies.models import AnomalyGroup


@pytest.fixture
def watch(fukuoka):
    """Sets up one monitor and runs it."""

    def set_up(area="4065", group="limb_reduction", **settings):
        chosen = AnomalyGroup.objects.get(code=group)
        set_up_monitors(actor=SYSTEM, areas=[area], groups=[chosen], settings=settings, replace=True)
        run_waiting_jobs()
        return DefectMonitor.objects.get(area=area, group=chosen)

    return set_up


@pytest.fixture
def result_of(administrator, api_of):
    def fetch(monitor, user=administrator):
        run_waiting_jobs()
        return api_of(user).get(f"/api/v1/defect-monitors/{monitor.pk}/result/").json()

    return fetch
