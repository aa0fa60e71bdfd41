"""Charts of how far inputs vary, and how far they move a result."""

from collections.abc import Sequence
from typing import NamedTuple

from django.utils.translation import gettext as _

from riskweb.charts import base
from riskweb.charts.base import Figure
from simulations.sampling.sobol_indices import Index
from simulations.sampling.summaries import Spread


class InputRow(NamedTuple):
    """The `Influence` of a group of inputs that does move the figure, under its translated name."""

    name: str
    low: float
    high: float
    first_order: Index
    total: Index


def _ranges(
    names: list[str], ends: list[tuple[float, float]], marks: list[Figure], title: str
) -> Figure:
    bars = base.row_bars(_("5 % to 95 %"), [high - low for low, high in ends], names, base.MATERIAL)
    bars |= {
        "base": [low for low, _high in ends],
        "hovertemplate": "%{hovertext}<br>%{base:,.3r} – %{x:,.3r}<extra></extra>",
    }
    values = [*(end for pair in ends for end in pair), *(mark["x0"] for mark in marks)]
    room = 0.06 * (max(values) - min(values)) or 0.5
    x = base.axis(title, range=[min(values) - room, max(values) + room])
    return base.figure([bars], x, base.row_axis(names), _height(names), shapes=marks, bargap=0.45)


def _height(rows: Sequence[object]) -> int:
    return 130 + 40 * len(rows)


def _as_entered(figure: float) -> Figure:
    return base.marked_line(figure, _("As entered")) | {"line": {"color": base.BEFORE, "width": 2}}


def factor_ranges(summaries: Sequence[tuple[str, Spread]]) -> Figure:
    """The 5th to 95th percentile of each named factor."""
    ends = [(summary["p05"], summary["p95"]) for _name, summary in summaries]
    return _ranges([name for name, _summary in summaries], ends, [_as_entered(1)], _("Factor"))


def tornado(rows: Sequence[InputRow], as_entered: float, title: str, is_ratio: bool) -> Figure:
    """The figure's range while each input varies alone, the widest first."""
    rows = sorted(rows, key=lambda row: row.low - row.high)
    marks = [_as_entered(as_entered), *([base.marked_line(1, _("Ratio 1"))] if is_ratio else [])]
    return _ranges([row.name for row in rows], [(row.low, row.high) for row in rows], marks, title)


def sobol_indices(rows: Sequence[InputRow]) -> Figure:
    """Each input's first-order and total index, with their confidence intervals."""
    names = [row.name for row in rows]

    def bars(key: str, indices: list[Index], label: str, colour: str) -> Figure:
        values = [100 * index["value"] for index in indices]
        margins = {
            "array": [100 * index["high"] - 100 * index["value"] for index in indices],
            "arrayminus": [100 * index["value"] - 100 * index["low"] for index in indices],
        }
        error = {"type": "data", "color": base.BEFORE, "thickness": 1.2, "width": 3, **margins}
        return base.row_bars(label, values, names, colour, offsetgroup=key, error_x=error)

    traces = [
        bars("first_order", [r.first_order for r in rows], _("Alone (first-order)"), base.MATERIAL),
        bars("total", [r.total for r in rows], _("With others (total)"), "#9671c9"),
    ]
    x = base.axis(_("Share of the variance, %"), range=[0, 102])
    return base.figure(traces, x, base.row_axis(names), _height(rows), barmode="group", bargap=0.3)
