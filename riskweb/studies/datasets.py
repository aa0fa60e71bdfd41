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
from riskweb.studies.layout import (
    TableSpec,
)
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
_INVENTED_AREAS = {
    "lithology": synthetic.lithology,
    "zone-map": synthetic.zones,
    "susceptible": synthetic.susceptible,
}


def _settled_crs(document: JsonDict, tables: Sequence[TableSpec]) -> str | None:
    """Synthetic data settle none, since they are about to be replaced."""
    return next(filter(None, (value_at(document, (*own.place, "crs")) for own in tables)), None)


def read_dataset(
    document: JsonDict,
    table: TableSpec,
    others: Sequence[TableSpec],
    name: str,
    source: Columns | InputFile,
    wanted: Sequence[ColumnSpec],
    options: RecordOptions,
) -> tuple[JsonDict, list[FileIssue]]:
    kind, held = DATASET_SCHEMAS[table.type], table.content(document) or {}
    earlier = held if options.append and "synthetic" not in held else {}
    settled = earlier.get("crs") or _settled_crs(document, others)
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
    reader = layers.LayerReader(source, wanted, options)
    if kind is not Claims:
        needed = kind is Areas or bool("x" in table.columns and table.columns["x"].needed)
        reader.place(
            settled,
            kind,
            needed=needed,
            with_shapes=table.type in ("areas", "footprints"),
        )
    return named | reader.dataset(kind, earlier), reader.columns.notes


def raster_in(table: TableSpec, held: JsonDict) -> Raster:
    return load.load_raster(
        Grid(**held), synthetic.hail if table.type == "hail" else synthetic.rain
    )


def as_geotiff(table: TableSpec, held: JsonDict) -> bytes:
    return write_geotiff(
        raster_in(table, held), SYNTHETIC_CRS if "synthetic" in held else held.get("crs")
    )


def as_rows(document: JsonDict, table: TableSpec) -> ExportTable:
    """As it can be uploaded again. Synthetic data are made for it."""
    if not (held := table.content(document)):
        return ExportTable(
            table.key,
            list(table.columns) + ["geometry"] * (table.type == "areas"),
            [],
        )
    is_invented, shapes = "synthetic" in held, held.get("footprints")
    cells = _invented(document, table, held) if is_invented else layers.unpack_columns(held)
    crs = SYNTHETIC_CRS if is_invented else held.get("crs")
    if table.type == "areas":
        (polygons, rows), (names, codes) = load.load_regions(
            Areas(**held), _INVENTED_AREAS[table.key]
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


def _invented(document: JsonDict, table: TableSpec, held: JsonDict) -> dict[str, list[Any]]:
    inputs = document["inputs"]
    if table.type == "areas":
        return {}
    if table.type != "claims":
        stock = load.load_buildings(data := Buildings(**held))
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
        claims.synthetic_claims(int(held["synthetic"]["seed"]), load.load_buildings(data), hail),
        load.load_ids(data),
    )
    return {
        "building": [ids[row] for row in np.flatnonzero(losses > 0)],
        "loss": losses[losses > 0].tolist(),
    }
