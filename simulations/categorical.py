"""A column of a long list of entries, for lists that are too long for an object per entry."""

from collections import defaultdict
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from itertools import count
from typing import Any, Self

import numpy as np
from numpy.typing import DTypeLike, NDArray

from simulations.arrays import Flags, Floats, Indices


@dataclass(frozen=True)
class Categorical:
    """A column that holds each distinct value once. Row `i` has `values[codes[i]]`.

    >>> column = Categorical.encode(["b", None, "b"])
    >>> column.values, column.codes.tolist(), column.given.tolist()
    (['b', None], [0, 1, 0], [True, False, True])
    """

    values: list[Any]
    codes: Indices

    @classmethod
    def encode(cls, texts: Sequence[str | None]) -> Self:
        code_of: dict[str | None, int] = defaultdict(count().__next__)
        codes = np.fromiter(map(code_of.__getitem__, texts), np.intp, len(texts))
        return cls(list(code_of), codes)

    @classmethod
    def encode_numbers(cls, numbers: Floats) -> Self:
        """NaN becomes None. Numbers are compared by their bits, so that -0.0 stays as it is."""
        bits, codes = np.unique(numbers.view(np.int64), return_inverse=True)
        return cls([None if n != n else n for n in bits.view(np.float64).tolist()], codes)

    @classmethod
    def encode_nested(cls, values: Sequence[Any]) -> Self:
        """For lists and mappings, of which equal ones are not merged. Only None is shared."""
        is_given = np.array([value is not None for value in values], dtype=bool)
        return cls([None, *(v for v in values if v is not None)], is_given.cumsum() * is_given)

    @classmethod
    def blank(cls, length: int) -> Self:
        """A column of None that takes no memory."""
        return cls([None], np.broadcast_to(np.intp(0), length))

    def map(self, function: Callable[[Any], Any], dtype: DTypeLike) -> NDArray[Any]:
        """The function's result for each row. It is called once for each distinct value."""
        mapped = np.fromiter(map(function, self.values), dtype, len(self.values))
        return mapped.repeat(self.codes.size) if mapped.size == 1 else mapped.take(self.codes)

    @property
    def given(self) -> Flags:
        """Whether each row has a value."""
        if None not in self.values:
            return np.ones(self.codes.size, dtype=bool)
        return self.map(lambda value: value is not None, bool)

    @property
    def numbers(self) -> Floats:
        """Each row's number, or NaN."""
        return self.map(lambda value: np.nan if value is None else value, float)

    @property
    def ranks(self) -> Indices:
        """Each row's rank by value. Needs distinct values, and none missing."""
        order = sorted(range(len(self.values)), key=self.values.__getitem__)
        return np.argsort(np.array(order, dtype=np.intp))[self.codes]

    def tolist(self) -> list[Any]:
        return list(map(self.values.__getitem__, self.codes.tolist()))

    def take(self, rows: Indices) -> "Categorical":
        """The column of those rows, without the values that none of them has."""
        codes = self.codes[rows]
        if codes.size < len(self.values):
            used, codes = np.unique(codes, return_inverse=True)
        else:
            is_used = np.bincount(codes, minlength=len(self.values)) > 0
            used, codes = np.flatnonzero(is_used), (is_used.cumsum() - 1)[codes]
        return Categorical([self.values[code] for code in used.tolist()], codes)

    def with_values(self, rows: Indices, values: "Categorical") -> "Categorical":
        """A copy in which those rows have other values."""
        codes = self.codes.copy()
        codes[rows] = values.codes + len(self.values)
        return Categorical(self.values + values.values, codes)
