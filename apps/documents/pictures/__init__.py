"""A chart as a picture, drawn on the server for Word and e-mail. It needs no browser and no installed font."""

import functools
import json

from apps.common.charts import Chart

WIDTH = 680
HEIGHTS = {"short": 180, "medium": 200, "tall": 330, "huge": 400}
PICTURES_KEPT = 24


def chart_png(chart: Chart, *, width: int = WIDTH, height: int | None = None, bare: bool = False) -> bytes:
    """Sizes are CSS pixels; the file has twice as many, to stay sharp in print. The title is left to the caller.

    A `bare` picture is a small curve: it has neither a legend nor titles on its axes.
    """
    return _png(json.dumps(chart.figure()), width, height or HEIGHTS[chart.size], bare=bare)


@functools.lru_cache(maxsize=PICTURES_KEPT)
def _png(figure: str, width: int, height: int, *, bare: bool) -> bytes:
    """A report's Word and Excel files share their pictures."""
    # Matplotlib takes half a second to load, which most commands can do without.
    from apps.documents.pictures.canvas import draw

    return draw(json.loads(figure), width, height, bare=bare)
