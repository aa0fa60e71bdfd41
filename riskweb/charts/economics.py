"""Charts of whether the variants pay, and how certain that is."""

from collections.abc import Sequence
from itertools import pairwise
from typing import NamedTuple

from django.utils.translation import gettext as _

from riskweb.charts import base
from riskweb.charts.base import Figure
from simulations.sampling.summaries import Spread


class SituationCosts(NamedTuple):
    """The remaining risk and the cost of one situation, in money a year."""

    name: str
    material: float
    human: float
    annual_cost: float = 0.0
    benefit: float = 0.0
    url: str | None = None
    """Where a click on its point leads."""


def benefit_against_cost(variants: Sequence[SituationCosts], money: str) -> Figure:
    """Each variant as a point, with the line on which the ratio is 1."""
    costs, benefits = [row.annual_cost for row in variants], [row.benefit for row in variants]
    right = 1.3 * max(costs) or 1.0
    top, bottom = 1.2 * max(right, *benefits), 1.3 * min(0, *benefits)
    traces: list[Figure] = [
        {
            "type": "scatter",
            "mode": "lines",
            "name": _("Ratio 1: variants above this line pay"),
            "x": [0, right],
            "y": [0, right],
            "line": {"color": base.MARK, "width": 2, "dash": "dash"},
            "hoverinfo": "skip",
        },
        {
            "type": "scatter",
            "mode": "markers+text",
            "showlegend": False,
            "x": costs,
            "y": benefits,
            "text": [base.text(row.name, 24) for row in variants],
            "textposition": ["top right" if cost < right / 5 else "top center" for cost in costs],
            "cliponaxis": False,
            "customdata": [row.url for row in variants],
            "hovertemplate": "%{text}<br>%{y:,.0f} / %{x:,.0f}<extra></extra>",
            "marker": {"color": base.HUMAN, "size": 12},
        },
    ]
    return base.figure(
        traces,
        base.axis(_("Cost, %(money)s") % {"money": money}, range=[0, right]),
        base.axis(_("Benefit, %(money)s") % {"money": money}, range=[bottom, top]),
    )


def total_cost(situations: Sequence[SituationCosts], money: str) -> Figure:
    """A stacked bar of remaining risk and cost for each situation."""
    names = [row.name for row in situations]
    parts = (
        (_("Material risk"), [row.material for row in situations], base.MATERIAL),
        (_("Human risk"), [row.human for row in situations], base.HUMAN),
        (_("Cost of the measures"), [row.annual_cost for row in situations], base.COST),
    )
    traces = [base.row_bars(label, amounts, names, colour) for label, amounts, colour in parts]
    x = base.axis(_("Remaining risk plus cost, %(money)s") % {"money": money}, rangemode="tozero")
    height = max(320, 120 + 28 * len(names))
    return base.figure(traces, x, base.row_axis(names), height, barmode="stack", bargap=0.45)


def risk_removed(sites: Sequence[tuple[str, float, float]], money: str) -> Figure:
    """The risk removed and remaining at each site, given as (name, risk today, benefit)."""
    names = [name for name, _risk, _benefit in sites]
    traces = [
        base.row_bars(
            _("Removed"), [max(benefit, 0) for _name, _risk, benefit in sites], names, base.AFTER
        ),
        base.row_bars(
            _("Remaining"), [risk - benefit for _name, risk, benefit in sites], names, base.COST
        ),
    ]
    x = base.axis(_("Risk, %(money)s") % {"money": money}, rangemode="tozero")
    return base.figure(
        traces, x, base.row_axis(names), 130 + 26 * len(names), barmode="stack", bargap=0.4
    )


def integration_rules(rules: Sequence[tuple[str, float, bool]], money: str) -> Figure:
    """Today's risk under each rule. Each has its name, its risk and whether it is the project's."""
    names, risks, are_chosen = zip(*rules, strict=True)
    bars = base.row_bars(_("Risk today"), risks, names, base.COST)
    bars["marker"]["color"] = [base.HUMAN if is_chosen else base.COST for is_chosen in are_chosen]
    x = base.axis(_("Risk today, %(money)s") % {"money": money}, rangemode="tozero")
    return base.figure([bars], x, base.row_axis(names), 210, showlegend=False)


def distribution(summary: Spread, title: str, mark: float, mark_label: str) -> Figure:
    """A histogram of the draws, with those between the 5th and 95th percentile set off."""
    histogram = summary.get("histogram")
    assert histogram is not None, "only spreads with a histogram are charted"
    bins = list(pairwise(histogram["edges"]))
    centres = [(left + right) / 2 for left, right in bins]
    single = len(bins) == 1
    width = (abs(centres[0]) / 50 or 0.02) if single else bins[0][1] - bins[0][0]

    def bars(name: str, colour: str, central: bool) -> Figure:
        chosen = [
            (centre, 100 * share)
            for centre, share in zip(centres, histogram["shares"], strict=True)
            if (single or summary["p05"] <= centre <= summary["p95"]) == central
        ]
        return {
            "type": "bar",
            "name": name,
            "x": [centre for centre, _share in chosen],
            "y": [share for _centre, share in chosen],
            "width": 0.92 * width,
            "marker": {"color": colour},
            "showlegend": central,
            "hovertemplate": "%{x:,.3r}: %{y:.2f} %<extra></extra>",
        }

    return base.figure(
        [bars(_("Middle 90 %"), base.MATERIAL, True), bars("", "#cdd5d8", False)],
        base.axis(title, rangemode="tozero"),
        base.axis(_("Share of draws, %")),
        280,
        barmode="overlay",
        shapes=[base.marked_line(mark, mark_label)],
    )
