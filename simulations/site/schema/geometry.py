"""The structure of a GeoJSON geometry."""

from typing import Annotated, Any

from pydantic import AfterValidator
from pydantic_core import PydanticCustomError

from simulations.validation.schema import LARGEST

_SEQUENCES = (list, tuple)
_NUMBERS = (float, int)
_LIST_DEPTH = {
    "Point": 0,
    "MultiPoint": 1,
    "LineString": 1,
    "MultiLineString": 2,
    "Polygon": 2,
    "MultiPolygon": 3,
}


def _are_numbers(values: Any, counts: tuple[int, ...]) -> bool:
    return (
        isinstance(values, _SEQUENCES)
        and len(values) in counts
        and all(type(value) in _NUMBERS and abs(value) <= LARGEST for value in values)
    )


def _are_positions(value: Any, depth: int) -> bool:
    if depth == 0:
        return _are_numbers(value, (2, 3, 4))
    if depth == 1 and type(value) is list:
        # The plain case, spelt out: a layer has millions of vertices.
        for point in value:
            if not (
                type(point) is list
                and len(point) == 2
                and type(point[0]) in _NUMBERS
                and type(point[1]) in _NUMBERS
                and abs(point[0]) <= LARGEST >= abs(point[1])
            ) and not _are_positions(point, 0):
                return False
        return True
    return isinstance(value, _SEQUENCES) and all(_are_positions(v, depth - 1) for v in value)


def is_geometry(value: Any, *, may_collect: bool = True) -> bool:
    """Whether the value has the keys and nesting of a GeoJSON geometry. Topology is not checked."""
    if not isinstance(value, dict) or not isinstance(kind := value.get("type"), str):
        return False
    if "bbox" in value and not _are_numbers(value["bbox"], (4, 6)):
        return False
    keys = value.keys() - {"type", "bbox"}
    if kind == "GeometryCollection" and may_collect and keys == {"geometries"}:
        parts = value["geometries"]
        return isinstance(parts, list) and all(is_geometry(p, may_collect=False) for p in parts)
    return (
        kind in _LIST_DEPTH
        and keys == {"coordinates"}
        and _are_positions(value["coordinates"], _LIST_DEPTH[kind])
    )


def _checked(value: dict[str, Any]) -> dict[str, Any]:
    if not is_geometry(value):
        raise PydanticCustomError("not_a_geometry", "not a GeoJSON geometry")
    return value


Geometry = Annotated[dict[str, Any], AfterValidator(_checked)]


def anchor(geometry: dict[str, Any] | None) -> list[float] | None:
    """The x and y of the first vertex, which is enough to notice that a geometry has moved."""
    if geometry and "geometries" in geometry:
        return anchor(next(iter(geometry["geometries"]), None))
    node = geometry["coordinates"] if geometry else None
    while node and isinstance(node[0], _SEQUENCES):
        node = node[0]
    return (node if len(node) == 2 else node[:2]) if node else None
