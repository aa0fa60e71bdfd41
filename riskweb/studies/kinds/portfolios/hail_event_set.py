"""hail_event_set"""

from collections.abc import Sequence

from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy

from riskweb.analyses.section import AnalysisSection
from riskweb.charts import curves
from riskweb.formatting import significant
from riskweb.studies.kinds.base import StudyUI, rough
from riskweb.studies.kinds.portfolios import hail, losses, sections
from riskweb.studies.layout import StudyLayout, small_numbers
from riskweb.ui.data_tables import Column, DataTable
from riskweb.ui.fields import Choice, WholeNumber
from simulations.portfolios.hail.event_set.inputs import MAX_RADAR_MAPS
from simulations.validation.paths import JsonDict

_STORMS = {
    "length_km": {"low": 1, "high": 100},
    "elongation": {"low": 2, "high": 10},
    "angle": 45,
    "angle_deviation": 20,
    "height_cm": {"low": 1.00264, "high": 1.2533},
    "test_size_cm": {"low": 0.5, "high": 0.5},
    "cell_elongation": {"low": 1, "high": 3},
    "cell_angle_deviation": 10,
    "narrowest_m": 500,
    "extra_width_m": 3025,
    "widest_m": 1000,
}
"""Tables 9.6 and 9.7. The source leaves the test size open, so it is that of its reference."""
_AT = "inputs__storms"
_ZONES_CHARTED = 4


def _storms(form: StudyLayout) -> None:
    intro = _(
        "A storm is an ellipse full of hail cells. It is kept as often as the hazard map has its "
        "test size. That size and the mean peak rise from the smallest storm to the largest. A "
        "new study starts with the source's values."
    )
    form.section(_("Storms"), intro)
    sections.span(form, f"{_AT}__length_km", _("Storm's length"), "km")
    sections.span(form, f"{_AT}__elongation", _("Length over width"))
    angles = small_numbers(_AT, "°", angle=_("Mean"), angle_deviation=_("Deviation"))
    form.row(_("Direction from east"), **angles)
    sections.span(form, f"{_AT}__test_size_cm", _("Test size"), "cm")
    sections.span(form, f"{_AT}__height_cm", _("Cells' mean peak"), "cm")
    widths = small_numbers(
        _AT, "m", narrowest_m=_("Lowest"), extra_width_m=_("Mean added"), widest_m=_("Highest")
    )
    form.row(_("Cell's width"), **widths)
    sections.span(form, f"{_AT}__cell_elongation", _("Cell's length over width"))
    form.row(_("Cell's direction"), **small_numbers(_AT, "°", cell_angle_deviation=_("Deviation")))


def _radar(form: StudyLayout) -> None:
    intro = _(
        "Optional rasters of past storms' hailstone sizes. Their fit replaces the mean direction, "
        "the mean peak and the mean added width above."
    )
    form.section(_("Radar maps"), intro)
    for at in range(min(len(form.current("inputs__radar") or ()) + 1, MAX_RADAR_MAPS)):
        form.table(
            f"inputs__radar__{at}__hail",
            _("Radar map %(number)s") % {"number": at + 1},
            key=f"radar-{at + 1}",
            type="hail",
        )
    hint = _("A wider one finds fewer hail cells.")
    form.row(
        inputs__smoothing=WholeNumber(_("Smoothing window"), hint, unit=_("cells"), size="medium")
    )


def _inputs(form: StudyLayout) -> None:
    hail.zoned_sections(form)
    _storms(form)
    _radar(form)
    choices = {
        "matched": _("Sizes matched to each zone's law"),
        "scaled": _("Frequencies scaled, as in the source"),
    }
    sections.terms_and_simulation(
        form,
        inputs__calibration=Choice(_("Calibration"), choices, size="wide"),
        inputs__events=WholeNumber(_("Storms")),
    )


def _years(situation: JsonDict) -> JsonDict:
    return situation["years"]


def _law_chart(laws: Sequence[JsonDict]) -> losses.Chart:
    traces = []
    for law, style in zip(laws, curves.styles(_ZONES_CHARTED), strict=False):
        points = list(zip(law["sizes"], law["simulated"], strict=True))
        traces += [
            curves.line(law["zone"], law["sizes"], law["frequency"], style),
            curves.dots(law["zone"], points, colour=style.colour) | {"showlegend": False},
        ]
    figure = curves.chart(
        traces, _("Hailstone size, cm"), _("Times a year on one place"), log_y=True
    )
    return figure, _("The hazard map (lines) and the storms (dots)")


