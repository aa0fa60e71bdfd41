"""A site's totals for a block of draws. The baseline and every variant meet the same draws."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np

from simulations.arrays import Floats
from simulations.sampling.sources import RecordingSource, SobolPoints, SobolSource
from simulations.sampling.streams import StreamName
from simulations.site.monte_carlo.accumulators import Drawn, LinearRisk, PowerLawRisk
from simulations.site.monte_carlo.cost_draws import CostDraws
from simulations.site.monte_carlo.groups import RETURN_PERIODS, Sources
from simulations.site.monte_carlo.input_factors import InputFactors
from simulations.site.monte_carlo.periods_and_tables import TableDraws, draw_frequencies
from simulations.site.monte_carlo.terms import DrawnTerms
from simulations.site.risk.consequences import CONSEQUENCE_TYPES, ConsequenceType
from simulations.site.risk.integration import scenario_weights
from simulations.site.risk.model import SiteModel

_BLOCK_NUMBERS = 2_000_000
BLOCK_WORK = 300_000_000
"""A run can be stopped or handed over only between blocks."""
_LARGEST_BLOCK, _SMALLEST_BLOCK = 32_768, 16
_RANDOM_NUMBER_WORK = 20


class Totals(NamedTuple):
    """Each is (situations, draws), or broadcasts to that."""

    material: Floats
    fatalities: Floats
    value_of_life: Floats
    cost: Floats

    @property
    def risk(self) -> Floats:
        return self.material + self.fatalities * self.value_of_life


class Evaluator:
    """`block` hangs on the project alone. So sums over blocks always repeat to the last bit."""

    def __init__(self, model: SiteModel) -> None:
        self._model, project = model, model.project
        self._rule = project.settings.integration
        self._tables, self._inputs = TableDraws(model), InputFactors(model)
        self._costs = CostDraws(project, self._inputs)
        self._life_row = self._inputs.rows("value_of_life")
        accumulator = PowerLawRisk if self._rule == "power_law" else LinearRisk
        self._accumulators: dict[
            int, dict[tuple[int, ConsequenceType], LinearRisk | PowerLawRisk]
        ] = {}
        for index, situation in enumerate(model.situations):
            for hazard, impact in enumerate(situation.impacts):
                is_as_today = index > 0 and impact is model.situations[0].impacts[hazard]
                for kind in CONSEQUENCE_TYPES:
                    if is_as_today:
                        if today := self._accumulators.get(hazard, {}).get((0, kind)):
                            self._accumulators[hazard][index, kind] = today
                        continue
                    terms = DrawnTerms(impact, kind, model.routes, self._tables, self._inputs)
                    if terms.slot.size:
                        self._accumulators.setdefault(hazard, {})[index, kind] = accumulator(terms)

        has_periods = self._accumulators and project.uncertainty.return_period_spread > 1
        self.groups = [RETURN_PERIODS] if has_periods else []
        self.groups += [*self._tables.groups, *self._inputs.groups]

        every = [a for accumulators in self._accumulators.values() for a in accumulators.values()]
        scenarios = [impact.frequency.size for impact in model.situations[0].impacts]
        drawn = self._tables.entries.size + self._inputs.count + self._costs.rows_per_draw
        rows = drawn + max(scenarios, default=0) + max((a.rows_per_draw for a in every), default=0)
        self.work_per_draw = _RANDOM_NUMBER_WORK * (drawn + sum(scenarios))
        self.work_per_draw += sum(accumulator.work_per_draw for accumulator in every)
        affordable = min(_BLOCK_NUMBERS // rows, BLOCK_WORK // max(self.work_per_draw, 1))
        self.block = min(max(2 ** affordable.bit_length(), _SMALLEST_BLOCK), _LARGEST_BLOCK)
        self.sum_count = sum(accumulator.sum_count for accumulator in every)

    def blocks(self, draws: range, most: int = _LARGEST_BLOCK) -> Iterator[range]:
        size = min(self.block, most)
        return (draws[start : start + size] for start in range(0, len(draws), size))

    def sobol_sources(
        self, seed: int, draws: int, labels: Sequence[StreamName]
    ) -> list[SobolSource]:
        """Independent of one another, as further dimensions of one sequence."""
        noting = RecordingSource()
        self.totals(dict.fromkeys(self.groups, noting), range(1))
        # The early dimensions are the best, and the short names are those that a group shares.
        names = [
            (*label, *name) for name in sorted(noting.names, key=_is_member) for label in labels
        ]
        points = SobolPoints(seed, names, draws)
        return [SobolSource(points, seed, label) for label in labels]

    def totals(self, sources: Sources, draws: range) -> Totals:
        return self._evaluate(sources, draws, False)[0]

    def totals_and_sums(self, sources: Sources, draws: range) -> tuple[Totals, Floats]:
        """The sums of all blocks, added up, are for `sums_by_object`."""
        return self._evaluate(sources, draws, True)

    def _evaluate(self, sources: Sources, draws: range, with_sums: bool) -> tuple[Totals, Floats]:
        project = self._model.project
        values, factors = self._tables.draw(sources, draws), self._inputs.draw(sources, draws)
        totals = {
            kind: np.zeros((len(self._model.situations), len(draws)))
            for kind in CONSEQUENCE_TYPES[:2]
        }
        sums = [np.empty(0)]
        for hazard, accumulators in self._accumulators.items():
            impact, source = (
                self._model.situations[0].impacts[hazard],
                sources.get(RETURN_PERIODS),
            )
            frequency = draw_frequencies(impact, project.uncertainty, source, draws)
            if self._rule != "power_law":
                frequency = scenario_weights(self._rule, frequency)
            drawn = Drawn(factors, values, frequency)
            of_today: dict[LinearRisk | PowerLawRisk, tuple[Floats, Floats]] = {}
            for (index, kind), accumulator in accumulators.items():
                if with_sums or kind in totals:
                    # Variants that leave this hazard as it is share today's accumulator.
                    found = of_today.get(accumulator) or accumulator.add(drawn, with_sums)
                    if index == 0:
                        of_today[accumulator] = found
                    risk, own_sums = found
                    sums.append(own_sums)
                    if kind in totals:
                        totals[kind][index] += risk
        on_life = np.ones((1, 1)) if self._life_row is None else factors[self._life_row]
        life, costs = project.settings.value_of_life * on_life, self._costs.draw(factors)
        return Totals(totals["material"], totals["fatalities"], life, costs), np.concatenate(sums)

    def sums_by_object(self, sums: Floats) -> list[dict[ConsequenceType, Floats]]:
        """Per situation."""
        situations, start = self._model.situations, 0
        found = [
            {kind: np.zeros(self._model.routes.size) for kind in CONSEQUENCE_TYPES}
            for _ in situations
        ]
        for hazard, accumulators in self._accumulators.items():
            for (index, kind), accumulator in accumulators.items():
                own = sums[start : (start := start + accumulator.sum_count)]
                objects = situations[index].impacts[hazard].objects
                found[index][kind][objects] += accumulator.by_slot(own)
        return found


def _is_member(name: StreamName) -> bool:
    """Whether the stream is one scenario's or one class's, and not that of their whole group."""
    return len(name) > {"return_period": 2, "table": 4}.get(str(name[0]), len(name))
