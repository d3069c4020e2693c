"""The picture around a plot or a map: font, size, legend and the mark of made-up data."""

import io
import threading
import warnings
from collections.abc import Mapping
from importlib.util import find_spec
from pathlib import Path
from typing import Any

import matplotlib
from matplotlib import font_manager
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.figure import Figure

from apps.documents.pictures.maps import draw_map
from apps.documents.pictures.plots import draw_plot
from apps.documents.pictures.styles import INK, Legend

PIXELS_PER_INCH = 96
SHARPNESS = 2

_drawing = threading.Lock()  # matplotlib's fonts are shared, and not safe in threads


def _japanese_font() -> str:
    package = find_spec("matplotlib_fontja")
    assert package and package.origin
    path = next(Path(package.origin).parent.rglob("*.ttf"))
    font_manager.fontManager.addfont(path)
    return font_manager.FontProperties(fname=path).get_name()


matplotlib.rcParams.update(
    {
        "font.family": [_japanese_font(), "DejaVu Sans"],
        "font.size": 8,
        "text.parse_math": False,  # or a user's "$" would begin a formula
        "text.color": INK,
        "axes.unicode_minus": False,
        "axes.edgecolor": "#b9c4ce",
        "axes.labelcolor": INK,
        "axes.spines.top": False,
        "axes.spines.right": False,
        "axes.axisbelow": True,
        "xtick.color": "#b9c4ce",
        "ytick.color": "#b9c4ce",
        "xtick.labelcolor": INK,
        "ytick.labelcolor": INK,
        "hatch.linewidth": 0.6,
    }
)


def draw(figure: Mapping[str, Any], width: int, height: int, *, bare: bool) -> bytes:
    png = io.BytesIO()
    with _drawing, warnings.catch_warnings():
        # A rare character in a user's text shows as a box, and a crowded picture is still drawn.
        warnings.filterwarnings("ignore", "Glyph .* missing|constrained_layout not applied")
        inches = (width / PIXELS_PER_INCH, height / PIXELS_PER_INCH)
        canvas = Figure(figsize=inches, dpi=PIXELS_PER_INCH * SHARPNESS, layout="constrained")
        painter = FigureCanvasAgg(canvas)
        is_map = "geo" in figure["layout"]
        legend = draw_map(canvas, figure) if is_map else draw_plot(canvas, figure, bare=bare)
        if legend and not bare and figure["layout"].get("showlegend", is_map or len(legend) > 1):
            _add_legend(canvas, legend, width, beside=is_map)
        if figure["stamp"]:
            canvas.supxlabel(figure["stamp"], x=0.995, ha="right", fontsize=6.5, alpha=0.7)
        # Not savefig, which draws everything twice.
        painter.print_png(png, metadata={"Software": None}, pil_kwargs={"compress_level": 3})
    return png.getvalue()


def _add_legend(canvas: Figure, legend: Legend, width: int, *, beside: bool) -> None:
    handles, names = list(legend.values()), list(legend)
    if beside:
        canvas.legend(handles, names, loc="outside right center", frameon=False)
        return
    entry_width = 45 + 11 * max(map(len, names))  # in pixels, with its sample
    columns = max(1, width // entry_width)
    canvas.legend(handles, names, loc="outside upper left", frameon=False, ncols=columns, columnspacing=1.2)
