import json
from pathlib import Path
from typing import Any

from django.conf import settings
from django.core.management.base import BaseCommand, CommandParser

from apps.common import extraction
from apps.common.translations import catalog_paths


class Command(BaseCommand):
    help = "Bring the Japanese catalogs in locale/ up to date with the source, and list what is still untranslated."
    requires_system_checks = []

    def add_arguments(self, parser: CommandParser) -> None:
        parser.add_argument("catalogs", nargs="*", help="folders of locale/; all if none is named")
        parser.add_argument("--fill", type=Path, help='a JSON file of {"English": "日本語"} to take translations from')

    def handle(self, *args: Any, catalogs: list[str], fill: Path | None, **options: Any) -> None:
        given = json.loads(fill.read_text(encoding="utf-8")) if fill else {}
        # The catalogs are merged when compiled, so a message has one translation wherever it is used.
        known = {
            (message.context, message.id): message.string
            for path in reversed(catalog_paths(settings.LOCALE_SOURCES))
            for message in extraction.read_catalog(path.parents[2].name)
            if message.string and all(message.string)
        }
        for name in catalogs or extraction.catalog_names():
            catalog = extraction.extract_messages(name)
            for message in list(catalog)[1:]:
                english = message.id if isinstance(message.id, str) else message.id[0]
                key = f"{message.context}|{english}" if message.context else english
                text = given.get(key)
                if text and message.pluralizable:
                    text = (text,)
                message.string = text or known.get((message.context, message.id), message.string)
                if not (message.string and all(message.string)):
                    self.stdout.write(f"{name}: {json.dumps(key, ensure_ascii=False)}")
            extraction.write_catalog(name, catalog)