def _law_listing(details: JsonDict) -> DataTable:
    columns = {
        "zone": Column(_("Zone")),
        "n0": Column("n₀", "figure", _("a year")),
        "simulated_n0": Column(_("The storms' n₀"), "rough", _("a year")),
        "decay": Column("λ", "figure", _("per cm")),
        "simulated_decay": Column(_("The storms' λ"), "rough", _("per cm")),
    }
    rows = details["laws"]
    if before := details["unmatched_decays"]:
        columns["before"] = Column(_("λ before matching"), "rough", _("per cm"))
        rows = [row | {"before": decay} for row, decay in zip(rows, before, strict=True)]
    return DataTable.from_records(_("The hazard map and the storms"), columns, rows)


def _radar_listings(details: JsonDict) -> list[DataTable]:
    number = {"map": Column(_("Radar map"), "figure")}
    fits = number | {
        "count": Column(_("Hail cells"), "figure"),
        "error_cm": Column(_("Typical error"), "rough", "cm"),
        "explained": Column(_("Explained"), "percent"),
    }
    cells = {
        "x": Column(_("East"), "rough", "m"),
        "y": Column(_("North"), "rough", "m"),
        "height_cm": Column(_("Peak"), "rough", "cm"),
        "width_m": Column(_("Width"), "rough", "m"),
        "elongation": Column(_("Length over width"), "rough"),
        "angle": Column(_("Direction from east"), "rough", "°"),
    }
    maps = list(enumerate(details["radar"], start=1))
    rows = [
        [at, *row]
        for at, fit in maps
        for row in zip(*(fit["gaussians"][key] for key in cells), strict=True)
    ]
    return [
        DataTable.from_records(
            _("Fits to the radar maps"), fits, [fit | {"map": at} for at, fit in maps]
        ),
        DataTable(_("Fitted hail cells"), list((number | cells).values()), rows),
    ]


def _answer(result: JsonDict) -> AnalysisSection:
    details, storms = result["details"], result["details"]["storms"]
    years = details["event_count"] / result["summary"]["storms_per_year"]
    sentences = [
        hail.yearly_sentence(result),
        *losses.year_sentence(result, _years),
        _("The %(count)s storms stand for %(years)s years.")
        % {"count": significant(details["event_count"]), "years": rough(years)},
    ]
    notes = [
        _(
            "Storms are independent of each other, each has slopes of its own, and buildings are "
            "repaired between them. Stones under 0.5 cm do no damage. The hazard map fixes the "
            "mean loss; the bad years also hang on how large the storms are."
        ),
        *losses.notes(is_exact=False),
    ]
    if details["radar"]:
        fitted = {
            "angle": storms["angle"],
            "peak": storms["height_cm"]["high"],
            "width": storms["extra_width_m"],
        }
        text = _(
            "The radar maps give a direction of %(angle)s°, a mean peak of %(peak)s cm and an "
            "added width of %(width)s m."
        )
        notes.insert(1, text % {key: rough(value) for key, value in fitted.items()})
    return AnalysisSection(
        sentences,
        [
            losses.exceedance(result, _("A year's loss by return period"), _years),
            losses.exceedance(result, _("One storm's loss by return period")),
            _law_chart(details["laws"]),
            *losses.map_charts(result),
        ],
        [
            losses.tail_listing(result, _("A year's loss at return periods"), _years),
            _law_listing(details),
            losses.tail_listing(result, _("One storm's loss at return periods")),
            losses.means_listing(result, is_exact=False),
            losses.zone_listing(result),
            *_radar_listings(details),
            losses.curve_listing(result, _("Exceedance curve of years"), _years),
            losses.curve_listing(result, _("Exceedance curve of storms")),
        ],
        notes,
    )


UI = StudyUI(
    gettext_lazy("A set of hailstorms"),
    gettext_lazy(
        "What do a bad storm and a bad year cost, going by thousands of generated storms?"
    ),
    hail.SOURCE,
    hail.START | {"storms": _STORMS, "calibration": "matched"},
    _inputs,
    sections.changes,
    _answer,
    counts_deaths=False,
)
