"""A portfolio's buildings, layers and rasters: read from users' files, and written for them."""

from collections.abc import Iterator, Sequence
from typing import Any

import numpy as np
import shapely

from riskweb.exchange.exporters.writers import Rows
from riskweb.exchange.files.input_file import InputFile
from riskweb.exchange.importers.datasets import layers
from riskweb.exchange.importers.datasets.rasters import RasterReader, write_geotiff
from riskweb.exchange.issues import Finding
from riskweb.exchange.tables.columns import Columns
from riskweb.exchange.tables.records.rows import RecordOptions, Wanted
from riskweb.studies.layout import Table, held_at, place_of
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
from simulations.portfolios.landslides.inputs import MOST_RAIN_MM
from simulations.validation.faults import printable
from simulations.validation.paths import Json

KINDS: dict[str, type[Dataset]] = {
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


def _settled_crs(document: Json, tables: Sequence[Table]) -> str | None:
    """Synthetic data settle none, since they are about to be replaced."""
    return next(
        filter(None, (held_at(document, (*place_of(own.path), "crs")) for own in tables)), None
    )


def read_dataset(
    document: Json,
    table: Table,
    others: Sequence[Table],
    name: str,
    source: Columns | InputFile,
    wanted: Sequence[Wanted],
    options: RecordOptions,
) -> tuple[Json, list[Finding]]:
    kind, held = KINDS[table.sort], held_at(document, place_of(table.path)) or {}
    earlier = held if options.append and "synthetic" not in held else {}
    settled = earlier.get("crs") or _settled_crs(document, others)
    named = {
        "file": ", ".join(filter(None, (earlier.get("file"), printable(name))))[-_LONGEST_NAME:]
    }
    if isinstance(source, InputFile):
        raster = RasterReader(source, options, settled)
        if table.sort == "hail" or table.sort == "rainfall":
            highest = LARGEST_CM if table.sort == "hail" else MOST_RAIN_MM
            return named | raster.grid(table.sort, highest), raster.notes
        return named | raster.areas(with_zero=bool(table.columns)), raster.notes
    reader = layers.LayerReader(source, wanted, options)
    if kind is not Claims:
        needed = kind is Areas or any(own.path == "x" and own.needed for own in table.columns)
        reader.place(
            settled,
            kind,
            needed=needed,
            with_shapes=table.sort in ("areas", "footprints"),
        )
    return named | reader.dataset(kind, earlier), reader.columns.notes


def raster_in(table: Table, held: Json) -> Raster:
    return load.raster_of(Grid(**held), synthetic.hail if table.sort == "hail" else synthetic.rain)


def as_geotiff(table: Table, held: Json) -> bytes:
    return write_geotiff(
        raster_in(table, held), SYNTHETIC_CRS if "synthetic" in held else held.get("crs")
    )


def as_rows(document: Json, table: Table) -> Rows:
    """As it can be uploaded again. Synthetic data are made for it."""
    if not (held := held_at(document, place_of(table.path))):
        return Rows(
            table.key,
            [own.path for own in table.columns] + ["geometry"] * (table.sort == "areas"),
            [],
        )
    is_invented, shapes = "synthetic" in held, held.get("footprints")
    cells = _invented(document, table, held) if is_invented else layers.columns_of(held)
    crs = SYNTHETIC_CRS if is_invented else held.get("crs")
    if table.sort == "areas":
        (polygons, rows), (names, codes) = load.regions_of(
            Areas(**held), _INVENTED_AREAS[table.key]
        )
        return Rows(
            table.key, ["name"], [[names[code]] for code in codes[rows]], polygons, read_crs(crs)
        )
    if shapes:
        geometries = shapely.points(cells.pop("x"), cells.pop("y"))
        polygons, rows = Shapes.unpacked(Polygons(**shapes))
        order = np.argsort(rows, kind="stable")
        shapely.multipolygons(polygons[order], indices=rows[order], out=geometries)
        return Rows(table.key, list(cells), list(_rows(cells)), geometries, read_crs(crs))
    if crs and "x" in cells:
        cells["crs"] = [crs] * len(cells["x"])
    return Rows(table.key, list(cells), list(_rows(cells)))


def _rows(cells: dict[str, list[Any]]) -> Iterator[list[Any]]:
    return (
        [None if cell != cell else cell for cell in row]
        for row in zip(*cells.values(), strict=True)
    )


def _invented(document: Json, table: Table, held: Json) -> dict[str, list[Any]]:
    inputs = document["inputs"]
    if table.sort == "areas":
        return {}
    if table.sort != "claims":
        stock = load.stock_of(data := Buildings(**held))
        numbers = {key: getattr(stock, key).tolist() for key in ("x", "y", "value", "built")}
        texts = {
            key: [names[code] for code in codes]
            for key, (names, codes) in (("zone", stock.zone), ("group", stock.group))
        }
        return {"id": load.ids_of(data), **numbers, **texts}
    storm, buildings = (
        inputs.get("claims_hail") or inputs.get("hail"),
        inputs.get("buildings") or {},
    )
    if not (storm and ("synthetic" in buildings or buildings.keys() >= {"id", "x", "y", "value"})):
        return {"building": [], "loss": []}
    data = Buildings(**buildings)
    hail = load.raster_of(Grid(**storm), synthetic.hail)
    losses, ids = (
        claims.invented(int(held["synthetic"]["seed"]), load.stock_of(data), hail),
        load.ids_of(data),
    )
    return {
        "building": [ids[row] for row in np.flatnonzero(losses > 0)],
        "loss": losses[losses > 0].tolist(),
    }
