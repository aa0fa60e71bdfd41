"""A portfolio's buildings, layers and rasters: read from users' files, and written for them."""

from collections.abc import Iterator, Sequence
from typing import Any

import numpy as np
import shapely

from riskweb.exchange.exporters.writers import ExportTable
from riskweb.exchange.files.input_file import InputFile
from riskweb.exchange.importers.datasets import layers
from riskweb.exchange.importers.datasets.rasters import RasterReader, write_geotiff
from riskweb.exchange.issues import FileIssue
from riskweb.exchange.tables.columns import Columns
from riskweb.exchange.tables.records.rows import ColumnSpec, RecordOptions
from riskweb.studies.layout import TableSpec
from simulations.geo.crs import read_crs
from simulations.portfolios.data import load, synthetic
from simulations.portfolios.data.datasets import (
    Areas,
    Buildings,
    Claims,
    Dataset,
    Grid,
    Points,
    Polygons,
)
from simulations.portfolios.data.grids import Raster
from simulations.portfolios.data.layers import Shapes
from simulations.portfolios.data.rules import SYNTHETIC_CRS
from simulations.portfolios.hail import claims
from simulations.portfolios.hail.vulnerability import LARGEST_CM
from simulations.portfolios.landslides.inputs import MAX_RAIN_MM
from simulations.validation.faults import escape_and_truncate
from simulations.validation.paths import JsonDict, value_at

DATASET_SCHEMAS: dict[str, type[Dataset]] = {
    "buildings": Buildings,
    "footprints": Buildings,
    "points": Points,
    "claims": Claims,
    "areas": Areas,
    "hail": Grid,
    "rainfall": Grid,
}
_LONGEST_NAME = 300
_SYNTHETIC_AREAS = {
    "lithology": synthetic.lithology,
    "zone-map": synthetic.zones,
    "susceptible": synthetic.susceptible,
}


def _established_crs(document: JsonDict, tables: Sequence[TableSpec]) -> str | None:
    """The first coordinate system among these datasets. Synthetic ones have none."""
    return next(filter(None, (value_at(document, (*table.place, "crs")) for table in tables)), None)


def read_dataset(
    document: JsonDict,
    table: TableSpec,
    others: Sequence[TableSpec],
    name: str,
    source: Columns | InputFile,
    specs: Sequence[ColumnSpec],
    options: RecordOptions,
) -> tuple[JsonDict, list[FileIssue]]:
    """A dataset as the study file holds it, and the warnings from reading it.

    It takes the coordinate system of `others`, the study's other datasets. `name` is the file's.
    """
    kind, content = DATASET_SCHEMAS[table.type], table.content(document) or {}
    earlier = content if options.append and "synthetic" not in content else {}
    settled = earlier.get("crs") or _established_crs(document, others)
    named = {
        "file": ", ".join(filter(None, (earlier.get("file"), escape_and_truncate(name))))[
            -_LONGEST_NAME:
        ]
    }
    if isinstance(source, InputFile):
        raster = RasterReader(source, options, settled)
        if table.type == "hail" or table.type == "rainfall":
            highest = LARGEST_CM if table.type == "hail" else MAX_RAIN_MM
            return named | raster.grid(table.type, highest), raster.notes
        return named | raster.areas(with_zero=bool(table.columns)), raster.notes
    reader = layers.LayerReader(source, specs, options)
    if kind is not Claims:
        needed = kind is Areas or bool("x" in table.columns and table.columns["x"].needed)
        reader.place(
            settled,
            kind,
            needed=needed,
            with_shapes=table.type in ("areas", "footprints"),
        )
    return named | reader.dataset(kind, earlier), reader.columns.notes


def raster_in(table: TableSpec, content: JsonDict) -> Raster:
    """The raster that a dataset holds or, if it is synthetic, describes."""
    return load.load_raster(
        Grid(**content), synthetic.hail if table.type == "hail" else synthetic.rain
    )


def as_geotiff(table: TableSpec, content: JsonDict) -> bytes:
    return write_geotiff(
        raster_in(table, content), SYNTHETIC_CRS if "synthetic" in content else content.get("crs")
    )


def as_rows(document: JsonDict, table: TableSpec) -> ExportTable:
    """A dataset as a table that can be uploaded again. Synthetic data are generated for it."""
    if not (content := table.content(document)):
        return ExportTable(
            table.key,
            list(table.columns) + ["geometry"] * (table.type == "areas"),
            [],
        )
    is_synthetic, shapes = "synthetic" in content, content.get("footprints")
    cells = (
        _synthetic_columns(document, table, content)
        if is_synthetic
        else layers.unpack_columns(content)
    )
    crs = SYNTHETIC_CRS if is_synthetic else content.get("crs")
    if table.type == "areas":
        (polygons, rows), (names, codes) = load.load_regions(
            Areas(**content), _SYNTHETIC_AREAS[table.key]
        )
        return ExportTable(
            table.key, ["name"], [[names[code]] for code in codes[rows]], polygons, read_crs(crs)
        )
    if shapes:
        geometries = shapely.points(cells.pop("x"), cells.pop("y"))
        polygons, rows = Shapes.unpacked(Polygons(**shapes))
        order = np.argsort(rows, kind="stable")
        shapely.multipolygons(polygons[order], indices=rows[order], out=geometries)
        return ExportTable(table.key, list(cells), list(_rows(cells)), geometries, read_crs(crs))
    if crs and "x" in cells:
        cells["crs"] = [crs] * len(cells["x"])
    return ExportTable(table.key, list(cells), list(_rows(cells)))


def _rows(cells: dict[str, list[Any]]) -> Iterator[list[Any]]:
    return (
        [None if cell != cell else cell for cell in row]
        for row in zip(*cells.values(), strict=True)
    )


def _synthetic_columns(
    document: JsonDict, table: TableSpec, content: JsonDict
) -> dict[str, list[Any]]:
    inputs = document["inputs"]
    if table.type == "areas":
        return {}
    if table.type != "claims":
        stock = load.load_buildings(data := Buildings(**content))
        numbers = {key: getattr(stock, key).tolist() for key in ("x", "y", "value", "built")}
        texts = {
            key: [names[code] for code in codes]
            for key, (names, codes) in (("zone", stock.zone), ("group", stock.group))
        }
        return {"id": load.load_ids(data), **numbers, **texts}
    storm, buildings = (
        inputs.get("claims_hail") or inputs.get("hail"),
        inputs.get("buildings") or {},
    )
    if not (storm and ("synthetic" in buildings or buildings.keys() >= {"id", "x", "y", "value"})):
        return {"building": [], "loss": []}
    data = Buildings(**buildings)
    hail = load.load_raster(Grid(**storm), synthetic.hail)
    losses, ids = (
        claims.synthetic_claims(int(content["synthetic"]["seed"]), load.load_buildings(data), hail),
        load.load_ids(data),
    )
    return {
        "building": [ids[row] for row in np.flatnonzero(losses > 0)],
        "loss": losses[losses > 0].tolist(),
    }
