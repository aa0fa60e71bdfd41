"""Coordinate systems: parsing, converting, checking coordinates, and measuring in metres."""

import re
from functools import lru_cache
from typing import Any

import numpy as np
import pyproj
import shapely
from pyproj import CRS, Transformer
from pyproj.crs import ProjectedCRS
from pyproj.crs.coordinate_operation import LambertAzimuthalEqualAreaConversion

from simulations.arrays import Flags, Floats, Geometries

pyproj.network.set_network_enabled(False)  # type: ignore[attr-defined]

WGS84 = CRS.from_epsg(4326)
_ALIASES = {"lv95": 2056, "mn95": 2056, "lv03": 21781, "mn03": 21781, "wgs84": 4326, "crs84": 4326}
_CODE = re.compile(r"(?:(?:urn:ogc:def:crs:)?epsg:(?:[\d.]*:)?\s*)?(\d{4,6})", re.IGNORECASE)
_WKT = re.compile(r"(PROJCS|GEOGCS|COMPD_CS|PROJCRS|GEOGCRS|COMPOUNDCRS|BOUNDCRS)\[")
# National grids and UTM zones are used as they stand, so lengths agree with the user's GIS.
_TRUE_SCALE = 0.0011


@lru_cache(maxsize=64)
def read_crs(text: str | None) -> CRS | None:
    """The 2D system that an EPSG code, an alias or well-known text names, or else None.

    PROJ strings are refused, since they can name files to open.
    """
    text = (text or "").strip()
    code = _CODE.fullmatch(text)
    number = int(code[1]) if code else _ALIASES.get(text.casefold().replace(" ", "").split(":")[-1])
    try:
        if number:
            crs = CRS.from_epsg(number)
        elif _WKT.match(text) and not re.search(
            r"nadgrids=(?!@null )|PARAMETERFILE|\+init|\+grids", text
        ):
            crs = CRS.from_wkt(text)
        else:
            return None
        crs = (crs.source_crs if crs.is_bound and crs.source_crs else crs).to_2d()
        if not (crs.is_projected or crs.is_geographic):
            return None
        crs = CRS.from_epsg(known) if (known := crs.to_epsg()) else crs
        _transformer(crs, WGS84)
    except pyproj.exceptions.ProjError:
        return None
    return crs


def crs_name(crs: CRS) -> str:
    """The system's EPSG code, such as "EPSG:2056", or else its well-known text."""
    code = crs.to_epsg()
    return f"EPSG:{code}" if code else crs.to_wkt()


@lru_cache(maxsize=64)
def _transformer(source: CRS, target: CRS) -> Transformer:
    return Transformer.from_crs(source, target, always_xy=True)


def convert_xy(xy: Floats, source: CRS, target: CRS) -> Floats:
    """Coordinates of shape (points, 2) in the target system, with x or the longitude first."""
    if source == target or not len(xy):
        return xy
    # pyproj takes an array of one element for a scalar, which NumPy objects to.
    x, y = xy.T.tolist() if len(xy) == 1 else xy.T
    return np.column_stack(_transformer(source, target).transform(x, y))


def convert(geometries: Geometries, source: CRS, target: CRS) -> Geometries:
    """The geometries in the target system, with None for those that cannot be converted."""
    if source == target:
        return geometries
    decimals = 10 if target.is_geographic else 5
    xy, owner = shapely.get_coordinates(geometries, return_index=True)
    xy = convert_xy(xy, source, target).round(decimals)
    lost: Any = ~np.isfinite(xy).all(axis=1)
    converted = shapely.set_coordinates(geometries.copy(), np.where(np.isfinite(xy), xy, 0))
    converted[owner[lost]] = None
    return converted


def swap_axes(geometries: Geometries) -> Geometries:
    return shapely.transform(geometries, lambda xy: xy[:, ::-1])


def centres(geometries: Geometries) -> Floats:
    """The centres of the bounding boxes, shape (geometries, 2). NaN where one is missing."""
    bounds = shapely.bounds(geometries)
    return (bounds[:, :2] + bounds[:, 2:]) / 2


def median_centre(geometries: Geometries) -> Floats:
    """The median of the geometries' centres, shape (1, 2)."""
    return np.nanmedian(centres(geometries), axis=0, keepdims=True)


def kilometres_apart(first: Floats, first_crs: CRS, second: Floats, second_crs: CRS) -> float:
    """The geodesic distance between two points of shape (1, 2), or 20,000 if it is undefined."""
    (a,), (b,) = convert_xy(first, first_crs, WGS84), convert_xy(second, second_crs, WGS84)
    distance = pyproj.Geod(ellps="WGS84").inv(*a.tolist(), *b.tolist())[2] / 1000
    return float(distance) if np.isfinite(distance) else 20_000.0


def are_plausible(xy: Floats, crs: CRS) -> Flags:
    """Whether each point lies in or near the area that the system is made for."""
    longitude, latitude = convert_xy(xy, crs, WGS84).T
    west, south, east, north = crs.area_of_use.bounds if crs.area_of_use else (-180, -90, 180, 90)
    across, along = (min(5, max(0.5, 0.7 * size)) for size in (east - west, north - south))
    within = (south - along <= latitude) & (latitude <= north + along) & (np.abs(latitude) <= 90)
    within &= np.abs(longitude) <= 360
    if west < east:
        within &= (west - across <= longitude) & (longitude <= east + across)
    looks_like_degrees = crs.is_projected and bool((np.abs(xy) <= 180).all())
    return within & (not looks_like_degrees)


def sample_text(xy: Floats) -> str:
    """The first point as "x / y", for a message."""
    return " / ".join(f"{number:.9g}" for number in xy.ravel()[:2])


class LocalMetric:
    """Measures in metres near one place, also for data in degrees, feet or Web Mercator.

    `centre` has shape (1, 2). `metres_per_unit` is the scale there, along x and y.
    """

    def __init__(self, crs: CRS, centre: Floats) -> None:
        self._crs, self._local = crs, None
        self._unit = float(crs.axis_info[0].unit_conversion_factor)
        longitude, latitude = convert_xy(centre, crs, WGS84)[0].tolist()
        step = 1e-5 if crs.is_geographic else 1.0
        if are_plausible(centre, crs)[0]:
            projection = LambertAzimuthalEqualAreaConversion(latitude, longitude)
            self._local = ProjectedCRS(projection, geodetic_crs=crs.geodetic_crs)
        corner = self.xy(centre + np.array([[0, 0], [step, 0], [0, step]]))
        self.metres_per_unit: Floats = np.hypot(*(corner[1:] - corner[0]).T) / step
        if crs.is_projected and (np.abs(self.metres_per_unit / self._unit - 1) < _TRUE_SCALE).all():
            self._local, self.metres_per_unit = None, np.full(2, self._unit)

    def xy(self, xy: Floats) -> Floats:
        """Coordinates of shape (points, 2), converted to metres."""
        return xy * self._unit if self._local is None else convert_xy(xy, self._crs, self._local)

    def lengths(self, geometries: Geometries) -> Floats:
        return shapely.length(shapely.transform(geometries, self.xy))

    def areas(self, geometries: Geometries) -> Floats:
        return shapely.area(shapely.transform(geometries, self.xy))

    def buffered(self, geometries: Geometries, metres: float) -> Geometries:
        """The geometries widened by a distance in metres, still in their own system."""
        scaled = shapely.transform(geometries, lambda xy: xy * self.metres_per_unit)
        return shapely.transform(
            shapely.buffer(scaled, metres, quad_segs=4), lambda xy: xy / self.metres_per_unit
        )
