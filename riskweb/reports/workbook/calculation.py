"""The step rule in formulas: a row for each object, scenario and intensity class reached."""

from collections.abc import Iterator
from dataclasses import dataclass
from itertools import accumulate, groupby
from math import isnan
from typing import Any

import numpy as np
from django.utils.translation import gettext as _

from riskweb.reports.report_data import ReportData
from riskweb.reports.workbook.bulk_rows import FIRST_ROW, Formula
from riskweb.reports.workbook.input_sheets import VALUE_OF_LIFE, InputSheets
from riskweb.reports.workbook.sheets import Address
from riskweb.ui import labels
from riskweb.ui.data_tables import Column, field
from simulations.site.risk.consequences import CONSEQUENCE_TYPES, HazardImpact
from simulations.site.risk.integration import band_frequencies
from simulations.site.risk.model import Situation
from simulations.site.risk.traffic import METRES_A_DAY_PER_KMH, PERSON_BUFFER_M
from simulations.site.schema.choices import CLASSES, MAIN_CLASSES, TableName
from simulations.site.schema.project import Protection, SiteObject, Traffic

RISKS = ("material", "human", "individual_risk")

_CLASS_FORMULAS = {
    "very_low": "{low}/2",
    "low": "{low}",
    "low_medium": "({low}+{medium})/2",
    "medium": "{medium}",
    "medium_high": "({medium}+{high})/2",
    "high": "{high}",
    "very_high": "({high}+MIN(1,2*{high}))/2",
}
_LENGTH_AT_RISK = {
    "vehicle_length": "{vehicle_length_m}",
    "event_width": "{width}",
    "both": "({width}+{vehicle_length_m})",
    "side_and_front": (
        "({width}+{vehicle_length_m}+({event_length_m}+{vehicle_width_m})*{speed_kmh}"
        "/{event_speed_kmh})"
    ),
}
_DAY, _BUFFER = METRES_A_DAY_PER_KMH, f"{PERSON_BUFFER_M:g}"


class _Figures:
    """The engine's figures for each part of one hazard's impact, which the formulas must give."""

    def __init__(self, impact: HazardImpact, number: int, first_scenario: int, fails: bool) -> None:
        self.fails, self.chances = fails, impact.chance.tolist()
        self.hazard, self.number, self.first_scenario = impact.hazard, number, first_scenario
        self.periods = [scenario.return_period for scenario in self.hazard.sorted_scenarios]
        self.bands = band_frequencies(impact.frequency).tolist()
        self.intensities = {
            name: column.tolist() for name, column in vars(impact.intensities).items()
        }
        self.probability = impact.spatial_probability.tolist()
        self.per_event = {kind: impact.per_part(kind).tolist() for kind in CONSEQUENCE_TYPES}
        self.tables = {
            "vulnerability": impact.table_value("material").tolist(),
            "lethality": impact.table_value("fatalities").tolist(),
        }
        parts, *columns = (column.tolist() for column in impact.hits)
        self.hits = dict(zip(parts, zip(*columns, strict=True), strict=True))


@dataclass
class _Part:
    """One row of the sheet: an intensity class of one object in one scenario."""

    figures: _Figures
    index: int
    object: int
    unprotected: SiteObject
    protection: Protection | None
    rows_of_route: range

    def __getitem__(self, name: str) -> Any:
        return self.figures.intensities[name][self.index]


