"""A band of a GeoTIFF, or an ESRI ASCII grid."""

import re
from pathlib import Path
from typing import Any

import rasterio

from riskweb.exchange.files import MAX_RASTER_CELLS
from riskweb.exchange.findings import refusal


def read(path: Path, band: int | None) -> dict[str, Any]:
    options = {"driver": "GTiff"} if path.suffix == ".tif" else {"driver": "AAIGrid"}
    # With a type given, GDAL reads only the header.
    with rasterio.open(path, **options, DATATYPE="Float64") as raster:
        if raster.width * raster.height > MAX_RASTER_CELLS:
            raise refusal("too_many_cells", limit=MAX_RASTER_CELLS)
    # Without a decimal point in the file, GDAL would read "nan" as the integer 0.
    if path.suffix == ".asc" and re.search(rb"(?i)nan|inf", path.read_bytes()):
        options["DATATYPE"] = "Float64"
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
