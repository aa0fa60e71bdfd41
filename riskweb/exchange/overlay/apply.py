"""Reading the objects' intensities off a map, into the baseline or a variant."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
import shapely
from pyproj import CRS

from riskweb.exchange.files.crs_checks import datum_warnings
from riskweb.exchange.files.input_file import InputFile
from riskweb.exchange.importers.merge_state import MergeState, ScenarioKey
from riskweb.exchange.importers.object_geometries import project_crs
from riskweb.exchange.issues import file_error, file_issue
from riskweb.exchange.options import Options
from riskweb.exchange.overlay.batches import Batch, first_shapes, object_batches
from riskweb.exchange.overlay.merge import IntensityMerger
from riskweb.exchange.overlay.polygon_map import (
    NO_ZONES,
    PolygonMap,
    Zones,
    chosen_period,
    read_polygons,
)
from riskweb.exchange.overlay.raster_map import RasterMap
from riskweb.exchange.parsing.captions import file_name_warnings
from riskweb.exchange.tables.columns import Columns
from riskweb.exchange.tables.table import read_table
from riskweb.exchange.tables.vocabulary import MAPS
from simulations.arrays import Geometries
from simulations.geo import crs as geo_crs
from simulations.geo.geometry import make_valid
from simulations.site.schema.project import Hazard
from simulations.validation.faults import InvalidInput, format_number

_NEARBY_KM = 5


@dataclass
class OverlayResult:
    """The map that was read, its perimeter, and each scenario's zones (None for a raster)."""

    source: RasterMap | PolygonMap
    perimeter: Any
    scopes: dict[ScenarioKey, Zones | None]


def open_map(file: InputFile, options: Options) -> InputFile | Columns:
    """The unzipped file if the map is a raster, or its columns if it is a layer."""
    if not file.content.strip():
        raise file_error("file_empty")
    inner = file.unpacked(options.sheet)[0]
    if inner.kind() in ("tif", "asc"):
        return inner
    if inner.kind() not in ("gpkg", "shp", "geojson"):
        raise file_error("file_kind_unknown", kinds="GPKG, SHP, GeoJSON, GeoTIFF, ESRI ASCII")
    return Columns(read_table(file, options, MAPS), MAPS, options)


def overlay(
    state: MergeState,
    opened: InputFile | Columns,
    options: Options,
    perimeter_file: InputFile | None = None,
    progress: Callable[[float], None] = lambda share: None,
) -> OverlayResult:
    """Reads each object's intensity off the map, and merges it into the state.

    `opened` comes from `open_map`. Only objects that touch the perimeter change: the polygons of
    `perimeter_file`, or else the map's own extent. `progress` is called with the share done, from 0
    to 1. Raises `InvalidInput`.
    """
    hazard, variant = state.chosen_hazard(options.hazard), state.chosen_variant(options.variant)
    sample, crs = first_shapes(state), project_crs(state)
    if crs is None or not sample.size:
        raise file_error("objects_not_placed")
    source: RasterMap | PolygonMap
    scopes: dict[ScenarioKey, Zones | None]
    if isinstance(opened, Columns):
        source = PolygonMap(opened, hazard, crs, state.notes)
        state.notes += opened.notes
        scopes = _polygon_scopes(state, source, hazard.id, variant, options)
    else:
        scopes = {
            ScenarioKey(variant, hazard.id, chosen_period(hazard, options.return_period)): None
        }
        source = RasterMap(opened, options, hazard.limits, state, crs)
    name = opened.table.file_name if isinstance(opened, Columns) else opened.name
    state.notes += file_name_warnings(name, hazard.process, options)
    del opened
    state.notes += datum_warnings(crs, source.crs, geo_crs.median_centre(sample))
    perimeter = _perimeter(source, perimeter_file, state)

    merger, overlaps = IntensityMerger(state, list(scopes)), False
    for batch in object_batches(state, crs, source.crs, perimeter, merger.warn):
        overlaps |= bool(batch.touching.any())
        tree = shapely.STRtree(batch.clipped) if isinstance(source, PolygonMap) else None
        for scope, zones in scopes.items():
            progress(0.1 + 0.9 * batch.share_before)
            if isinstance(source, RasterMap):
                _read_raster(source, merger, scope, batch, options)
            else:
                _read_polygons(source, zones or NO_ZONES, merger, scope, batch, tree, options)
        merger.mark_as_read(batch)
    if not overlaps:
        _check_overlap(source, perimeter, sample, crs, variant)
    merger.finish(bool(variant) and isinstance(source, PolygonMap) and perimeter_file is None)
    if variant:
        _warn_of_inherited_periods(state, hazard, variant, list(scopes))
    if faults := state.size_faults():
        raise InvalidInput(faults)
    return OverlayResult(source, perimeter, scopes)


