"""Draws a chart or a map as an SVG file, in the style that they share on paper."""

import warnings
from pathlib import Path
from typing import Any

import matplotlib
from matplotlib import font_manager
from matplotlib.backends.backend_svg import FigureCanvasSVG
from matplotlib.figure import Figure

from riskweb.reports.render import charts, fonts, maps

_WIDTH_INCHES = 6.6
_STYLE: Any = {
    "font.family": [fonts.FAMILY, "DejaVu Sans"],
    "font.size": 8.5,
    # Text stays text: it can be searched, and Typst finds a font for any script.
    "svg.fonttype": "none",
    "svg.hashsalt": "riskweb",
    "text.parse_math": False,
    "text.color": "#1f2a30",
    "axes.edgecolor": "#8795a0",
    "axes.linewidth": 0.6,
    "axes.axisbelow": True,
    "grid.color": "#e4e8ea",
    "grid.linewidth": 0.6,
    "hatch.linewidth": 0.8,
    "legend.frameon": False,
}

# The user's own matplotlibrc must not change a report.
matplotlib.rcdefaults()
for _file in (fonts.FILES[0], fonts.FILES[0].with_name("SourceSansPro-Bold.ttf")):
    font_manager.fontManager.addfont(_file)


def save(kind: str, data: dict[str, Any], path: Path) -> None:
    """Write a block of the kind "chart" or "map", whose `data` is a Plotly figure."""
    with matplotlib.rc_context(_STYLE), warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Glyph .* missing")
        figure = Figure(figsize=(_WIDTH_INCHES, 3), dpi=300, layout="constrained")
        (charts if kind == "chart" else maps).draw(figure, data)
        # `savefig` would draw everything twice.
        canvas: Any = FigureCanvasSVG(figure)
        canvas.print_svg(path, metadata={"Date": None})


def warm_up() -> None:
    """Draw an empty chart, since the first one also loads fonts and fills Matplotlib's caches."""
    layout = {"height": 300, "showlegend": False, "xaxis": {}, "yaxis": {}}
    save("chart", {"data": [], "layout": layout}, Path("warm_up.svg"))
