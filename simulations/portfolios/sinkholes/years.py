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
"""The eight combinations, in the order of table 7.1 in Nicolet (2017)."""
_WORK_A_LOSS, _QUANTILES = 90, 400
_MAX_A_YEAR = 2_000_000
"""The most damaged buildings in a year, since they are all in memory at once."""


def quantile_count(combination: Combination) -> int:
    """How many quantiles of the parameters a mean is taken over. The best fit is the median."""
    return _QUANTILES if combination.parameters == "uncertain" else 1


class YearSampler:
    """Simulates years of sinkhole losses, and gives their exact means (Nicolet 2017, chapter 7).

    `values` has the value of each building at risk, in money. `rate` is the damaged buildings a
    year, before the completeness factor.
    """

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

    def _roof(self, case: Combination) -> float:
        return self._inputs.ratios.roof if case.roof == "with" else np.inf

    def limited_mean(self, case: Combination, values: Floats, cap: float) -> Floats:
        """E[min(loss, cap)] of a damaged building, shape (quantiles of the parameters, values)."""
        shares = midpoints(quantile_count(case))
        shape, scale = self._ratios.at(shares[:, np.newaxis])
        top = np.minimum(min(cap, self._roof(case)) / values, 1)
        total = self._ratios.total_loss_share
        return values * (total * top + (1 - total) * pareto.limited_mean(top, shape, scale))

    def means(self, case: Combination) -> Floats:
        """The mean loss a year at a factor of 1, shape (situations, parameter quantiles)."""
        every = np.arange(self._values.size)
        totals = self._cover.totals(
            self._values, every, lambda v, cap: self.limited_mean(case, v, cap)
        )
        return totals * self._rate / every.size

    def losses(self, context: RunContext) -> Floats:
        """The loss in each simulated year, shape (8 + variants, years).

        The rows are the baseline under each combination, and each variant under the chosen one.
        """
        places = {"fixed": ("factor",), "range": ("factor_range", "high")}
        if faults := [
            Fault(
                "too_large",
                ("frequency", *places[key]),
                {"limit": int(_MAX_A_YEAR / self._rate), "given": format_number(span.high)},
            )
            for key, span in self.factors.items()
            if self._rate * span.high > _MAX_A_YEAR
        ]:
            raise InvalidInput(faults)
        hits = self._rate * sum(span.high for span in self.factors.values())
        rows = len(COMBINATIONS) + self._cover.count - 1
        cost = chunk_cost(100 + hits * _WORK_A_LOSS, rows, self._inputs.years, ("years",))
        return simulate_batches(
            lambda span: self._batch(span, context.seed), self._inputs.years, cost, context.progress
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
            for case in (c for c in COMBINATIONS if c.factor == choice):
                if case.roof == "without":
                    best = self._ratios.shape, self._ratios.scale
                    parameters = (
                        best if case.parameters == "best_fit" else (p[year] for p in uncertain)
                    )
                    losses = pareto.ratios(hazards, *parameters)
                    losses[total] = 1
                    losses *= values
                else:
                    losses = np.minimum(losses, self._roof(case))
                rows.append(sum_by(year, self._cover.policies[0].paid(losses), count))
                if case == self._inputs.combination:
                    variant_rng = generator(seed, "luck", years.start)
                    variants = self._cover.sums(losses, building, year, count, variant_rng)[1:]
        return [np.vstack([*rows, variants])]
