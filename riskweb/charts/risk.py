"""Charts of where the risk lies: by object, by scenario, by person and by size of loss."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import Generic, TypeVar

from django.utils.translation import gettext as _
from django.utils.translation import pgettext

from riskweb.charts import base
from riskweb.charts.base import Figure
from riskweb.formatting import brief
from simulations.site.result_types import LossPoint, ObjectRisk, RouteRisk, Totals

Figures = TypeVar("Figures", covariant=True)

_HATCHING = {"shape": "/", "fillmode": "overlay", "fgcolor": "white", "fgopacity": 0.8, "size": 5}


@dataclass(frozen=True)
class BeforeAfter(Generic[Figures]):
    """A row that sets the baseline's figures beside one variant's, with links to their factors."""

    name: str
    before: Figures
    after: Figures | None
    """None if the project has no variant."""
    before_url: str
    after_url: str

    @property
    def sides(self) -> list[Figures]:
        """The baseline's figures, and the variant's if there is one."""
        return [self.before] if self.after is None else [self.before, self.after]


def _series(
    rows: Sequence[BeforeAfter[Figures]], after_name: str | None
) -> Iterator[tuple[str, str, list[Figures], list[str]]]:
    """The key, name, figures and links of the baseline, and then of the variant."""
    yield "before", _("Today"), [row.before for row in rows], [row.before_url for row in rows]
    if after_name:
        figures = [row.after for row in rows if row.after is not None]
        yield "after", after_name, figures, [row.after_url for row in rows]


def before_and_after(
    rows: Sequence[BeforeAfter[Totals]], after_name: str | None, money: str
) -> Figure:
    """Stacked bars of material and human risk. The variant's is hatched, under today's."""
    names, traces = [row.name for row in rows], []
    for side, situation, figures, urls in _series(rows, after_name):
        for label, risks, colour in (
            (_("material"), [totals["material"] for totals in figures], base.MATERIAL),
            (_("human"), [totals["human"] for totals in figures], base.HUMAN),
        ):
            name = f"{situation[:30]}: {label}"
            bars = base.row_bars(name, risks, names, colour, offsetgroup=side, customdata=urls)
            if side == "after":
                bars["marker"]["pattern"] = _HATCHING
            traces.append(bars)
        # The total stands at the end of the stack, where a bar may be too short to see.
        traces[-1] |= {
            "text": [brief(totals["risk"]) for totals in figures],
            "textposition": "outside",
            "textfont": {"size": 11},
            "constraintext": "none",
            "cliponaxis": False,
        }
    height = 120 + len(rows) * (34 if after_name else 24)
    x = base.axis(_("Risk, %(money)s") % {"money": money}, rangemode="tozero")
    return base.figure(traces, x, base.row_axis(names), height, barmode="relative", bargap=0.25)


def individual_risk(
    rows: Sequence[BeforeAfter[RouteRisk | ObjectRisk]], after_name: str | None, limit: float
) -> Figure:
    """Each place's individual risk against the limit, on a logarithmic axis."""
    names = [row.name for row in rows]
    styles = {"before": (base.BEFORE, "circle"), "after": (base.AFTER, "diamond")}
    traces: list[Figure] = [
        {
            "type": "scatter",
            "mode": "markers",
            "name": base.text(situation, 30),
            "x": [place["individual_risk"] or None for place in figures],
            "y": list(range(len(rows))),
            "hovertext": [base.text(name) for name in names],
            "hovertemplate": "%{hovertext}<br>%{fullData.name}: %{x:.2e}<extra></extra>",
            "customdata": urls,
            "marker": {"color": styles[side][0], "symbol": styles[side][1], "size": 9},
        }
        for side, situation, figures, urls in _series(rows, after_name)
    ]
    risks = [x for x in (limit, *(x for trace in traces for x in trace["x"])) if x] or [1e-5]
    span = [math.log10(min(risks)) - 0.5, math.log10(max(risks)) + 0.5]
    return base.figure(
        traces,
        base.log_axis(_("Probability of death a year"), range=span),
        base.row_axis(names) | {"showgrid": True, "gridcolor": "#f0f2f3"},
        120 + 21 * len(rows),
        shapes=[base.marked_line(limit, pgettext("of risk", "Limit"))] if limit else [],
    )


def loss_curves(curves: Sequence[tuple[str, Sequence[LossPoint]]], currency: str) -> Figure:
    """The named loss-frequency curves as steps. Their points come by rising loss."""
    points = [point for _name, curve in curves for point in curve]
    left = min(point["loss"] for point in points) / 3
    floor = min(point["frequency"] for point in points) / 3
    styles = ({"color": base.BEFORE}, {"color": base.AFTER, "dash": "dash"})
    traces = [
        {
            "type": "scatter",
            "mode": "lines+markers",
            "name": base.text(name, 30),
            # The first and last points only carry the steps to the edges of the plot.
            "x": [left, *(point["loss"] for point in curve), curve[-1]["loss"]],
            "y": [curve[0]["frequency"], *(point["frequency"] for point in curve), floor],
            "marker": {"size": [0, *([7] * len(curve)), 0], "opacity": 1},
            "line": {"shape": "vh", "width": 2, **style},
            "hoverinfo": "skip",
        }
        for (name, curve), style in zip(curves, styles, strict=False)
        if curve
    ]
    return base.figure(
        traces,
        base.log_axis(_("Loss in one event, %(currency)s") % {"currency": currency}),
        base.log_axis(_("Times a year reached or exceeded")),
    )


def damage_curves(curves: Sequence[tuple[str, list[list[float]]]], unit: str) -> Figure:
    """The share lost against the measured intensity, for each named curve."""
    colours, dashes = (base.HUMAN, base.AFTER, base.MARK, base.BEFORE), ("solid", "dash", "dot")
    traces = [
        {
            "type": "scatter",
            "mode": "lines+markers",
            "name": base.text(name, 50),
            "x": [magnitude for magnitude, _value in points],
            "y": [value for _magnitude, value in points],
            "line": {"color": colours[index % len(colours)], "dash": dashes[index % len(dashes)]},
        }
        for index, (name, points) in enumerate(curves)
    ]
    title = _("Measured intensity") + (f", {unit}" if unit else "")
    return base.figure(
        traces, base.axis(title, rangemode="tozero"), base.axis(_("Share lost"), range=[0, 1.05])
    )