def _warn_of_inherited_periods(
    state: MergeState, hazard: Hazard, variant: str, read: list[ScenarioKey]
) -> None:
    scenarios = [ScenarioKey(variant, hazard.id, s.return_period) for s in hazard.sorted_scenarios]
    inherited = [
        format_number(scope.return_period)
        for scope in scenarios
        if scope not in read
        and not state.cells.get(scope)
        and state.cells.get(scope._replace(variant=None))
    ]
    if inherited:
        state.notes.append(file_issue("periods_as_today", names=", ".join(inherited)))


def _perimeter(source: RasterMap | PolygonMap, file: InputFile | None, state: MergeState) -> Any:
    if file is None:
        return source.perimeter
    polygons, crs = read_polygons(
        read_table(file, Options(), MAPS), Options(), source.crs, state.notes
    )
    given = shapely.union_all(make_valid(geo_crs.convert(polygons, crs, source.crs))[0])
    return shapely.intersection(given, source.perimeter) if isinstance(source, RasterMap) else given


def _check_overlap(
    source: RasterMap | PolygonMap,
    perimeter: Any,
    objects: Geometries,
    crs: CRS,
    variant: str | None,
) -> None:
    """Raises `InvalidInput` with the likely reason why a map touches no object.

    A variant's polygons near the objects pass, since they may be all that a measure leaves.
    """
    centre = geo_crs.centres(np.array([source.perimeter]))
    crossed_map = geo_crs.swap_axes(np.array([perimeter]))[0]
    if shapely.intersects(crossed_map, geo_crs.convert(objects, crs, source.crs)).any():
        raise file_error("axes_swapped", "swap_axes", sample=geo_crs.sample_text(centre))
    if shapely.intersects(
        perimeter, geo_crs.convert(geo_crs.swap_axes(objects), crs, source.crs)
    ).any():
        raise file_error("objects_axes_swapped")
    distance = geo_crs.kilometres_apart(centre, source.crs, geo_crs.median_centre(objects), crs)
    if not (variant and isinstance(source, PolygonMap) and distance < _NEARBY_KM):
        raise file_error("no_overlap", "crs", distance=f"{distance:.1f}")


def _read_polygons(
    source: PolygonMap,
    zones: Zones,
    merger: IntensityMerger,
    scope: ScenarioKey,
    batch: Batch,
    tree: Any,
    options: Options,
) -> None:
    """Reads one scenario's polygons for a batch of objects, and merges the cells."""
    cells = source.read(zones, batch.clipped, batch.is_point, tree).cells()
    # A skipped polygon says that something is there, so it must not count as not reached.
    has_gap = np.zeros_like(batch.inside)
    has_gap[tree.query(zones.skipped, predicate="intersects")[1]] = True
    is_dry = batch.is_point & batch.touching & ~has_gap
    is_dry[list(cells)] = False
    holes = np.flatnonzero(is_dry)[source.are_in_holes(zones, batch.clipped[is_dry])]
    if options.buffer_m and holes.size:
        around = source.metric.buffered(batch.clipped[holes], options.buffer_m)
        nearby = source.read(zones, around, batch.is_point[holes], shapely.STRtree(around)).cells()
        cells |= {int(holes[index]): cell for index, cell in nearby.items()}
        merger.warn("buffer_used", batch.ids[holes[list(nearby)]])
        holes = np.delete(holes, list(nearby))
    in_hole = np.zeros_like(is_dry)
    if options.nodata_means != "unreached":
        merger.warn("buildings_in_holes", batch.ids[holes])
        in_hole[holes] = True
    known = replace(
        batch,
        has_gap=has_gap,
        inside=batch.inside & ~has_gap,
        touching=batch.touching & ~in_hole,
        is_unknown=in_hole,
    )
    merger.merge(scope, known, cells)


