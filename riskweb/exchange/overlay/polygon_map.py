"""An intensity map as polygons, with a class and perhaps a return period and a source each."""

from collections import defaultdict
from typing import Any, NamedTuple

import numpy as np
import shapely
from pyproj import CRS

from riskweb.exchange.files.crs_checks import resolve_crs
from riskweb.exchange.importers.merge_state import KEPT_WITH_A_CELL
from riskweb.exchange.issues import FileIssue, file_error, file_issue, issues_for_ids
from riskweb.exchange.options import SKIP, Options
from riskweb.exchange.overlay import stacked_maps
from riskweb.exchange.overlay.building_holes import are_cut_out
from riskweb.exchange.overlay.object_readings import Readings, classify
from riskweb.exchange.parsing.class_names import normalise_text
from riskweb.exchange.parsing.codes import Codes
from riskweb.exchange.parsing.periods import as_probability
from riskweb.exchange.tables import row_choice
from riskweb.exchange.tables.columns import Columns
from riskweb.exchange.tables.table import Table
from riskweb.exchange.tables.vocabulary import INTENSITIES
from riskweb.exchange.units.quantities import Quantity
from simulations.arrays import Flags, Floats, Geometries
from simulations.geo import crs as geo_crs
from simulations.geo.geometry import make_valid
from simulations.site.schema.choices import CLASS_INDEX
from simulations.site.schema.class_limits import NOT_REACHED
from simulations.site.schema.project import Hazard
from simulations.validation.faults import Fault, InvalidInput, format_number


class Zones(NamedTuple):
    """The polygons of one source and scenario, each with its magnitude or class index.

    `skipped` has the polygons whose class the user chose to skip.
    """

    polygons: Geometries
    values: Floats
    skipped: Geometries


EXTREME, NO_PERIOD = "extreme", "empty"
"""The codes under which the user is asked about polygons that have no return period."""
_TRUE = ("true", "t", "1", "yes", "ja", "oui", "si")

NO_ZONES = Zones(np.empty(0, dtype=object), np.empty(0), np.empty(0, dtype=object))


def read_polygons(
    table: Table, options: Options, trusted: CRS, notes: list[FileIssue]
) -> tuple[Geometries, CRS]:
    """The layer's repaired polygons, with None for any other feature, and their CRS."""
    if table.geometries is None:
        raise file_error("file_kind_unknown", kinds="GPKG, SHP, GeoJSON, GeoTIFF, ESRI ASCII")
    polygons, repaired = make_valid(
        geo_crs.swap_axes(table.geometries) if options.swap_axes else table.geometries
    )
    unusable = shapely.get_dimensions(polygons) != 2
    if unusable.all():
        raise file_error("map_without_polygons")
    polygons[unusable] = None
    notes += issues_for_ids(
        "polygons_repaired", [f"#{row + 1}" for row in np.flatnonzero(repaired)]
    )
    notes += (
        [file_issue("map_features_unusable", count=int(unusable.sum()))] if unusable.any() else []
    )
    crs = resolve_crs(geo_crs.median_centre(polygons), table.crs, options, notes, trusted)
    if crs.is_geographic and np.nanmin(shapely.bounds(polygons)[:, 0]) >= 180:
        polygons = shapely.transform(polygons, lambda xy: xy - np.array([360, 0]))
    return polygons, crs


