"""sinkhole_portfolio"""

from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy

from riskweb.analyses.section import AnalysisSection
from riskweb.exchange.tables.records.times import PARTS
from riskweb.formatting import significant
from riskweb.studies.kinds.base import StudyUI, rough
from riskweb.studies.kinds.portfolios import losses, sections
from riskweb.studies.layout import CURRENCY, StudyLayout
from riskweb.ui.data_tables import Column, DataTable
from riskweb.ui.fields import Choice, Money, Number, Percent, Text, WholeNumber
from riskweb.ui.layout import under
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


def _source() -> Choice:
    choices = {"inventory": _("The inventory"), "typed": _("Typed values")}
    return Choice(_("Taken from"), choices, refreshes=True)


def _events(form: StudyLayout) -> None:
    form.section(_("Inventory"))
    form.table(
        "inputs__events",
        _("Damaged buildings"),
        _("One row for each. Leave the loss empty where it is not known."),
        municipality=Text(_("Municipality"), headers=sections.ZONE_NAMES),
        year=WholeNumber(_("Year"), headers=(*_YEAR_NAMES, *PARTS["date"])),
        loss=Money(_("Loss"), unit=CURRENCY, headers=sections.LOSS_NAMES, is_summed=True),
        value=Money(_("Building's value"), unit=CURRENCY, headers=sections.VALUE_NAMES),
        valued_in=WholeNumber(_("Valued in"), headers=("valuation year", "schatzungsjahr")),
    )


def _frequency(form: StudyLayout) -> None:
    intro = _(
        "The highest rate per building at risk is applied everywhere, times a factor for the "
        "events that were never recorded. A new study starts with the source's factors."
    )
    form.section(_("How often"), intro)
    if form.current("inputs__frequency__source") == "typed":
        per_year = Number(_("Damaged buildings"), unit=_("a year"), needed=True)
        form.row(inputs__frequency__source=_source(), inputs__frequency__per_year=per_year)
    else:
        form.row(inputs__frequency__source=_source())
        form.table(
            "inputs__archives",
            _("Archives"),
            _("The years for which each municipality's events were collected."),
            municipality=Text(_("Municipality"), headers=sections.ZONE_NAMES),
            first_year=WholeNumber(_("First year"), headers=("from", "von", "de")),
            last_year=WholeNumber(_("Last year"), headers=("to", "bis", "a")),
        )
    form.row(_("Fixed factor"), inputs__frequency__factor=Number(_("Value"), size="small"))
    sections.span(form, "inputs__frequency__factor_range", _("Range of factors"))


def _ratios(form: StudyLayout) -> None:
    form.section(_("How badly"))
    hint = _("The most that one building is thought to lose. The source takes CHF 1,000,000.")
    roof = Money(_("Roof"), hint, unit=CURRENCY, size="medium")
    form.row(inputs__ratios__source=_source(), inputs__ratios__roof=roof)
    if form.current("inputs__ratios__source") == "typed":
        form.row(
            inputs__ratios__total_loss_share=Percent(_("Total losses"), needed=True),
            inputs__ratios__shape=Number(_("Pareto shape"), needed=True),
            inputs__ratios__scale=Number(_("Pareto scale"), needed=True),
            inputs__ratios__sample_size=WholeNumber(_("Losses they rest on"), needed=True),
        )
    else:
        form.table(
            "inputs__prices",
            _("Price index"),
            _("For losses of another year than their building's valuation."),
            year=WholeNumber(_("Year"), headers=_YEAR_NAMES),
            index=Number(_("Index"), headers=("cpi", "lik", "ipc")),
        )


def _inputs(form: StudyLayout) -> None:
    hint = _("With values; their zone is the municipality.")
    sections.buildings(form, hint, needs_place=False, with_year=True)
    sections.susceptible(form, _("Optional. Without it, all buildings are at risk."))
    sections.zone_map(form, _("Map of municipalities"))
    if "inventory" in map(form.current, ("inputs__frequency__source", "inputs__ratios__source")):
        _events(form)
    _frequency(form)
    _ratios(form)
    form.section(_("What the ratio rests on"), _("All eight combinations are shown side by side."))
    labels = {"factor": _("Frequency"), "parameters": _("Loss ratios"), "roof": _("Roof")}
    fields = {key: Choice(labels[key], choices) for key, choices in _choices().items()}
    form.row(**under("inputs__combination", **fields))
    sections.terms_and_simulation(form, inputs__years=WholeNumber(_("Years to simulate")))


def _name(row: JsonDict, but: str = "") -> str:
    return " · ".join(names[row[key]] for key, names in _choices().items() if key != but)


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
    return DataTable.from_records(_("A year's loss under the eight combinations"), columns, rows)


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
        DataTable.from_records(_("Frequency by archive"), archives, details["archives"]),
        DataTable.from_records(_("Parameters of the loss ratio"), parameters, [details["ratios"]]),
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
