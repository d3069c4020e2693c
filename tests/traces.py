"""Follows the links of a document's counts, as a reader would."""

from apps.common.numbers import format_number
from apps.documents.blocks import Facts, walk


def is_trace(cell):
    url = getattr(cell, "url", "")
    return url.startswith(("/registry/trace/", "/alerts/signals/"))


def traced_count(client, url):
    """The headline of the page that the link leads to."""
    document = client.get(url, follow=True).context["document"]
    return next(block for block in walk(document.blocks) if isinstance(block, Facts)).items[0].value


def linked_counts(document):
    """By table and column."""
    found = {}
    for table in document.tables():
        for column in table.columns:
            if cells := [
                cell for row in table.rows if is_trace(cell := row.get(column.key)) and cell.value is not None
            ]:
                found[table.key, column.key] = cells
    return found


def untrue_links(client, cells):
    found = ((cell, traced_count(client, cell.url)) for cell in cells)
    return [(cell.url, cell.value, traced) for cell, traced in found if traced != format_number(cell.value)]