class PolygonMap:
    """A layer of intensity polygons, as `zones` by source and return period.

    The values are magnitudes if there are `limits`, and otherwise indices into `CLASSES`. Creating
    it raises `InvalidInput` with any questions about the layer.
    """

    def __init__(
        self, columns: Columns, hazard: Hazard, objects_crs: CRS, notes: list[FileIssue]
    ) -> None:
        options, self._columns = columns.options, columns
        if not columns.has("intensity"):
            columns.general_faults.append(
                file_issue("column_needed", "class_field", field="intensity")
            )
        try:
            polygons, self.crs = read_polygons(columns.table, options, objects_crs, notes)
        except InvalidInput as error:
            raise InvalidInput([*error.faults, *columns.general_faults]) from None
        columns.dropped |= set(np.flatnonzero(shapely.is_missing(polygons)).tolist())
        self.metric = geo_crs.LocalMetric(self.crs, geo_crs.median_centre(polygons))
        self._choose_polygons(hazard, polygons, notes)
        # Nothing says how far such a map was meant to reach, so it covers no more than it spans.
        hulls = shapely.convex_hull(polygons[self._rows_mapped()])
        self.perimeter = shapely.convex_hull(shapely.multipoints(shapely.get_coordinates(hulls)))

        codes = Codes(options)
        self.limits = hazard.limits if codes.are_measured else None
        if codes.are_measured and self.limits is None:
            raise file_error("class_limits_needed")
        values, periods, sources = (
            self._values(codes),
            self._periods(codes, hazard),
            columns.ids("source"),
        )
        columns.general_faults += codes.questions(columns.table.sheet)
        groups, skipped = defaultdict[Any, list[int]](list), defaultdict[Any, list[int]](list)
        for row in columns.rows():
            if columns.has("source") and sources[row] is None:
                columns.blame(row, "source", Fault("required"))
            elif periods[row] is not None:
                (skipped if values[row] is None else groups)[sources[row], periods[row]].append(row)
        columns.finish()
        if not any(True for _row in columns.rows()):
            raise file_error("map_without_polygons")
        self.zones: dict[Any, Zones] = {
            key: Zones(
                polygons[rows],
                np.array([values[row] for row in rows], dtype=float),
                polygons[skipped[key]],
            )
            for key, rows in ({key: list[int]() for key in skipped} | groups).items()
        }

    def _choose_polygons(
        self, hazard: Hazard, polygons: Geometries, notes: list[FileIssue]
    ) -> None:
        """Leaves one map of a layer that holds several, or asks which."""
        columns = self._columns
        row_choice.choose_process(columns, hazard.process)
        row_choice.ask_about_situations(columns)
        stacked_maps.ask_about_periods(columns, [s.return_period for s in hazard.scenarios])
        if not columns.general_faults:
            stacked_maps.ask_about_overlaps(columns, polygons)
        for index in columns.unused:
            name = columns.table.header[index]
            if (match := INTENSITIES.match(name)) and match[0] in KEPT_WITH_A_CELL:
                question = file_issue("column_not_for_maps", "ignore", name=name, field=match[0])
                columns.general_faults.append(question)
                columns.explained.add(index)
        # Splitting into hazards is too large a step to take on a guess.
        if columns.is_guessed("source"):
            columns.explained.add(index := columns.index.pop("source"))
            if len(row_choice.values_in(columns, index)) > 1:
                name = columns.table.header[index]
                notes.append(file_issue("sources_merged", "source_field", name=name))

    def _rows_mapped(self) -> Flags:
        """Whether each polygon counts towards the perimeter.

        Those of every situation do, since a measure shrinks the zones but not the area studied.
        """
        columns, chosen = self._columns, np.ones(self._columns.count, dtype=bool)
        for index, values in columns.choices.items():
            if not row_choice.is_situation_column(columns, index):
                chosen &= np.isin(columns.labels(index), values)
        return chosen

    def _values(self, codes: Codes) -> list[float | None]:
        columns = self._columns
        texts = columns.texts("intensity")
        for row in columns.rows() if columns.has("intensity") else ():
            if texts[row] is None:
                columns.blame(row, "intensity", Fault("required"))
            elif not self.limits:
                codes.note_class(
                    texts[row], columns.table.row_numbers[row], columns.label("intensity")
                )
        if self.limits:
            return columns.numbers("intensity", Quantity(self.limits.unit or ""))
        meanings: dict[str | None, float | None] = {"none": NOT_REACHED, **CLASS_INDEX, SKIP: None}  # type: ignore[dict-item]
        return [meanings.get(text and codes.intensity_class(text)) for text in texts]

    def _periods(self, codes: Codes, hazard: Hazard) -> list[float | None]:
        columns, chosen = self._columns, self._columns.options.return_period
        if not columns.has("return_period"):
            return [chosen_period(hazard, chosen)] * columns.count
        texts, periods = columns.texts("return_period"), list[float | None]([None] * columns.count)
        # With one scenario chosen, the layer's others need not exist in the hazard.
        asking = codes if chosen is None else Codes(columns.options)
        extreme, label = columns.texts("extreme"), columns.label("return_period")
        for row in columns.rows():
            lacking = EXTREME if normalise_text(extreme[row] or "") in _TRUE else NO_PERIOD
            text = as_probability(label, texts[row] or lacking)
            # A polygon that names no period may well belong to the chosen one.
            row_codes = codes if text == NO_PERIOD else asking
            years = row_codes.return_period(text, hazard, columns.table.row_numbers[row], label)
            periods[row] = (
                years if chosen is None or years == chosen_period(hazard, chosen) else None
            )
        return periods

    def read(
        self, zones: Zones, geometries: Geometries, is_point: Flags, tree: shapely.STRtree
    ) -> Readings:
        """The readings for objects in the map's CRS, with lengths in m and areas in m².

        `tree` is an index of `geometries`. The worst polygon is cut out of each line or area first,
        so that overlaps count once.
        """
        readings = Readings(is_point, self.limits)
        reaching = readings.classes(zones.values) != NOT_REACHED
        polygons, values = zones.polygons[reaching], zones.values[reaching]
        polygon, owner = tree.query(polygons, predicate="intersects")
        at_point = is_point[owner]
        readings.add(owner[at_point], values[polygon[at_point]], np.ones(at_point.sum()))

        polygon, owner = polygon[~at_point], owner[~at_point]
        order = np.lexsort((-values[polygon], owner))
        polygon, owner = polygon[order], owner[order]
        turn = np.arange(owner.size) - np.searchsorted(owner, owner)
        remaining, is_line = geometries.copy(), shapely.get_dimensions(geometries) == 1
        shapely.prepare(polygons)
        by_turn = np.argsort(turn, kind="stable")
        for pairs in np.split(by_turn, np.flatnonzero(np.diff(turn[by_turn])) + 1):
            who, cutter = owner[pairs], polygons[polygon[pairs]]
            inside, rest = remaining[who], np.full(who.size, shapely.Point())
            cut = ~shapely.contains_properly(cutter, inside)
            rest[cut] = shapely.difference(inside[cut], cutter[cut])
            inside[cut] = shapely.intersection(inside[cut], cutter[cut])
            remaining[who] = rest
            readings.add(
                who,
                values[polygon[pairs]],
                np.where(is_line[who], self.metric.lengths(inside), self.metric.areas(inside)),
            )
        return readings

    def are_in_holes(self, zones: Zones, buildings: Geometries) -> Flags:
        """Whether each unreached building lies in a hole. A polygon of class "none" is no hole."""
        is_reached = classify(zones.values, self.limits) != NOT_REACHED
        in_hole = are_cut_out(buildings, zones.polygons[is_reached], self.metric.metres_per_unit)
        in_hole[shapely.STRtree(buildings).query(zones.polygons[~is_reached], "intersects")[1]] = (
            False
        )
        return in_hole


def chosen_period(hazard: Hazard, years: float | None) -> float:
    """The return period given, checked against the hazard's; or else the hazard's only one."""
    periods = [scenario.return_period for scenario in hazard.sorted_scenarios]
    if years is None and len(periods) > 1:
        raise file_error(
            "period_needed", "return_period", names=", ".join(map(format_number, periods))
        )
    if years is not None and years not in periods:
        raise file_error(
            "unknown_scenario",
            "return_period",
            hazard=hazard.id,
            return_period=format_number(years),
        )
    return years or periods[0]
