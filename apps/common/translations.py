"""Compiles the apps' catalogs into the one that Django reads, without GNU gettext."""

import os
import zlib
from pathlib import Path

CATALOG = Path("ja", "LC_MESSAGES", "django.po")


def catalog_paths(sources: Path) -> list[Path]:
    return sorted(sources.glob(f"*/{CATALOG.as_posix()}"))


def compiled_translations(sources: Path) -> Path:
    """The folder of the compiled catalog, which is made anew whenever a source has changed."""
    paths = catalog_paths(sources)
    name = f"{zlib.crc32(b''.join(path.read_bytes() for path in paths)):08x}"
    try:
        return _compile(paths, sources / ".compiled" / name)
    except OSError:  # the installation is read-only
        return _compile(paths, Path.home() / ".cache" / "hokenjo" / name)


def _compile(paths: list[Path], folder: Path) -> Path:
    target = folder / CATALOG.with_suffix(".mo")
    if target.exists():
        return folder
    target.parent.mkdir(parents=True, exist_ok=True)

    from babel.messages import Catalog, mofile, pofile

    merged = Catalog(locale="ja", fuzzy=False)
    for path in paths:
        with path.open("rb") as file:
            for message in pofile.read_po(file):
                if message.id and message.string and merged.get(message.id, message.context) is None:
                    merged[message.id] = message
    # Several processes start at once, and none may read half a file.
    draft = target.with_suffix(f".{os.getpid()}")
    with draft.open("wb") as file:
        mofile.write_mo(file, merged)
    draft.replace(target)
    return folder
