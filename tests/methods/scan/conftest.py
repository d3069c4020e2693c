import pytest


@pytest.fixture
def row():
    """Five regions in a line, with too many cases in the second and third."""
    ids = ["a", "b", "c", "d", "e"]
    return {
        "regions": {"id": ids, "x": [0, 1, 2, 3, 4], "y": [0] * 5, "cases": [2, 14, 12, 3, 4], "expected": [7] * 5},
        "adjacency": {"id_a": ids[:-1], "id_b": ids[1:]},
    }