def _read_raster(
    raster: RasterMap, merger: IntensityMerger, scope: ScenarioKey, batch: Batch, options: Options
) -> None:
    """Reads the raster for a batch of objects, and merges the cells."""
    readings, has_data, has_gap = raster.read(batch.clipped, batch.is_point)
    cells, batch.touching = readings.cells(), has_data | has_gap
    on_nodata = np.flatnonzero(batch.is_point & has_gap & ~has_data)
    if options.buffer_m and on_nodata.size:
        around = shapely.intersection(
            raster.metric.buffered(batch.clipped[on_nodata], options.buffer_m), raster.perimeter
        )
        nearby, has_data_nearby, _ = raster.read(around, batch.is_point[on_nodata])
        read_nearby = {int(on_nodata[index]): cell for index, cell in nearby.cells().items()}
        cells |= read_nearby
        has_data[on_nodata[has_data_nearby]], has_gap[on_nodata[has_data_nearby]] = True, False
        merger.warn("buffer_used", batch.ids[list(read_nearby)])
        on_nodata = on_nodata[~has_data_nearby]
    if on_nodata.size:
        in_tight_hole = raster.are_in_holes(batch.clipped[on_nodata])
        in_any_hole = in_tight_hole | raster.are_enclosed(batch.clipped[on_nodata])
        merger.warn("buildings_in_holes", batch.ids[on_nodata[in_any_hole]])
        # A wide hole may be a wall's doing, so there `nodata_means` decides.
        holes = on_nodata[in_tight_hole if options.nodata_means == "unreached" else in_any_hole]
        batch.touching[holes], batch.is_unknown[holes] = False, True

    if raster.gaps_are is None and scope.variant is not None:
        on_gaps = np.flatnonzero(has_gap & batch.touching)
        merger.warn(
            "nodata_meaning_needed",
            [key for key in batch.ids[on_gaps] if merger.may_be_reached_in_baseline(scope, key)],
        )
        # Nobody was asked about the others, so nothing is recorded of them.
        dry = [index for index in on_gaps.tolist() if index not in cells]
        batch.is_open[dry] = True
    if raster.gaps_are == "unknown":
        batch.has_gap = has_gap & has_data
        if scope.variant is None:
            # A building cut out of the raster still touches the reached cells along its walls.
            batch.has_gap[[index for index in cells if batch.is_point[index]]] = False
        merger.warn("on_cells_without_data", batch.ids[batch.touching & ~has_data])
        batch.is_unknown |= batch.touching & ~has_data
        batch.touching &= has_data
        batch.inside &= ~batch.has_gap
    merger.merge(scope, batch, cells)


def _polygon_scopes(
    state: MergeState, source: PolygonMap, hazard_id: str, variant: str | None, options: Options
) -> dict[ScenarioKey, Zones | None]:
    """The zones of each scenario to be read. Adds a hazard for each new source in the layer.

    Each source gets all the layer's periods: where it has no polygon, it reaches nothing.
    """
    template = state.hazard(hazard_id)
    periods = sorted({years for _, years in source.zones})
    absent = [s.return_period for s in template.sorted_scenarios if s.return_period not in periods]
    if absent and (not periods or options.return_period is None):
        state.notes.append(
            file_issue("periods_not_in_map", names=", ".join(map(format_number, absent)))
        )
    scopes: dict[ScenarioKey, Zones | None] = {}
    for name in dict.fromkeys(name for name, _ in source.zones):
        key = hazard_id if name is None else f"{hazard_id[:100]}-{' '.join(name.split())[:99]}"
        if key not in state.hazards:
            label = f"{template.label[:150]}: {' '.join(name.split())[:140]}"
            state.add_hazard(state.hazards[hazard_id] | {"id": key, "name": label})
        hazard_periods = {scenario.return_period for scenario in state.hazard(key).scenarios}
        if lacking := set(periods) - hazard_periods:
            raise file_error(
                "unknown_scenario", hazard=key, return_period=format_number(min(lacking))
            )
        scopes |= {
            ScenarioKey(variant, key, years): source.zones.get((name, years)) for years in periods
        }
    has_cells = any(cells for scope, cells in state.cells.items() if scope.hazard == hazard_id)
    if has_cells and scopes and all(scope.hazard != hazard_id for scope in scopes):
        state.notes.append(file_issue("template_hazard_counts", hazard=hazard_id))
    return scopes
