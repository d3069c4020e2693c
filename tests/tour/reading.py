"""What a page or a file shows to its reader."""

import csv
import io
import json
import zipfile
from dataclasses import dataclass, field
from html.parser import HTMLParser

SPOKEN = ("alt", "title", "aria-label", "placeholder", "data-confirm", "label")
VOID = {"br", "col", "hr", "img", "input", "link", "meta", "wbr"}
NOT_PROSE = {"code", "pre", "kbd", "script", "style", "textarea"}


@dataclass
class Form:
    method: str
    action: str
    values: dict[str, list[str]] = field(default_factory=dict)  # what it sends untouched
    names: list[str] = field(default_factory=list)
    buttons: list[dict[str, str]] = field(default_factory=list)


class Page(HTMLParser):
    def __init__(self, html):
        super().__init__()
        self.prose, self.figures, self.forms, self.links = [], [], [], []
        self._open, self._select = [], None
        self.feed(html)

    def handle_starttag(self, tag, attrs):
        attributes = dict(attrs)
        if tag not in VOID:
            self._open.append((tag, attributes))
        self.prose += [attributes[name] for name in SPOKEN if attributes.get(name)]
        if tag == "a" and attributes.get("href"):
            self.links.append(attributes["href"])
        elif tag == "form":
            self.forms.append(Form(attributes.get("method", "get").upper(), attributes.get("action") or ""))
        elif self.forms:
            self._note_field(self.forms[-1], tag, attributes)

    def _note_field(self, form, tag, attributes):
        name, value = attributes.get("name"), attributes.get("value") or ""
        if tag == "option" and self._select:
            is_multiple = "multiple" in self._select
            if "selected" in attributes or not (is_multiple or self._select["name"] in form.values):
                form.values[self._select["name"]] = [*(form.values.get(self._select["name"], []) * is_multiple), value]
        elif tag == "button" and name:
            form.buttons.append({name: value})
        elif tag in ("input", "select", "textarea") and name and name != "csrfmiddlewaretoken":
            form.names += [name] * (name not in form.names)
            self._select = attributes if tag == "select" else None
            if tag == "input" and (attributes.get("type") not in ("checkbox", "radio") or "checked" in attributes):
                form.values.setdefault(name, []).append(attributes.get("value", "on" * ("checked" in attributes)))

    def handle_endtag(self, tag):
        while tag not in VOID and self._open and self._open.pop()[0] != tag:
            pass

    def handle_data(self, data):
        if not (data.strip() and self._open):
            return
        tag, attributes = self._open[-1]
        if attributes.get("type") == "application/json":
            self.figures.append(json.loads(data))
        elif tag == "textarea" and attributes.get("name"):
            self.forms[-1].values[attributes["name"]] = [data]
        elif not any(tag in NOT_PROSE or (tag != "html" and more.get("lang") == "en") for tag, more in self._open):
            self.prose.append(data.strip())


def texts_in(value, key=""):
    """Each text of a JSON value, with the key that it stands under."""
    if isinstance(value, dict):
        for name, item in value.items():
            yield from texts_in(item, name) if name != "geojson" else ()
    elif isinstance(value, list):
        for item in value:
            yield from texts_in(item, key)
    elif isinstance(value, str):
        yield key, value


def csv_cells(content):
    return [cell for row in csv.reader(io.StringIO(content.decode("utf-8-sig"))) for cell in row]


def workbook_xml(content):
    with zipfile.ZipFile(io.BytesIO(content)) as book:
        return "\n".join(book.read(name).decode() for name in book.namelist() if name.startswith("xl/"))
