"""What a map says about each object, and the intensity that this comes to."""

from dataclasses import dataclass, field

import numpy as np

from simulations.arrays import Flags, Floats, Indices, sum_by
from simulations.site.schema.choices import CLASSES
from simulations.site.schema.class_limits import NOT_REACHED, ClassLimits
from simulations.validation.paths import JsonDict

# Extents below this, in m or m², are slivers along a shared edge.
_LEAST_EXTENT = 1e-4


def classify(values: Floats, limits: ClassLimits | None) -> Indices:
    """Each value's index into `CLASSES`, or `NOT_REACHED`. Without `limits` values are indices."""
    if limits:
        return limits.classes(values)
    return np.where(values >= 0, values, NOT_REACHED).astype(np.intp)


@dataclass
class Readings:
    """Collects the values that a map has under each object, and turns them into cells.

    Values are magnitudes in the unit of `limits` if there are any, and otherwise indices into
    `CLASSES`. `is_point` and `worst` have shape (objects,).
    """

    is_point: Flags
    limits: ClassLimits | None
    worst: Floats = field(init=False)
    _parts: list[tuple[Indices, Floats, Floats]] = field(default_factory=list)

    def __post_init__(self) -> None:
        self.worst = np.full(self.is_point.size, -np.inf)

    def classes(self, values: Floats) -> Indices:
        return classify(values, self.limits)

    def add(self, owner: Indices, values: Floats, amounts: Floats) -> None:
        """Adds pieces of objects, given as three arrays of shape (pieces,).

        `owner` is the object's index, `values` has NaN for no data, and `amounts` is a length in m
        or an area in m², which is ignored for points.
        """
        np.fmax.at(self.worst, owner, values)
        spread = np.flatnonzero(~self.is_point[owner])
        spread = spread[self.classes(values[spread]) != NOT_REACHED]
        if spread.size:
            self._parts.append(self._binned(owner[spread], values[spread], amounts[spread]))

    def cells(self) -> dict[int, JsonDict]:
        """The cell of each object reached, by index. A point takes the worst that it touches."""
        classes = self.classes(self.worst)
        reached = np.flatnonzero(self.is_point & (classes != NOT_REACHED))
        rows = zip(
            reached.tolist(), classes[reached].tolist(), self.worst[reached].tolist(), strict=True
        )
        cells: dict[int, JsonDict] = {
            index: {"intensity": CLASSES[name], "magnitude": size}
            if self.limits
            else {"intensity": CLASSES[name]}
            for index, name, size in rows
        }
        if not self._parts:
            return cells
        owner, values, amounts = self._binned(*map(np.concatenate, zip(*self._parts, strict=True)))
        for index, size, amount, name in zip(
            *(a.tolist() for a in (owner, values, amounts.round(4), self.classes(values))),
            strict=True,
        ):
            if amount >= _LEAST_EXTENT:
                cell = cells.setdefault(index, {"extent": {}})
                cell["extent"][CLASSES[name]] = round(
                    cell["extent"].get(CLASSES[name], 0) + amount, 4
                )
                if self.limits:
                    short = float(f"{size:.6g}")
                    stays = self.limits.class_of(short) == CLASSES[name]
                    cell.setdefault("magnitudes", []).append([short if stays else size, amount])
        return cells

    def _binned(
        self, owner: Indices, values: Floats, amounts: Floats
    ) -> tuple[Indices, Floats, Floats]:
        """Magnitudes of one class within 5 % of one another are merged into their weighted mean."""
        steps = np.floor(np.log(values) / np.log(1.05)).clip(-2000, 2000) if self.limits else 0
        keys = (owner * 8 + self.classes(values)) * 4096 + np.asarray(steps, dtype=np.intp) + 2048
        _, first, group = np.unique(keys, return_index=True, return_inverse=True)
        total = sum_by(group, amounts, first.size)
        # Around the first value, so that equal values stay exactly what they are.
        shift = sum_by(group, amounts * (values - values[first][group]), first.size)
        return owner[first], values[first] + shift / np.maximum(total, 1e-300), total
