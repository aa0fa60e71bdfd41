"""Rules within one entry of a project. Places are relative to the entry.

The entries may come from a failed parse, in which any field can be None.
"""

import math
from collections.abc import Iterator, Sequence
from itertools import pairwise

from simulations.site.schema.choices import MAIN_CLASSES, TABLE_NAMES, PricedPer, Shape
from simulations.site.schema.class_limits import ClassLimits
from simulations.site.schema.defaults import ClassTable, TypeDefaults
from simulations.site.schema.hazard_levels import matrix_faults
from simulations.site.schema.intensity import Cell
from simulations.site.schema.project import (
    Hazard,
    ObjectType,
    Priced,
    Protection,
    SiteObject,
    Traffic,
)
from simulations.validation.faults import Fault, format_number, prefix_faults
from simulations.validation.schema import Schema

_OBJECT_KEYS_NOT_FOR = {
    "point": ("unit_value", "size_m2", "route", "traffic"),
    "line": ("value", "quantity", "occupants", "presence", "size_m2"),
    "area": ("value", "quantity", "route", "traffic"),
}
CELL_KEYS_NOT_FOR = {
    "point": ("extent", "magnitudes", "event_width_m"),
    "line": ("magnitude",),
    "area": ("magnitude", "event_width_m"),
}
PROTECTION_KEYS_NOT_FOR = {
    "point": ("traffic",),
    "line": ("occupants", "presence"),
    "area": ("traffic",),
}
# Extents measured on a map and a size from a register are rounded differently.
_SIZE_TOLERANCE = 1.001


def pricing_faults(shape: Shape, priced_per: PricedPer) -> Iterator[Fault]:
    """The fault of a line or an area that is priced per dwelling or per m³."""
    if shape in ("line", "area") and priced_per in ("dwelling", "m3"):
        yield Fault(f"not_for_{shape}", ("priced_per",))


def table_faults(table: ClassTable) -> Iterator[Fault]:
    """A table must have either all three classes or a valid curve."""
    if table.curve is None:
        for rung in MAIN_CLASSES:
            if getattr(table, rung) is None:
                yield Fault("required", (rung,))
    elif table.class_values:
        yield Fault("classes_and_curve", ("curve",))
    elif all(len(point) == 2 and None not in point for point in table.curve):
        if any(left[0] >= right[0] for left, right in pairwise(table.curve)):
            yield Fault("curve_must_advance", ("curve",))
        if any(value > 1 for _, value in table.curve):
            yield Fault("curve_above_one", ("curve",))


def tables_faults(holder: ObjectType | TypeDefaults) -> Iterator[Fault]:
    """The faults in all vulnerability and lethality tables of a type, or of its defaults."""
    for name in TABLE_NAMES:
        for process, table in getattr(holder, name).items():
            yield from prefix_faults(table_faults(table), name, process)


def hazard_faults(hazard: Hazard) -> Iterator[Fault]:
    if hazard.class_limits:
        yield from prefix_faults(hazard.class_limits.faults(), "class_limits")
    yield from prefix_faults(matrix_faults(hazard.level_matrix or []), "level_matrix")


def object_type_faults(object_type: ObjectType) -> Iterator[Fault]:
    yield from pricing_faults(object_type.shape, object_type.priced_per)
    yield from tables_faults(object_type)
    yield from prefix_faults(tables_faults(object_type.defaults), "defaults")
    for process in object_type.not_assessed:
        for name in TABLE_NAMES:
            if object_type.skips(name, process) and object_type.table(name, process):
                yield Fault("table_and_not_assessed", (name, process))


def object_faults(item: SiteObject, shape: Shape) -> Iterator[Fault]:
    yield from _misplaced(item, _OBJECT_KEYS_NOT_FOR[shape], shape)
    price = "value" if shape == "point" else "unit_value"
    if getattr(item, price) is None:
        yield Fault("required", (price,))
    yield from _people_faults(item, shape)


