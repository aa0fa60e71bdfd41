"""sinkhole_portfolio"""

from collections.abc import Sequence

from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy

from riskweb.analyses.section import AnalysisSection
from riskweb.exchange.tables.records.times import PARTS
from riskweb.formatting import significant
from riskweb.studies.kinds.base import StudyUI, rough
from riskweb.studies.kinds.portfolios import losses, sections
from riskweb.studies.layout import (
    CURRENCY,
    FieldRow,
    FieldSpec,
    SectionPart,
    SectionSpec,
    TableSpec,
    ValueGetter,
)
from riskweb.ui.data_tables import Column, DataTable
from simulations.validation.paths import JsonDict

_START = sections.START | {
    "frequency": {"source": "inventory", "factor": 1.5, "factor_range": {"low": 0.5, "high": 5}},
    "ratios": {"source": "inventory"},
    "combination": {"factor": "range", "parameters": "uncertain", "roof": "without"},
}
_YEAR_NAMES = ("year", "jahr", "annee", "anno")


def _choices() -> dict[str, dict[str, str]]:
    return {
        "factor": {"fixed": _("Fixed factor"), "range": _("Range of factors")},
        "parameters": {"best_fit": _("Best fit"), "uncertain": _("Uncertain fit")},
        "roof": {"without": _("No roof"), "with": _("With the roof")},
    }


def _source(at: str) -> FieldSpec:
    choices = {"inventory": _("The inventory"), "typed": _("Typed values")}
    return FieldSpec(f"{at}.source", _("Taken from"), choices=choices)


def _municipality() -> FieldSpec:
    return FieldSpec("municipality", _("Municipality"), holds="text", names=sections.ZONE_NAMES)


def _events() -> TableSpec:
    return TableSpec(
        "events",
        "inputs.events",
        _("Damaged buildings"),
        _("One row for each. Leave the loss empty where it is not known."),
        [
            _municipality(),
            FieldSpec("year", _("Year"), holds="whole", names=(*_YEAR_NAMES, *PARTS["date"])),
            FieldSpec(
                "loss",
                _("Loss"),
                CURRENCY,
                holds="money",
                names=sections.LOSS_NAMES,
                is_summed=True,
            ),
            FieldSpec(
                "value", _("Building's value"), CURRENCY, holds="money", names=sections.VALUE_NAMES
            ),
            FieldSpec(
                "valued_in",
                _("Valued in"),
                holds="whole",
                names=("valuation year", "schatzungsjahr"),
            ),
        ],
    )


def _frequency(now: ValueGetter) -> SectionSpec:
    at = "inputs.frequency"
    archives = TableSpec(
        "archives",
        "inputs.archives",
        _("Archives"),
        _("The years for which each municipality's events were collected."),
        [
            _municipality(),
            FieldSpec("first_year", _("First year"), holds="whole", names=("from", "von", "de")),
            FieldSpec("last_year", _("Last year"), holds="whole", names=("to", "bis", "a")),
        ],
    )
    typed = FieldSpec(f"{at}.per_year", _("Damaged buildings"), _("a year"), needed=True)
    is_typed = now(f"{at}.source") == "typed"
    parts: list[SectionPart] = [
        FieldRow([_source(at), *[typed] * is_typed]),
        *[archives] * (not is_typed),
    ]
    parts += [
        FieldRow([FieldSpec(f"{at}.factor", _("Value"), size="small")], _("Fixed factor")),
        sections.span(f"{at}.factor_range", _("Range of factors")),
    ]
    intro = _(
        "The highest rate per building at risk is applied everywhere, times a factor for the "
        "events that were never recorded. A new study starts with the source's factors."
    )
    return SectionSpec(_("How often"), parts, intro)


def _ratios(now: ValueGetter) -> SectionSpec:
    at = "inputs.ratios"
    hint = _("The most that one building is thought to lose. The source takes CHF 1,000,000.")
    roof = FieldSpec(f"{at}.roof", _("Roof"), CURRENCY, hint, "money", size="medium")
    typed = FieldRow(
        [
            FieldSpec(f"{at}.total_loss_share", _("Total losses"), holds="share", needed=True),
            FieldSpec(f"{at}.shape", _("Pareto shape"), needed=True),
            FieldSpec(f"{at}.scale", _("Pareto scale"), needed=True),
            FieldSpec(f"{at}.sample_size", _("Losses they rest on"), holds="whole", needed=True),
        ]
    )
    prices = TableSpec(
        "prices",
        "inputs.prices",
        _("Price index"),
        _("For losses of another year than their building's valuation."),
        [
            FieldSpec("year", _("Year"), holds="whole", names=_YEAR_NAMES),
            FieldSpec("index", _("Index"), names=("cpi", "lik", "ipc")),
        ],
    )
    return SectionSpec(
        _("How badly"),
        [FieldRow([_source(at), roof]), typed if now(f"{at}.source") == "typed" else prices],
    )


