"""A Monte Carlo run: its options, its limits, and when it stops."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from typing import Annotated, Literal

import numpy as np
from pydantic import Field

from simulations.arrays import Floats
from simulations.parallel.chunks import Arrays, ChunkCost, ProgressCallback, map_chunks
from simulations.parallel.threads import threaded_map
from simulations.sampling.sources import STUDENT_95, RandomSource
from simulations.sampling.summaries import error_of_replicates
from simulations.site.monte_carlo.evaluator import DrawnTotals, Evaluator
from simulations.site.monte_carlo.groups import Sources
from simulations.site.risk.consequences import ConsequenceType
from simulations.site.risk.model import SiteModel
from simulations.validation.faults import Fault, InvalidInput
from simulations.validation.schema import WHOLE, Schema, Seed

DEFAULT_SEED = 1
MAX_DRAWS = 10_000_000
MAX_KEPT_DRAWS = 20_000_000
"""Draws × (variants + 1). Percentiles need every draw's totals, at up to 24 bytes each."""
MAX_WORK = 500_000_000_000
"""Draws × the work per draw that the evaluator reports."""
FIRST_CHECK = 1024
"""A run with a precision looks at it after this many draws, and after each doubling."""

Progress = Callable[[int], None]
Precision = Annotated[float, Field(ge=1e-6, le=0.5)]
Sampling = Literal["random", "sobol"]


class RunOptions(Schema):
    """How many draws to make, and their seed."""

    draws: Annotated[int, Field(ge=1, le=MAX_DRAWS), WHOLE]
    seed: Seed = DEFAULT_SEED


class MonteCarloOptions(RunOptions):
    """The options of a Monte Carlo run, which may stop early at a given precision."""

    precision: Precision | None = Field(
        None,
        description="Stop before `draws` once the mean risk and benefits are known to within "
        "this share, with 95 % confidence: 0.01 is 1 %.",
    )
    sampling: Sampling | None = Field(
        None, description="By default Sobol points with a `precision`, and otherwise random."
    )

    @property
    def chosen_sampling(self) -> Sampling:
        return self.sampling or ("sobol" if self.precision else "random")


@dataclass(frozen=True)
class Sample:
    """The result of a run: the totals of every draw, and each object's mean yearly risk."""

    totals: DrawnTotals
    mean_by_object: list[dict[ConsequenceType, Floats]]
    """One dictionary for each situation, with arrays of shape (objects,)."""


def stages(max_draws: int, may_stop: bool) -> list[range]:
    """The ranges of draws after each of which a run checks its precision.

    >>> stages(3000, may_stop=True)
    [range(0, 1024), range(1024, 2048), range(2048, 3000)]
    """
    ends = [n for k in range(max_draws.bit_length()) if (n := FIRST_CHECK << k) < max_draws]
    ends = [*(ends if may_stop else ()), max_draws]
    return list(map(range, [0, *ends], ends))


def precision_of(totals: DrawnTotals) -> float | None:
    """The largest relative half-width of the 95 % intervals of the baseline risk and benefits.

    A benefit's is relative to the greater of its mean and its cost, since a benefit far below its
    cost need not be known as well. None if there are too few draws.
    """
    risk = totals.risk
    figures = np.vstack([risk[:1], risk[0] - risk[1:]])
    if (errors := error_of_replicates(figures)) is None:
        return None
    scale = np.maximum(np.abs(figures.mean(axis=1)), totals.cost.mean(axis=1))
    # The floor keeps a benefit that is mere rounding noise from setting the precision.
    scale = np.maximum(scale, max(1e-9 * scale[0], 1e-200))
    return float((STUDENT_95 * errors / scale).max())


class MonteCarloRun:
    """A Monte Carlo run of one site. Creating one that is too large raises `InvalidInput`."""

    def __init__(self, model: SiteModel, options: RunOptions) -> None:
        self._options = MonteCarloOptions.model_validate(dict(options))
        self._evaluator, self._situations = Evaluator(model), len(model.situations)
        limit = min(MAX_KEPT_DRAWS // self._situations, MAX_WORK // self._evaluator.work_per_draw)
        if options.draws > limit:
            raise InvalidInput([Fault("too_many_draws", ("draws",), {"limit": limit})])

    def run(self, progress: Progress | None = None, chunk_draws: int | None = None) -> Sample:
        """Makes the draws. `progress` is called with the number done, and may raise to stop."""
        evaluator, options = self._evaluator, self._options
        source = RandomSource(options.seed)
        if options.chosen_sampling == "sobol":
            (source,) = evaluator.sobol_sources(options.seed, options.draws, [()])
        work = partial(self._part, dict.fromkeys(evaluator.groups, source), chunk_draws or 0)
        cost = ChunkCost(evaluator.block, evaluator.work_per_draw, 2 * self._situations)
        kept, sums = list[Floats](), np.zeros(evaluator.sum_count)
        for stage in stages(options.draws, bool(options.precision)):
            for part, (*totals, new_sums) in map_chunks(work, stage, cost, progress or _ignore):
                kept = _store(kept, options.draws, totals, part)
                sums += new_sums
            drawn = DrawnTotals(*(whole[:, : stage.stop] for whole in kept))
            reached = precision_of(drawn) if options.precision else None
            if options.precision and reached is not None and reached <= options.precision:
                break
        return Sample(drawn, evaluator.sums_by_object(sums / stage.stop))

    def _part(
        self, sources: Sources, chunk_draws: int, draws: range, on_progress: ProgressCallback
    ) -> Arrays:
        """The four arrays of `DrawnTotals` for these draws, followed by the sums over the draws."""
        evaluator = self._evaluator
        size = evaluator.block * max(1, chunk_draws // evaluator.block)
        chunks = (draws[start : start + size] for start in range(0, len(draws), size))
        kept, sums = list[Floats](), np.zeros(evaluator.sum_count)
        for chunk in threaded_map(partial(self._chunk, sources), chunks):
            for block, totals, new_sums in chunk:
                within = range(block.start - draws.start, block.stop - draws.start)
                kept = _store(kept, len(draws), totals, within)
                sums += new_sums
                on_progress(block.stop)
        return [*kept, sums]

    def _chunk(self, sources: Sources, draws: range) -> list[tuple[range, DrawnTotals, Floats]]:
        blocks = self._evaluator.blocks(draws)
        return [(block, *self._evaluator.totals_and_sums(sources, block)) for block in blocks]


def _ignore(_draws: int) -> None:
    pass


def _store(kept: list[Floats], draws: int, totals: Arrays, place: range) -> list[Floats]:
    """`kept` with these totals written at `place`. An empty `kept` is allocated first.

    A total that is the same in every draw keeps its single column.
    """
    kept = kept or [
        np.empty((len(part), draws)) if part.shape[1] == len(place) else part.copy()
        for part in totals
    ]
    for whole, part in zip(kept, totals, strict=True):
        whole[:, place.start : place.stop] = part
    return kept
