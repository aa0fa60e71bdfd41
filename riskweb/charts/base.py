"""The look that all charts share."""

import html
from collections.abc import Sequence
from typing import Any

from riskweb.formatting import MARKS

Figure = dict[str, Any]

# Told apart by lightness as well as hue. Red, blue and yellow are kept for hazard levels.
MATERIAL, HUMAN, COST = "#59b3a4", "#4b2e83", "#9aa3a8"
BEFORE, AFTER = "#3d474d", "#1b9e77"
MARK = "#b4500a"
_INK, _GRID = "#1f2a30", "#e4e8ea"
_LONGEST_LABEL = 34


def text(label: object, longest: int = 300) -> str:
    """A label shortened to `longest` characters, and escaped since Plotly reads HTML in it."""
    plain = str(label)
    if len(plain) > longest:
        # Long names often differ only at their ends.
        plain = f"{plain[: longest - longest // 3 - 1]}…{plain[-(longest // 3) :]}"
    return html.escape(plain, quote=False)


def axis(title: str, **options: Any) -> Figure:
    """A linear axis. `options` are Plotly's."""
    return {
        "title": {"text": text(title), "standoff": 10},
        "gridcolor": _GRID,
        "zerolinecolor": "#b9c1c5",
        "automargin": True,
        "separatethousands": True,
        "exponentformat": "none",
        "ticklabelstandoff": 4,
        **options,
    }


def log_axis(title: str, **options: Any) -> Figure:
    """A logarithmic axis, with a tick at each power of ten."""
    return axis(title, type="log", dtick=1, exponentformat="power", **options)


def row_axis(names: Sequence[str]) -> Figure:
    """An axis with a row for each name. Rows are numbered, since two may share a name."""
    return {
        "tickvals": list(range(len(names))),
        "ticktext": [text(name, _LONGEST_LABEL) for name in names],
        "range": [len(names) - 0.5, -0.5],
        "automargin": True,
        "ticklabelstandoff": 6,
        "showgrid": False,
        "zeroline": False,
    }


def row_bars(
    name: str, values: Sequence[float], labels: Sequence[str], colour: str, **options: Any
) -> Figure:
    """A trace of horizontal bars for a `row_axis`. `labels` show on hovering."""
    return {
        "type": "bar",
        "orientation": "h",
        "name": text(name),
        "x": list(values),
        "y": list(range(len(values))),
        "hovertext": [text(label) for label in labels],
        "hovertemplate": "%{hovertext}<br>%{fullData.name}: %{x:,.2f}<extra></extra>",
        "marker": {"color": colour},
        **options,
    }


def marked_line(x: float, label: str) -> Figure:
    """A dashed vertical line with an entry in the legend, as a Plotly shape."""
    return {
        "type": "line",
        "x0": x,
        "x1": x,
        "yref": "paper",
        "y0": 0,
        "y1": 1,
        "line": {"color": MARK, "width": 2, "dash": "dash"},
        "name": text(label),
        "showlegend": True,
    }


def figure(traces: list[Figure], x: Figure, y: Figure, height: int = 320, **layout: Any) -> Figure:
    """A whole figure from its traces and axes. `height` is in pixels."""
    return {
        "data": traces,
        "layout": {
            "xaxis": x,
            "yaxis": y,
            "height": height,
            "margin": {"l": 10, "r": 20, "t": 10, "b": 10},
            "font": {"family": "Inter, system-ui, sans-serif", "size": 12, "color": _INK},
            "legend": {
                "orientation": "h",
                "x": 0,
                "y": 1,
                "yanchor": "bottom",
                "traceorder": "normal",
            },
            "separators": "".join(MARKS.get()[::-1]),
            "showlegend": True,
            "hovermode": "closest",
            "dragmode": False,
            "paper_bgcolor": "white",
            "plot_bgcolor": "white",
            **layout,
        },
    }
