"""hail_event"""

from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy

from riskweb.analyses.section import AnalysisSection
from riskweb.charts import curves
from riskweb.formatting import significant
from riskweb.studies.kinds.base import StudyUI, rough
from riskweb.studies.kinds.portfolios import hail, losses, sections
from riskweb.studies.layout import CURRENCY, StudyLayout
from riskweb.ui.data_tables import Column, DataTable
from riskweb.ui.fields import Choice, Money, Number, Text, WholeNumber
from simulations.validation.paths import JsonDict

# Not a bare "id" or "no": in a list of claims, that is often the claim's own number.
_OBJECT_NAMES = (
    *("gebaude", "batiment", "edificio"),
    *("object id", "objekt id", "id objet", "id oggetto", "objekt nr", "objektnummer"),
    *("object", "objet", "objekt", "oggetto"),
)


def _vulnerability(form: StudyLayout) -> None:
    hail.vulnerability_section(form)
    choices = {
        "nothing": _("Nothing: all is typed"),
        "ratios": _("The loss ratio"),
        "all": _("The loss ratio and the slopes"),
    }
    form.row(inputs__fitted=Choice(_("Fitted to claims"), choices, size="wide", refreshes=True))
    if (fitted := form.current("inputs__fitted")) != "all":
        hail.slope_rows(form)
    if fitted == "nothing":
        hail.ratio_row(form)
        return
    ids = ("egid", *sections.BUILDING_NAMES, *_OBJECT_NAMES)
    form.table(
        "inputs__claims",
        _("Claims"),
        _("All of one storm's, by the buildings' ids, before any deductible or limit."),
        type="claims",
        building=Text(_("Building"), needed=True, headers=ids),
        loss=Money(
            _("Loss"), unit=CURRENCY, needed=True, headers=sections.LOSS_NAMES, is_summed=True
        ),
    )
    form.table(
        "inputs__claims_hail",
        _("The claims' hail"),
        _("Optional: the claims' storm, if it is another."),
        type="hail",
    )


def _inputs(form: StudyLayout) -> None:
    sections.buildings(form, _("With places and values, and with ids if there are claims."))
    sections.zone_map(form, _("Map of zones"))
    form.section(_("The storm"))
    form.table(
        "inputs__hail",
        _("Hailstone sizes"),
        _("A raster of the largest stones, in centimetres or millimetres."),
        type="hail",
    )
    hint = _("It turns the storm's loss into a yearly one.")
    form.row(inputs__return_period=Number(_("Return period"), hint, unit=_("years"), size="medium"))
    _vulnerability(form)
    sections.terms_and_simulation(form, inputs__runs=WholeNumber(_("Runs")))


def _shares(shares: JsonDict) -> tuple[losses.Chart, DataTable]:
    points, label = (
        list(zip(shares["size"], shares["observed"], strict=True)),
        _("Share of buildings damaged"),
    )
    traces = [
        curves.line(_("Fitted"), shares["size"], shares["fitted"]),
        curves.dots(_("Observed"), points),
    ]
    columns = {
        "size": Column(_("Mean size"), "rough", "cm"),
        "buildings": Column(_("Buildings"), "figure"),
        "observed": Column(_("Observed"), "percent"),
        "fitted": Column(_("Fitted"), "percent"),
    }
    rows = list(zip(*(shares[key] for key in columns), strict=True))
    return (curves.chart(traces, _("Hailstone size, cm"), label), label), DataTable(
        label, list(columns.values()), rows
    )


def _answer(result: JsonDict) -> AnalysisSection:
    details, (event,) = result["details"], result["details"]["events"]
    figures = {key: losses.money(result, event["loss"][key]) for key in ("mean", "p05", "p95")}
    figures |= {
        "count": significant(details["exposure"]["under_hail"]),
        "damaged": rough(event["damaged"]["mean"]),
    }
    sentences = [
        _(
            "Of %(count)s buildings under hail, the storm damages %(damaged)s on average. It "
            "costs %(mean)s, and between %(p05)s and %(p95)s in nine runs of ten."
        )
        % figures
    ]
    labels = {"loss": _("Loss, %(currency)s") % result, "damaged": _("Damaged buildings")}
    charts = [
        (
            losses.spread_chart([(_("Today"), event["loss"])], labels["loss"]),
            _("What the storm costs"),
        ),
        *losses.map_charts(result),
        losses.exceedance(result, _("Loss from such a storm by return period")),
    ]
    listings = [
        losses.spread_listing(
            _("The storm today"), [(label, event[key]) for key, label in labels.items()]
        ),
        losses.tail_listing(result, _("Loss from such a storm at return periods")),
        hail.parameter_listing(result),
        losses.means_listing(result),
        losses.zone_listing(result),
        losses.curve_listing(result, _("Exceedance curve")),
    ]
    if fit := details["fit"]:
        counts = {
            "count": significant(fit["claims"]),
            "amount": losses.money(result, fit["claimed"]),
        }
        sentences.append(
            _("The fit rests on the claims of %(count)s buildings, for %(amount)s.") % counts
        )
        chart, listing = _shares(fit["shares"])
        charts += [chart, losses.ratio_chart(fit["ratios"])]
        listings += [listing, losses.ratio_listing(fit["ratios"])]
    note = _(
        "The yearly risk is this one storm's loss over its return period; other storms count for "
        "nothing. Slopes are drawn once a run, and cells are then independent. Fitted values are "
        "taken as certain, which narrows the spread."
    )
    return AnalysisSection(
        sentences, charts, listings, [note, losses.own_period_note(), *losses.notes()]
    )


UI = StudyUI(
    gettext_lazy("One hailstorm"),
    gettext_lazy("What does a storm cost, going by its map of hailstone sizes and by past claims?"),
    hail.SOURCE,
    hail.START | {"fitted": "all"},
    _inputs,
    sections.changes,
    _answer,
    counts_deaths=False,
)
