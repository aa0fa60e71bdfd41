"""landslide_event"""

from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy

from riskweb.analyses.section import AnalysisSection
from riskweb.formatting import significant
from riskweb.studies.kinds.base import StudyUI, rough
from riskweb.studies.kinds.portfolios import losses, sections
from riskweb.studies.layout import CURRENCY, StudyLayout
from riskweb.ui.data_tables import Column, DataTable
from riskweb.ui.fields import Choice, Money, Number, Text, WholeNumber
from riskweb.ui.layout import under
from simulations.portfolios.landslides.inputs import MAX_MAPS
from simulations.validation.paths import JsonDict

_LIMITS_MM = (100, 130, 160, 190, 220)
_TABLE_8_1 = {
    "LF": ((0.149, 0.666), (0.255, 0.685), (0.127, 1.57), (0.139, 2.962), (0.108, 8.846)),
    "CF": ((0, 0), (0.118, 0.012), (0.052, 1.195), (0.279, 0.775), (0.118, 0.012)),
    "FLMC": ((0.112, 0.643), (0.144, 1.245), (0.159, 2.421), (0.242, 3.077), (0.29, 5.133)),
    "MM": ((0.042, 1.148), (0.059, 3.632), (0.193, 5.798), (0.282, 6.835), (0.566, 4.653)),
}
_START = sections.START | {
    "law": "typed",
    "classes": [{"from_mm": mm} for mm in _LIMITS_MM],
    "laws": [
        {"lithology": name, "from_mm": mm, "alpha": alpha, "beta": beta}
        for name, laws in _TABLE_8_1.items()
        for mm, (alpha, beta) in zip(_LIMITS_MM, laws, strict=True)
    ],
    "reach_m": 100,
    "mean_cost": 7211,
}
_LITHOLOGY_NAMES = (
    *("lithology", "lithologie", "litologia", "litho", "geology", "geologie", "geologia", "unit"),
    *("formation", "name", "code"),
)


def _rainfalls(form: StudyLayout) -> None:
    intro = _(
        "The first map sets the square kilometres. Each stands for all rainfalls up to the next "
        "rarer one."
    )
    form.section(_("Rain"), intro)
    given = len(form.current("inputs__rainfalls") or ())
    for at in range(min(given + 1, MAX_MAPS)):
        name, title = f"inputs__rainfalls__{at}", _("Rainfall %(number)s") % {"number": at + 1}
        needed = at < max(given, 1)
        form.table(
            f"{name}__rain",
            title,
            _("A raster, in millimetres.") if needed else _("Optional: a further rainfall."),
            key=f"rain-{at + 1}",
            type="rainfall",
        )
        label = _("Return period of rainfall %(number)s") % {"number": at + 1}
        period = Number(label, unit=_("years"), needed=needed, size="medium")
        form.row(**under(name, return_period=period))
        form.optional.append(name)


def _laws(form: StudyLayout) -> None:
    form.section(_("Landslides in a square kilometre"))
    choices = {
        "typed": _("Typed gamma laws"),
        "fitted_gamma": _("Gamma laws fitted to an inventory"),
        "empirical": _("An inventory's own distribution"),
    }
    form.row(inputs__law=Choice(_("Taken from"), choices, size="wide", refreshes=True))
    form.table(
        "inputs__classes",
        _("Classes of rain"),
        _("A further one lies below the lowest."),
        from_mm=Number(_("From"), unit="mm"),
    )
    if form.current("inputs__law") == "typed":
        form.table(
            "inputs__laws",
            _("Laws"),
            _(
                "A new study starts with the source's, for six days of rain in August 2005: "
                "limestone (LF), crystalline rock (CF), flysch, loose material, marl and claystone "
                "(FLMC), and molasse and moraine (MM)."
            ),
            lithology=Text(_("Lithology")),
            from_mm=Number(_("From"), unit="mm"),
            alpha=Number("α"),
            beta=Number("β"),
        )
        return
    form.table(
        "inputs__inventory",
        _("Inventory"),
        _("One point for each landslide. It must be complete wherever its rain has data."),
        type="points",
        x=Number(_("East"), needed=True),
        y=Number(_("North"), needed=True),
    )
    form.table(
        "inputs__inventory_rain",
        _("The inventory's rain"),
        _("Optional: what set them off, if that is not the first rainfall."),
        type="rainfall",
    )


