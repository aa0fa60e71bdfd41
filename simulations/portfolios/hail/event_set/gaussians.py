"""Two-dimensional Gaussians on a grid (eq. 9.6), visited only where they matter.

Lengths are in cells, x runs east and y south, and a cell's centre has whole coordinates.
"""

from typing import Any, NamedTuple

import numpy as np

from simulations.arrays import Floats, Indices, repeat_with_offsets

FAINTEST = np.log(1000.0)
"""The depth, or −exponent, at which a Gaussian is cut: where it has fallen to a thousandth."""


class Spans(NamedTuple):
    """For each shape and each row that it covers: a run of cells."""

    owner: Indices
    row: Indices
    first: Indices
    length: Indices

    def cells(self, starts: Indices) -> Indices:
        """The numbers of all the spans' cells, from the number of each span's first cell."""
        numbers = (starts - (np.cumsum(self.length) - self.length)).repeat(self.length)
        numbers += np.arange(numbers.size)
        return numbers


class Ellipses(NamedTuple):
    """Gaussians of the form exp(−curve · (dx − shear · dy)² − fall · dy²), centred on x and y.

    Every array has shape (Gaussians,).
    """

    x: Floats
    y: Floats
    curve: Floats
    shear: Floats
    fall: Floats

    @classmethod
    def from_axes(
        cls, x: Floats, y: Floats, long: Floats, short: Floats, angle: Floats
    ) -> "Ellipses":
        """Gaussians from their two standard deviations and the long axis's angle.

        The angle is in radians from east towards north.
        """
        cos, sin = np.cos(angle), np.sin(angle)
        down = (long * sin) ** 2 + (short * cos) ** 2
        shear = -(long**2 - short**2) * cos * sin / down
        return cls(x, y, down / (2 * (long * short) ** 2), shear, 1 / (2 * down))

    def select(self, rows: Any) -> "Ellipses":
        return Ellipses(*(column[rows] for column in self))

    def half_sizes(self, depth: float) -> tuple[Floats, Floats]:
        """Half the width and height of the box around the contour whose exponent is −`depth`."""
        return np.sqrt(depth * (1 / self.curve + self.shear**2 / self.fall)), np.sqrt(
            depth / self.fall
        )

    def spans(self, depth: float, columns: Any, rows: Any) -> Spans:
        """The cells inside the contour at `depth`, on one size of grid or one per Gaussian."""
        reach = np.sqrt(depth / self.fall)
        top = np.maximum(np.ceil(self.y - reach), 0).astype(np.intp)
        bottom = np.minimum(np.floor(self.y + reach), rows - 1).astype(np.intp)
        owner, row = repeat_with_offsets(np.maximum(bottom - top + 1, 0))
        row += top[owner]
        down = row - self.y[owner]
        half = np.sqrt(np.maximum(depth - self.fall[owner] * down**2, 0) / self.curve[owner])
        middle = self.x[owner] + self.shear[owner] * down
        first = np.maximum(np.ceil(middle - half), 0).astype(np.intp)
        last = np.minimum(
            np.floor(middle + half), (columns[owner] if np.ndim(columns) else columns) - 1
        )
        return Spans(owner, row, first, np.maximum(last.astype(np.intp) - first + 1, 0))

    def values(self, spans: Spans, heights: Floats) -> Floats:
        """The value at each of the spans' cells, for Gaussians whose peaks are `heights`."""
        owner, count = spans.owner, spans.length
        down = spans.row - self.y[owner]
        offset = spans.first - self.x[owner] - self.shear[owner] * down - (np.cumsum(count) - count)
        across = offset.repeat(count)
        across += np.arange(across.size)
        # Single precision is ample here, and its exp is several times as fast.
        exponent = np.square(across, dtype=np.float32)
        exponent *= (-self.curve).astype(np.float32)[owner].repeat(count)
        exponent += (
            (np.log(heights)[owner] - self.fall[owner] * down**2).astype(np.float32).repeat(count)
        )
        return np.exp(exponent, out=exponent)
