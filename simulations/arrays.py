"""Names for the array types, and the grouping operations that the core is built on."""

from collections.abc import Iterable
from typing import Any

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]
Indices = NDArray[np.intp]
Flags = NDArray[np.bool_]
Geometries = NDArray[Any]
"""An array of Shapely geometries, with None where one is missing."""


def sum_by(groups: Indices, weights: Floats, count: int) -> Floats:
    """The sum of the weights in each of `count` groups.

    >>> sum_by(np.array([0, 2, 0]), np.array([1.0, 5.0, 2.0]), 3).tolist()
    [3.0, 0.0, 5.0]
    """
    return np.bincount(groups, weights, count).astype(np.float64, copy=False)


def repeat_with_offsets(counts: Indices) -> tuple[Indices, Indices]:
    """Each index repeated by its count, beside 0, 1, 2, … within each.

    >>> [part.tolist() for part in repeat_with_offsets(np.array([2, 0, 1]))]
    [[0, 0, 2], [0, 1, 0]]
    """
    index = np.repeat(np.arange(counts.size), counts)
    return index, np.arange(index.size) - (counts.cumsum() - counts)[index]


def midpoints(count: int) -> Floats:
    """The midpoints of `count` equal steps from 0 to 1.

    >>> midpoints(2).tolist()
    [0.25, 0.75]
    """
    return (np.arange(count) + 0.5) / count


def ratio_or_zero(numerator: Floats, denominator: Floats) -> Floats:
    """numerator / denominator, and 0 where the denominator is 0."""
    return np.divide(numerator, denominator, out=np.zeros_like(numerator), where=denominator > 0)


def distinct_of_sorted(values: Indices) -> tuple[Indices, Indices]:
    """The distinct values of a sorted array and their inverse, as `np.unique` but with no sort.

    >>> [part.tolist() for part in distinct_of_sorted(np.array([2, 2, 7]))]
    [[2, 7], [0, 0, 1]]
    """
    is_first = np.ones(values.size, dtype=bool)
    np.not_equal(values[1:], values[:-1], out=is_first[1:])
    inverse = is_first.astype(np.intp)
    inverse[:1] = 0
    return values.compress(is_first), np.cumsum(inverse, out=inverse)


def distinct_rows(columns: Iterable[NDArray[Any]], count: int) -> tuple[Indices, Indices]:
    """The index and the inverse of `np.unique`, for `count` rows that are given as columns.

    The index has the first position of each distinct row, in sorted order, and the inverse has the
    number of each row's distinct row. Integer columns must not be negative.

    >>> columns = [np.array([1, 0, 1]), np.array([0.5, 0.5, 0.5])]
    >>> [part.tolist() for part in distinct_rows(columns, 3)]
    [[1, 0], [1, 0, 1]]
    """
    first, code = np.zeros(min(count, 1), dtype=np.intp), np.zeros(count, dtype=np.intp)
    for column in columns:
        if count and column.min() < column.max():
            rank = column if column.dtype == np.intp else np.unique(column, return_inverse=True)[1]
            joined = code * (rank.max() + 1) + rank
            _, first, code = np.unique(joined, return_index=True, return_inverse=True)
    return first, code
