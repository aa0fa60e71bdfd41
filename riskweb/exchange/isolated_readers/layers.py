"""A layer of a GeoPackage or a Shapefile."""

from itertools import chain
from pathlib import Path
from typing import Any

import numpy as np
import pyogrio
from pyogrio import raw

from riskweb.exchange.files import MAX_ROWS, OWN_LAYERS, choose_sheet
from riskweb.exchange.findings import refusal


def read(path: Path, sheet: str | None) -> dict[str, Any]:
    layers = pyogrio.list_layers(path)
    names = [str(name) for name, kind in layers if kind] or [str(name) for name, _ in layers]
    if not names:
        raise refusal("no_rows")
    every = layers[:, 0].tolist()
    if sheet is None and len(every) > 1 and set(every) <= set(OWN_LAYERS.values()):
        # An export is one table, which a GIS needs split by the kind of geometry.
        parts = [_read_one_layer(path, name) for name in sorted(every, key=names.__contains__)]
        if sum(len(part["wkb"]) for part in parts) > MAX_ROWS:
            raise refusal("too_many_rows", limit=MAX_ROWS)
        if all(part["header"] == parts[0]["header"] for part in parts):
            columns = zip(*(part["columns"] for part in parts), strict=True)
            return parts[-1] | {
                "names": [],
                "columns": [list(chain.from_iterable(column)) for column in columns],
                "wkb": np.concatenate([part["wkb"] for part in parts]),
            }
    name = str(sheet) if sheet in every else choose_sheet(names, sheet)
    return _read_one_layer(path, name) | {"names": names}


def _read_one_layer(path: Path, name: str) -> dict[str, Any]:
    info = pyogrio.read_info(path, layer=name)
    if info["features"] > MAX_ROWS:
        raise refusal("too_many_rows", limit=MAX_ROWS)
    about, keys, geometries, columns = raw.read(
        path,
        layer=name,
        force_2d=True,
        max_features=MAX_ROWS + 1,
        datetime_as_string=True,
        return_fids=True,
    )
    header = [str(field) for field in about["fields"]]
    # GDAL's own "fid" counts from 1 in every layer, so as an id it would merge unrelated objects.
    if (key := info["fid_column"]) and key != "fid" and key not in header:
        header, columns = [key, *header], [keys, *columns]
    if len(keys) > MAX_ROWS:
        raise refusal("too_many_rows", limit=MAX_ROWS)
    # Through text, so that a single-precision 0.1 stays 0.1.
    widened = [c.astype(str).astype(float) if c.dtype.name == "float32" else c for c in columns]
    return {
        "name": name,
        "crs": about["crs"],
        "header": header,
        "columns": [column.tolist() for column in widened],
        "wkb": np.full(len(keys), None) if geometries is None else geometries,
    }
