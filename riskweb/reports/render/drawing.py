"""What charts and maps share on paper."""

import warnings
from pathlib import Path
from typing import Any

import matplotlib
from matplotlib import font_manager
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

for _file in (fonts.FILES[0], fonts.FILES[0].with_name("SourceSansPro-Bold.ttf")):
    font_manager.fontManager.addfont(_file)


def save(kind: str, data: dict[str, Any], path: Path) -> None:
    # The user's own matplotlibrc must not change a report.
    matplotlib.rcdefaults()
    with matplotlib.rc_context(_STYLE), warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Glyph .* missing")
        figure = Figure(figsize=(_WIDTH_INCHES, 3), layout="constrained")
        (charts if kind == "chart" else maps).draw(figure, data)
        figure.savefig(path, dpi=300, metadata={"Date": None})
