"""What a geometry that is sent as an entry must meet. Imports check whole layers themselves."""

from collections.abc import Iterator, Mapping
from typing import Any

import numpy as np

from simulations.geo import crs as geo_crs
from simulations.site.schema.geometry import anchor
from simulations.validation.faults import Fault
from simulations.validation.paths import JsonDict


def geometry_faults(
    crs_text: str | None, geometries: Mapping[Any, JsonDict]
) -> Iterator[tuple[Any, Fault]]:
    """The key and fault of each geometry that does not fit the project's coordinate system.

    Most often, degrees have been sent in place of metres.
    """
    crs = geo_crs.read_crs(crs_text) if geometries else None
    if crs is None:
        yield from ((key, Fault("geometry_needs_crs", ("geometry",))) for key in geometries)
        return
    starts = {key: start for key, geometry in geometries.items() if (start := anchor(geometry))}
    points = np.array(list(starts.values()), dtype=float).reshape(-1, 2)
    in_degrees = crs.is_projected & (np.abs(points) <= 180).all(axis=1)
    astray = in_degrees | ~geo_crs.are_plausible(points, crs)
    for key, point, is_astray in zip(starts, points, astray, strict=True):
        if is_astray:
            params = {"sample": geo_crs.sample_text(point), "crs": crs.name}
            yield key, Fault("coordinates_astray", ("geometry",), params)
