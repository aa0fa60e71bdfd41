"""Years of sinkholes under the eight combinations of assumptions: simulated, and their means."""

from itertools import product

import numpy as np

from simulations.arrays import Floats, Indices, midpoints, sum_by
from simulations.parallel.chunks import Arrays
from simulations.portfolios import pareto
from simulations.portfolios.cover import InsuranceCover
from simulations.portfolios.draws import chunk_cost, simulate_batches
from simulations.portfolios.inputs import Range
from simulations.portfolios.sinkholes.evidence import Ratios
from simulations.portfolios.sinkholes.inputs import Combination, SinkholeInputs
from simulations.sampling.streams import generator
from simulations.study_kind import RunContext
from simulations.validation.faults import Fault, InvalidInput, format_number

COMBINATIONS = [
    Combination.model_validate(dict(zip(Combination.model_fields, choices, strict=True)))
    for choices in product(("fixed", "range"), ("best_fit", "uncertain"), ("without", "with"))
]
"""In the order of table 7.1."""
_WORK_A_LOSS, _QUANTILES = 90, 400
_MAX_A_YEAR = 2_000_000
"""Damaged buildings. A year's are all in memory at once."""


def quantile_count(own: Combination) -> int:
    """How many stand for all. The best fit is the median."""
    return _QUANTILES if own.parameters == "uncertain" else 1


class YearSampler:
    def __init__(
        self,
        inputs: SinkholeInputs,
        values: Floats,
        rate: float,
        ratios: Ratios,
        cover: InsuranceCover,
    ) -> None:
        self._inputs, self._values, self._cover = inputs, values, cover
        self._rate, self._ratios = rate, ratios
        fixed = Range(low=inputs.frequency.factor, high=inputs.frequency.factor)
        self.factors = {"fixed": fixed, "range": inputs.frequency.factor_range}

    def _roof(self, own: Combination) -> float:
        return self._inputs.ratios.roof if own.roof == "with" else np.inf

    def limited(self, own: Combination, values: Floats, cap: float) -> Floats:
        """(quantiles of the parameters, values): the mean loss, counted up to `cap`."""
        shares = midpoints(quantile_count(own))
        shape, scale = self._ratios.at(shares[:, np.newaxis])
        most, total = (
            np.minimum(min(cap, self._roof(own)) / values, 1),
            self._ratios.total_loss_share,
        )
        return values * (total * most + (1 - total) * pareto.limited_mean(most, shape, scale))

    def means(self, own: Combination) -> Floats:
        """(situations, quantiles of the parameters): the yearly loss at a factor of 1."""
        every = np.arange(self._values.size)
        totals = self._cover.totals(self._values, every, lambda v, cap: self.limited(own, v, cap))
        return totals * self._rate / every.size

    def losses(self, context: RunContext) -> Floats:
        """(the eight today and then the chosen one's variants, years)."""
        places = {"fixed": ("factor",), "range": ("factor_range", "high")}
        if faults := [
            Fault(
                "too_large",
                ("frequency", *places[key]),
                {"limit": int(_MAX_A_YEAR / self._rate), "given": format_number(own.high)},
            )
            for key, own in self.factors.items()
            if self._rate * own.high > _MAX_A_YEAR
        ]:
            raise InvalidInput(faults)
        hits = self._rate * sum(own.high for own in self.factors.values())
        rows = len(COMBINATIONS) + self._cover.count - 1
        cost = chunk_cost(100 + hits * _WORK_A_LOSS, rows, self._inputs.years, ("years",))
        return simulate_batches(
            lambda own: self._batch(own, context.seed), self._inputs.years, cost, context.progress
        )[0]

    def _batch(self, years: range, seed: int) -> Arrays:
        rng, count = generator(seed, "years", years.start), len(years)
        uncertain, rows, variants = self._ratios.at(rng.random(count)), [], np.zeros((0, count))
        for choice, factor in self.factors.items():
            counts = rng.poisson(self._rate * factor.at(rng.random(count)))
            year = np.arange(count).repeat(counts)
            building: Indices = rng.integers(self._values.size, size=year.size)
            values, hazards = self._values[building], rng.standard_exponential(year.size)
            total = np.flatnonzero(rng.random(year.size) < self._ratios.total_loss_share)
            for own in (own for own in COMBINATIONS if own.factor == choice):
                if own.roof == "without":
                    best = self._ratios.shape, self._ratios.scale
                    parameters = (
                        best if own.parameters == "best_fit" else (p[year] for p in uncertain)
                    )
                    losses = pareto.ratios(hazards, *parameters)
                    losses[total] = 1
                    losses *= values
                else:
                    losses = np.minimum(losses, self._roof(own))
                rows.append(sum_by(year, self._cover.policies[0].paid(losses), count))
                if own == self._inputs.combination:
                    luck = generator(seed, "luck", years.start)
                    variants = self._cover.sums(losses, building, year, count, luck)[1:]
        return [np.vstack([*rows, variants])]
