"""What is paid for a loss, in the baseline and with each variant. All amounts are in money."""

from collections.abc import Callable, Iterator, Sequence
from typing import Any, NamedTuple

import numpy as np

from simulations.arrays import Flags, Floats, Indices, ratio_or_zero, sum_by
from simulations.portfolios.data.layers import BuildingArrays
from simulations.portfolios.inputs import PortfolioChanges, Terms
from simulations.validation.faults import (
    Fault,
    InvalidInput,
    escape_and_truncate,
    format_first_names,
)

LimitedMean = Callable[[float], Floats]
"""A function from a cap to E[min(loss, cap)], the limited mean of a loss."""

_BINS_A_DECADE, _KNOTS = 200, 2000


class Policy(NamedTuple):
    """One situation's effect on a loss: a factor on it, then a deductible, then a limit."""

    kept: float
    """The share of the baseline's damaged buildings that is still damaged."""
    factor: float
    deductible: float
    limit: float

    @classmethod
    def from_terms(cls, terms: Terms, changes: PortfolioChanges) -> "Policy":
        """The study's terms with a variant's changes applied."""
        deductible = terms.deductible if changes.deductible is None else changes.deductible
        kept = (1 - changes.banned_share) * changes.damage_factor
        return cls(kept, changes.loss_factor, deductible, changes.limit or terms.limit or np.inf)

    def paid(self, losses: Floats) -> Floats:
        """The payment for each loss: min(max(factor × loss − deductible, 0), limit).

        >>> Policy(1, 0.5, 100, 1000).paid(np.array([150.0, 400.0, 9000.0])).tolist()
        [0.0, 100.0, 1000.0]
        """
        if (self.factor, self.deductible, self.limit) == (1, 0, np.inf):
            return losses
        left = losses * self.factor
        left -= self.deductible
        return left.clip(0, self.limit, out=left)

    def expected(self, limited: LimitedMean) -> Floats:
        """The mean payment for a building that is damaged in the baseline."""
        factor = max(self.factor, 1e-200)
        layer = limited((self.deductible + self.limit) / factor) - limited(self.deductible / factor)
        return self.kept * self.factor * np.maximum(layer, 0)


def selected_buildings(stock: BuildingArrays, changes: PortfolioChanges) -> Flags | None:
    """Flags for the buildings that a variant applies to, or None if it applies to all."""
    chosen = None
    for name, labels in ((changes.group, stock.group), (changes.zone, stock.zone)):
        if name is None:
            continue
        if not (is_named := labels.among([name]) == 0).any():
            known = format_first_names(
                [escape_and_truncate(text) for text in labels.used() if text], 10
            )
            code = "no_such_buildings" if known else "buildings_not_labelled"
            raise InvalidInput(
                [Fault(code, ("buildings",), {"name": escape_and_truncate(name), "names": known})]
            )
        chosen = is_named if chosen is None else chosen & is_named
    return chosen


def _above(chosen: Any, levels: Floats | float) -> Flags:
    return chosen if chosen.dtype == bool else chosen > levels


class InsuranceCover:
    """The policy of each situation, with the baseline first. All apply to the same drawn damage."""

    def __init__(
        self, terms: Terms, changes: Sequence[PortfolioChanges], chosen: Sequence[Any]
    ) -> None:
        """`chosen` says where each situation's policy applies.

        An entry is None for everywhere, a flag for each building, or a probability for each cell.
        """
        self.policies = [Policy.from_terms(terms, change) for change in changes]
        self.chosen = chosen
        self.count = len(changes)

    @classmethod
    def for_buildings(
        cls,
        terms: Terms,
        changes: Sequence[PortfolioChanges],
        stock: BuildingArrays,
        rows: Indices | Flags | slice = slice(None),
    ) -> "InsuranceCover":
        """The cover of these rows of the buildings, in their order."""
        selections = (selected_buildings(stock, change) for change in changes)
        return cls(terms, changes, [None if flags is None else flags[rows] for flags in selections])

    def sums(
        self,
        losses: Floats,
        struck: Indices,
        owners: Indices,
        count: int,
        variant_rng: np.random.Generator,
        levels: Floats | float = 0.5,
    ) -> Floats:
        """The payments summed by owner, such as a cell or a year, shape (situations, count).

        `losses`, `struck` (the building or cell) and `owners` have one element per loss.
        `variant_rng` draws the losses that a variant prevents. Where `chosen` is a probability, a
        variant applies to the losses whose uniform number in `levels` is below it.
        """
        baseline, sums = self.policies[0].paid(losses), np.empty((self.count, count))
        sums[:] = sum_by(owners, baseline, count)
        thins = any(policy.kept < 1 for policy in self.policies)
        spared = variant_rng.random(losses.size) if thins else losses
        for at in range(1, self.count):
            policy, chosen = self.policies[at], self.chosen[at]
            met = slice(None) if chosen is None else np.flatnonzero(_above(chosen[struck], levels))
            paid = policy.paid(losses[met])
            if policy.kept < 1:
                paid = paid * (spared[met] < policy.kept)
            sums[at] -= sum_by(owners[met], baseline[met] - paid, count)
        return np.maximum(sums, 0, out=sums)

    def expected(self, limited: LimitedMean) -> Iterator[Floats]:
        """Each situation's mean payment for a loss, by building or cell."""
        baseline = self.policies[0].expected(limited)
        for policy, chosen in zip(self.policies, self.chosen, strict=True):
            paid = baseline if policy == self.policies[0] else policy.expected(limited)
            yield paid if chosen is None else chosen * paid + (1 - chosen) * baseline

    def totals(
        self, values: Floats, rows: Flags | Indices, limited: Callable[[Floats, float], Floats]
    ) -> Floats:
        """The mean payments if all buildings in `rows` are damaged, shape (situations, …).

        The buildings must differ in value alone. `limited(values, cap)` gives limited means of
        shape (…, values). Values within 1.2 % of each other are taken together.
        """
        row_values = values[rows]
        bins = (np.log10(np.maximum(row_values, 1)) * _BINS_A_DECADE).astype(np.intp)

        def total(policy: Policy, members: Flags | slice) -> Floats:
            counts = np.bincount(bins[members]).astype(float)
            means = ratio_or_zero(sum_by(bins[members], row_values[members], counts.size), counts)
            used = means > 0
            return policy.expected(lambda cap: limited(means[used], cap)) @ counts[used]

        return np.array(
            [
                total(policy, slice(None))
                if chosen is None
                else total(policy, chosen[rows]) + total(self.policies[0], ~chosen[rows])
                for policy, chosen in zip(self.policies, self.chosen, strict=True)
            ]
        )

    def baseline_by_value(
        self, values: Floats, limited: Callable[[Floats, float], Floats], weights: Floats
    ) -> Floats:
        """Each building's mean payment in the baseline, interpolated by its value.

        `limited(values, cap)` has shape (cases, values), and `weights` sums over the cases.
        """
        knots = np.geomspace(1, values.max(initial=2), _KNOTS)
        expected = weights @ self.policies[0].expected(lambda cap: limited(knots, cap))
        return np.interp(values, np.append(0, knots), np.append(0, expected))
