"""The sentences, charts and tables of losses that all portfolio studies share."""

from collections.abc import Callable, Sequence

from django.utils.translation import gettext as _

from riskweb.charts import curves, grids
from riskweb.charts.base import Figure
from riskweb.formatting import brief, significant
from riskweb.studies.kinds.base import situations, yearly_money
from riskweb.ui.data_tables import Column, DataTable
from simulations.validation.paths import JsonDict

Chart = tuple[Figure, str]
Part = Callable[[JsonDict], JsonDict]
"""Where a situation keeps its tail and its curve."""


def money(result: JsonDict, amount: float) -> str:
    """An amount with its currency, to three digits, since a simulation gives no more."""
    return f"{result['currency']}\u00a0{brief(float(f'{amount:.3g}'))}"


def bad_year(result: JsonDict, text: str, part: Part = dict) -> list[str]:
    """`text` with the loss at the chosen return period nearest to 100 years, if there is one."""
    rows = [row for row in part(result["baseline"])["tail"] if row["loss"]]
    if (row := min(rows, key=lambda row: abs(row["return_period"] - 100), default=None)) is None:
        return []
    amounts = {key: money(result, row[key]) for key in ("loss", "tail_mean")}
    return [text % (amounts | {"years": significant(row["return_period"])})]


def year_sentence(result: JsonDict, part: Part = dict) -> list[str]:
    """The sentence on a rare year's loss, if there is one. See `bad_year`."""
    text = _("One year in %(years)s costs %(loss)s or more, and such years average %(tail_mean)s.")
    return bad_year(result, text, part)


def by_period(named: Sequence[tuple[str, JsonDict]], currency: str) -> Figure:
    """A chart of loss by return period, from named exceedance curves."""
    lines = [
        (name, [1 / frequency for frequency in curve["frequency"]], curve["loss"])
        for name, curve in named
    ]
    loss = _("Loss, %(currency)s") % {"currency": currency}
    return curves.chart(curves.lines(lines), _("Return period, years"), loss, log_x=True)


def exceedance(result: JsonDict, caption: str, part: Part = dict) -> Chart:
    """The chart of loss by return period for all situations, with its caption."""
    named = [(situation["name"], part(situation)["exceedance"]) for situation in situations(result)]
    return by_period(named, result["currency"]), caption


def curve_listing(result: JsonDict, title: str, part: Part = dict) -> DataTable:
    """Every second point of the situations' exceedance curves."""
    every = situations(result)
    exceedances = [part(situation)["exceedance"] for situation in every]
    columns = [Column(situation["name"], "money", result["currency"]) for situation in every]
    rows = zip(
        (1 / f for f in exceedances[0]["frequency"]), *(e["loss"] for e in exceedances), strict=True
    )
    return DataTable(
        title, [Column(_("Return period"), "rough", _("years")), *columns], list(rows)[::2]
    )


def tail_listing(result: JsonDict, title: str, part: Part = dict) -> DataTable:
    """Each situation's loss and tail mean at the chosen return periods."""
    currency = result["currency"]
    columns = {
        "name": Column(_("Situation")),
        "return_period": Column(_("Return period"), "figure", _("years")),
        "loss": Column(_("Loss"), "money", currency),
        "loss_error": Column(_("Sampling error"), "money", currency),
        "tail_mean": Column(_("Tail mean"), "money", currency),
        "tail_mean_error": Column(_("Its sampling error"), "money", currency),
    }
    rows = [
        row | {"name": situation["name"]}
        for situation in situations(result)
        for row in part(situation)["tail"]
    ]
    return DataTable.from_records(title, columns, rows)


def means_listing(result: JsonDict, *, is_exact: bool = True) -> DataTable:
    """Each situation's mean yearly loss, exact and simulated, with the sampling errors."""
    unit = yearly_money(result)
    columns = {
        "name": Column(_("Situation")),
        **({"risk": Column(_("Exact"), "money", unit)} if is_exact else {}),
        "simulated_mean": Column(_("Simulated"), "money", unit),
        "standard_error": Column(_("Sampling error"), "money", unit),
        "saving_standard_error": Column(_("Sampling error of the benefit"), "money", unit),
    }
    baseline, *variants = situations(result)
    return DataTable.from_records(
        _("Mean yearly loss"), columns, [baseline | {"saving_standard_error": None}, *variants]
    )


