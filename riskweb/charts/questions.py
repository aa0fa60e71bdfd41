"""Charts of break-even, the choice between variants, their value over the years, and F-N curves."""

import math
from collections.abc import Callable, Mapping, Sequence

from django.utils.translation import gettext as _

from riskweb.charts import base
from riskweb.charts.base import Figure
from simulations.site.analyses.choice import Option
from simulations.site.analyses.societal.risk import CurvePoint
from simulations.site.schema.societal import AcceptanceLine

_LINES: tuple[Figure, ...] = (
    {"color": base.HUMAN},
    {"color": base.AFTER, "dash": "dash"},
    {"color": base.BEFORE, "dash": "dot"},
    {"color": base.MATERIAL, "width": 4},
)


def _line(
    name: str, x: Sequence[float], y: Sequence[float | None], style: Figure, digits: int = 0
) -> Figure:
    return {
        "type": "scatter",
        "mode": "lines",
        "name": base.text(name, 30),
        "x": list(x),
        "y": list(y),
        "line": {"width": 2} | style,
        "hovertemplate": f"%{{fullData.name}}<br>%{{x:,}}: %{{y:,.{digits}f}}<extra></extra>",
    }


def _level(name: str, x: Sequence[float], y: float) -> Figure:
    style = {"color": base.MARK, "dash": "dash"}
    return _line(name, [x[0], x[-1]], [y, y], style) | {"hoverinfo": "skip", "hovertemplate": ""}


def _plain_ticks(is_short: bool) -> Figure:
    """Ticks in plain numbers for a logarithmic axis, with 2 and 5 too on a short one."""
    return {
        "dtick": "D2" if is_short else 1,
        "exponentformat": "none",
        "minorloglabels": "complete",
    }


def ratio_against_factors(
    factors: Sequence[float], curves: Mapping[str, Sequence[float | None]], as_entered: float
) -> Figure:
    """The ratio as each of four inputs is multiplied by `factors`, on logarithmic axes."""
    styled = zip(curves.items(), _LINES, strict=True)
    traces = [_line(name, factors, ratios, style, 2) for (name, ratios), style in styled]
    return base.figure(
        [*traces, _level(_("Ratio 1"), factors, 1)],
        base.log_axis(
            _("The input, as a multiple of its value as entered"),
            range=[math.log10(factors[0]), math.log10(factors[-1])],
        )
        | _plain_ticks(factors[-1] <= 10),
        base.log_axis(
            _("Benefit/cost ratio"),
            range=[math.log10(min(as_entered, 1) / 5), math.log10(max(as_entered, 1) * 5)],
        )
        | _plain_ticks(0.1 < as_entered < 10),
        380,
    )


def frontier(options: Sequence[Option], option_name: Callable[[Option], str], money: str) -> Figure:
    """Remaining risk against cost, with the frontier as a line. `options` come by rising cost."""

    def points(name: str, is_on_frontier: bool, marker: Figure) -> Figure:
        chosen = [option for option in options if option["is_on_frontier"] == is_on_frontier]
        return {
            "type": "scatter",
            "mode": "lines+markers+text" if is_on_frontier else "markers+text",
            "name": name,
            "x": [option["annual_cost"] for option in chosen],
            "y": [option["risk"] for option in chosen],
            "text": [base.text(option_name(option), 24) for option in chosen],
            "textposition": "top right",
            "cliponaxis": False,
            "line": {"color": base.HUMAN, "width": 2},
            "marker": {"size": 11} | marker,
            "hovertemplate": "%{text}<br>%{x:,.0f} / %{y:,.0f}<extra></extra>",
        }

    traces = [
        points(_("Frontier"), True, {"color": base.HUMAN}),
        points(_("Other variants"), False, {"color": base.BEFORE, "symbol": "diamond"}),
    ]
    right = max(option["annual_cost"] for option in options) or 1.0
    top = max(option["risk"] for option in options) or 1.0
    return base.figure(
        [trace for trace in traces if trace["x"]],
        base.axis(_("Cost, %(money)s") % {"money": money}, range=[0, 1.3 * right]),
        base.axis(_("Risk, %(money)s") % {"money": money}, range=[0, 1.15 * top]),
        380,
    )


def cumulative_value(curves: Sequence[tuple[str, Sequence[float]]], currency: str) -> Figure:
    """The discounted net value so far, by year, for up to four named variants."""
    years = range(len(curves[0][1]))
    styled = zip(curves, _LINES, strict=False)
    traces = [_line(name, years, values, style) for (name, values), style in styled]
    return base.figure(
        [*traces, _level(_("Paid back"), years, 0)],
        base.axis(_("Years from now"), range=[0, years[-1]]),
        base.axis(_("Net value, %(currency)s") % {"currency": currency}),
        380,
    )


def fn_curves(
    curves: Sequence[tuple[str, Sequence[CurvePoint]]],
    lines: Sequence[AcceptanceLine],
    floor: float,
) -> Figure:
    """The named F-N curves and the acceptance lines, down to `floor` accidents a year."""
    points = [point for _name, curve in curves for point in curve if point["frequency"] >= floor]
    right = 10.0 ** math.ceil(math.log10(max(point["deaths"] for point in points) + 1))
    top = max(*(point["frequency"] for point in points), floor, *(line.frequency for line in lines))
    styles = ({"color": base.BEFORE, "width": 3}, {"color": base.AFTER, "dash": "dash", "width": 3})
    traces = [
        # Between two whole numbers, "that many or more" means the greater.
        _line(
            name,
            [*(p["deaths"] for p in curve), curve[-1]["deaths"]],
            [*(p["frequency"] for p in curve), floor / 1e6],
            style | {"shape": "vh"},
        )
        | {
            "mode": "lines+markers",
            "marker": {"size": [7, *[0] * len(curve)], "opacity": 1},
            "hovertemplate": "N ≥ %{x}: %{y:.2e}<extra></extra>",
        }
        for (name, curve), style in zip(curves, styles, strict=False)
        if curve
    ]
    strokes = ((base.MARK, "solid"), (base.MARK, "dot"), (base.HUMAN, "solid"), (base.HUMAN, "dot"))
    traces += [
        _line(
            line.name,
            [1, right],
            [line.frequency, line.frequency / right**line.slope],
            {"color": colour, "dash": dash, "width": 1.5},
        )
        | {"hoverinfo": "skip", "hovertemplate": ""}
        for line, (colour, dash) in zip(lines, strokes, strict=False)
    ]
    return base.figure(
        traces,
        base.log_axis(_("Deaths in one accident, N"), range=[-0.02, math.log10(right)])
        | _plain_ticks(right <= 100),
        base.log_axis(
            _("Accidents a year with N or more"), range=[math.log10(floor), math.log10(top) + 0.4]
        ),
        420,
    )
