"""What is paid for a loss, today and with each variant."""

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
"""The mean of a loss that is counted only up to an amount."""

_BINS_A_DECADE, _KNOTS = 200, 2000


class Policy(NamedTuple):
    kept: float
    """The share of today's damaged buildings that is still damaged."""
    factor: float
    deductible: float
    limit: float

    @classmethod
    def of(cls, terms: Terms, own: PortfolioChanges) -> "Policy":
        deductible = terms.deductible if own.deductible is None else own.deductible
        kept = (1 - own.banned_share) * own.damage_factor
        return cls(kept, own.loss_factor, deductible, own.limit or terms.limit or np.inf)

    def paid(self, losses: Floats) -> Floats:
        """
        >>> Policy(1, 0.5, 100, 1000).paid(np.array([150.0, 400.0, 9000.0])).tolist()
        [0.0, 100.0, 1000.0]
        """
        if (self.factor, self.deductible, self.limit) == (1, 0, np.inf):
            return losses
        left = losses * self.factor
        left -= self.deductible
        return left.clip(0, self.limit, out=left)

    def expected(self, limited: LimitedMean) -> Floats:
        factor = max(self.factor, 1e-200)
        layer = limited((self.deductible + self.limit) / factor) - limited(self.deductible / factor)
        return self.kept * self.factor * np.maximum(layer, 0)


def selected_buildings(stock: BuildingArrays, own: PortfolioChanges) -> Flags | None:
    """The buildings that a variant is for; None for all."""
    chosen = None
    for name, labels in ((own.group, stock.group), (own.zone, stock.zone)):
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
    """Today is the first of its situations. All of them meet the same damage."""

    def __init__(
        self, terms: Terms, changes: Sequence[PortfolioChanges], chosen: Sequence[Any]
    ) -> None:
        """`chosen` has, for each situation, None for all, or by building whether it is meant, or
        by cell the probability of that."""
        self.policies, self.chosen = [Policy.of(terms, own) for own in changes], chosen
        self.count = len(changes)

    @classmethod
    def of(
        cls,
        terms: Terms,
        changes: Sequence[PortfolioChanges],
        stock: BuildingArrays,
        rows: Indices | Flags | slice = slice(None),
    ) -> "InsuranceCover":
        """For some of the stock's rows, in their order."""
        every = (selected_buildings(stock, own) for own in changes)
        return cls(terms, changes, [None if own is None else own[rows] for own in every])

    def sums(
        self,
        losses: Floats,
        struck: Indices,
        owners: Indices,
        count: int,
        luck: np.random.Generator,
        levels: Floats | float = 0.5,
    ) -> Floats:
        """(situations, owners). A variant meets a loss whose level is below its `chosen`."""
        today, sums = self.policies[0].paid(losses), np.empty((self.count, count))
        sums[:] = sum_by(owners, today, count)
        thins = any(policy.kept < 1 for policy in self.policies)
        spared = luck.random(losses.size) if thins else losses
        for at in range(1, self.count):
            policy, chosen = self.policies[at], self.chosen[at]
            met = slice(None) if chosen is None else np.flatnonzero(_above(chosen[struck], levels))
            paid = policy.paid(losses[met])
            if policy.kept < 1:
                paid = paid * (spared[met] < policy.kept)
            sums[at] -= sum_by(owners[met], today[met] - paid, count)
        return np.maximum(sums, 0, out=sums)

    def expected(self, limited: LimitedMean) -> Iterator[Floats]:
        """For each situation, by building or cell."""
        today = self.policies[0].expected(limited)
        for policy, chosen in zip(self.policies, self.chosen, strict=True):
            own = today if policy == self.policies[0] else policy.expected(limited)
            yield own if chosen is None else chosen * own + (1 - chosen) * today

    def totals(
        self, values: Floats, rows: Flags | Indices, limited: Callable[[Floats, float], Floats]
    ) -> Floats:
        """(situations, …): summed over buildings that differ in value alone.

        `limited` has the values on its last axis. Values within 1.2 % are taken together.
        """
        own = values[rows]
        bins = (np.log10(np.maximum(own, 1)) * _BINS_A_DECADE).astype(np.intp)

        def total(policy: Policy, members: Flags | slice) -> Floats:
            counts = np.bincount(bins[members]).astype(float)
            means = ratio_or_zero(sum_by(bins[members], own[members], counts.size), counts)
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

    def today_by_value(
        self, values: Floats, limited: Callable[[Floats, float], Floats], weights: Floats
    ) -> Floats:
        """Each building's part of today's totals, which `weights` add up."""
        knots = np.geomspace(1, values.max(initial=2), _KNOTS)
        expected = weights @ self.policies[0].expected(lambda cap: limited(knots, cap))
        return np.interp(values, np.append(0, knots), np.append(0, expected))
