import json
from collections.abc import Mapping
from typing import Any

from rest_framework.renderers import BaseRenderer
from rest_framework.utils.encoders import JSONEncoder

from apps.common.exports import csv_bytes, exported


def _flat(row: Any, prefix: str = "") -> dict[str, Any]:
    if isinstance(row, Mapping):
        return {name: value for key, item in row.items() for name, value in _flat(item, f"{prefix}{key}.").items()}
    value = json.dumps(row, cls=JSONEncoder, ensure_ascii=False) if isinstance(row, list | tuple) else row
    return {prefix.removesuffix(".") or "value": value}


class CsvRenderer(BaseRenderer):
    """A list gives a row an item. An object with `results` or `rows` gives those, with its other fields on each."""

    media_type = "text/csv"
    format = "csv"

    def render(self, data: Any, accepted_media_type: str | None = None, renderer_context: Any = None) -> bytes:
        if data is None:
            return b""
        if isinstance(data, Mapping):
            key = next((key for key in ("results", "rows") if isinstance(data.get(key), list)), "")
            rest = _flat({name: value for name, value in data.items() if name != key})
            rows = [{**(own := _flat(row)), **rest, **own} for row in data[key]] if key else [rest]
        else:
            rows = [_flat(row) for row in data]
        request = renderer_context["request"]
        exported.send(sender=None, request=request, filename=request.path)
        names = list(dict.fromkeys(name for row in rows for name in row))
        return csv_bytes([names, *([row.get(name) for name in names] for row in rows)])
