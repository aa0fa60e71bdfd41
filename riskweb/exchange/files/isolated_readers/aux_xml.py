"""The .aux.xml in which GDAL and ArcGIS keep what a raster's own file does not say.

GDAL is not left to read it, since it can name other files to open.
"""

from pathlib import Path
from typing import Any
from xml.etree import ElementTree

from riskweb.exchange.issues import file_error
from simulations.validation.faults import escape_and_truncate

_NUMBERS = {"nodata": "NoDataValue", "scale": "Scale", "offset": "Offset"}
_TEXTS = {"unit": "UnitType", "description": "Description"}


def read_aux_xml(path: Path, band: int) -> dict[str, Any]:
    """The band's metadata from an .aux.xml file. As in a GIS, it overrides the raster's own."""
    if not path.exists():
        return {}
    try:
        return _band_metadata(ElementTree.parse(path).getroot(), band)
    except (ElementTree.ParseError, ValueError) as error:
        raise file_error("aux_xml_damaged", cause=escape_and_truncate(str(error))) from None


def _band_metadata(root: ElementTree.Element, band: int) -> dict[str, Any]:
    meta: dict[str, Any] = {}
    if root.find("GCPList") is not None or root.find(".//SourceGCPs") is not None:
        raise file_error("raster_placed_by_points")
    if crs := root.findtext("SRS") or root.findtext(".//GeodataXform/SpatialReference/WKT"):
        meta["crs"] = crs.strip()
    if geotransform := root.findtext("GeoTransform"):
        c, a, b, f, d, e = map(float, geotransform.split(","))
        meta["transform"] = (a, b, c, d, e, f)
    if (node := root.find(f"PAMRasterBand[@band='{band}']")) is not None:
        meta |= {key: float(text) for key, tag in _NUMBERS.items() if (text := node.findtext(tag))}
        meta |= {key: text for key, tag in _TEXTS.items() if (text := node.findtext(tag))}
    return meta