def spread_listing(title: str, rows: Sequence[tuple[str, JsonDict]]) -> DataTable:
    """The means and percentiles of named simulated quantities."""
    labels = {
        "mean": _("Exact mean"),
        "simulated_mean": _("Simulated mean"),
        "standard_error": _("Sampling error"),
        "p05": "5 %",
        "p50": _("Median"),
        "p95": "95 %",
        "p99": "99 %",
    }
    columns = {
        "name": Column(_("What")),
        **{key: Column(label, "rough") for key, label in labels.items()},
    }
    return DataTable.from_records(
        title, columns, [spread | {"name": name} for name, spread in rows]
    )


def spread_chart(named: Sequence[tuple[str, JsonDict]], x: str) -> Figure:
    """The share of runs above each value, for named simulated quantities."""
    lines = [
        (name, spread["curve"]["value"], spread["curve"]["probability"]) for name, spread in named
    ]
    return curves.chart(curves.lines(lines), x, _("Share of runs with more"))


def ratio_chart(fit: JsonDict) -> Chart:
    """The chart of the fitted and the observed loss ratios."""
    points = list(zip(fit["ratio"], fit["observed"], strict=True))
    traces = [
        curves.line(_("Fitted"), fit["ratio"], fit["fitted"]),
        curves.dots(_("Observed"), points),
    ]
    figure = curves.chart(
        traces, _("Loss ratio"), _("Share of losses above it"), log_x=True, log_y=True
    )
    return figure, _("Loss ratios, fitted and observed")


def ratio_listing(fit: JsonDict) -> DataTable:
    columns = [
        Column(label, "rough") for label in (_("Loss ratio"), _("Observed above it"), _("Fitted"))
    ]
    return DataTable(
        _("Loss ratios"),
        columns,
        list(zip(fit["ratio"], fit["observed"], fit["fitted"], strict=True)),
    )


def map_charts(result: JsonDict) -> list[Chart]:
    """The map of the baseline's mean yearly loss, if the study has geography."""
    if not (listed := result["details"]["map"]) or not listed["cells"]:
        return []
    figure, cell = grids.amounts_heatmap(listed, yearly_money(result))
    return [
        (
            figure,
            _("Today's mean yearly loss, by cells of %(size)s m") % {"size": significant(cell)},
        )
    ]


def zone_listing(result: JsonDict) -> DataTable:
    columns = {
        "zone": Column(_("Zone")),
        "buildings": Column(_("Buildings"), "figure"),
        "value": Column(_("Value"), "money", result["currency"]),
        "loss": Column(_("Mean loss"), "money", yearly_money(result)),
        "rate": Column(_("Of the value"), "rough", _("‰ a year")),
    }
    rows = [
        row | {"rate": 1000 * row["loss"] / row["value"] if row["value"] else None}
        for row in result["details"]["zones"]
    ]
    return DataTable.from_records(_("Today's loss by zone"), columns, rows)


def own_period_note() -> str:
    """The note on how to read the losses at an event's own return period."""
    return _(
        "At an event's own return period, the loss is that of its cheapest run, and the tail mean "
        "includes its mean loss."
    )


def notes(*, is_exact: bool = True) -> list[str]:
    """The notes on means, tails and sampling errors that end every portfolio's method."""
    means = (
        _(
            "The ratio rests on exact means. The simulation gives the spread, and its own mean is "
            "shown as a check."
        )
        if is_exact
        else _("The ratio rests on simulated means.")
    )
    tails = _(
        "A tail mean is the mean loss from that return period up. A sampling error is one "
        "standard error; it says nothing of the model's own. Every variant meets the same damage "
        "as today."
    )
    return [f"{means} {tails}"]
