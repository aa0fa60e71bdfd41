"""The variants' annual costs in each draw."""

import numpy as np

from simulations.arrays import Floats
from simulations.site.departures.compare import costs_following_investment
from simulations.site.monte_carlo.input_factors import InputFactors
from simulations.site.risk.costs import LEAST_COST, annuities, has_ratio, running_cost, variant_cost
from simulations.site.schema.project import Measure, Project
from simulations.site.schema.uncertainty import Input

_INPUTS: tuple[Input, ...] = ("investment", "running_cost", "lifetime", "interest_rate")


def _linked_cost(measure: Measure) -> float:
    """The yearly running costs that are a share of the investment."""
    return sum(getattr(measure, cost) for cost in costs_following_investment(measure))


class CostDraws:
    """Computes the annual costs from drawn investments, running costs, lifetimes and interest."""

    def __init__(self, project: Project, inputs: InputFactors) -> None:
        self._settings = project.settings
        self._rows = {name: rows for name in _INPUTS if (rows := inputs.rows(name)) is not None}
        self._as_entered = np.array(
            [0, *(variant_cost(v, self._settings) for v in project.variants)]
        )
        self._is_priced = np.array([has_ratio(cost) for cost in self._as_entered])
        measures = [(n, m) for n, v in enumerate(project.variants, start=1) for m in v.measures]
        self._situation = [number for number, _measure in measures]
        columns = [
            (m.investment, m.residual_value, m.lifetime_years, running_cost(m), _linked_cost(m))
            for _, m in measures
        ]
        self._columns = np.array(columns).reshape(-1, 5).T[..., np.newaxis]
        self.rows_per_draw = len(measures) if self._rows else 0

    def draw(self, factors: Floats) -> Floats:
        """The annual costs in money a year, shape (situations, draws), with 0 for the baseline.

        `factors` is from `InputFactors.draw`. Where no cost is uncertain, there is one column.
        """
        if not self._rows:
            return self._as_entered[:, np.newaxis]
        drawn = {name: factors[self._rows.get(name, [0])] for name in _INPUTS}
        investment, residual, years, running, following = self._columns
        years = years * drawn["lifetime"]
        interest = np.minimum(self._settings.interest_rate * drawn["interest_rate"], 1)
        if self._settings.cost_method == "linear":
            capital = (investment - residual) / years + (investment + residual) / 2 * interest
        else:
            capital = annuities(investment, residual, years, interest)
        # The residual value follows the investment, as do running costs that are a share of it.
        running = running + following * (drawn["investment"] - 1)
        measure_costs = capital * drawn["investment"] + running * drawn["running_cost"]
        costs = np.zeros((self._as_entered.size, factors.shape[1]))
        for situation, cost in zip(self._situation, measure_costs, strict=True):
            costs[situation] += cost
        costs[self._is_priced] = np.maximum(costs[self._is_priced], LEAST_COST)
        return costs
