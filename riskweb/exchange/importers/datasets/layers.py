"""Buildings, points, claims and areas from a table or a layer."""

import math
from collections.abc import Sequence
from typing import Any

import numpy as np
import shapely

from riskweb.exchange.files.crs_checks import resolve_crs
from riskweb.exchange.importers.datasets.target_crs import choose_target_crs
from riskweb.exchange.importers.row_geometries import read_geometries, reproject_rows
from riskweb.exchange.issues import FileIssue, file_error, file_issue, format_names, issues_for_ids
from riskweb.exchange.tables.columns import Columns
from riskweb.exchange.tables.records.rows import ColumnSpec, RecordOptions, read_column
from riskweb.exchange.tables.totals import drop_totals
from riskweb.exchange.tables.vocabulary import OBJECTS
from simulations.arrays import Geometries
from simulations.geo import crs as geo_crs
from simulations.geo.geometry import make_valid
from simulations.portfolios.data.datasets import Areas, Dataset, Points, Polygons
from simulations.portfolios.data.encoding import (
    pack_numbers,
    pack_texts,
    unpack_numbers,
    unpack_texts,
)
from simulations.portfolios.data.layers import Shapes
from simulations.portfolios.data.rules import dataset_faults
from simulations.validation.faults import Fault, InvalidInput, escape_and_truncate
from simulations.validation.paths import JsonDict

_LOCATION_FIELDS = ("x", "y", "geometry", "crs")
_TEXTS = ("id", "zone", "group", "name", "building")
_DECIMALS = 2


def with_coordinates(specs: Sequence[ColumnSpec]) -> list[ColumnSpec]:
    """The columns plus x, y, geometry and crs, all optional as a geometry can replace x and y."""
    others = [column for column in specs if column.key not in _LOCATION_FIELDS]
    return others + [
        ColumnSpec(
            key, key, "number" if key in "xy" else "text", names=OBJECTS.fields[key], quantity=None
        )
        for key in _LOCATION_FIELDS
    ]


