"""Reads a JSON body, and refuses what is too large or could not be stored."""

import io
import re
from collections.abc import Iterable
from typing import IO, Any

from django.conf import settings
from django.utils.translation import gettext as _
from rest_framework.parsers import JSONParser

from apps.common.errors import InputError

# JSON can spell both, but PostgreSQL holds no null character, and UTF-8 no half of a surrogate pair.
UNSTORABLE = re.compile("[\0\ud800-\udfff]")
ESCAPE_OF_UNSTORABLE = re.compile(rb"\\u(0000|[dD][89a-fA-F])")
# An empty list takes three bytes to send and 80 to hold, so the size of a body does not bound its memory.
MOST_VALUES = 3_000_000
LONGEST_KEY_QUOTED = 80
MAY_HOLD_TEXT = frozenset({str, list, dict})


def _path_to_unstorable(value: Any) -> list[str] | None:
    """The keys that lead to the first such text, innermost first. They are only collected once it is found."""
    if isinstance(value, str):
        return [] if UNSTORABLE.search(value) else None
    entries: Iterable[tuple[Any, Any]] = ()
    if isinstance(value, dict):
        if UNSTORABLE.search("".join(value)):
            return []
        entries = value.items()
    elif isinstance(value, list):
        entries = enumerate(value)
    for key, item in entries:
        # Most items are numbers, and a call for each would take several times as long as parsing them.
        if type(item) in MAY_HOLD_TEXT and (path := _path_to_unstorable(item)) is not None:
            return [*path, str(key)[:LONGEST_KEY_QUOTED]]
    return None


def _checked_body(stream: IO[bytes]) -> bytes:
    most_bytes = settings.DATA_UPLOAD_MAX_MEMORY_SIZE
    body = stream.read(most_bytes + 1)
    if len(body) > most_bytes:
        raise InputError(_("A JSON request holds at most %(limit)d MB.") % {"limit": most_bytes // 2**20})
    if body.count(b",") + body.count(b"[") + body.count(b"{") > MOST_VALUES:
        raise InputError(_("A JSON request holds at most %(limit)s values.") % {"limit": f"{MOST_VALUES:,}"})
    return body


class JsonParser(JSONParser):
    def parse(self, stream: IO[Any], media_type: str | None = None, parser_context: Any = None) -> Any:
        body = _checked_body(stream)
        data = super().parse(io.BytesIO(body), media_type, parser_context)
        is_utf8 = (parser_context or {}).get("encoding", "utf-8").lower() == "utf-8"
        if is_utf8 and not ESCAPE_OF_UNSTORABLE.search(body):  # in UTF-8, only an escape can spell one
            return data
        if (path := _path_to_unstorable(data)) is not None:
            raise InputError(_("The text holds a null or broken character."), field=".".join(path[::-1]) or None)
        return data
