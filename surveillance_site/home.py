"""The data folder, and the secrets that are made on first start and kept in it."""

import functools
import os
import secrets
import tempfile
from pathlib import Path

DEFAULT_ROOT = Path.home() / ".hokenjo"


def data_folder() -> Path:
    return Path(os.environ.get("HOKENJO_HOME") or DEFAULT_ROOT / "data").expanduser().resolve()


def demo_marker() -> Path:
    """Where this file is, the data are made up, and are marked so whichever command serves them."""
    return data_folder() / "demo.json"


def use_demo_folder() -> None:
    """Keep made-up data out of a real database, broker or mail server, whatever the environment names."""
    os.environ["HOKENJO_HOME"] = str(Path(os.environ.get("HOKENJO_HOME") or DEFAULT_ROOT) / "demo")
    os.environ["HOKENJO_DEMO"] = "1"
    for name in ("DATABASE_URL", "REDIS_URL", "EMAIL_URL", "HOKENJO_URL"):
        os.environ.pop(name, None)


@functools.cache
def stored_secret_key() -> str:
    path = data_folder() / "secret_key"
    if not path.exists():
        path.parent.mkdir(mode=0o700, parents=True, exist_ok=True)
        # Web and worker may start together. A link appears whole, and only the first one succeeds.
        with tempfile.TemporaryDirectory(dir=path.parent) as folder:
            draft = Path(folder) / path.name
            draft.touch(mode=0o600)
            draft.write_text(secrets.token_urlsafe(50), encoding="ascii")
            try:
                os.link(draft, path)
            except OSError:
                if not path.exists():  # a file system without links
                    draft.replace(path)
    return path.read_text(encoding="ascii").strip()