class Calculation:
    """The sheet that calculates every risk in formulas.

    `by_object` fills as `rows` is read: by situation and object, the range of its rows and the sums
    of its `RISKS`.
    """

    def __init__(self, report_data: ReportData, sheets: InputSheets) -> None:
        self._model, self._project, self._sheets = (
            report_data.model,
            report_data.project_data,
            sheets,
        )
        self._types = {entry.id: entry for entry in self._project.object_types}
        self._names = [row["name"] for row in report_data.tables.situations()]
        self._classes = [str(labels.CLASSES[name]) for name in CLASSES]
        impacts = [o for s in self._model.situations for e in s.impacts for o in e.outcomes]
        self._may_fail = any(impact.on_failure for impact in impacts)
        self.size = sum(impact.slot.size for impact in impacts)
        self.columns = _columns(
            report_data, any(e.hits.parts.size for e in impacts), self._may_fail
        )
        self.address = Address(_("Calculation"), self.columns)
        self.by_object: dict[tuple[int, int], tuple[range, np.ndarray]] = {}

    def rows(self) -> Iterator[list[Any]]:
        number = 0
        for index, situation in enumerate(self._model.situations):
            for part in self._parts(situation, number):
                cells = self._cells(part, number) | {"variant": self._names[index]}
                risks = np.array([getattr(cells.get(key), "value", 0.0) for key in RISKS])
                rows, sums = self.by_object.get((index, part.object), (range(number, number), 0))
                self.by_object[index, part.object] = range(rows.start, number + 1), sums + risks
                number += 1
                yield [cells.get(column.key) for column in self.columns]

    def _parts(self, situation: Situation, first_row: int) -> Iterator[_Part]:
        """The situation's parts, ordered so that an object's rows, or a route's, are one range."""
        routes, variant = self._model.routes.tolist(), situation.variant
        changes = {(p.object, p.process): p for p in (variant.protections if variant else ())}
        starts = accumulate((len(hazard.scenarios) for hazard in self._project.hazards), initial=0)
        hazards = [
            _Figures(outcome, number, start, outcome is impact.on_failure)
            for number, (impact, start) in enumerate(zip(situation.impacts, starts, strict=False))
            for outcome in impact.outcomes
        ]
        order = sorted(
            (routes[item], item, number, index)
            for number, figures in enumerate(hazards)
            for index, item in enumerate(figures.intensities["object"])
        )
        for _route, members in groupby(order, key=lambda entry: entry[0]):
            entries = list(members)
            rows = range(first_row, first_row := first_row + len(entries))
            for _route, item, hazard, index in entries:
                unprotected, figures = self._project.objects[item], hazards[hazard]
                protection = (
                    None if figures.fails else changes.get((unprotected.id, figures.hazard.process))
                )
                yield _Part(figures, index, item, unprotected, protection, rows)

    def _cells(self, part: _Part, number: int) -> dict[str, Any]:
        figures, sheets = part.figures, self._sheets
        at = {key: f"{letter}{number + FIRST_ROW}" for key, letter in self.address.letters.items()}
        item = part.protection.applied_to(part.unprotected) if part.protection else part.unprotected
        scenario, band = figures.first_scenario + part["scenario"], figures.bands[part["scenario"]]
        chance = figures.chances[part["scenario"]]
        often, share = band * chance, "*" + at["chance"] if self._may_fail else ""
        event = {kind: figures.per_event[kind][part.index] for kind in CONSEQUENCE_TYPES}

        def formula(text: str, value: float) -> Formula:
            return Formula(text.format_map(at), value)

        def given(key: str, value: float) -> Any:
            """A reference to the object's value, or else the number that the variant sets."""
            is_changed = getattr(part.protection, key, None) is not None
            return value if is_changed else Formula(sheets.objects.cell(key, part.object), value)

        probability: Any = figures.probability[part.index]
        if isnan(part["spatial_probability"]) and isnan(part["event_width_m"]):
            probability = Formula(
                sheets.scenarios.cell("spatial_probability", scenario), probability
            )
        cells = {
            "object": item.id,
            "hazard": figures.hazard.label,
            "return_period": figures.periods[part["scenario"]],
            "intensity": self._classes[part["intensity_class"]],
            "magnitude": None if isnan(part["magnitude"]) else part["magnitude"],
            "spatial_probability": probability,
            "extent": part["amount"],
            "value": given("value", item.value or item.unit_value or 0.0),
            "vulnerability": self._table(part, "vulnerability", at["magnitude"]),
            "damage": formula(
                "{spatial_probability}*{extent}*{value}*N({vulnerability})", event["material"]
            ),
            "outcome": _("fails") if figures.fails else _("holds") if chance < 1 else None,
            "chance": chance,
            "band": Formula(sheets.scenarios.cell("band", scenario) + share, often),
            "material": formula("{band}*{damage}", often * event["material"]),
        }
        if item.route is not None or item.traffic:
            struck = figures.probability[part.index] * part["amount"]
            # An event in which the variant fails has a width of its own.
            cells["scenario"] = -(scenario + 1) if figures.fails else scenario + 1
            cells["struck"] = formula("{spatial_probability}*{extent}", struck)
        if item.traffic:
            texts, more = self._traffic(part, item.traffic, at)
        elif item.presence and (item.value is not None or item.size_m2):
            size = f"/{sheets.objects.cell('size_m2', part.object)}" if item.value is None else ""
            person = "{spatial_probability}*{extent}" + size + "*{presence}*N({lethality})"
            texts = (person, "{person}*{occupants}")
            more = {key: given(key, getattr(item, key)) for key in ("presence", "occupants")}
        else:
            return cells
        life = self._project.settings.value_of_life
        return (
            cells
            | more
            | {
                "lethality": self._table(part, "lethality", at["magnitude"]),
                "person": formula(texts[0], event["individual_risk"]),
                "deaths": formula(texts[1], event["fatalities"]),
                "human": formula(
                    "{band}*{deaths}*" + VALUE_OF_LIFE, often * event["fatalities"] * life
                ),
                "individual_risk": formula("{band}*{person}", often * event["individual_risk"]),
            }
        )

    def _table(self, part: _Part, name: TableName, magnitude: str) -> Any:
        """The cell for a part's vulnerability or lethality."""
        object_type, process = self._types[part.unprotected.type], part.figures.hazard.process
        table, value = (
            object_type.table_under(part.protection, name, process),
            part.figures.tables[name][part.index],
        )
        if table is None:
            return _("not assessed") if object_type.skips(name, process) else None
        if table.curve:
            points = np.array(table.curve)
            below = np.searchsorted(points[1:-1, 0], part["magnitude"])
            (x0, y0), (x1, y1) = points[below : below + 2].tolist()
            share = f"MAX(0,MIN(1,({magnitude}-{x0!r})/({x1!r}-{x0!r})))"
            return Formula(f"{y0!r}+({y1!r}-{y0!r})*{share}".upper(), value)
        if part.protection and part.protection.table(name):
            return value
        row = self._sheets.table_row[object_type.id, name, process]
        class_values = {level: self._sheets.types.cell(level, row) for level in MAIN_CLASSES}
        return Formula(
            _CLASS_FORMULAS[CLASSES[part["intensity_class"]]].format_map(class_values), value
        )

    def _traffic(
        self, part: _Part, traffic: Traffic, at: dict[str, str]
    ) -> tuple[tuple[str, str], dict[str, Formula]]:
        """The formulas for one person and for all deaths, and the cells that they need."""
        sheets, changed = self._sheets, part.protection and part.protection.traffic
        flow = {
            key: repr(value).upper()
            if getattr(changed, key, None) is not None or part.object not in sheets.traffic_row
            else sheets.traffic.cell(key, sheets.traffic_row[part.object])
            for key, value in traffic
            if key != "impact_method"
        }
        flow |= {
            key: sheets.hazards.cell(key, part.figures.number)
            for key in ("event_length_m", "event_speed_kmh")
        }
        first, last = (row + FIRST_ROW for row in (part.rows_of_route[0], part.rows_of_route[-1]))
        scenarios, struck = (
            f"{letter}${first}:{letter}${last}"
            for letter in map(self.address.letters.get, ("scenario", "struck"))
        )
        method, per_day = traffic.impact_method, f"/({_DAY}*{{speed_kmh}})"
        vehicles = "{vehicles_per_day}*" + _LENGTH_AT_RISK[method] + per_day
        hit = f"*MIN(1,({{width}}+{_BUFFER})/{{vehicle_length_m}})"
        width, share, vehicles_hit, persons, _exposure = part.figures.hits[part.index]
        formulas = {
            "width": (f"SUMIF({scenarios},{{scenario}},{struck})", width),
            "share": ("IF({width}>0,{struck}/{width},0)", share),
            "vehicles": (
                f"MIN(1,{vehicles})" if method == "side_and_front" else vehicles,
                vehicles_hit,
            ),
            "persons": (
                "{persons_per_vehicle}" + ("" if method == "event_width" else hit),
                persons,
            ),
        }
        person = f"{{share}}*{{passages_per_day}}*({{width}}+{_BUFFER}){per_day}*N({{lethality}})"
        cells = {
            key: Formula(text.format_map(at | flow), value)
            for key, (text, value) in formulas.items()
        }
        return (person.format_map(at | flow), "{share}*{vehicles}*{persons}*N({lethality})"), cells


