import re
from collections.abc import Iterator
from typing import IO, Any

from django.utils.translation import gettext as _
from rest_framework.parsers import JSONParser

from apps.common.errors import InputError

# JSON can spell both, but PostgreSQL holds no null character, and UTF-8 no half of a surrogate pair.
UNSTORABLE = re.compile("[\0\ud800-\udfff]")


def _places_of_unstorable(value: Any, path: str = "") -> Iterator[str]:
    if isinstance(value, str) and UNSTORABLE.search(value):
        yield path.rstrip(".")
    elif isinstance(value, dict | list):
        for key, item in value.items() if isinstance(value, dict) else enumerate(value):
            yield from _places_of_unstorable(key, path)
            yield from _places_of_unstorable(item, f"{path}{key}.")


class JsonParser(JSONParser):
    def parse(self, stream: IO[Any], media_type: str | None = None, parser_context: Any = None) -> Any:
        data = super().parse(stream, media_type, parser_context)
        for place in _places_of_unstorable(data):
            raise InputError(_("The text holds a null or broken character."), field=place or None)
        return data
