import re

import pytest
from django.utils import translation

from apps.common import extraction

PLACEHOLDER = re.compile(r"%\((\w+)\)")


@pytest.mark.parametrize("name", extraction.catalog_names())
def test_every_message_has_its_japanese(name):
    catalog = extraction.read_catalog(name)
    faults = []
    for message in list(extraction.extract_messages(name))[1:]:
        known = catalog.get(message.id, message.context)
        english = message.id[-1] if message.pluralizable else message.id
        japanese = known and (known.string[0] if message.pluralizable else known.string)
        if not japanese or not set(PLACEHOLDER.findall(japanese)) <= set(PLACEHOLDER.findall(english)):
            faults.append(english)
    assert faults == [], f"run ./run update_translations {name}"


def test_a_message_has_one_translation_in_all_catalogs():
    """They are merged, so a second one would silently lose."""
    translations = {}
    for name in extraction.catalog_names():
        for message in list(extraction.read_catalog(name))[1:]:
            translations.setdefault((message.context, message.id), {})[message.string] = name
    assert {key: found for key, found in translations.items() if len(found) > 1} == {}


def test_the_catalogs_are_compiled_and_used():
    with translation.override("ja"):
        assert translation.gettext("Hokenjo Watch") == "保健所ウォッチ"
