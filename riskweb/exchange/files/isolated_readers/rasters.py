"""A band of a GeoTIFF, or an ESRI ASCII grid."""

import codecs
import json
import re
from pathlib import Path
from typing import Any

import numpy as np
import rasterio
from rasterio.windows import Window

from riskweb.exchange.files.input_file import MAX_RASTER_CELLS, TILE_SIDE
from riskweb.exchange.files.isolated_readers.aux_xml import read_aux_xml
from riskweb.exchange.issues import file_error

_GRID_HEADER = re.compile(rb"(?i)(?:\s*(?:[a-z_]{5,}|d[xy])\s+\S+)*")
_NODATA = re.compile(rb"(?i)(?<=nodata_value)\s+\S+")
_WORD = re.compile(rb"(?i)(?<=\s)(?![-+]?(?:[.,]?\d|inf|nan))[^\0- ]+")
# Every byte as a space, a digit or something else, which is quick to search.
_OUTLINE = bytes(
    b" "[0] if byte <= 32 else b"0"[0] if byte in b"0123456789" else b"x"[0] for byte in range(256)
)


def read(
    path: Path, band: int | None, whole_up_to: int = MAX_RASTER_CELLS, tiles: Any = None
) -> dict[str, Any]:
    """A band's stored numbers, of shape (rows, columns), and its metadata.

    A GeoTIFF of more than `whole_up_to` cells gives None as its values. Its parts can then be asked
    for as `tiles`, a list of each tile's row and column. They come one above the other, of shape
    (tiles × `TILE_SIDE`, `TILE_SIDE`).
    """
    options = {"driver": "GTiff"} if path.suffix == ".tif" else {"driver": "AAIGrid"}
    if path.suffix == ".asc":
        options |= _prepare_grid(path)
    with rasterio.open(path, **options) as raster:
        if (band is None and raster.count > 1) or (band or 1) > raster.count:
            raise file_error("band_needed", "band", count=raster.count)
        band = band or 1
        about = _band_metadata(raster, band) | read_aux_xml(Path(f"{path}.aux.xml"), band)
        transform = rasterio.Affine(*about["transform"])
        if transform.is_identity or transform.is_degenerate:
            raise file_error("raster_not_placed")
        has_own_mask = rasterio.enums.MaskFlags.per_dataset in raster.mask_flag_enums[band - 1]
        if tiles is not None:
            return about | _read_tiles(raster, band, tiles, has_own_mask)
        if path.suffix == ".tif" and raster.width * raster.height > whole_up_to:
            return about | {"values": None}
        return about | {
            "values": raster.read(band),
            "masked": raster.read_masks(band) == 0 if has_own_mask else None,
        }


def _band_metadata(raster: Any, band: int) -> dict[str, Any]:
    tags = {key.casefold(): text for key, text in (raster.tags() | raster.tags(band)).items()}
    return {
        "shape": raster.shape,
        "nodata": raster.nodatavals[band - 1],
        "scale": raster.scales[band - 1],
        "offset": raster.offsets[band - 1],
        "unit": raster.units[band - 1] or tags.get("units") or tags.get("unit"),
        "description": raster.descriptions[band - 1],
        "transform": tuple(raster.transform)[:6],
        "crs": raster.crs.to_wkt() if raster.crs else None,
    }


def _read_tiles(raster: Any, band: int, tiles: Any, has_own_mask: bool) -> dict[str, Any]:
    values = np.zeros((len(tiles), TILE_SIDE, TILE_SIDE), raster.dtypes[band - 1])
    masked = np.ones(values.shape, dtype=bool)
    for number, (row, column) in enumerate(tiles):
        window = Window(column * TILE_SIDE, row * TILE_SIDE, TILE_SIDE, TILE_SIDE)
        cells = raster.read(band, window=window)
        part = np.s_[number, : cells.shape[0], : cells.shape[1]]
        values[part] = cells
        masked[part] = has_own_mask and raster.read_masks(band, window=window) == 0
    return {"values": values.reshape(-1, TILE_SIDE), "masked": masked.reshape(-1, TILE_SIDE)}


def _prepare_grid(path: Path) -> dict[str, str]:
    """Guards an ASCII grid against GDAL's lenience, and gives the options to open it with.

    GDAL reads 0 for a word such as NA and for a missing last value. It ignores line ends and
    surplus values, so a wrong `ncols` would shear the map.
    """
    content = path.read_bytes()
    if content.startswith((codecs.BOM_UTF8, codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)):
        content = content.decode(json.detect_encoding(content)).encode()
        path.write_bytes(content)
    # With a type given, GDAL reads only the header.
    with rasterio.open(path, driver="AAIGrid", DATATYPE="Float64") as raster:
        if (cell_count := raster.width * raster.height) > MAX_RASTER_CELLS:
            raise file_error("too_many_cells", limit=MAX_RASTER_CELLS)
    match = _GRID_HEADER.match(content)
    header = match[0] if match else b""
    outline = content[len(header) :].translate(_OUTLINE) + b" "
    if (count := outline.count(b" 0") + outline.count(b" x")) != cell_count:
        raise file_error("grid_miscounted", count=count, cells=cell_count)
    mended = _NODATA.sub(lambda stated: _WORD.sub(b"nan", stated[0]), header)
    if mended != header or b" x " in outline or b" xx" in outline:
        content = mended + _WORD.sub(b"nan", content[len(header) :])
        path.write_bytes(content)
    # Without a decimal point in the file, GDAL would read "nan" as the integer 0.
    content = content.lower()
    is_wide = b"nan" in content or b"inf" in content
    # It would also wrap whole numbers around at 2³¹, which has ten digits.
    is_wide = is_wide or (b"0" * 10 in outline and not re.search(rb"[.,e]", content[len(mended) :]))
    return {"DATATYPE": "Float64"} if is_wide else {}
