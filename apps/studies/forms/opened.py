"""Keeps a form that was opened earlier from silently undoing what a colleague has saved since."""

from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

from django import forms
from django.db import transaction

from apps.common.errors import ChangedMeanwhileError
from apps.common.pages import allow_replacing
from apps.studies.actions import require_unchanged
from apps.studies.models import Study


class OpenedForm(forms.Form):
    """`opened` is when the study was last saved, as far as this form knows."""

    study: Any
    opened = forms.DateTimeField(required=False, widget=forms.HiddenInput)

    def __init__(self, study: Study | None, *arguments: Any, **options: Any) -> None:
        super().__init__(*arguments, **options)
        self.study = study
        if study:
            self.initial["opened"] = study.updated_at.isoformat()

    @contextmanager
    def saving(self) -> Iterator[None]:
        """Raises if the study has changed. The form then keeps what was typed, and saves it when sent again."""
        with transaction.atomic():
            if self.study and self.cleaned_data["opened"]:
                try:
                    require_unchanged(self.study, since=self.cleaned_data["opened"])
                except ChangedMeanwhileError:
                    allow_replacing(self, "opened")
                    raise
            yield
