"""A band of a GeoTIFF, or an ESRI ASCII grid."""

import re
from pathlib import Path
from typing import Any

import rasterio

from riskweb.exchange.files import MAX_RASTER_CELLS
from riskweb.exchange.findings import refusal

_GRID_HEADER = re.compile(rb"(?i)(?:\s*(?:[a-z_]{5,}|d[xy])\s+\S+)*")
_NODATA = re.compile(rb"(?i)(?<=nodata_value)\s+\S+")
_WORD = re.compile(rb"(?i)(?<=\s)(?![-+]?(?:[.,]?\d|inf|nan))[^\0- ]+")
# Every byte as a space, a digit or something else, which is quick to search.
_OUTLINE = bytes(
    b" "[0] if byte <= 32 else b"0"[0] if byte in b"0123456789" else b"x"[0] for byte in range(256)
)


def read(path: Path, band: int | None) -> dict[str, Any]:
    options = {"driver": "GTiff"} if path.suffix == ".tif" else {"driver": "AAIGrid"}
    # With a type given, GDAL reads only the header.
    with rasterio.open(path, **options, DATATYPE="Float64") as raster:
        if (cell_count := raster.width * raster.height) > MAX_RASTER_CELLS:
            raise refusal("too_many_cells", limit=MAX_RASTER_CELLS)
    if path.suffix == ".asc":
        options |= _prepare_grid(path, cell_count)
    with rasterio.open(path, **options) as raster:
        if (band is None and raster.count > 1) or (band or 1) > raster.count:
            raise refusal("band_needed", "band", count=raster.count)
        if raster.transform.is_identity or raster.transform.is_degenerate:
            raise refusal("raster_not_placed")
        index = (band or 1) - 1
        has_own_mask = rasterio.enums.MaskFlags.per_dataset in raster.mask_flag_enums[index]
        return {
            "values": raster.read(index + 1),
            "masked": raster.read_masks(index + 1) == 0 if has_own_mask else None,
            "nodata": raster.nodatavals[index],
            "scale": raster.scales[index],
            "offset": raster.offsets[index],
            "transform": tuple(raster.transform)[:6],
            "crs": raster.crs.to_wkt() if raster.crs else None,
        }


def _prepare_grid(path: Path, cell_count: int) -> dict[str, str]:
    """Guards an ASCII grid against GDAL's lenience, and gives the options to open it with.

    GDAL reads 0 for a word such as NA and for a missing last value. It ignores line ends and
    surplus values, so a wrong `ncols` would shear the map.
    """
    content = path.read_bytes()
    found = _GRID_HEADER.match(content)
    header = found[0] if found else b""
    outline = content[len(header) :].translate(_OUTLINE) + b" "
    if (count := outline.count(b" 0") + outline.count(b" x")) != cell_count:
        raise refusal("grid_miscounted", count=count, cells=cell_count)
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