class LayerReader:
    """Reads a table or layer into a dataset, collecting faults so as to report all at once.

    Call `place` if the rows have a location, and then `dataset`.
    """

    def __init__(
        self, columns: Columns, specs: Sequence[ColumnSpec], options: RecordOptions
    ) -> None:
        self.columns = columns
        specs = [spec for spec in specs if spec.key not in _LOCATION_FIELDS]
        self._values = {
            c.key: read_column(columns, c, options) for c in specs if columns.has(c.key)
        }
        summed = next((self._values.get(c.key, ()) for c in specs if c.is_summed), ())
        drop_totals(columns, "building" if "building" in self._values else "id", (), summed)
        if "value" in self._values and not any(map(columns.has, ("x", "geometry"))):
            self._drop_subtotals()
        self._rows = np.fromiter(columns.rows(), np.intp)
        self._shapes: Shapes | None = None
        self._crs: str | None = None

    def _drop_subtotals(self) -> None:
        """Drops or asks about subtotals in a table with no locations.

        In a table with locations, a subtotal is noticed because it lacks one.
        """
        columns, values = self.columns, self._values["value"]
        if columns.table.geometries is not None:
            return
        ids = self._values.get("id") or [None] * columns.count
        for key in (key for key in ("zone", "group") if key in columns.index):
            named = zip(self._values[key], ids, strict=True)
            drop_totals(columns, key, {label for label, row_id in named if row_id})
        above: list[float] = []
        for row, (row_id, value) in enumerate(zip(ids, values, strict=True)):
            if row_id:
                above.append(value or 0)
                continue
            if (
                len(above) > 1
                and value
                and math.isclose(value, math.fsum(above), rel_tol=1e-4)
                and row not in columns.dropped
                and columns.table.row_numbers[row] not in columns.options.keep_rows
            ):
                columns.question_row(row, file_issue("totals_row_suspected", "rows"))
            above = []

    def place(
        self, study_crs: str | None, kind: type[Dataset], *, needed: bool, with_shapes: bool
    ) -> None:
        """Reads the rows' geometries, and converts them to the study's CRS.

        `study_crs` is None while the study has no other data. `needed` makes a file with no
        geometry a fault, and `with_shapes` keeps the polygons.
        """
        columns = self.columns
        geometries, declared = read_geometries(columns)
        if geometries is None or shapely.is_missing(geometries).all():
            columns.general_faults += [file_issue("place_needed", "columns")] * needed
            return
        geometries, repaired = make_valid(
            geo_crs.swap_axes(geometries) if columns.options.swap_axes else geometries
        )
        geometries[list(columns.dropped)] = None
        numbers = [str(columns.table.row_numbers[row]) for row in np.flatnonzero(repaired)]
        columns.notes += issues_for_ids("polygons_repaired", numbers)
        self._check_geometry_types(geometries, kind)
        try:
            if shapely.is_missing(geometries).all():
                return
            centre = geo_crs.median_centre(geometries)
            source = resolve_crs(
                centre, declared, columns.options, columns.notes, geo_crs.read_crs(study_crs)
            )
            target = choose_target_crs(source, centre, study_crs, columns.notes)
            geometries = reproject_rows(columns, geometries, source, target)
        except InvalidInput as error:
            columns.general_faults += map(FileIssue.of, error.faults)
            return
        self._crs = geo_crs.crs_name(target)
        if source != target:
            geometries = shapely.transform(geometries, lambda xy: xy.round(_DECIMALS))
        if kind is not Areas:
            self._values["x"], self._values["y"] = geo_crs.centres(geometries).T
        if with_shapes and (shapes := Shapes.among(geometries[self._rows])).rows.size:
            self._shapes = shapes

    def _check_geometry_types(self, geometries: Geometries, kind: type[Dataset]) -> None:
        columns, dimensions = self.columns, shapely.get_dimensions(geometries)
        field = "x" if columns.has("x") else "geometry"
        is_wrong = ~np.isin(dimensions, (2,) if kind is Areas else (0, 2))
        if kind is Points:
            # Several landslides in one row would count as one, midway between them.
            is_wrong |= (dimensions == 0) & (shapely.get_num_geometries(geometries) > 1)
        for row in self._rows[is_wrong[self._rows]].tolist():
            if geometries[row] is None:
                if not any(columns.is_faulty(row, key) for key in _LOCATION_FIELDS):
                    columns.blame(row, field, Fault("required"))
            else:
                code = "not_a_polygon" if kind is Areas else "not_a_point_or_polygon"
                columns.blame(row, field, Fault(code, (), {"kind": geometries[row].geom_type}))

    def dataset(self, kind: type[Dataset], earlier: JsonDict | None = None) -> JsonDict:
        """The packed dataset, after any `earlier` rows. Raises `InvalidInput` with every fault."""
        columns, rows = self.columns, self._rows.tolist()
        cells: dict[str, list[Any]] = {
            key: [values[row] for row in rows] for key, values in self._values.items()
        }
        if kind is Areas:
            cells.setdefault("name", [None] * len(rows))
        self._check_duplicate_ids(cells.get("id", []), unpack_texts((earlier or {}).get("id", [])))
        packed = {key: _pack_column(key, column) for key, column in cells.items()}
        faults = (
            dataset_faults(kind.model_construct(**packed), check_required=False) if packed else []
        )
        for fault in faults:
            if len(fault.place) < 2:
                columns.general_faults.append(FileIssue.of(fault))
            elif fault.place[0] not in _LOCATION_FIELDS or fault.code != "cell_empty":
                columns.blame(rows[int(fault.place[1])], str(fault.place[0]), fault)
        columns.finish()
        if not packed:
            raise file_error("no_rows")
        shapes = self._shapes
        if earlier:
            packed, shapes = _append_rows(earlier, cells, shapes)
        packed |= {"crs": self._crs} if self._crs else {}
        return packed | (
            {"polygons" if kind is Areas else "footprints": shapes.packed()} if shapes else {}
        )

    def _check_duplicate_ids(self, ids: list[str | None], earlier: list[str]) -> None:
        seen = set(earlier)
        for at, key in enumerate(ids):
            if key and key in seen:
                self.columns.blame(
                    int(self._rows[at]),
                    "id",
                    Fault("duplicate_id", (), {"id": escape_and_truncate(key)}),
                )
            seen.add(key or "")


def _pack_column(key: str, cells: Sequence[Any]) -> Any:
    return pack_texts(cells) if key in _TEXTS else pack_numbers(cells)


def unpack_columns(dataset: JsonDict) -> dict[str, list[Any]]:
    """The unpacked columns of a dataset: those that have one cell for each row."""
    others = {*Dataset.model_fields, "footprints", "polygons"}
    return {
        key: unpack_texts(packed) if key in _TEXTS else unpack_numbers(packed).tolist()
        for key, packed in dataset.items()
        if key not in others
    }


def _append_rows(
    earlier: JsonDict, cells: dict[str, list[Any]], shapes: Shapes | None
) -> tuple[JsonDict, Shapes | None]:
    before = unpack_columns(earlier)
    if before.keys() != cells.keys():
        raise file_error("columns_differ", "columns", names=format_names(list(before)))
    parts = [Shapes.unpacked(Polygons(**earlier["footprints"]))] if "footprints" in earlier else []
    if shapes:
        parts.append(shapes._replace(rows=shapes.rows + len(next(iter(before.values())))))
    joined = Shapes(*map(np.concatenate, zip(*parts, strict=True))) if parts else None
    return {key: _pack_column(key, before[key] + cells[key]) for key in before}, joined
