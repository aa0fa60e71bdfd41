"""One type of consequence of one `HazardImpact`, as a sum of weight × multiplier × table value.

A *multiplier* is the product of the drawn factors on a term. Terms that have the same factors share
one, so shared draws cost the same for any number of objects.
"""

from collections.abc import Callable, Iterable, Iterator
from functools import partial
from typing import NamedTuple

import numpy as np

from simulations.arrays import Floats, Indices, distinct_rows, ratio_or_zero
from simulations.site.monte_carlo.input_factors import AS_ENTERED, InputFactors
from simulations.site.monte_carlo.periods_and_tables import TableDraws
from simulations.site.monte_carlo.road_draws import RoadDraws
from simulations.site.risk.consequences import ConsequenceType, HazardImpact
from simulations.site.schema.uncertainty import Input

_INPUTS: dict[ConsequenceType, tuple[Input, ...]] = {
    "material": ("value", "spatial_probability"),
    "fatalities": ("occupants", "presence", "spatial_probability"),
    "individual_risk": ("presence", "spatial_probability"),
}


class _Factor(NamedTuple):
    """For each term: a row of the drawn factors, or of what `derive` makes of them."""

    rows: Indices
    caps: Floats | None = None
    derive: Callable[[Floats], Floats] | None = None


class Multipliers:
    """The distinct products of drawn factors. `first` has the index of one term with each."""

    def __init__(self, factors: list[_Factor], first: Indices) -> None:
        self.count, self.work_per_draw = first.size, 0
        self._factors: list[tuple[Indices | slice, Floats | None, _Factor]] = []
        for factor in factors:
            rows = factor.rows[first]
            caps = None if factor.caps is None else factor.caps[first, np.newaxis]
            is_run = (np.diff(rows) == 1).all()
            self._factors.append((slice(rows[0], rows[-1] + 1) if is_run else rows, caps, factor))
            self.work_per_draw += first.size * (200 if factor.derive else 10)

    def draw(self, factors: Floats) -> Floats:
        """The multipliers, shape (multipliers, draws). The result may be a view of `factors`."""
        product = None
        for rows, caps, factor in self._factors:
            drawn = (factor.derive(factors) if factor.derive else factors)[rows]
            drawn = drawn if caps is None else np.minimum(drawn, caps)
            product = drawn if product is None else product * drawn
        return factors[:1].repeat(self.count, axis=0) if product is None else product


class DrawnTerms:
    """The terms whose weight is not 0, as arrays of shape (terms,).

    `slot` is a term's object among those reached, and `value_row` its row in `TableDraws.draw`.
    """

    def __init__(
        self,
        impact: HazardImpact,
        kind: ConsequenceType,
        routes: Indices,
        tables: TableDraws,
        inputs: InputFactors,
    ) -> None:
        self.slots, self.scenarios = impact.objects.size, impact.frequency.size
        pieces = [_Piece(outcome, kind, routes, inputs) for outcome in impact.outcomes]
        self.slot, self.scenario, entry, self.weight = (
            np.concatenate(column) for column in zip(*(p.columns for p in pieces), strict=True)
        )
        self.value_row, self.table = tables.rows_of(entry), impact.tables.table_of_entry[entry]
        self._factors = [factor for factor in _join_factors(pieces) if factor.rows.any()]

    def multipliers(self, apart_by: Iterable[Indices] = ()) -> tuple[Multipliers, Indices]:
        """The distinct multipliers, and the index of each term's.

        Terms that differ in a column of `apart_by` never share one, and those columns sort them.
        """
        columns = [c for f in self._factors for c in (f.rows, f.caps) if c is not None]
        first, inverse = distinct_rows([*apart_by, *columns], self.slot.size)
        return Multipliers(self._factors, first), inverse


class _Piece:
    """The terms of one outcome."""

    def __init__(
        self, outcome: HazardImpact, kind: ConsequenceType, routes: Indices, inputs: InputFactors
    ) -> None:
        part, entry, weight = outcome.terms(kind)
        on_road = np.zeros(outcome.slot.size, dtype=np.intp)
        roads = RoadDraws(outcome, routes, inputs) if kind != "material" else None
        self.derive = partial(roads.weights, kind) if roads and roads.varies else None
        if roads and self.derive:
            on_road[roads.parts] = np.arange(roads.parts.size) + 1
            # The drawn weight takes the place of the one as entered.
            unweighted = ratio_or_zero(weight, outcome.weights[kind][part])
            weight = np.where(on_road[part], unweighted, weight)
        kept = np.flatnonzero(weight)
        part, objects = part[kept], outcome.intensities.object[part[kept]]
        self.columns = (
            outcome.slot[part],
            outcome.intensities.scenario[part],
            entry[kept],
            weight[kept],
        )
        self.road_rows = on_road[part]

        self.factors: dict[Input, tuple[Indices, Floats]] = {}
        for name in _INPUTS[kind]:
            if (object_rows := inputs.rows(name, outcome.hazard)) is None:
                continue
            rows, caps = object_rows[objects], np.full(part.size, np.inf)
            if name in ("presence", "spatial_probability"):
                rows[self.road_rows > 0] = AS_ENTERED
                is_presence = name == "presence"
                share = (
                    outcome.assets.presence[objects]
                    if is_presence
                    else outcome.spatial_probability[part]
                )
                # A share stops at 1. Only where it can get there must the terms be kept apart.
                np.divide(1, share, out=caps, where=share * inputs.greatest[rows] > 1)
            self.factors[name] = rows, caps


def _join_factors(pieces: list[_Piece]) -> Iterator[_Factor]:
    for name in pieces[0].factors:
        rows, caps = map(np.concatenate, zip(*(p.factors[name] for p in pieces), strict=True))
        yield _Factor(rows, caps if np.isfinite(caps).any() else None)
    for piece in pieces:
        if piece.derive:
            rows = np.concatenate([p.road_rows * (p is piece) for p in pieces])
            yield _Factor(rows, derive=piece.derive)