def _inputs(now: ValueGetter) -> Sequence[SectionSpec]:
    exposure = [
        sections.buildings(
            _("With values; their zone is the municipality."), needs_place=False, with_year=True
        ),
        sections.susceptible(_("Optional. Without it, all buildings are at risk.")),
        sections.zone_map(_("Map of municipalities")),
    ]
    labels = {"factor": _("Frequency"), "parameters": _("Loss ratios"), "roof": _("Roof")}
    chosen = [
        FieldSpec(f"inputs.combination.{key}", labels[key], choices=own)
        for key, own in _choices().items()
    ]
    uses_inventory = "inventory" in (now("inputs.frequency.source"), now("inputs.ratios.source"))
    return [
        SectionSpec(_("What is at risk"), exposure),
        *[SectionSpec(_("Inventory"), [_events()])] * uses_inventory,
        _frequency(now),
        _ratios(now),
        SectionSpec(
            _("What the ratio rests on"),
            [FieldRow(chosen)],
            _("All eight combinations are shown side by side."),
        ),
        sections.terms(),
        sections.simulation(FieldSpec("inputs.years", _("Years to simulate"), holds="whole")),
    ]


def _name(row: JsonDict, but: str = "") -> str:
    return " · ".join(own[row[key]] for key, own in _choices().items() if key != but)


def _combinations(result: JsonDict) -> DataTable:
    labels = {
        "mean": _("Mean"),
        "median": _("Median"),
        "p10": "10 %",
        "p05": "5 %",
        "p01": "1 %",
    }
    columns = {
        "name": Column(_("Assumptions")),
        **{key: Column(label, "money", result["currency"]) for key, label in labels.items()},
    }
    rows = [row | {"name": _name(row)} for row in result["details"]["combinations"]]
    return losses.data_table(_("A year's loss under the eight combinations"), columns, rows)


def _evidence(details: JsonDict) -> list[DataTable]:
    archives = {
        "municipality": Column(_("Municipality")),
        "events": Column(_("Events"), "figure"),
        "years": Column(_("Years"), "figure"),
        "buildings": Column(_("Buildings at risk"), "figure"),
        "per_building": Column(_("Per building"), "scientific", _("a year")),
        "observed": Column(_("Observed"), "rough", _("a year")),
        "deduced": Column(_("Deduced"), "rough", _("a year")),
    }
    parameters = {
        "sample_size": Column(_("Partial losses"), "figure"),
        "total_loss_share": Column(_("Total losses"), "percent"),
        "shape": Column(_("Pareto shape"), "rough"),
        "shape_error": Column(_("Its standard error"), "rough"),
        "scale": Column(_("Pareto scale"), "rough"),
        "log_scale_error": Column(_("Standard error of its ln"), "rough"),
    }
    return [
        losses.data_table(_("Frequency by archive"), archives, details["archives"]),
        losses.data_table(_("Parameters of the loss ratio"), parameters, [details["ratios"]]),
        *([losses.ratio_listing(details["fit"])] if details["fit"] else []),
    ]


def _answer(result: JsonDict) -> AnalysisSection:
    details, summary = result["details"], result["summary"]
    rows = details["combinations"]
    means = [row["mean"] for row in rows]
    sentences = [
        _(
            "Of %(count)s buildings at risk, %(rate)s a year are damaged, before the factor for "
            "unrecorded events."
        )
        % {
            "count": significant(details["exposure"]["buildings"]),
            "rate": rough(summary["frequency"]),
        },
        *losses.year_sentence(result),
        _(
            "Under the eight combinations of assumptions, the mean lies between %(low)s and "
            "%(high)s a year."
        )
        % {"low": losses.money(result, min(means)), "high": losses.money(result, max(means))},
    ]
    charts = [losses.exceedance(result, _("A year's loss by return period"))]
    for factor, label in _choices()["factor"].items():
        named = [
            (_name(row, but="factor"), row["exceedance"]) for row in rows if row["factor"] == factor
        ]
        charts.append(
            (
                losses.by_period(named, result["currency"]),
                _("Today, by assumptions: %(factor)s") % {"factor": label},
            )
        )
    charts += [
        *losses.map_charts(result),
        *([losses.ratio_chart(details["fit"])] if details["fit"] else []),
    ]
    listings = [
        losses.tail_listing(result, _("A year's loss at return periods")),
        _combinations(result),
        losses.means_listing(result),
        losses.zone_listing(result),
        *_evidence(details),
        losses.curve_listing(result, _("Exceedance curve")),
    ]
    notes = [
        _(
            "The ratio rests on this combination: %(name)s. Each sinkhole damages one building, "
            "drawn from those at risk, and all susceptible ground is equally hazardous. The "
            "factor and the fit's parameters are drawn once a year, so the bad years also hold "
            "what is not known."
        )
        % {"name": _name(rows[details["chosen"]])},
        *losses.notes(),
    ]
    return AnalysisSection(sentences, charts, listings, notes)


UI = StudyUI(
    gettext_lazy("Sinkholes under a portfolio"),
    gettext_lazy(
        "What do sinkholes cost in a year, and in a bad year, going by an uneven inventory?"
    ),
    sections.source(7),
    _START,
    _inputs,
    sections.changes,
    _answer,
    counts_deaths=False,
)
