"""Draws the map page's layers with Matplotlib, with a legend, a scale bar and north."""

import math
from typing import Any

import numpy as np
import shapely
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.patches import Patch, PathPatch
from matplotlib.path import Path
from shapely.geometry import shape

from riskweb.formatting import fixed, significant
from simulations.validation.paths import JsonDict

_METRES_A_DEGREE = 111_200
_HEIGHT_INCHES = 4.1
_FRAME_RATIO = 0.78
"""Height over width."""
_LEAST_SPAN_DEGREES = 0.001
_MANY_MARKERS = 400
_DOT_DEGREES = 2e-7
_LABEL_BOX = {"facecolor": "white", "alpha": 0.7, "linewidth": 0, "pad": 0.5}
_INK = "#2b2b2b"


def draw(figure: Figure, data: JsonDict) -> None:
    """Draw the map page's Plotly figure, given as plain data, on an empty Matplotlib one."""
    figure.set_figheight(_HEIGHT_INCHES)
    axes, side = figure.subplots(1, 2, width_ratios=(3, 1))
    for order, layer in enumerate(data["layout"]["map"]["layers"]):
        _layer(axes, layer, order)
    count = sum(len(trace.get("customdata", ())) for trace in data["data"])
    scale = 0.55 if count <= _MANY_MARKERS else 0.4
    for order, trace in enumerate(data["data"], start=1000):
        if trace["lon"]:
            _dots(axes, trace, scale, order)
    for text, *place in data["labels"]:
        style: JsonDict = {"fontsize": 7, "zorder": 1500, "bbox": _LABEL_BOX}
        axes.annotate(text, tuple(place), (4, 4), textcoords="offset points", **style)
    _frame(axes, data["bounds"], data["words"])
    _legend(side, data["legend"])


def _layer(axes: Axes, layer: JsonDict, order: int) -> None:
    geometry = shape(layer["source"])
    parts = shapely.get_parts(shapely.orient_polygons(geometry))
    lines = shapely.get_rings(parts) if layer["type"] == "fill" else parts
    vertices, owner = shapely.get_coordinates(lines, return_index=True)
    strokes = np.split(vertices, np.flatnonzero(np.diff(owner)) + 1)
    if layer["type"] == "fill":
        path = Path.make_compound_path(*(Path(ring, closed=True) for ring in strokes))
        style = {"facecolor": layer["color"], "alpha": layer["opacity"], "linewidth": 0}
        axes.add_artist(PathPatch(path, zorder=order, **style))
    else:
        width = 0.5 * layer["line"]["width"]
        axes.add_artist(LineCollection(strokes, color=layer["color"], lw=width, zorder=order))


def _dots(axes: Axes, trace: JsonDict, scale: float, order: int) -> None:
    """As one line of round-ended strokes with no length: a marker each is five times as slow."""
    points = np.repeat(np.column_stack([trace["lon"], trace["lat"]]), 2, axis=0)
    points[1::2, 0] += _DOT_DEGREES
    path = Path(points, np.resize([Path.MOVETO, Path.LINETO], len(points)))
    path.should_simplify = False
    marker = trace["marker"]
    style = {"edgecolor": marker["color"], "linewidth": scale * marker["size"], "snap": False}
    axes.add_artist(PathPatch(path, fill=False, capstyle="round", zorder=order, **style))


def _frame(axes: Axes, bounds: list[float], words: JsonDict) -> None:
    west, south, east, north = bounds
    x, y = (west + east) / 2, (south + north) / 2
    squeeze = math.cos(math.radians(y))
    across = 1.2 * max((east - west) * squeeze, (north - south) / _FRAME_RATIO, _LEAST_SPAN_DEGREES)
    axes.set_xlim(x - across / squeeze / 2, x + across / squeeze / 2)
    axes.set_ylim(y - across * _FRAME_RATIO / 2, y + across * _FRAME_RATIO / 2)
    axes.set(aspect=1 / squeeze, xticks=[], yticks=[])

    width_m = across * _METRES_A_DEGREE
    decade = 10 ** math.floor(math.log10(width_m / 4))
    metres = max(step * decade for step in (1, 2, 5) if step * decade <= width_m / 4)
    text = f"{significant(metres / 1000)} km" if metres >= 1000 else f"{significant(metres)} m"
    on_top: JsonDict = {"transform": axes.transAxes, "zorder": 2000, "color": _INK}
    end = 0.03 + metres / width_m
    axes.plot([0.03, 0.03, end, end], [0.035, 0.02, 0.02, 0.035], linewidth=1, **on_top)
    axes.text((0.03 + end) / 2, 0.03, text, ha="center", fontsize=7.5, **on_top)
    axes.text(0.97, 0.985, f"↑\n{words['north']}", ha="center", va="top", linespacing=1, **on_top)
    centre = f"{fixed(abs(y), 5)}° {words['south' if y < 0 else 'north']}, "
    centre += f"{fixed(abs(x), 5)}° {words['west' if x < 0 else 'east']}"
    axes.set_xlabel(f"{words['centre']} {centre}", fontsize=7.5)


def _legend(side: Axes, sections: list[tuple[str, list[JsonDict]]]) -> None:
    marks: list[Any] = []
    labels: list[str] = []
    titles = []
    for title, keys in sections:
        titles.append(len(labels))
        marks.append(Patch(visible=False))
        labels.append(title.replace(", ", ",\n", 1))
        for key in keys:
            if key.get("mark") == "dot":
                style: JsonDict = {"marker": "o", "mfc": key["colour"], "mec": _INK, "mew": 0.4}
                marks.append(Line2D([], [], linestyle="none", **style))
            else:
                marks.append(Patch(facecolor=key["colour"], alpha=0.7))
            labels.append(
                key["label"] + (f" ({significant(key['count'])})" if "count" in key else "")
            )
    side.axis("off")
    legend = side.legend(marks, labels, loc="upper left", borderaxespad=0, handlelength=1)
    for index in titles:
        legend.get_texts()[index].set(fontweight="bold", x=-14)