def _inputs(form: StudyLayout) -> None:
    sections.buildings(form, _("Footprints, or points. Values are not used."), by_footprint=True)
    form.table(
        "inputs__lithology",
        _("Lithology"),
        _("Polygons named as the laws are. Elsewhere nothing slides."),
        type="areas",
        name=Text(_("Lithology"), needed=True, headers=_LITHOLOGY_NAMES),
    )
    sections.susceptible(form, _("Optional. A cell's landslides start there, if it has any."))
    sections.zone_map(form, _("Map of zones"))
    _rainfalls(form)
    _laws(form)
    intro = _("A new study starts with the source's values; its cost is in francs of 2005.")
    form.section(_("Hits"), intro)
    form.row(
        inputs__reach_m=Number(_("Reach"), _("A landslide this near hits a building."), unit="m"),
        inputs__mean_cost=Money(_("Mean cost of a hit"), unit=CURRENCY),
    )
    sections.terms_and_simulation(form, inputs__runs=WholeNumber(_("Runs")))


def _answer(result: JsonDict) -> AnalysisSection:
    details, first = result["details"], result["details"]["events"][0]
    events = [
        (_("%(years)s years") % {"years": significant(event["return_period"])}, event)
        for event in details["events"]
    ]
    figures = {key: rough(first[key]["mean"]) for key in ("landslides", "hits")}
    figures |= {key: losses.money(result, first["loss"][key]) for key in ("mean", "p05", "p95")}
    sentences = [
        _(
            "The rainfall of %(period)s sets off %(landslides)s landslides on average, of which "
            "%(hits)s hit a building. It costs %(mean)s, and between %(p05)s and %(p95)s in nine "
            "runs of ten."
        )
        % (figures | {"period": events[0][0]})
    ]
    if inventory := details["inventory"]:
        counts = {key: rough(count) for key, count in inventory.items()}
        sentences.append(
            _("For the inventory's %(observed)s landslides, the laws give %(modelled)s.") % counts
        )
    labels = {
        "loss": _("Cost, %(currency)s") % result,
        "landslides": _("Landslides"),
        "hits": _("Hits"),
    }
    spreads = [
        (
            losses.spread_chart([(name, event[key]) for name, event in events], label),
            _("Each rainfall today: %(what)s") % {"what": label},
        )
        for key, label in labels.items()
    ]
    laws = {
        "lithology": Column(_("Lithology")),
        "from_mm": Column(_("From"), "figure", "mm"),
        **({"km2": Column(_("Rests on"), "rough", "km²")} if inventory else {}),
        "alpha": Column("α", "rough"),
        "beta": Column("β", "rough"),
        "mean": Column(_("Landslides"), "rough", _("per km²")),
    }
    return AnalysisSection(
        sentences,
        [
            losses.exceedance(result, _("A rainfall's cost by return period")),
            *losses.map_charts(result),
            *spreads,
        ],
        [
            losses.spread_listing(
                _("Each rainfall today"),
                [
                    (f"{name}: {label}", event[key])
                    for name, event in events
                    for key, label in labels.items()
                ],
            ),
            losses.tail_listing(result, _("A rainfall's cost at return periods")),
            losses.means_listing(result),
            DataTable.from_records(_("Laws"), laws, details["laws"]),
            losses.curve_listing(result, _("Exceedance curve")),
        ],
        [
            _(
                "Cells are independent of each other, and a hit's cost does not hang on the "
                "building. So the spread is narrower than in nature. The source's model falls "
                "short of its own event, with 1,666 hits against 2,260."
            ),
            _(
                "Rain that is more frequent than the most frequent map costs nothing here, and "
                "rarer rain than the rarest costs no more. A variant for some buildings changes "
                "only the hits that are near no other."
            ),
            losses.own_period_note(),
            *losses.notes(),
        ],
    )


UI = StudyUI(
    gettext_lazy("Landslides after heavy rain"),
    gettext_lazy(
        "How many shallow landslides does a rainfall set off, and what do their hits cost?"
    ),
    sections.source(8),
    _START,
    _inputs,
    sections.changes,
    _answer,
    counts_deaths=False,
)
