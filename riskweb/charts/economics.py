"""Whether the variants pay, and how sure that is."""

from collections.abc import Sequence
from itertools import pairwise
from typing import Any

from django.utils.translation import gettext as _

from riskweb.charts import base
from riskweb.charts.base import Figure

Rows = Sequence[dict[str, Any]]


def benefit_against_cost(variants: Rows, money: str) -> Figure:
    costs, benefits = ([row[key] for row in variants] for key in ("annual_cost", "benefit"))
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
            "text": [base.text(row["name"], 24) for row in variants],
            "textposition": ["top right" if cost < right / 5 else "top center" for cost in costs],
            "cliponaxis": False,
            "customdata": [row.get("ratio_url") for row in variants],
            "hovertemplate": "%{text}<br>%{y:,.0f} / %{x:,.0f}<extra></extra>",
            "marker": {"color": base.HUMAN, "size": 12},
        },
    ]
    return base.figure(
        traces,
        base.axis(_("Cost, %(money)s") % {"money": money}, range=[0, right]),
        base.axis(_("Benefit, %(money)s") % {"money": money}, range=[bottom, top]),
    )


def total_cost(situations: Rows, money: str) -> Figure:
    names = [row["name"] for row in situations]
    parts = (
        ("material", _("Material risk"), base.MATERIAL),
        ("human", _("Human risk"), base.HUMAN),
        ("annual_cost", _("Cost of the measures"), base.COST),
    )
    traces = [
        base.row_bars(label, [row.get(key, 0.0) for row in situations], names, colour)
        for key, label, colour in parts
    ]
    x = base.axis(_("Remaining risk plus cost, %(money)s") % {"money": money}, rangemode="tozero")
    height = max(320, 120 + 28 * len(names))
    return base.figure(traces, x, base.row_axis(names), height, barmode="stack", bargap=0.45)


def risk_removed(sites: Sequence[tuple[str, float, float]], money: str) -> Figure:
    """Each site has its name, today's risk and a benefit."""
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


def integration_rules(rules: Rows, money: str) -> Figure:
    names = [str(row["name"]) for row in rules]
    bars = base.row_bars(_("Risk today"), [row["risk"] for row in rules], names, base.COST)
    bars["marker"]["color"] = [base.HUMAN if row["chosen"] else base.COST for row in rules]
    x = base.axis(_("Risk today, %(money)s") % {"money": money}, rangemode="tozero")
    return base.figure([bars], x, base.row_axis(names), 210, showlegend=False)


def distribution(summary: dict[str, Any], title: str, mark: float, mark_label: str) -> Figure:
    """A histogram of the draws, with those between the 5th and 95th percentile set off."""
    bins = list(pairwise(summary["histogram"]["edges"]))
    centres = [(left + right) / 2 for left, right in bins]
    single = len(bins) == 1
    width = (abs(centres[0]) / 50 or 0.02) if single else bins[0][1] - bins[0][0]

    def bars(name: str, colour: str, central: bool) -> Figure:
        chosen = [
            (centre, 100 * share)
            for centre, share in zip(centres, summary["histogram"]["shares"], strict=True)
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
