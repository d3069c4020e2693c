"""Tables, charts, filters and numbers, drawn the same way on every page."""

import html
from collections.abc import Mapping, Sequence
from datetime import date
from typing import Any

from django import forms, template
from django.core.paginator import Page
from django.template import Context
from django.template.loader_tags import BLOCK_CONTEXT_KEY
from django.utils.html import escape, format_html, strip_tags
from django.utils.safestring import mark_safe

from apps.common.charts import Chart
from apps.common.disclosure import rounding_note
from apps.common.numbers import format_number
from apps.common.periods import parse_period
from apps.common.plotly_script import script_address
from apps.common.tables import Cell, Column, Table
from apps.common.text import join_sentences, labelled, with_details

register = template.Library()
register.filter("number", format_number)
register.filter("with_details", with_details)
register.simple_tag(rounding_note)
register.simple_tag(script_address, name="plotly_script")


@register.simple_tag
def colon() -> str:
    """With the space that English puts after it, and Japanese does not."""
    return labelled("", "")


@register.filter
def sentences(parts: Sequence[str]) -> str:
    return join_sentences(*map(str, parts))


@register.filter
def period(text: object) -> str:
    return parse_period(str(text)).label if text else ""


def _marked(cell: Cell, text: object) -> str:
    content = escape(text)
    if cell.tone and content:
        content = format_html('<span class="badge {}">{}</span>', cell.tone, content)
    return format_html('<a href="{}">{}</a>', cell.url, content) if cell.url and content else content


def _cell(column: Column, value: Any, *, heads_row: bool) -> str:
    """Built here because a template takes ten times as long for each of a table's thousand cells."""
    text = column.cell_text(value)
    content = _marked(value, text) if isinstance(value, Cell) else html.escape(text)
    align = ' class="num"' if column.is_numeric else ""
    if isinstance(value, date):
        align = ' class="day"'
    return f'<th scope="row"{align}>{content}</th>' if heads_row and content else f"<td{align}>{content}</td>"


def _row(columns: Sequence[Column], row: Mapping[str, Any]) -> str:
    return mark_safe("".join(_cell(column, row.get(column.key), heads_row=x == 0) for x, column in enumerate(columns)))


@register.inclusion_tag("common/table.html", takes_context=True)
def table(context: Context, table: Table, downloads: bool = True) -> dict[str, Any]:
    request = context.get("request")
    query = None
    if downloads and request is not None and request.method == "GET":
        query = request.GET.copy()
        query["table"] = table.key
        query.pop("download", None)
    rows = [_row(table.columns, row) for row in table.rows]
    return {"table": table, "rows": rows, "query": query and query.urlencode()}


@register.inclusion_tag("common/chart.html", takes_context=True)
def chart(context: Context, chart: Chart, downloads: bool = True) -> dict[str, Any]:
    return {"chart": chart, "downloads": downloads, "request": context.get("request")}


@register.inclusion_tag("common/filters.html")
def filters(form: forms.BaseForm) -> dict[str, Any]:
    return {"form": form}


@register.inclusion_tag("common/pager.html", takes_context=True)
def pager(context: Context, page: Page) -> dict[str, Any]:
    return {"page": page, "query": context["request"].GET}


@register.simple_tag(takes_context=True)
def repeat_block(context: Context, name: str) -> str:
    """A block's text once more, so that a page names itself once for its heading and its browser tab."""
    blocks = context.render_context.get(BLOCK_CONTEXT_KEY)
    block = blocks.get_block(name) if blocks else None
    return mark_safe(strip_tags(block.nodelist.render(context)).strip()) if block else ""  # already escaped
