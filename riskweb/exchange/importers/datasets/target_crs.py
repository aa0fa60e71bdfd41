"""The one coordinate system that a study's data are brought into."""

import numpy as np
from pyproj import CRS

from riskweb.exchange.issues import FileIssue, file_issue
from simulations.arrays import Floats
from simulations.geo import crs as geo_crs
from simulations.validation.faults import escape_and_truncate

_LV95 = 2056
# Wide enough for one grid over a large country; Web Mercator lies far beyond it.
_TRUE_SCALE = 0.01


def choose_target_crs(
    source: CRS, centre: Floats, study_crs: str | None, notes: list[FileIssue]
) -> CRS:
    """The study's CRS if it has one; else the file's if in true metres; else LV95 or UTM."""
    target = geo_crs.read_crs(study_crs)
    if target is None:
        scale = geo_crs.LocalMetric(source, centre).metres_per_unit
        target = source if (np.abs(scale - 1) < _TRUE_SCALE).all() else _local_crs(source, centre)
    if target != source:
        notes.append(file_issue("converted_to_metres", crs=escape_and_truncate(target.name)))
    return target


def _local_crs(source: CRS, centre: Floats) -> CRS:
    ((longitude, latitude),) = geo_crs.convert_xy(centre, source, geo_crs.WGS84).tolist()
    swiss = CRS.from_epsg(_LV95)
    west, south, east, north = swiss.area_of_use.bounds if swiss.area_of_use else (0, 0, 0, 0)
    if west <= longitude <= east and south <= latitude <= north:
        return swiss
    utm_zone = int((longitude + 180) // 6) % 60 + 1
    return CRS.from_epsg((32600 if latitude >= 0 else 32700) + utm_zone)
