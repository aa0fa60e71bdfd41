"""A site's totals for a block of draws. The baseline and every variant use the same draws."""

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
"""The work to aim at in one block. A run can only be stopped or handed over between blocks."""
_LARGEST_BLOCK, _SMALLEST_BLOCK = 32_768, 16
_RANDOM_NUMBER_WORK = 20


class DrawnTotals(NamedTuple):
    """A site's totals in each draw. Each array is (situations, draws), or broadcasts to that.

    `material` and `cost` are in money a year, `fatalities` in deaths a year, and `value_of_life` in
    money a death.
    """

    material: Floats
    fatalities: Floats
    value_of_life: Floats
    cost: Floats

    @property
    def risk(self) -> Floats:
        """The material and the human risk together, in money a year."""
        return self.material + self.fatalities * self.value_of_life


class Evaluator:
    """Computes a site's totals for any range of draws.

    `groups` lists the groups of inputs that vary. `block`, the number of draws to compute at once,
    depends on the project alone, so that sums over blocks repeat to the last bit.
    """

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
                is_unchanged = index > 0 and impact is model.situations[0].impacts[hazard]
                for kind in CONSEQUENCE_TYPES:
                    if is_unchanged:
                        if shared := self._accumulators.get(hazard, {}).get((0, kind)):
                            self._accumulators[hazard][index, kind] = shared
                        continue
                    terms = DrawnTerms(impact, kind, model.routes, self._tables, self._inputs)
                    if terms.slot.size:
                        self._accumulators.setdefault(hazard, {})[index, kind] = accumulator(terms)

        has_periods = self._accumulators and project.uncertainty.return_period_spread > 1
        self.groups = [RETURN_PERIODS] if has_periods else []
        self.groups += [*self._tables.groups, *self._inputs.groups]

        flat = [a for accumulators in self._accumulators.values() for a in accumulators.values()]
        scenarios = [impact.frequency.size for impact in model.situations[0].impacts]
        drawn = self._tables.entries.size + self._inputs.count + self._costs.rows_per_draw
        rows = drawn + max(scenarios, default=0) + max((a.rows_per_draw for a in flat), default=0)
        self.work_per_draw = _RANDOM_NUMBER_WORK * (drawn + sum(scenarios))
        self.work_per_draw += sum(accumulator.work_per_draw for accumulator in flat)
        affordable = min(_BLOCK_NUMBERS // rows, BLOCK_WORK // max(self.work_per_draw, 1))
        self.block = min(max(2 ** affordable.bit_length(), _SMALLEST_BLOCK), _LARGEST_BLOCK)
        self.sum_count = sum(accumulator.sum_count for accumulator in flat)

    def blocks(self, draws: range, max_size: int = _LARGEST_BLOCK) -> Iterator[range]:
        """The draws, split into ranges of at most `block` and `max_size`."""
        size = min(self.block, max_size)
        return (draws[start : start + size] for start in range(0, len(draws), size))

    def sobol_sources(
        self, seed: int, draws: int, labels: Sequence[StreamName]
    ) -> list[SobolSource]:
        """An independent source for each label, from different dimensions of one sequence."""
        recorder = RecordingSource()
        self.totals(dict.fromkeys(self.groups, recorder), range(1))
        # The early dimensions are the most even, so they go to the streams that a group shares.
        names = [
            (*label, *name) for name in sorted(recorder.names, key=_is_member) for label in labels
        ]
        points = SobolPoints(seed, names, draws)
        return [SobolSource(points, seed, label) for label in labels]

    def totals(self, sources: Sources, draws: range) -> DrawnTotals:
        return self._evaluate(sources, draws, False)[0]

    def totals_and_sums(self, sources: Sources, draws: range) -> tuple[DrawnTotals, Floats]:
        """The totals, and the sums over these draws that `sums_by_object` takes."""
        return self._evaluate(sources, draws, True)

    def _evaluate(
        self, sources: Sources, draws: range, with_sums: bool
    ) -> tuple[DrawnTotals, Floats]:
        project = self._model.project
        values, factors = self._tables.draw(sources, draws), self._inputs.draw(sources, draws)
        totals = {
            kind: np.zeros((len(self._model.situations), len(draws)))
            for kind in CONSEQUENCE_TYPES[:2]
        }
        sums = [np.empty(0)]
        for hazard, accumulators in self._accumulators.items():
            impact = self._model.situations[0].impacts[hazard]
            source = sources.get(RETURN_PERIODS)
            frequency = draw_frequencies(impact, project.uncertainty, source, draws)
            if self._rule != "power_law":
                frequency = scenario_weights(self._rule, frequency)
            drawn = Drawn(factors, values, frequency)
            baseline: dict[LinearRisk | PowerLawRisk, tuple[Floats, Floats]] = {}
            for (index, kind), accumulator in accumulators.items():
                if with_sums or kind in totals:
                    # Variants that leave this hazard as it is share the baseline's accumulator.
                    result = baseline.get(accumulator) or accumulator.add(drawn, with_sums)
                    if index == 0:
                        baseline[accumulator] = result
                    risk, draw_sums = result
                    sums.append(draw_sums)
                    if kind in totals:
                        totals[kind][index] += risk
        life_factor = np.ones((1, 1)) if self._life_row is None else factors[self._life_row]
        life, costs = project.settings.value_of_life * life_factor, self._costs.draw(factors)
        return DrawnTotals(totals["material"], totals["fatalities"], life, costs), np.concatenate(
            sums
        )

    def sums_by_object(self, sums: Floats) -> list[dict[ConsequenceType, Floats]]:
        """Each object's yearly risk by situation and type of consequence, shape (objects,).

        `sums` are those of `totals_and_sums`, added over all blocks and divided by the draws.
        """
        situations, start = self._model.situations, 0
        risks = [
            {kind: np.zeros(self._model.routes.size) for kind in CONSEQUENCE_TYPES}
            for _ in situations
        ]
        for hazard, accumulators in self._accumulators.items():
            for (index, kind), accumulator in accumulators.items():
                part = sums[start : (start := start + accumulator.sum_count)]
                objects = situations[index].impacts[hazard].objects
                risks[index][kind][objects] += accumulator.by_slot(part)
        return risks


def _is_member(name: StreamName) -> bool:
    """Whether the stream is one scenario's or one class's, and not that of their whole group."""
    return len(name) > {"return_period": 2, "table": 4}.get(str(name[0]), len(name))
