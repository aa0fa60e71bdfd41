"""Finding that a layer holds several maps, one on top of another."""

import re

import numpy as np
import shapely

from riskweb.exchange.issues import file_issue
from riskweb.exchange.parsing.class_names import normalise_text, read_class
from riskweb.exchange.parsing.periods import read_period
from riskweb.exchange.tables.columns import Columns
from riskweb.exchange.tables.row_choice import MAX_CHOICES, ask_which, values_in
from simulations.arrays import Geometries, Indices

_POLYGONS_SAMPLED = 2000
_SHARE_EXPLAINED = 0.9
_DESCRIBES_A_POLYGON = re.compile(
    r"\b(id|fid|gid|tid|uuid|objectid|nr|no|name|nom|nome|label|area|flache|flaeche|surface|length"
    r"|leng|perimeter|remarks?|comments?|bemerkung(en)?|remarques?|notes?|colou?r|farbe|couleur)\b"
)


def ask_about_periods(columns: Columns, periods: list[float]) -> None:
    """Asks about an unused column that seems to hold return periods.

    Without that column, all of a layer's scenarios would be read as one.
    """
    if columns.has("return_period") or "return_period" in columns.options.columns:
        return
    for index in columns.unused:
        values = values_in(columns, index)
        read = [read_period(value) for value in values[: MAX_CHOICES + 1]]
        are_worded = all(not value.replace(".", "").isdigit() for value in values)
        known = [years for years in read if years in periods or (years and are_worded)]
        is_id = _DESCRIBES_A_POLYGON.search(normalise_text(columns.table.header[index]))
        if 1 < len(values) <= MAX_CHOICES and 2 * len(known) >= len(values) and not is_id:
            name = columns.table.header[index]
            columns.general_faults.append(
                file_issue("column_may_hold", "ignore", name=name, field="return_period")
            )
            columns.explained.add(index)


def ask_about_overlaps(columns: Columns, polygons: Geometries) -> None:
    """Asks about a column that tells apart the polygons of one scenario that overlap."""
    rows = np.fromiter(columns.rows(), np.intp)
    kinds = {
        index: _label_numbers(columns, index)[rows]
        for index in columns.unused
        if _is_categorical(columns, index)
    }
    if not kinds or "intensity" not in columns.index:
        return
    first, second = _overlapping_pairs(polygons[rows])
    classes = _label_numbers(columns, columns.index["intensity"])[rows]
    matters = classes[first] != classes[second]
    # Scenarios overlap by nature, and so do sources, of which the worst counts.
    for field in columns.index.keys() & {"return_period", "source"}:
        groups = _label_numbers(columns, columns.index[field])[rows]
        matters &= groups[first] == groups[second]
    first, second = first[matters], second[matters]
    for index, labels in kinds.items() if first.size else ():
        pairs = np.unique(np.column_stack([labels, classes]), axis=0)
        is_legend = len(pairs) == np.unique(labels).size == np.unique(classes).size and (
            len(pairs) < rows.size or all(value.isdigit() for value in values_in(columns, index))
        )
        if (labels[first] != labels[second]).mean() > _SHARE_EXPLAINED and not is_legend:
            ask_which(columns, index, "maps_stacked")
            return


def _is_categorical(columns: Columns, index: int) -> bool:
    """Whether the column could sort the polygons into kinds."""
    if _DESCRIBES_A_POLYGON.search(normalise_text(columns.table.header[index])):
        return False
    values = values_in(columns, index)
    is_measured = any(re.fullmatch(r"-?\d+\.\d+", value) for value in values[:MAX_CHOICES])
    return 1 < len(values) <= MAX_CHOICES and not is_measured and not all(map(read_class, values))


def _label_numbers(columns: Columns, index: int) -> Indices:
    numbers: dict[str, int] = {}
    return np.array([numbers.setdefault(label, len(numbers)) for label in columns.labels(index)])


def _overlapping_pairs(polygons: Geometries) -> tuple[Indices, Indices]:
    """Pairs of which the first has an inner point within the second."""
    sample = np.arange(0, polygons.size, max(1, polygons.size // _POLYGONS_SAMPLED))
    points = shapely.STRtree(shapely.point_on_surface(polygons[sample]))
    outer, inner = points.query(polygons, predicate="contains_properly")
    return sample[inner], outer
