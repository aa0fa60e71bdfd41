"""road_rockfall"""

from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy

from riskweb.analyses.section import AnalysisSection
from riskweb.charts import base, curves
from riskweb.formatting import rate, significant
from riskweb.studies.kinds import blocks
from riskweb.studies.kinds.base import StudyUI, deaths_sentence, return_period, rough, situations
from riskweb.studies.layout import StudyLayout, small_numbers
from riskweb.ui import labels
from riskweb.ui.data_tables import Column, DataTable
from riskweb.ui.fields import Choice, Number, Percent, WholeNumber
from riskweb.ui.layout import under
from simulations.sampling.spreads import PARAMETERS
from simulations.validation.paths import JsonDict

_SHIFT = {"distribution": "uniform", "low": -0.5, "high": 0.5}
_START = {
    "frequency": {"source": "typed", "share": 1},
    "smallest_m3": 0.001,
    "largest_m3": 100_000,
    **{name: {"distribution": "uniform"} for name in ("vehicles_per_day", "speed_kmh")},
    **{name: {"distribution": "fixed"} for name in ("vehicle_length_m", "occupants")},
    "width_factor": {"distribution": "uniform", "low": 0.5, "high": 1.5},
    "impact_shift": _SHIFT,
    "lethality_shift": _SHIFT,
    "impact": {"linear": 0.18, "constant": 0.46, "least": 0.1},
    "lethality": {"square": 0.038, "linear": 0.152, "constant": 0.202},
    "years": 100_000,
}


def _spread(form: StudyLayout, key: str, title: str, unit: str = "") -> None:
    """A row with a choice of distribution, and the parameters that the choice has."""
    at = f"inputs__{key}"
    shape = form.current(f"{at}__distribution")
    shapes = {"fixed": _("Fixed"), "whole_numbers": _("Whole numbers"), **labels.DISTRIBUTIONS}
    centres = {"fixed": _("Value"), "normal": _("Mean"), "lognormal": _("Median")}
    names = {
        "low": _("Lowest"),
        "centre": centres.get(shape, _("Likeliest")),
        "high": _("Highest"),
        "deviation": _("Deviation of ln") if shape == "lognormal" else _("Deviation"),
    }
    units = {"deviation": ""} if shape == "lognormal" else {}
    fields = {
        name: Number(label, unit=units.get(name, unit), needed=True, size="small")
        for name, label in names.items()
        if name in PARAMETERS.get(shape, ())
    }
    choice = Choice(_("Distribution"), shapes, size="column", refreshes=True)
    form.row(title, **under(at, distribution=choice, **fields))
    form.cleared += [f"{at}__{name}" for name in names if name not in fields]


def _polynomial(form: StudyLayout, key: str, title: str) -> None:
    terms = {
        "square": _("Times x²"),
        "linear": _("Times x"),
        "constant": _("Plus"),
        "least": _("At least"),
    }
    form.row(title, **small_numbers(f"inputs__{key}", **terms))


def _inputs(form: StudyLayout) -> None:
    # xgettext: no-python-format
    blocks.frequency_section(form, _("100 % if these are the blocks that reach the road."))
    form.section(
        _("Traffic"), _("In both directions together. Each is drawn anew for every block.")
    )
    _spread(form, "vehicles_per_day", _("Vehicles"), _("a day"))
    _spread(form, "speed_kmh", _("Speed"), "km/h")
    _spread(form, "vehicle_length_m", _("Vehicle length"), "m")
    _spread(form, "occupants", _("Occupants"))
    intro = _(
        "Its width is the cube root of its volume, times the factor. The two "
        "probabilities follow x = log10(volume) + shift, and are at most 1. A new study "
        "starts with the values of Jaboyedoff et al. for a two-lane highway."
    )
    form.section(_("What a block does"), intro)
    _spread(form, "width_factor", _("Width factor"))
    _polynomial(form, "impact", _("Impact probability"))
    _spread(form, "impact_shift", _("Shift of x for impact"))
    _polynomial(form, "lethality", _("Lethality"))
    _spread(form, "lethality_shift", _("Shift of x for lethality"))
    form.section(_("Simulation"))
    form.row(
        inputs__smallest_m3=Number(
            _("Smallest block"), _("Smaller blocks are left out."), unit="m³"
        ),
        inputs__largest_m3=Number(_("Largest block"), unit="m³"),
        inputs__years=WholeNumber(_("Years to simulate")),
        seed=WholeNumber(_("Seed")),
    )
    form.table(
        "inputs__classes",
        _("Classes of volume"),
        _("Optional, for comparison. Leave the last one's upper limit empty."),
        up_to_m3=blocks.volume_column(_("Up to")),
        width_m=Number(_("Width"), unit="m", headers=("d",)),
        impact_probability=Percent(_("Impact probability"), headers=("pp",)),
        lethality=Percent(_("Lethality"), headers=("vulnerability",)),
    )


