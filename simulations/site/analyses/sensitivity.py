"""What a result depends on: the range from each group of inputs alone, and Sobol indices.

The indices use the estimators of Saltelli et al. (2010), on scrambled Sobol points.
"""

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
from simulations.site.result_types import Influence, Influences, Sensitivity
from simulations.site.risk.costs import has_ratio, variant_cost
from simulations.site.risk.model import SiteModel
from simulations.validation.faults import Fault, InvalidInput
from simulations.validation.schema import WHOLE, Schema, Seed

LEAST_DRAWS, MAX_DRAWS = 128, 1_048_576
_MAX_DRAWS_ALONE = _MAX_DRAWS_AT_ONCE = 8192
_QUICK_WORK = 10**10
_PERCENTILES = (5, 95)


class SensitivityOptions(Schema):
    """The size, seed and stopping rule of a sensitivity run."""

    draws: Annotated[int, Field(ge=LEAST_DRAWS, le=MAX_DRAWS), WHOLE] = Field(
        65_536, description="The most, for each group of inputs."
    )
    seed: Seed = DEFAULT_SEED
    precision: Precision | None = Field(
        0.01, description="Stop once every index is known to within this, with 95 % confidence."
    )


class SensitivityAnalysis:
    """The sensitivity of today's risk, and of each variant's ratio or else its benefit."""

    def __init__(self, model: SiteModel) -> None:
        self._project, self._evaluator = model.project, Evaluator(model)
        costs = [
            variant_cost(variant, self._project.settings) for variant in self._project.variants
        ]
        self._is_ratio = np.array([False, *map(has_ratio, costs)])

    def max_draws(self, work: int = MAX_WORK) -> int:
        """The greatest number of draws for each group that stays within `work`."""
        evaluations = 2 * len(self._evaluator.groups) + 2
        return min(work // (self._evaluator.work_per_draw * evaluations), MAX_DRAWS)

    def quick_options(self, seed: int) -> SensitivityOptions | None:
        """Options for a few seconds' work, or None if the project is too large for that.

        The work is counted and not timed, so that the result repeats.
        """
        if (affordable := self.max_draws(_QUICK_WORK)) < LEAST_DRAWS:
            return None
        draws = min(2 ** (affordable.bit_length() - 1), SensitivityOptions().draws)
        return SensitivityOptions(draws=draws, seed=seed)

    def check(self, options: SensitivityOptions) -> None:
        """Raise `InvalidInput` if the run would take too long."""
        if options.draws > (limit := self.max_draws()):
            raise InvalidInput([Fault("too_many_draws", ("draws",), {"limit": limit})])

    def run(
        self, options: SensitivityOptions, progress: Callable[[float], None] = lambda _share: None
    ) -> Sensitivity:
        """Draw until every index is precise enough, or the draws run out.

        `progress` is called with the share of `options.draws` that is done, and may raise to stop
        the run.
        """
        self.check(options)
        evaluator, groups = self._evaluator, self._evaluator.groups
        draws = options.draws - options.draws % REPLICATES
        first, second = evaluator.sobol_sources(options.seed, draws, [(), ("second",)])
        all_first = dict.fromkeys(groups, first)
        designs = [all_first, dict.fromkeys(groups, second)]
        designs += [all_first | {group: second} for group in groups]

        as_entered = self._figures({}, range(1))[:, 0]
        sums = SobolSums(self._figures(all_first, range(min(draws, FIRST_CHECK, evaluator.block))))
        work = partial(self._chunk_sums, sums, designs)
        cost = ChunkCost(self._block_size(len(designs)), evaluator.work_per_draw * len(designs), 0)
        for stage in stages(draws, bool(options.precision)):
            for chunk, chunk_sums in map_chunks(
                work, stage, cost, lambda done: progress(done / draws)
            ):
                sums.add(chunk_sums, len(chunk))
            indices = sums.indices()
            if options.precision and indices.widest <= options.precision:
                break

        alone = range(min(draws, _MAX_DRAWS_ALONE))
        ranges = [
            self._percentiles(
                dict.fromkeys(varied, first), alone, lambda _: progress(sums.draws / draws)
            )
            for varied in (groups, *([group] for group in groups))
        ]

        def influence(number: int, group: Group, index: int) -> Influence:
            low, high = ranges[number + 1][index]
            first_order, total = indices.with_intervals(number, index)
            return {
                "input": group.input,
                "group": group.name,
                "low": low,
                "high": high,
                "first_order": first_order,
                "total": total,
            }

        outputs: list[Influences] = [
            {
                "id": variant.id if variant else None,
                "figure": "ratio" if self._is_ratio[index] else "benefit" if variant else "risk",
                "as_entered": float(as_entered[index]),
                "low": ranges[0][index][0],
                "high": ranges[0][index][1],
                "inputs": [influence(n, group, index) for n, group in enumerate(groups)],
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

    def _block_size(self, designs: int) -> int:
        """The draws in one block: fewer with many designs, so that a block is still soon done."""
        affordable = BLOCK_WORK // max(self._evaluator.work_per_draw * designs, 1)
        largest = min(self._evaluator.block, _MAX_DRAWS_AT_ONCE)
        return min(max(2 ** affordable.bit_length(), REPLICATES), largest)

    def _chunk_sums(
        self,
        sums: SobolSums,
        designs: Sequence[Sources],
        draws: range,
        on_progress: ProgressCallback,
    ) -> Arrays:
        def block_sums(block: range) -> list[Floats]:
            figures = np.array([self._figures(sources, block) for sources in designs])
            return sums.sums_of(figures[0], figures[1], figures[2:])

        blocks = list(self._evaluator.blocks(draws, self._block_size(len(designs))))
        total: list[Floats] = []
        for block, terms in zip(blocks, threaded_map(block_sums, blocks), strict=True):
            total = list(map(np.add, total, terms)) if total else terms
            on_progress(block.stop)
        return total

    def _percentiles(
        self, sources: Sources, draws: range, on_progress: ProgressCallback
    ) -> list[list[float]]:
        """Each situation's 5th and 95th percentile, as (situations, 2)."""
        evaluator = self._evaluator

        def chunk_figures(part: range, on_progress: ProgressCallback) -> Arrays:
            drawn = list(threaded_map(partial(self._figures, sources), evaluator.blocks(part)))
            on_progress(part.stop)
            return [np.hstack(drawn)]

        cost = ChunkCost(evaluator.block, evaluator.work_per_draw, self._is_ratio.size)
        drawn = [
            figures for _part, (figures,) in map_chunks(chunk_figures, draws, cost, on_progress)
        ]
        return np.percentile(np.hstack(drawn), _PERCENTILES, axis=1).T.tolist()

    def _figures(self, sources: Sources, draws: range) -> Floats:
        """(situations, draws): today's risk, and then each variant's ratio or benefit."""
        totals = self._evaluator.totals(sources, draws)
        figures = totals.risk
        benefits = figures[0] - figures[1:]
        # A variant that changes nothing may still differ from today by rounding.
        figures[1:] = np.where(np.abs(benefits) > 1e-12 * figures[0], benefits, 0)
        figures[self._is_ratio] /= totals.cost[self._is_ratio]
        return figures
