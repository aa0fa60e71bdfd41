"""The geometries of imported objects, checked and brought into the project's system."""

from dataclasses import dataclass

import numpy as np
import shapely
from pyproj import CRS

from riskweb.exchange.files.crs_checks import resolve_crs
from riskweb.exchange.importers.merge_state import MergeState
from riskweb.exchange.importers.row_geometries import read_geometries, reproject_rows
from riskweb.exchange.issues import FileIssue, file_error, file_issue, issues_for_ids
from riskweb.exchange.tables.columns import Columns
from simulations.arrays import Flags, Geometries
from simulations.geo import crs as geo_crs
from simulations.geo.geometry import DIMENSIONS, make_valid, to_geojson, to_shapely
from simulations.geo.routes import connected_routes
from simulations.site.schema.choices import Shape
from simulations.validation.faults import Fault, InvalidInput
from simulations.validation.paths import JsonDict

# Less than this comes from converting back and forth, not from moving anything.
_SAME_PLACE_M = 0.01
_FAR_KM = 300


@dataclass
class ObjectGeometries:
    """The geometries, areas and routes of imported objects, by row of the table.

    A geometry is None where the row has none, or the object has not moved.
    """

    geometries: list[JsonDict | None]
    areas_m2: dict[int, float]
    routes: dict[int, str]

    def add_to(self, entry: JsonDict, row: int, shape: Shape) -> None:
        """Sets the entry's geometry, and its size and route unless it has them."""
        if geometry := self.geometries[row]:
            entry["geometry"] = geometry
        if shape == "area" and entry.get("occupants") and row in self.areas_m2:
            entry.setdefault("size_m2", self.areas_m2[row])
        if row in self.routes:
            entry.setdefault("route", self.routes[row])


def project_crs(state: MergeState) -> CRS | None:
    """The project's CRS, or None while it has neither a CRS nor a geometry."""
    crs = geo_crs.read_crs(state.crs)
    if crs is None and (state.crs or any("geometry" in item for item in state.objects.values())):
        raise file_error("project_crs_missing")
    return crs


def read_object_geometries(
    state: MergeState, columns: Columns, ids: list[str | None], types: list[str | None]
) -> ObjectGeometries | None:
    """The rows' geometries in the project's CRS, or None if there are none to use.

    `ids` and `types` give each row's object and type. Faults and warnings go to `columns`.
    """
    geometries, declared = read_geometries(columns)
    if geometries is None:
        return None
    geometries, repaired = make_valid(
        geo_crs.swap_axes(geometries) if columns.options.swap_axes else geometries
    )
    geometries[list(columns.dropped)] = None
    present = ~shapely.is_missing(geometries)
    known = [state.objects.get(key or "", {}) for key in ids]
    lacking = [
        str(ids[row]) for row in columns.rows() if not present[row] and "geometry" not in known[row]
    ]
    columns.notes += issues_for_ids("geometries_missing", lacking)
    columns.notes += issues_for_ids(
        "polygons_repaired", [str(ids[row]) for row in np.flatnonzero(repaired & present)]
    )
    if not present.any():
        return None
    try:
        geometries, crs = _in_project_system(state, columns, geometries, declared)
    except InvalidInput as error:
        columns.general_faults += map(FileIssue.of, error.faults)
        return None

    types = [type_id or entry.get("type") for type_id, entry in zip(types, known, strict=True)]
    shapes = np.array([state.types[type_id]["shape"] if type_id else "" for type_id in types])
    dimensions = shapely.get_dimensions(geometries)
    for shape, allowed in DIMENSIONS.items():
        for row in np.flatnonzero(
            (shapes == shape) & (dimensions >= 0) & ~np.isin(dimensions, allowed)
        ).tolist():
            params = {"kind": geometries[row].geom_type, "type": types[row]}
            columns.blame(row, "geometry", Fault("geometry_wrong_kind", (), params), item=ids[row])

    metric = geo_crs.LocalMetric(crs, geo_crs.median_centre(geometries))
    areas = np.flatnonzero((shapes == "area") & (dimensions == 2))
    routes = {}
    if columns.options.join_routes and not columns.has("route"):
        lines = np.flatnonzero(
            (shapes == "line") & (dimensions == 1) & np.array([not entry for entry in known])
        )
        groups = connected_routes(
            shapely.transform(geometries[lines], metric.xy), [str(types[row]) for row in lines]
        )
        routes = {int(lines[line]): str(ids[lines[group[0]]]) for group in groups for line in group}
        columns.notes += (
            [file_issue("routes_joined", count=len(routes), routes=len(groups))] if groups else []
        )

    before = to_shapely([entry.get("geometry") for entry in known])
    tolerance = _SAME_PLACE_M / metric.metres_per_unit.max()
    geometries[_are_unmoved(geometries, make_valid(before)[0], tolerance)] = None
    sizes = dict(
        zip(
            areas.tolist(),
            metric.areas(np.where(shapely.is_missing(geometries), before, geometries)[areas])
            .round(2)
            .tolist(),
            strict=True,
        )
    )
    return ObjectGeometries(to_geojson(geometries), sizes, routes)


def _are_unmoved(new: Geometries, old: Geometries, tolerance: float) -> Flags:
    """Whether each geometry is the same within `tolerance`, whatever the order of its vertices.

    A Shapefile winds its rings the other way, and a GIS may start them at another corner.
    """
    same: Flags = shapely.equals_exact(new, old, tolerance)
    is_near = (np.abs(shapely.bounds(new) - shapely.bounds(old)) <= tolerance).all(axis=1)
    doubtful = ~same & is_near & (shapely.get_dimensions(new) == shapely.get_dimensions(old))
    same[doubtful] = shapely.hausdorff_distance(new[doubtful], old[doubtful], 0.5) <= 2 * tolerance
    return same


def _in_project_system(
    state: MergeState, columns: Columns, geometries: Geometries, declared: str | None
) -> tuple[Geometries, CRS]:
    target, centre = project_crs(state), geo_crs.median_centre(geometries)
    source = resolve_crs(centre, declared, columns.options, columns.notes)
    target = target or source
    others = to_shapely(
        [item["geometry"] for item in state.objects.values() if "geometry" in item][:1000]
    )
    others = others[~shapely.is_missing(others)]

    def distance(point: np.ndarray) -> float:
        """Kilometres from the project's objects; with none, 0 if the point fits its CRS."""
        if others.size:
            return geo_crs.kilometres_apart(point, source, geo_crs.median_centre(others), target)
        fits = (
            source == target
            or geo_crs.are_plausible(geo_crs.convert_xy(point, source, target), target)[0]
        )
        return 0 if fits else np.inf

    if (away := distance(centre)) > _FAR_KM:
        facts = {"sample": geo_crs.sample_text(centre), "crs": target.name}
        if distance(centre[:, ::-1]) <= _FAR_KM:
            raise file_error("axes_swapped", "swap_axes", **facts)
        far = (
            file_issue("far_from_the_others", distance=f"{away:.0f}")
            if others.size
            else file_issue("crs_doubtful", **facts)
        )
        columns.notes.append(far)

    converted = reproject_rows(columns, geometries, source, target)
    state.crs = state.crs or geo_crs.crs_name(source)
    return converted, target
