"""Lines, bands and points, for the charts of studies."""

import math
from collections.abc import Sequence
from itertools import cycle, islice
from typing import NamedTuple

from riskweb.charts import base
from riskweb.charts.base import Figure

MAX_LINES = 6
_MAX_DECADES = 9
_HOVER = "%{fullData.name}<br>%{x:.3~g}: %{y:.3~g}<extra></extra>"


class Style(NamedTuple):
    colour: str
    dash: str


_STYLES = [
    Style(base.BEFORE, "solid"),
    Style(base.AFTER, "dash"),
    Style(base.HUMAN, "dot"),
    Style(base.MARK, "dash"),
    Style(base.MATERIAL, "solid"),
    Style(base.COST, "dot"),
]


def styles(count: int) -> list[Style]:
    """So many line styles. They repeat after `MAX_LINES`."""
    return list(islice(cycle(_STYLES), count))


def line(name: str, x: Sequence[float], y: Sequence[float], style: Style = _STYLES[0]) -> Figure:
    """One line as a trace, which `chart` makes a figure of."""
    return {
        "type": "scatter",
        "mode": "lines",
        "name": base.text(name, 40),
        "x": list(x),
        "y": list(y),
        "line": {"color": style.colour, "dash": style.dash, "width": 2},
        "hovertemplate": _HOVER,
    }


def lines(named: Sequence[tuple[str, Sequence[float], Sequence[float]]]) -> list[Figure]:
    """A line in its own style for each of the first `MAX_LINES` of (name, x, y)."""
    return [line(*curve, style) for curve, style in zip(named, styles(MAX_LINES), strict=False)]


def band(
    name: str, x: Sequence[float], low: Sequence[float], high: Sequence[float], style: Style
) -> Figure:
    """The shaded area between two curves."""
    return line(name, [*x, *x[::-1]], [*low, *high[::-1]], style) | {
        "fill": "toself",
        "fillcolor": style.colour,
        "opacity": 0.16,
        "line": {"color": style.colour, "width": 0},
        "hoverinfo": "skip",
        "hovertemplate": None,
    }


def dots(
    name: str, points: Sequence[Sequence[float]], symbol: str = "circle", colour: str = base.MARK
) -> Figure:
    """A marker at each (x, y)."""
    return {
        "type": "scatter",
        "mode": "markers",
        "name": base.text(name, 40),
        "x": [point[0] for point in points],
        "y": [point[1] for point in points],
        "marker": {"color": colour, "symbol": symbol, "size": 7 if symbol == "circle" else 10},
        "hovertemplate": _HOVER,
    }


def _axis(title: str, values: list[float], is_log: bool) -> Figure:
    logs = [math.log10(value) for value in values if value > 0]
    if not (is_log and logs):
        return base.axis(title, rangemode="tozero")
    high = math.ceil(max(logs) - 1e-9)
    low = min(max(math.floor(min(logs) + 1e-9), high - _MAX_DECADES), high - 1)
    return base.log_axis(title, range=[low, high])


def chart(
    traces: list[Figure], x: str, y: str, *, log_x: bool = False, log_y: bool = False
) -> Figure:
    """A figure of lines, bands and dots, with `x` and `y` as the titles of its axes."""
    every_x, every_y = ([value for trace in traces for value in trace[key]] for key in "xy")
    return base.figure(traces, _axis(x, every_x, log_x), _axis(y, every_y, log_y), 360)


def bars(names: Sequence[str], parts: Sequence[tuple[str, Sequence[float], str]], x: str) -> Figure:
    """Stacked horizontal bars, one for each name. Each part is (name, values, colour)."""
    hover = "%{hovertext}<br>%{fullData.name}: %{x:,.3~r}<extra></extra>"
    traces = [
        base.row_bars(n, values, names, colour, hovertemplate=hover) for n, values, colour in parts
    ]
    return base.figure(
        traces,
        base.axis(x, rangemode="tozero"),
        base.row_axis(names),
        max(360, 100 + 22 * len(names)),
        barmode="stack",
        showlegend=len(parts) > 1,
    )
