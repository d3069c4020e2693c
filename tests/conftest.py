import os
from pathlib import Path

import pytest

CHECKOUT = Path(__file__).resolve().parent.parent


def missing(what):
    """Skip a test for want of something, except in CI, which must have everything."""
    if os.environ.get("HOKENJO_TEST_SKIP_NOTHING"):
        pytest.fail(f"needs {what}")
    pytest.skip(f"needs {what}")


@pytest.fixture(scope="session")
def shared():
    folder = CHECKOUT.parent / "shared"
    if not (folder / "data").is_dir():
        missing("the public data in ../shared")
    return folder
