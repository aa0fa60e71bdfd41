"""Draws the pages' Plotly figures with Matplotlib, so that page and report cannot disagree.

Only what `riskweb.charts` uses is understood: bars, lines, bands, markers, marks and maps.
"""

import html
import math
from collections import defaultdict
from functools import partial
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.axis import Axis
from matplotlib.colors import LinearSegmentedColormap
from matplotlib.figure import Figure
from matplotlib.ticker import FuncFormatter, LogLocator, MaxNLocator, NullLocator

from riskweb.formatting import significant
from simulations.validation.paths import JsonDict

_PIXELS_AN_INCH = 125
_TALLEST_INCHES = 8.0
_MARKERS = {"circle": "o", "diamond": "D"}
_DASHES = {"solid": "-", "dash": "--", "dot": ":"}


def draw(figure: Figure, chart: JsonDict) -> None:
    """Draw a Plotly figure, given as plain data, on an empty Matplotlib one."""
    if unknown := {trace["type"] for trace in chart["data"]} - {"bar", "scatter", "heatmap"}:
        raise ValueError(f"A report cannot draw traces of the types {sorted(unknown)}.")
    layout, axes = chart["layout"], figure.subplots()
    figure.set_figheight(min(layout["height"] / _PIXELS_AN_INCH, _TALLEST_INCHES))
    keys = _bars(axes, [trace for trace in chart["data"] if trace["type"] == "bar"], layout)
    keys += [(_points(axes, trace), trace) for trace in chart["data"] if trace["type"] == "scatter"]
    for trace in (trace for trace in chart["data"] if trace["type"] == "heatmap"):
        _cells(figure, axes, trace)
    for shape in layout.get("shapes", ()):
        keys.append((axes.axvline(shape["x0"], **_stroke(shape["line"])), shape))
    _axis(axes, axes.xaxis, "x", layout["xaxis"])
    _axis(axes, axes.yaxis, "y", layout["yaxis"])
    axes.spines[["top", "right"]].set_visible(False)
    named = [(mark, t["name"]) for mark, t in keys if t.get("name") and t.get("showlegend", True)]
    if named and layout["showlegend"]:
        marks, names = zip(*named, strict=True)
        # A name that starts with an underscore would be left out.
        labels = [f"\u200b{html.unescape(name)}" for name in names]
        columns = 2 + (len(labels) > 4) if sum(map(len, labels)) > 85 else len(labels)
        figure.legend(marks, labels, loc="outside upper left", ncols=columns, handlelength=1.6)


def _bars(axes: Axes, traces: list[JsonDict], layout: JsonDict) -> list[tuple[Any, JsonDict]]:
    groups = list(dict.fromkeys(trace.get("offsetgroup") for trace in traces))
    ends: dict[Any, Any] = defaultdict(float)
    keys: list[tuple[Any, JsonDict]] = []
    for trace in traces:
        style = {"color": trace["marker"]["color"], "linewidth": 0}
        if "pattern" in trace["marker"]:
            style |= {"hatch": "//////", "edgecolor": "white"}
        if trace.get("orientation") != "h":
            if trace["x"]:
                keys.append((axes.bar(trace["x"], trace["y"], trace["width"], **style), trace))
            continue
        group, thickness = trace.get("offsetgroup"), (1 - layout.get("bargap", 0.3)) / len(groups)
        rows = np.array(trace["y"]) + thickness * (groups.index(group) - (len(groups) - 1) / 2)
        if "base" in trace:
            ends[group] = np.array(trace["base"])
        if error := trace.get("error_x"):
            stroke = {"ecolor": error["color"], "elinewidth": 0.7, "capthick": 0.7, "capsize": 1.5}
            style |= {"xerr": [error["arrayminus"], error["array"]], "error_kw": stroke}
        keys.append((axes.barh(rows, trace["x"], thickness, ends[group], **style), trace))
        ends[group] = ends[group] + np.array(trace["x"])
        for text, end, row in zip(trace.get("text", ()), ends[group], rows, strict=False):
            _label(axes, text, (end, row), (3, 0), va="center_baseline", fontsize=7.5)
    for bar in axes.patches:
        # Or the axis would end exactly where a stacked bar of no length starts.
        bar.sticky_edges.x[:] = [edge for edge in bar.sticky_edges.x if edge == 0]
    axes.margins(x=0.09)
    return keys


