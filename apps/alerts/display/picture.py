"""The small chart in an e-mail. A server may have no Japanese font, so the periods are named in the HTML below it."""

import io
import math
from collections.abc import Sequence

from PIL import Image, ImageDraw, ImageFont

from apps.alerts.reading import ShownPoint
from apps.common.charts import ALARM, EXPECTED, LIMIT, OBSERVED

WIDTH, HEIGHT = 520, 130
SCALE = 2  # drawn at twice its size, for sharp lines on fine screens
LEFT, RIGHT, TOP, BOTTOM = 48 * SCALE, (WIDTH - 6) * SCALE, 10 * SCALE, (HEIGHT - 8) * SCALE
DASH = 8 * SCALE
GRID, INK = "#dddddd", "#444444"


def draw_chart(points: Sequence[ShownPoint]) -> bytes:
    """A PNG: bars for counts, lines for expected and limit, a cross for a hidden count and a ring for a missing one."""
    image = Image.new("RGB", (WIDTH * SCALE, HEIGHT * SCALE), "white")
    pen = ImageDraw.Draw(image)
    font = ImageFont.load_default(11 * SCALE)
    top = _round_up(max(value or 0 for point in points for value in (point.observed, point.expected, point.limit)))
    step = (RIGHT - LEFT) / len(points)

    def height(value: float) -> float:
        return BOTTOM - (BOTTOM - TOP) * value / top

    for tick in (0, top // 2, top):
        pen.line([(LEFT, height(tick)), (RIGHT, height(tick))], GRID, SCALE)
        pen.text((LEFT - 4 * SCALE, height(tick)), f"{tick:,}", INK, font, anchor="rm")
    for number, point in enumerate(points):
        left, right = LEFT + number * step, LEFT + (number + 1) * step
        if point.observed:
            box = (left + step * 0.15, height(point.observed), right - step * 0.15, BOTTOM)
            pen.rectangle(box, ALARM if point.signalled else OBSERVED)
        middle, arm = ((left + right) / 2, BOTTOM - 4 * SCALE), 2 * SCALE
        if point.hidden:
            for slope in (arm, -arm):
                pen.line([(middle[0] - arm, middle[1] - slope), (middle[0] + arm, middle[1] + slope)], INK, SCALE)
        elif point.observed is None:
            pen.circle(middle, arm + SCALE, outline=INK, width=SCALE)
        if point.expected is not None:
            pen.line([(left, height(point.expected)), (right, height(point.expected))], EXPECTED, SCALE)
        if point.limit is not None:
            for x in range(math.ceil(left / DASH) * DASH, math.ceil(right), DASH):
                pen.line([(x, height(point.limit)), (x + DASH * 0.6, height(point.limit))], LIMIT, SCALE)
    png = io.BytesIO()
    image.save(png, "PNG")
    return png.getvalue()


def _round_up(value: float) -> int:
    """A round, even number that is at least `value`, so that half of it is a whole tick too."""
    unit = 10 ** (len(str(int(value))) - 1)
    return next(top for top in (2 * unit, 4 * unit, 6 * unit, 8 * unit, 10 * unit) if top >= value)
