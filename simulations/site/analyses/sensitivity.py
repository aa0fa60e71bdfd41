"""What a result hangs on: each group of inputs alone, and Sobol's shares of the variance."""

from collections.abc import Callable, Sequence
from functools import partial
from typing import Annotated

import numpy as np
from pydantic import Field

from simulations.arrays import Floats
from simulations.parallel.chunks import Arrays, ChunkCost, ProgressCallback, map_chunks
from simulations.parallel.threads import threaded_map
from simulations.sampling.sobol_indices import SobolSums
from simulations.sampling.sources import REPLICATES
from simulations.site.monte_carlo.evaluator import BLOCK_WORK, Evaluator
from simulations.site.monte_carlo.groups import Group, Sources
from simulations.site.monte_carlo.run import DEFAULT_SEED, FIRST_CHECK, MAX_WORK, Precision, stages
from simulations.site.risk.costs import has_ratio, variant_cost
from simulations.site.risk.model import SiteModel
from simulations.validation.faults import Fault, InvalidInput
from simulations.validation.paths import JsonDict
from simulations.validation.schema import WHOLE, Schema, Seed

LEAST_DRAWS, MAX_DRAWS = 128, 1_048_576
_MAX_DRAWS_ALONE = _MAX_DRAWS_AT_ONCE = 8192
_QUICK_WORK = 10**10
_ENDS = (5, 95)


class SensitivityOptions(Schema):
    draws: Annotated[int, Field(ge=LEAST_DRAWS, le=MAX_DRAWS), WHOLE] = Field(
        65_536, description="The most, for each group of inputs."
    )
    seed: Seed = DEFAULT_SEED
    precision: Precision | None = Field(
        0.01, description="Stop once every index is known to within this, with 95 % confidence."
    )


class SensitivityAnalysis:
    """Of today's risk, and of each variant's ratio or, where it has none, its benefit."""

    def __init__(self, model: SiteModel) -> None:
        self._project, self._evaluator = model.project, Evaluator(model)
        costs = [
            variant_cost(variant, self._project.settings) for variant in self._project.variants
        ]
        self._is_ratio = np.array([False, *map(has_ratio, costs)])

    def most_draws(self, work: int = MAX_WORK) -> int:
        evaluations = 2 * len(self._evaluator.groups) + 2
        return min(work // (self._evaluator.work_per_draw * evaluations), MAX_DRAWS)

    def quick_options(self, seed: int) -> SensitivityOptions | None:
        """For a few seconds' work, counted and not timed so that the result repeats."""
        if (affordable := self.most_draws(_QUICK_WORK)) < LEAST_DRAWS:
            return None
        draws = min(2 ** (affordable.bit_length() - 1), SensitivityOptions().draws)
        return SensitivityOptions(draws=draws, seed=seed)

    def check(self, options: SensitivityOptions) -> None:
        if options.draws > (limit := self.most_draws()):
            raise InvalidInput([Fault("too_many_draws", ("draws",), {"limit": limit})])

    def run(
        self, options: SensitivityOptions, progress: Callable[[float], None] = lambda _share: None
    ) -> JsonDict:
        """`progress` hears the share done of the most draws, and may raise to stop the run."""
        self.check(options)
        evaluator, groups = self._evaluator, self._evaluator.groups
        most = options.draws - options.draws % REPLICATES
        first, second = evaluator.sobol_sources(options.seed, most, [(), ("second",)])
        all_first = dict.fromkeys(groups, first)
        designs = [all_first, dict.fromkeys(groups, second)]
        designs += [all_first | {group: second} for group in groups]

        as_entered = self._figures({}, range(1))[:, 0]
        sums = SobolSums(self._figures(all_first, range(min(most, FIRST_CHECK, evaluator.block))))
        work = partial(self._sums_of_part, sums, designs)
        cost = ChunkCost(self._block(len(designs)), evaluator.work_per_draw * len(designs), 0)
        for stage in stages(most, bool(options.precision)):
            for part, own in map_chunks(work, stage, cost, lambda done: progress(done / most)):
                sums.add(own, len(part))
            indices = sums.indices()
            if options.precision and indices.widest <= options.precision:
                break

        alone = range(min(most, _MAX_DRAWS_ALONE))
        ranges = [
            self._ends(dict.fromkeys(varied, first), alone, lambda _: progress(sums.draws / most))
            for varied in (groups, *([group] for group in groups))
        ]

        def of_group(number: int, group: Group, index: int) -> JsonDict:
            low, high = ranges[number + 1][index]
            found = {"input": group.input, "group": group.name, "low": low, "high": high}
            return found | indices.of(number, index)

        outputs = [
            {
                "id": variant and variant.id,
                "figure": "ratio" if self._is_ratio[index] else "benefit" if variant else "risk",
                "as_entered": float(as_entered[index]),
                "low": ranges[0][index][0],
                "high": ranges[0][index][1],
                "inputs": [of_group(n, group, index) for n, group in enumerate(groups)],
            }
            for index, variant in enumerate([None, *self._project.variants])
        ]
        return {
            "draws": sums.draws,
            "seed": options.seed,
            "precision_asked": options.precision,
            "precision": indices.widest,
            "baseline": outputs[0],
            "variants": outputs[1:],
        }

    def _block(self, designs: int) -> int:
        """Smaller with many designs, so that a block of them all is still soon done."""
        affordable = BLOCK_WORK // max(self._evaluator.work_per_draw * designs, 1)
        largest = min(self._evaluator.block, _MAX_DRAWS_AT_ONCE)
        return min(max(2 ** affordable.bit_length(), REPLICATES), largest)

    def _sums_of_part(
        self,
        sums: SobolSums,
        designs: Sequence[Sources],
        draws: range,
        on_progress: ProgressCallback,
    ) -> Arrays:
        def of_block(block: range) -> list[Floats]:
            figures = np.array([self._figures(sources, block) for sources in designs])
            return sums.sums_of(figures[0], figures[1], figures[2:])

        blocks = list(self._evaluator.blocks(draws, self._block(len(designs))))
        total: list[Floats] = []
        for block, own in zip(blocks, threaded_map(of_block, blocks), strict=True):
            total = list(map(np.add, total, own)) if total else own
            on_progress(block.stop)
        return total

    def _ends(
        self, sources: Sources, draws: range, on_progress: ProgressCallback
    ) -> list[list[float]]:
        """Each output's 5th and 95th percentile."""
        evaluator = self._evaluator

        def of_part(part: range, on_progress: ProgressCallback) -> Arrays:
            drawn = list(threaded_map(partial(self._figures, sources), evaluator.blocks(part)))
            on_progress(part.stop)
            return [np.hstack(drawn)]

        cost = ChunkCost(evaluator.block, evaluator.work_per_draw, self._is_ratio.size)
        drawn = [figures for _part, (figures,) in map_chunks(of_part, draws, cost, on_progress)]
        return np.percentile(np.hstack(drawn), _ENDS, axis=1).T.tolist()

    def _figures(self, sources: Sources, draws: range) -> Floats:
        totals = self._evaluator.totals(sources, draws)
        figures = totals.risk
        benefits = figures[0] - figures[1:]
        # A variant that changes nothing may still differ from today by rounding.
        figures[1:] = np.where(np.abs(benefits) > 1e-12 * figures[0], benefits, 0)
        figures[self._is_ratio] /= totals.cost[self._is_ratio]
        return figures
