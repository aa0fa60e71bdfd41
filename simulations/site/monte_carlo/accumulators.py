"""The yearly risk in each draw, for one type of consequence of one `HazardImpact`.

Both classes sum over the objects before any draw. For a block of draws they give the total of each
draw, and just enough sums over the draws to find each object's mean afterwards.
"""

from typing import NamedTuple

import numpy as np

from simulations.arrays import Floats, Indices, distinct_rows, ratio_or_zero, sum_by
from simulations.site.monte_carlo.terms import DrawnTerms
from simulations.site.risk.integration import band_risks

_BATCH_NUMBERS = 100_000
_FEW_MULTIPLIERS = 32
_SCENARIOS_A_FOLD = 8


class Drawn(NamedTuple):
    """The drawn input factors, table values and scenario frequencies, one column per draw."""

    factors: Floats
    values: Floats
    frequency: Floats
    """(scenarios, draws), in events a year. Under a linear rule, the scenarios' weights."""


class _Fold(NamedTuple):
    """Terms merged into a matrix. Their risk is Σ at_stake[r, c] × left[r] × right[c]."""

    at_stake: Floats
    multiplier: Indices | slice
    scenario: Indices
    value_row: Indices


class LinearRisk:
    """The risk under the rules that are linear in the damage, as products of small matrices.

    With few multipliers, a row is a multiplier and a scenario, and a column a table value. With
    many, a row is a multiplier and a column all the rest, and each table has a matrix of its own.
    """

    def __init__(self, terms: DrawnTerms) -> None:
        self._slot, self._slots, self._weight = terms.slot, terms.slots, terms.weight
        self._multipliers, multiplier = terms.multipliers()
        self._has_few = self._multipliers.count <= _FEW_MULTIPLIERS
        members = [np.arange(terms.slot.size)]
        if not self._has_few:
            _, fold = distinct_rows(
                [terms.table, terms.scenario // _SCENARIOS_A_FOLD], multiplier.size
            )
            self._multipliers, multiplier = terms.multipliers([fold])
            members = np.split(np.argsort(fold, kind="stable"), np.bincount(fold).cumsum()[:-1])
        self._folds: list[_Fold] = []
        self._cell, self.sum_count = np.empty_like(terms.slot), 0
        for rows in members:
            self._add_fold(rows, multiplier[rows], terms.scenario[rows], terms.value_row[rows])
        self.rows_per_draw = self._multipliers.count
        self.work_per_draw = self.sum_count + self._multipliers.work_per_draw

    def _add_fold(
        self, terms: Indices, multiplier: Indices, scenario: Indices, value: Indices
    ) -> None:
        if self._has_few:
            rows, row = distinct_rows([multiplier, scenario], terms.size)
            columns, column = distinct_rows([value], terms.size)
            sides: tuple[Indices | slice, Indices] = multiplier[rows], scenario[rows]
        else:
            rows, row = distinct_rows([multiplier], terms.size)
            columns, column = distinct_rows([scenario, value], terms.size)
            sides = slice(multiplier.min(), multiplier.max() + 1), scenario[columns]
        cell = row * columns.size + column
        at_stake = sum_by(cell, self._weight[terms], rows.size * columns.size)
        self._folds.append(_Fold(at_stake.reshape(rows.size, -1), *sides, value[columns]))
        self._cell[terms] = self.sum_count + cell
        self.sum_count += at_stake.size

    def add(self, drawn: Drawn, with_sums: bool) -> tuple[Floats, Floats]:
        """The yearly risk, shape (draws,), and if `with_sums` the sums that `by_slot` takes."""
        multipliers = self._multipliers.draw(drawn.factors)
        total, sums = np.zeros(multipliers.shape[1]), [np.empty(0)]
        for fold in self._folds:
            left, right = multipliers[fold.multiplier], drawn.values[fold.value_row]
            if self._has_few:
                left *= drawn.frequency[fold.scenario]
                total += np.einsum("rd,rd->d", fold.at_stake @ right, left)
            else:
                right *= drawn.frequency[fold.scenario]
                total += np.einsum("cd,cd->d", fold.at_stake.T @ left, right)
            if with_sums:
                sums.append((left @ right.T).ravel())
        return total, np.concatenate(sums)

    def by_slot(self, sums: Floats) -> Floats:
        """The yearly risk of each object that is reached, from the sums averaged over draws."""
        return sum_by(self._slot, self._weight * sums[self._cell], self._slots)


class PowerLawRisk:
    """The risk under the power-law rule, with the same methods as `LinearRisk`.

    This rule scales with the damage but is not additive. So only objects of one *profile* can be
    merged: those with the same table values and multipliers, and with proportional weights.
    """

    def __init__(self, terms: DrawnTerms) -> None:
        self._multipliers, multiplier = terms.multipliers()
        self._scale = sum_by(terms.slot, terms.weight, terms.slots)
        cell = terms.slot * terms.scenarios + terms.scenario
        first, merged = distinct_rows([cell, multiplier, terms.value_row], cell.size)
        weight, cell = sum_by(merged, terms.weight, first.size), cell[first]
        # Several terms meet in one cell where a line or an area has several classes.
        place = cell, np.arange(cell.size) - np.searchsorted(cell, cell)
        shape = (terms.slots * terms.scenarios, place[1].max() + 1)
        shares, rows = np.zeros(shape), np.zeros((2, *shape), dtype=np.intp)
        shares[place] = ratio_or_zero(weight, self._scale[terms.slot[first]])
        rows[0][place], rows[1][place] = multiplier[first], terms.value_row[first]
        by_slot = [a.reshape(terms.slots, terms.scenarios, -1) for a in (shares, *rows)]

        # Dropping the last bits of each share lets equal profiles match despite rounding.
        keys = np.hstack([by_slot[0].view(np.int64) >> 8, *by_slot[1:]]).reshape(terms.slots, -1)
        _, typical, profile = np.unique(keys, axis=0, return_index=True, return_inverse=True)
        self._profile = profile.ravel()
        self._shares, self._multiplier, self._value_row = (a[typical].T for a in by_slot)
        self._at_stake = sum_by(self._profile, self._scale, typical.size)
        self.sum_count, self.rows_per_draw = typical.size, self._multipliers.count
        # Its logarithms make a cell some twenty times as slow as under a linear rule.
        self.work_per_draw = 20 * typical.size * terms.scenarios + self._multipliers.work_per_draw

    def add(self, drawn: Drawn, with_sums: bool) -> tuple[Floats, Floats]:
        multipliers = self._multipliers.draw(drawn.factors)
        total, sums = np.zeros(multipliers.shape[1]), np.empty(self.sum_count)
        step = max(1, _BATCH_NUMBERS // (drawn.frequency.size * len(self._shares)))
        for start in range(0, self.sum_count, step):
            batch = slice(start, start + step)
            parts = drawn.values[self._value_row[..., batch]]
            parts *= multipliers[self._multiplier[..., batch]]
            damage = np.einsum("tsp,tspd->spd", self._shares[..., batch], parts)
            risk = band_risks("power_law", drawn.frequency[:, np.newaxis], damage).sum(axis=0)
            sums[batch] = risk.sum(axis=1)
            total += self._at_stake[batch] @ risk
        return total, sums

    def by_slot(self, sums: Floats) -> Floats:
        return self._scale * sums[self._profile]