def risk_columns(report_data: ReportData) -> list[Column]:
    """The columns for `RISKS`."""
    return [
        Column(_("Material risk"), "cents", report_data.tables.money, "material"),
        Column(_("Human risk"), "cents", report_data.tables.money, "human"),
        Column(_("Individual risk"), "scientific", _("a year"), "individual_risk"),
    ]


def _columns(report_data: ReportData, has_traffic: bool, may_fail: bool) -> list[Column]:
    currency, routes = (
        report_data.project_data.currency,
        any(o.route for o in report_data.project_data.objects),
    )
    traffic = [
        Column(_("Scenario number"), "figure", key="scenario"),
        Column(_("Width hit"), "figure", "m", "struck"),
        Column(_("Width hit on the route"), "figure", "m", "width"),
        Column(_("Share of the route"), "figure", key="share"),
        Column(_("Vehicles hit"), "figure", key="vehicles"),
        Column(_("Persons hit in each"), "figure", key="persons"),
    ]
    outcome = [
        Column(_("The variant"), key="outcome"),
        Column(_("In this share of events"), "figure", key="chance"),
    ]
    return [
        field("object", "text"),
        Column(_("Variant"), key="variant"),
        field("hazard", "text"),
        field("return_period", unit=_("years")),
        field("intensity", "text"),
        Column(_("Measured intensity"), "figure", key="magnitude"),
        field("spatial_probability"),
        Column(_("Extent"), "figure", _("1, m or m²"), "extent"),
        field("value", "money", currency),
        field("vulnerability"),
        Column(_("Damage in one event"), "money", currency, "damage"),
        field("presence"),
        field("occupants"),
        *(traffic if has_traffic or routes else ()),
        field("lethality"),
        Column(_("One person's death in one event"), "scientific", key="person"),
        Column(_("Deaths in one event"), "scientific", key="deaths"),
        *(outcome if may_fail else ()),
        Column(_("Frequency of its band"), "figure", _("a year"), "band"),
        *risk_columns(report_data),
    ]
