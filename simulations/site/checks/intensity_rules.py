"""Finding, by columns, the rows of an `IntensityTable` that may break a rule.

Only those rows are then checked one by one, by the rules in `entry_rules` that also check a
single edited cell and word the faults. So a row may be flagged needlessly here, but a faulty
one must never pass. The table may come from a failed validation, with None in any column.
"""

from collections.abc import Collection

import numpy as np

from simulations.arrays import Flags, Floats, Indices, distinct_rows, sum_by
from simulations.site.checks.entry_rules import CELL_KEYS_NOT_FOR
from simulations.site.schema.choices import CLASSES
from simulations.site.schema.class_limits import NOT_REACHED, ClassLimits
from simulations.site.schema.intensity_table import ClassAmounts, IntensityTable

SHAPES = tuple(CELL_KEYS_NOT_FOR)
UNKNOWN_SHAPE = -1
_SURELY_EQUAL = 1e-9


def suspect_cells(
    table: IntensityTable, shapes: Indices, sizes: Floats, limits: ClassLimits | None
) -> Flags:
    """Per row of one hazard, whether `entry_rules.cell_faults` may find a fault.

    `shapes` has each row's position in `SHAPES`, and `sizes` its object's area in m², or NaN.
    """
    given = {key: column.given for key, column in table.columns.items()}
    suspect = shapes == UNKNOWN_SHAPE
    for index, shape in enumerate(SHAPES):
        for key in CELL_KEYS_NOT_FOR[shape]:
            suspect |= (shapes == index) & given[key]
    suspect |= given["spatial_probability"] & given["event_width_m"]

    is_none = table.columns["intensity"].map(lambda name: name == "none", bool)
    is_complete = np.where(
        shapes == SHAPES.index("point"),
        given["intensity"],
        np.where(given["extent"], ~given["intensity"], is_none),
    )
    is_measured = table.is_measured
    suspect |= ~(is_complete | is_measured)
    suspect |= _totals(table.amounts, len(table)) > sizes
    if is_measured.any():
        if not (limits and limits.medium and limits.high) or limits.floor is None:
            return suspect | is_measured
        row, magnitude, amount = table.measurements
        classed = ClassAmounts(row, limits.classes(magnitude), amount)
        classed = ClassAmounts(
            *(column[classed.intensity_class != NOT_REACHED] for column in classed)
        )
        suspect |= _totals(classed, len(table)) > sizes
        has_classes = given["intensity"] | given["extent"]
        suspect |= is_measured & has_classes & _differ(table.amounts, classed, len(table))
    return suspect


def unknown_periods(table: IntensityTable, periods: Collection[float]) -> Flags:
    """Per row of one hazard, whether its return period is not among the hazard's."""
    return table.columns["return_period"].map(lambda years: years not in periods, bool)


def repeated_rows(table: IntensityTable) -> Indices:
    """The rows whose object, hazard and return period an earlier row has too."""
    keys = [table.columns[key] for key in ("object", "hazard", "return_period")]
    first, group = distinct_rows((column.codes for column in keys), len(table))
    repeats = np.flatnonzero(first[group] != np.arange(len(table)))
    return repeats[np.all([column.take(repeats).given for column in keys], axis=0)]


def _totals(amounts: ClassAmounts, count: int) -> Floats:
    return sum_by(amounts.row, amounts.amount, count)


def _differ(first: ClassAmounts, second: ClassAmounts, count: int) -> Flags:
    """Per row, whether the two give some class different amounts."""
    differ = np.zeros(count, dtype=bool)
    for index in range(len(CLASSES)):
        one, other = (
            sum_by(side.row, side.amount * (side.intensity_class == index), count)
            for side in (first, second)
        )
        differ |= ~np.isclose(one, other, rtol=_SURELY_EQUAL, atol=0)
    return differ
