from collections.abc import Sequence
from dataclasses import asdict
from datetime import datetime
from typing import TypeVar

from django.db import transaction
from django.utils.translation import gettext as _

from apps.accounts.actors import Actor, user_or_none
from apps.accounts.audit import audit
from apps.areas.models import Area
from apps.areas.scope import require_editor_of
from apps.common.errors import ChangedMeanwhileError, InputError
from apps.common.periods import format_moment
from apps.studies.cohort.rows import FollowUpRow, checked_follow_up
from apps.studies.misdiagnosis.categories import CategorySetting, check_settings, settings_still_fitting
from apps.studies.misdiagnosis.certified import read_registry
from apps.studies.misdiagnosis.rows import AutopsyRow, check_layout, check_numbers, summarised
from apps.studies.models import CohortStudy, MisdiagnosisStudy, Study

S = TypeVar("S", bound=Study)


@transaction.atomic
def save_misdiagnosis_study(
    *,
    actor: Actor,
    study: MisdiagnosisStudy | None = None,
    title: str,
    area: str,
    note: str = "",
    rows: Sequence[AutopsyRow],
    diagnoses: Sequence[str] = (),
    categories: Sequence[CategorySetting] | None = None,
    registry_area: str | None = None,
    step_year: int | None = None,
) -> MisdiagnosisStudy:
    """Make a study, or replace one. Without `categories`, the merges and discounts that still fit are kept."""
    study = _described(actor, study or MisdiagnosisStudy(), title, area, note)
    check_layout(rows, list(diagnoses))
    read = read_registry(actor, registry_area, summarised(rows, diagnoses))
    check_numbers(read.rows)
    years = [row.year for row in rows]
    if step_year is not None and not min(years) <= step_year < max(years):
        raise InputError(_("The step must come in or after the first year, and before the last."), field="step_year")
    if categories is None:
        categories = settings_still_fitting(
            study.categories, [AutopsyRow(**row) for row in study.rows or ()], read.rows
        )
    check_settings(categories, rows)

    study.rows, study.diagnoses = [asdict(row) for row in read.rows], list(diagnoses)
    study.categories, study.step_year = [asdict(setting) for setting in categories], step_year
    study.registry_area_id, study.registry_populations = registry_area, read.populations
    study.deaths_source, study.population_source = read.deaths_source, read.population_source
    study.deaths_rounded = read.deaths_rounded
    return _saved(actor, study)


@transaction.atomic
def arrange_categories(*, actor: Actor, study: MisdiagnosisStudy, categories: Sequence[CategorySetting]) -> None:
    """Set the merges and discounts, leaving the table as it is."""
    require_editor_of(actor, [study.area_id])
    check_settings(categories, [AutopsyRow(**row) for row in study.rows])
    study.categories = [asdict(setting) for setting in categories]
    _saved(actor, study)


@transaction.atomic
def save_cohort_study(
    *,
    actor: Actor,
    study: CohortStudy | None = None,
    title: str,
    area: str,
    note: str = "",
    diseases: Sequence[str],
    rows: Sequence[FollowUpRow],
    cases_on_return: bool | None = None,
) -> CohortStudy:
    """Make a study, or replace one. Without `cases_on_return`, it holds for as long as the counts are the same."""
    study = _described(actor, study or CohortStudy(), title, area, note)
    stored = [asdict(row) for row in checked_follow_up(rows, list(diseases))]
    if cases_on_return is None:
        cases_on_return = study.cases_on_return and stored == study.rows
    study.rows, study.diseases, study.cases_on_return = stored, list(diseases), cases_on_return
    return _saved(actor, study)


@transaction.atomic
def delete_study(*, actor: Actor, study: Study) -> None:
    require_editor_of(actor, [study.area_id])
    audit(actor, "study.delete", study, kind=study.kind, id=study.pk)
    study.delete()


def require_unchanged(study: Study, *, since: datetime) -> None:
    """Refuse to save over a colleague's change. Call it in the transaction that saves."""
    stored = type(study)._default_manager.select_for_update().filter(pk=study.pk).first()
    if stored and stored.updated_at != since:
        message = _(
            "%(name)s saved this study at %(at)s, after you opened this form. Look at it in another tab first: "
            "saving again replaces those changes with what is here."
        )
        at = format_moment(stored.updated_at)
        raise ChangedMeanwhileError(message % {"name": stored.updated_by or _("Someone"), "at": at})


def _described(actor: Actor, study: S, title: str, area: str, note: str) -> S:
    require_editor_of(actor, [area, study.area_id] if study.pk else [area])
    if not Area.objects.filter(code=area).exists():
        raise InputError(_("There is no area with this code."), field="area")
    study.title, study.area_id, study.note = title, area, note
    return study


def _saved(actor: Actor, study: S) -> S:
    action = "study.change" if study.pk else "study.create"
    study.updated_by = user_or_none(actor)
    study.save()
    audit(actor, action, study, kind=study.kind, id=study.pk)
    return study
