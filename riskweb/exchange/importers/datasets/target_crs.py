"""The one coordinate system that a study's data are brought into."""

import numpy as np
from pyproj import CRS

from riskweb.exchange.issues import Finding, finding
from simulations.arrays import Floats
from simulations.geo import crs as systems
from simulations.validation.faults import printable

_LV95 = 2056
# Wide enough for one grid over a large country; Web Mercator lies far beyond it.
_TRUE_SCALE = 0.01


def target_of(source: CRS, centre: Floats, settled: str | None, notes: list[Finding]) -> CRS:
    """That of the study's other data; or the file's own if it is in true metres; or a local one."""
    target = systems.read_crs(settled)
    if target is None:
        scale = systems.Ground(source, centre).metres_per_unit
        target = source if (np.abs(scale - 1) < _TRUE_SCALE).all() else _local(source, centre)
    if target != source:
        notes.append(finding("converted_to_metres", crs=printable(target.name)))
    return target


def _local(source: CRS, centre: Floats) -> CRS:
    ((longitude, latitude),) = systems.convert_xy(centre, source, systems.WGS84).tolist()
    swiss = CRS.from_epsg(_LV95)
    west, south, east, north = swiss.area_of_use.bounds if swiss.area_of_use else (0, 0, 0, 0)
    if west <= longitude <= east and south <= latitude <= north:
        return swiss
    utm_zone = int((longitude + 180) // 6) % 60 + 1
    return CRS.from_epsg((32600 if latitude >= 0 else 32700) + utm_zone)
