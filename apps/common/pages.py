"""What every page view shares: paging, filters in its address, and errors on its forms."""

import copy
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from typing import Any

from django import forms
from django.core.paginator import Page, Paginator
from django.http import HttpRequest, QueryDict

from apps.common.errors import InputError, error_text
from apps.methods.errors import MethodError


def paginate(request: HttpRequest, rows: Any, per_page: int = 50) -> Page:
    return Paginator(rows, per_page).get_page(request.GET.get("page"))


class FilterForm(forms.Form):
    """A form in the page's address. What the address leaves out takes its default, so a page opens on a result."""

    def __init__(self, query: QueryDict, defaults: Mapping[str, Any] | None = None, **options: Any) -> None:
        super().__init__(query.copy(), **options)
        self.query = query
        self.defaults = dict(defaults or {})

    def full_clean(self) -> None:
        # Here and not in __init__, because a subclass adds its choices and initial values after that.
        data = self.query.copy()
        for name, field in self.fields.items():
            default = self.defaults.get(name, field.initial)
            if name not in data and default is not None:
                values = default if isinstance(default, list | tuple) else [default]
                data.setlist(name, [str(value) for value in values])
        self.data = data
        super().full_clean()


def allow_replacing(form: forms.BaseForm, field: str) -> None:
    """Call it once the page tells the user what is stored now. Sending the form again then replaces that.

    `field` is the hidden one that holds what the user saw, and its initial value is what is stored now.
    """
    present = form.initial.get(field)
    form.data = copy.copy(form.data)
    form.data[field] = "" if present is None else str(present)  # type: ignore[index]


@contextmanager
def errors_on(form: forms.BaseForm) -> Iterator[None]:
    """Show an action's or a method's refusal on the form, which keeps what was typed."""
    try:
        yield
    except (InputError, MethodError) as error:
        form.add_error(error.field if error.field in form.fields else None, error_text(error))
