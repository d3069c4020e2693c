"""What every page view shares: downloads of its tables, filters in its address, and errors on its forms."""

from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from typing import Any

from django import forms
from django.core.paginator import Page, Paginator
from django.http import HttpRequest, HttpResponse, QueryDict
from django.shortcuts import render

from apps.common.charts import Chart
from apps.common.errors import InputError, error_text
from apps.common.exports import tables_response
from apps.common.tables import Table
from apps.methods.errors import MethodError


def _tables_in(value: Any, depth: int = 0) -> Iterator[Table]:
    if isinstance(value, Table):
        yield value
    elif isinstance(value, Chart):
        yield from _tables_in(value.table)
    elif depth < 3 and isinstance(value, dict | list | tuple):
        for item in value.values() if isinstance(value, dict) else value:
            yield from _tables_in(item, depth + 1)


def render_page(request: HttpRequest, template: str, context: dict[str, Any]) -> HttpResponse:
    """The page, or with `?download=xlsx&table=KEY` one of the tables in its context, so the two always agree."""
    if (file_type := request.GET.get("download")) in ("csv", "xlsx"):
        tables = {table.key: table for table in _tables_in(context)}
        wanted = [table for key, table in tables.items() if request.GET.get("table", key) == key]
        if wanted:
            return tables_response(request, wanted, str(file_type))
    return render(request, template, context)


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


@contextmanager
def errors_on(form: forms.BaseForm) -> Iterator[None]:
    """Show an action's or a method's refusal on the form, which keeps what was typed."""
    try:
        yield
    except (InputError, MethodError) as error:
        form.add_error(error.field if error.field in form.fields else None, error_text(error))