def _changes(form: StudyLayout) -> None:
    form.row(
        changes__stops_up_to_m3=Number(
            _("Stops blocks up to"), _("As a net or a ditch does."), unit="m³"
        ),
        changes__stopped_share=Percent(_("Share of them stopped")),
    )
    form.row(
        changes__speed_kmh=Number(
            _("Mean speed"), _("A lower one exposes for longer."), unit="km/h"
        ),
        changes__vehicles_per_day=Number(_("Mean traffic"), unit=_("a day")),
    )


def _years_listing(every: list[JsonDict]) -> DataTable:
    a_year = _("deaths a year")
    levels = {"p025": rate(0.025), "p50": _("Median"), "p95": "95 %", "p975": rate(0.975)}
    columns = {
        "name": Column(_("Situation")),
        "fatalities": Column(_("Mean"), "rough", a_year),
        "standard_error": Column(_("Sampling error"), "scientific"),
        "period": Column(_("One death in"), "rough", _("years")),
        **{key: Column(label, "rough", a_year) for key, label in levels.items()},
        "class_based_risk": Column(_("By classes"), "rough", a_year),
    }
    rows = (s | s["years"] | {"period": return_period(s["fatalities"])} for s in every)
    return DataTable.from_records(_("Simulated years"), columns, rows)


def _classes_listing(result: JsonDict) -> DataTable:
    columns = {
        "from_m3": Column(_("From"), "figure", "m³"),
        "up_to_m3": Column(_("Up to"), "figure", "m³"),
        "blocks_per_year": Column(_("Blocks"), "rough", _("a year")),
        "width_m": Column(_("Width"), "figure", "m"),
        "exposure": Column(_("Vehicles exposed"), "rough"),
        "impact_probability": Column(_("Impact probability"), "figure"),
        "lethality": Column(_("Lethality"), "figure"),
        "fatalities": Column(_("Deaths"), "rough", _("a year")),
    }
    rows = result["details"]["classes"]
    total = [_("Total"), *[None] * 6, result["summary"]["class_based_risk"]]
    return DataTable.from_records(_("Today's risk by classes"), columns, rows, total)


def _answer(result: JsonDict) -> AnalysisSection:
    details, summary, every = result["details"], result["summary"], situations(result)
    sentences = [
        deaths_sentence(summary["mean_annual_risk"]),
        _(
            "Half of the %(years)s simulated years stay below %(median)s, and one in twenty "
            "exceeds %(high)s."
        )
        % {
            "years": significant(details["years"]),
            "median": rough(summary["median_annual_risk"]),
            "high": rough(every[0]["years"]["p95"]),
        },
    ]
    exceedance = [
        (s["name"], s["exceedance"]["fatalities"], s["exceedance"]["probability"]) for s in every
    ]
    x, y = _("Expected deaths in a year"), _("Share of years with more")
    source = blocks.sources()[details["frequency"]["source"]]
    law = blocks.law_chart(
        [(_("Mean"), details["law"])], details["frequency"], details["frequency"]["share"]
    )
    charts = [
        (
            curves.chart(curves.lines(exceedance), x, y, log_y=True),
            _("How often a year's risk is exceeded"),
        ),
        (law, _("Blocks that reach the road")),
    ]
    if classes := details["classes"]:
        sentences.append(
            _("By classes it is %(deaths)s; the ratio rests on the simulation.")
            % {"deaths": rough(summary["class_based_risk"])}
        )
        names = [
            f"{significant(row['from_m3'])}–{significant(row['up_to_m3'])} m³"
            if row["up_to_m3"]
            else f"> {significant(row['from_m3'])} m³"
            for row in classes
        ]
        part = (_("Deaths"), [row["fatalities"] for row in classes], base.HUMAN)
        charts.append(
            (curves.bars(names, [part], _("Deaths a year")), _("Today's risk by classes"))
        )
    curve = DataTable(
        _("Exceedance curve"),
        [Column(y, "rough"), *(Column(s["name"], "rough", _("deaths a year")) for s in every)],
        list(zip(exceedance[0][2], *(s[1] for s in exceedance), strict=True))[::3],
    )
    return AnalysisSection(
        sentences,
        charts,
        [
            _years_listing(every),
            _classes_listing(result),
            blocks.parameter_listing([(source, details["frequency"])]),
            blocks.law_listing(details["law"]),
            curve,
        ],
        [
            _(
                "A block's risk is the number of vehicles within its width and one vehicle's "
                "length, times its impact probability, its lethality and the occupants. Traffic "
                "flows evenly, and blocks fall independently of it and of each other."
            ),
            _(
                "A year's figure is the deaths to be expected from the blocks of that year, not "
                "a count of deaths. Only direct hits count: running into fallen blocks, damage "
                "and closures do not."
            ),
        ],
    )


UI = StudyUI(
    gettext_lazy("Rockfall on a road"),
    gettext_lazy(
        "How many deaths does rockfall cause along a road, in a usual year and in a bad one?"
    ),
    "Jaboyedoff et al., “Introducing uncertainty in risk calculation along road using simple "
    "stochastic approach”",
    _START,
    _inputs,
    _changes,
    _answer,
)