def cell_faults(
    cell: Cell, shape: Shape, size_m2: float | None, limits: ClassLimits | None
) -> Iterator[Fault]:
    """The faults in one cell, given its object's shape and size and its hazard's limits."""
    misplaced = list(_misplaced(cell, CELL_KEYS_NOT_FOR[shape], shape))
    yield from misplaced
    if shape == "line" and None not in (cell.spatial_probability, cell.event_width_m):
        yield Fault("probability_and_width", ("event_width_m",))
    if (measured := cell.measured) is not None:
        place = ("magnitudes" if cell.magnitude is None else "magnitude",)
        if limits is None:
            yield Fault("class_limits_needed", place)
        readable = all(len(pair) == 2 and None not in pair for pair in measured)
        if (
            misplaced
            or not (readable and limits and limits.medium and limits.high)
            or limits.floor is None
        ):
            return
        classed = cell.model_copy(update=cell.classed(limits))
        if (cell.intensity or cell.extent) and not _same_amounts(cell, classed):
            yield Fault("class_contradicts_magnitude", place)
        cell = classed
    if shape == "point":
        if cell.intensity is None:
            yield Fault("required", ("intensity",))
    elif cell.extent is None:
        if cell.intensity != "none":
            yield Fault("extent_needed", ("extent",))
    elif cell.intensity is not None:
        yield Fault("intensity_and_extent", ("intensity",))
    else:
        yield from _size_faults(cell, size_m2)


def _size_faults(cell: Cell, size_m2: float | None) -> Iterator[Fault]:
    if size_m2 and (total := sum(cell.amounts.values())) > size_m2 * _SIZE_TOLERANCE:
        params = {"extent": format_number(total), "size": format_number(size_m2)}
        yield Fault("extent_exceeds_size", ("extent",), params)


def _same_amounts(first: Cell, second: Cell) -> bool:
    one, other = first.amounts, second.amounts
    return all(math.isclose(one.get(c, 0), other.get(c, 0), rel_tol=1e-6) for c in one | other)


def measure_faults(measure: Priced) -> Iterator[Fault]:
    if measure.investment is not None and (measure.residual_value or 0) > measure.investment:
        yield Fault("residual_above_investment", ("residual_value",))


def protection_faults(protection: Protection, target: SiteObject, shape: Shape) -> Iterator[Fault]:
    """The faults in a protection, and those that it would cause in the object `target`."""
    for name in TABLE_NAMES:
        if table := protection.table(name):
            yield from prefix_faults(table_faults(table), name)
    misplaced = list(_misplaced(protection, PROTECTION_KEYS_NOT_FOR[shape], shape))
    yield from misplaced
    if misplaced:
        return
    inherited = list(_people_faults(target, shape))
    for fault in _people_faults(protection.applied_to(target), shape):
        if fault not in inherited:
            # A protection cannot give the size; its occupants are what calls for one.
            yield Fault(fault.code, ("occupants",)) if fault.code == "size_needed" else fault


def dependent_faults(
    item: SiteObject,
    shape: Shape,
    old_shape: Shape,
    cells: Sequence[Cell],
    protections: Sequence[tuple[str, Protection]],
) -> Iterator[Fault]:
    """What a change to an object would break in its intensities, and in protections by variant."""
    if shape != old_shape:
        if cells or protections:
            yield Fault("shape_change_with_rows", ("type",))
        return
    for cell in cells:
        yield from (Fault(f.code, ("size_m2",), f.params) for f in _size_faults(cell, item.size_m2))
    for variant, protection in protections:
        for fault in protection_faults(protection, item, shape):
            place = ("size_m2",) if fault.code == "size_needed" else fault.place
            yield Fault("needed_by_variant", place, {"variant": variant})


def _misplaced(entry: Schema, keys: tuple[str, ...], shape: Shape) -> Iterator[Fault]:
    """A fault for each of these keys that is set, since the shape does not take it."""
    for key in keys:
        value = getattr(entry, key)
        if value is not None and (key != "occupants" or value):
            yield Fault(f"not_for_{shape}", (key,))


def _people_faults(item: SiteObject, shape: Shape) -> Iterator[Fault]:
    if shape == "line":
        if item.traffic:
            yield from _traffic_faults(item.traffic)
    elif item.occupants:
        if item.presence is None:
            yield Fault("presence_needed", ("presence",))
        if shape == "area" and item.size_m2 is None:
            yield Fault("size_needed", ("size_m2",))


def _traffic_faults(traffic: Traffic) -> Iterator[Fault]:
    for name in ("vehicles_per_day", "speed_kmh", "vehicle_length_m", "persons_per_vehicle"):
        if getattr(traffic, name) is None:
            yield Fault("required", ("traffic", name))
    if traffic.impact_method == "side_and_front" and traffic.vehicle_width_m is None:
        yield Fault("vehicle_width_needed", ("traffic", "vehicle_width_m"))