def _cells(figure: Figure, axes: Axes, trace: JsonDict) -> None:
    z, bar = np.array(trace["z"], dtype=float), trace["colorbar"]
    west, south = trace["x0"] - trace["dx"] / 2, trace["y0"] - trace["dy"] / 2
    extent = west, west + z.shape[1] * trace["dx"], south, south + z.shape[0] * trace["dy"]
    colours = LinearSegmentedColormap.from_list("", [colour for _at, colour in trace["colorscale"]])
    bounds = {"vmin": trace["zmin"], "vmax": trace["zmax"]}
    image = axes.imshow(
        z, colours, origin="lower", extent=extent, interpolation="none", zorder=2, **bounds
    )
    key = figure.colorbar(image, label=html.unescape(bar["title"]["text"]), aspect=30)
    key.set_ticks(bar["tickvals"], labels=bar["ticktext"])


def _stroke(line: JsonDict) -> JsonDict:
    return {
        "color": line.get("color"),
        "linestyle": _DASHES[line.get("dash", "solid")],
        "linewidth": 0.6 * line.get("width", 2),
    }


def _points(axes: Axes, trace: JsonDict) -> Any:
    x, y = (np.array(trace[name], dtype=float) for name in "xy")
    line, marker, mode = trace.get("line", {}), trace.get("marker", {}), trace["mode"]
    if trace.get("fill"):
        return axes.fill(x, y, color=trace["fillcolor"], alpha=trace["opacity"], linewidth=0)[0]
    style = _stroke(line) if "lines" in mode else {"linestyle": "none", "color": marker["color"]}
    if "markers" in mode:
        sizes = np.broadcast_to(marker.get("size", 6), x.shape)
        style |= {
            "marker": _MARKERS[marker.get("symbol", "circle")],
            "markersize": 0.55 * sizes.max(),
            "markevery": np.flatnonzero(sizes).tolist(),
            "clip_on": trace.get("cliponaxis", True),
        }
        if marker.get("symbol") == "diamond":
            # Hollow, so that it hides no marker in the same place.
            style |= {"markerfacecolor": "none", "markersize": 6.5, "markeredgewidth": 1.2}
    steps = "steps-pre" if line.get("shape") == "vh" else "default"
    for text, *place in zip(trace.get("text", ()), x, y, strict=False):
        _label(axes, text, tuple(place), (5, 4))
    return axes.plot(x, y, drawstyle=steps, **style)[0]


def _label(axes: Axes, text: str, place: Any, offset: tuple[int, int], **style: Any) -> None:
    axes.annotate(html.unescape(text), place, offset, textcoords="offset points", **style)


def _axis(axes: Axes, axis: Axis, name: str, options: JsonDict) -> None:
    axis.set_label_text(html.unescape(options.get("title", {}).get("text", "")))
    axis.grid(options.get("showgrid", True))
    axis.set_tick_params(length=0, pad=4)
    limits = options.get("range")
    if "tickvals" in options:
        axis.set_ticks(options["tickvals"], [html.unescape(text) for text in options["ticktext"]])
    elif options.get("type") == "log":
        axes.set(**{f"{name}scale": "log"})
        low, high = limits or np.log10(axis.get_data_interval())
        # Curves run to the lower end, which is therefore kept as it is.
        limits = [
            10.0**low,
            10.0 ** max(math.ceil(high + (0 if limits else 0.05)), math.ceil(low) + 1),
        ]
        axis.set_major_locator(LogLocator(numticks=9))
        axis.set_minor_locator(NullLocator())
        axis.set_major_formatter(FuncFormatter(partial(_power_of_ten, low >= -5 and high <= 9)))
    else:
        axis.set_major_locator(MaxNLocator(6, steps=[1, 2, 2.5, 5, 10]))
        axis.set_major_formatter(FuncFormatter(lambda value, _: significant(round(value, 12))))
        if options.get("rangemode") == "tozero" and not limits:
            low, high = axis.get_data_interval()
            limits = [0, axis.get_view_interval()[1] if high > 0 else 1] if low >= 0 else None
    if limits:
        axes.set(**{f"{name}lim": limits})


def _power_of_ten(is_short: bool, value: float, _position: object) -> str:
    power = round(math.log10(value))
    return significant(10.0**power) if is_short else f"1e{power}"
