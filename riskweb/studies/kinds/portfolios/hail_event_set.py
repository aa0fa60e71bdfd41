"""hail_event_set"""

from collections.abc import Sequence

from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy

from riskweb.analyses.section import AnalysisSection
from riskweb.charts import curves
from riskweb.formatting import significant
from riskweb.studies.kinds.base import StudyUI, rough
from riskweb.studies.kinds.portfolios import hail, losses, sections
from riskweb.studies.layout import (
    FieldRow,
    FieldSpec,
    SectionPart,
    SectionSpec,
    TableSpec,
    ValueGetter,
)
from riskweb.ui.data_tables import Column, DataTable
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
_AT = "inputs.storms"
_ZONES_CHARTED = 4


def _storms() -> SectionSpec:
    def line(title: str, unit: str, **labels: str) -> FieldRow:
        return FieldRow(
            [FieldSpec(f"{_AT}.{key}", label, unit, size="small") for key, label in labels.items()],
            title,
        )

    parts = [
        sections.span(f"{_AT}.length_km", _("Storm's length"), "km"),
        sections.span(f"{_AT}.elongation", _("Length over width")),
        line(_("Direction from east"), "°", angle=_("Mean"), angle_deviation=_("Deviation")),
        sections.span(f"{_AT}.test_size_cm", _("Test size"), "cm"),
        sections.span(f"{_AT}.height_cm", _("Cells' mean peak"), "cm"),
        line(
            _("Cell's width"),
            "m",
            narrowest_m=_("Lowest"),
            extra_width_m=_("Mean added"),
            widest_m=_("Highest"),
        ),
        sections.span(f"{_AT}.cell_elongation", _("Cell's length over width")),
        line(_("Cell's direction"), "°", cell_angle_deviation=_("Deviation")),
    ]
    intro = _(
        "A storm is an ellipse full of hail cells. It is kept as often as the hazard map has its "
        "test size. That size and the mean peak rise from the smallest storm to the largest. A "
        "new study starts with the source's values."
    )
    return SectionSpec(_("Storms"), parts, intro)


def _radar(now: ValueGetter) -> SectionSpec:
    parts: list[SectionPart] = []
    for at in range(min(len(now("inputs.radar") or ()) + 1, MAX_RADAR_MAPS)):
        title = _("Radar map %(number)s") % {"number": at + 1}
        parts.append(
            TableSpec(f"radar-{at + 1}", f"inputs.radar.{at}.hail", title, "", [], sort="hail")
        )
    window = FieldSpec(
        "inputs.smoothing",
        _("Smoothing window"),
        _("cells"),
        _("A wider one finds fewer hail cells."),
        "whole",
        size="medium",
    )
    intro = _(
        "Optional rasters of past storms' hailstone sizes. Their fit replaces the mean direction, "
        "the mean peak and the mean added width above."
    )
    return SectionSpec(_("Radar maps"), [*parts, FieldRow([window])], intro)


def _inputs(now: ValueGetter) -> Sequence[SectionSpec]:
    choices = {
        "matched": _("Sizes matched to each zone's law"),
        "scaled": _("Frequencies scaled, as in the source"),
    }
    return [
        *hail.zoned_sections(),
        _storms(),
        _radar(now),
        sections.terms(),
        sections.simulation(
            FieldSpec("inputs.calibration", _("Calibration"), choices=choices, size="wide"),
            FieldSpec("inputs.events", _("Storms"), holds="whole"),
        ),
    ]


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
    return losses.data_table(_("The hazard map and the storms"), columns, rows)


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
        for at, own in maps
        for row in zip(*(own["gaussians"][key] for key in cells), strict=True)
    ]
    return [
        losses.data_table(
            _("Fits to the radar maps"), fits, [own | {"map": at} for at, own in maps]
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
        notes.insert(1, text % {key: rough(own) for key, own in fitted.items()})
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
