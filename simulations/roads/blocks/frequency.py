"""The power law of a road or reliability study: typed in, or fitted to evidence."""

import math
from collections.abc import Iterator
from dataclasses import dataclass, field, replace
from typing import Literal

import numpy as np
from pydantic import Field

from simulations.roads.blocks.evidence import (
    MAX_STATEMENTS,
    Block,
    Evidence,
    Expert,
    Exponent,
    Inventory,
    SomeShare,
    Volume,
    evidence_faults,
    expert_faults,
)
from simulations.roads.blocks.law import PowerLaw
from simulations.roads.blocks.posterior import posterior
from simulations.study_kind import MAX_RECORDS, RunContext, ValidFields, required_faults
from simulations.validation.faults import Fault, InvalidInput, format_number, prefix_faults
from simulations.validation.paths import JsonDict
from simulations.validation.schema import Name, Positive, Schema

MIN_BLOCKS = 5
_NOTICEABLE = 0.02
_POINTS_CHARTED = 40
_FLATTEST_USUAL_B = 0.1


class Frequency(Schema):
    """Where the frequency of blocks comes from. Other sources' keys are kept but ignored."""

    source: Literal["typed", "inventory", "experts", "posterior"]
    share: SomeShare = Field(1.0, description="Of those blocks, the ones that arrive.")
    blocks_per_year: Positive | None = Field(None, description="Typed: N0, above `volume_m3`.")
    volume_m3: Volume | None = None
    exponent: Exponent | None = None
    threshold_m3: Volume | None = Field(None, description="The inventory is complete above it.")
    years: Positive | None = None
    blocks: list[Block] = Field(default_factory=list, max_length=MAX_RECORDS)
    experts: list[Expert] = Field(default_factory=list, max_length=MAX_STATEMENTS)
    evidence: Evidence | None = Field(None, description="As in a rockfall_frequency study.")
    taken_from: Name | None = None

    @property
    def known_from_m3(self) -> float | None:
        """The volume below which the law is extrapolated."""
        return {
            "typed": self.volume_m3,
            "inventory": self.threshold_m3,
            "experts": min((expert.volume_m3 for expert in self.experts), default=None),
            "posterior": self.evidence.smallest_m3 if self.evidence else None,
        }[self.source]


@dataclass
class FittedLaw:
    """A power law, with the details of its fit for the result."""

    law: PowerLaw
    """The law of the blocks that arrive."""
    details: JsonDict = field(default_factory=dict)
    """The source's parameters and points, before the share that arrives is applied."""


def frequency_faults(frequency: Frequency, valid: ValidFields) -> Iterator[Fault]:
    if frequency.source == "typed":
        yield from required_faults(frequency, "blocks_per_year", "volume_m3", "exponent")
    elif frequency.source == "inventory":
        yield from required_faults(frequency, "threshold_m3", "years")
        if not frequency.blocks:
            yield Fault("rows_needed", ("blocks",))
    elif frequency.source == "experts":
        yield from prefix_faults(expert_faults(frequency.experts), "experts")
        if not frequency.experts:
            yield Fault("rows_needed", ("experts",))
    elif frequency.source == "posterior":
        yield from required_faults(frequency, "evidence")
        if frequency.evidence:
            yield from prefix_faults(
                evidence_faults(frequency.evidence, valid.within("evidence")), "evidence"
            )


def fit(frequency: Frequency, context: RunContext) -> FittedLaw:
    """The power law from the chosen source. Faults and warnings are placed under "frequency"."""
    try:
        law, details = _SOURCES[frequency.source](frequency, context)
    except InvalidInput as error:
        raise InvalidInput(prefix_faults(error.faults, "frequency")) from None
    about = {"source": frequency.source, "share": frequency.share} | law.parameters() | details
    return FittedLaw(law.scaled(frequency.share), about)


def _from_parameters(frequency: Frequency, _context: RunContext) -> tuple[PowerLaw, JsonDict]:
    count, volume, b = frequency.blocks_per_year, frequency.volume_m3, frequency.exponent
    assert count and volume and b, "the rules ask for them"  # noqa: PT018
    return PowerLaw.certain(count * volume**b, b), {}


def _from_inventory(frequency: Frequency, context: RunContext) -> tuple[PowerLaw, JsonDict]:
    """The maximum-likelihood law, with the posterior under a flat prior as its uncertainty.

    For n blocks in T years, b = n / Σ ln(v / threshold) and a = n / T × threshold^b. These maximise
    eq. 12 of Straub and Schubert (2008).
    """
    entry = Inventory.model_validate(
        {"id": "only", "share": 1} | frequency.model_dump(include={"threshold_m3", "years"})
    )
    blocks = [Block(volume_m3=block.volume_m3) for block in frequency.blocks]
    evidence = Evidence(inventories=[entry], blocks=blocks, largest_b=10)
    volumes = np.array(evidence.recorded()[0][1])
    excess = float(np.log(volumes / entry.threshold_m3).sum())
    if volumes.size < MIN_BLOCKS or np.ptp(volumes) == 0 or volumes.size > 4 * excess:
        params = {"count": volumes.size, "least": MIN_BLOCKS}
        raise InvalidInput([Fault("inventory_too_poor", ("blocks",), params)])
    warn_of_small_blocks(evidence, context, "frequency")
    b = volumes.size / excess
    best = volumes.size / entry.years * entry.threshold_m3**b, b
    # Kolmogorov's distance, against Stephens's (1974) 5 % point for a fitted exponential.
    fitted = 1 - (np.sort(volumes) / entry.threshold_m3) ** -b
    ranks = np.arange(count := volumes.size)
    distance = max((fitted - ranks / count).max(), ((ranks + 1) / count - fitted).max())
    if (distance - 0.2 / count) * (count**0.5 + 0.26 + 0.5 / count**0.5) > 1.094:
        context.warn("inventory_not_power_law", "frequency", "threshold_m3")
    return replace(posterior(evidence), best=best), {"observed": observed_points(evidence)}


def _from_experts(frequency: Frequency, context: RunContext) -> tuple[PowerLaw, JsonDict]:
    """The maximum-likelihood law from experts (Straub and Schubert 2008, eqs. 17 and 18).

    The log-likelihood is quadratic in ln a and b, so weighted least squares finds its peak.
    """
    volumes = np.array([expert.volume_m3 for expert in frequency.experts])
    centres, spreads = np.array([expert.logarithm for expert in frequency.experts]).T
    if volumes.max() < 1.001 * volumes.min():
        raise InvalidInput([Fault("experts_at_one_volume", ("experts",))])
    design = np.column_stack([np.ones(volumes.size), -np.log(volumes)]) / spreads[:, np.newaxis]
    # The covariance of ln a and b, which is the inverse Hessian.
    covariance = np.linalg.inv(design.T @ design)
    log_a, b = covariance @ design.T @ ((centres - spreads**2) / spreads)
    if not 0.01 <= b <= 10:
        raise InvalidInput([Fault("experts_contradict", ("experts",), {"b": f"{b:.3g}"})])
    a = math.exp(log_a)

    # As in the paper, a and b are then normal. The pairs that are not positive are dropped.
    z = np.linspace(-5, 5, 101)
    first, second = np.meshgrid(z, z)
    first = first + 0.1 * (np.arange(z.size)[:, np.newaxis] * 0.618034 % 1 - 0.5)
    shifts = np.linalg.cholesky(covariance) @ np.array([first.ravel(), second.ravel()])
    every_a, every_b = a * (1 + shifts[0]), b + shifts[1]
    weights = np.exp(-(first**2 + second**2).ravel() / 2)
    kept = (every_a > 0) & (every_b > 0.01) & (every_b < 20)
    if (dropped := 1 - weights[kept].sum() / weights.sum()) > _NOTICEABLE:
        context.warn("normal_law_cut", "frequency", "experts", percent=round(100 * dropped))
    law = PowerLaw(every_a[kept], every_b[kept], weights[kept] / weights[kept].sum(), (a, float(b)))
    return law, {
        "covariance": covariance * np.outer([a, 1], [a, 1]),
        "stated": expert_points(frequency.experts),
    }


def _from_evidence(frequency: Frequency, context: RunContext) -> tuple[PowerLaw, JsonDict]:
    evidence = frequency.evidence or Evidence()
    try:
        law = posterior(evidence)
    except InvalidInput as error:
        raise InvalidInput(prefix_faults(error.faults, "evidence")) from None
    warn_of_small_blocks(evidence, context, "frequency", "evidence")
    warn_of_flat_law(law, context, "frequency", "evidence")
    return law, {"observed": observed_points(evidence), "stated": expert_points(evidence.experts)}


_SOURCES = {
    "typed": _from_parameters,
    "inventory": _from_inventory,
    "experts": _from_experts,
    "posterior": _from_evidence,
}


def warn_of_small_blocks(evidence: Evidence, context: RunContext, *place: str) -> None:
    """Warns of blocks below their inventory's threshold, and of inventories with none above it."""
    recorded = evidence.recorded()
    if small := len(evidence.blocks) - sum(len(volumes) for _entry, volumes in recorded):
        context.warn("blocks_below_threshold", *place, "blocks", count=small)
    for entry, volumes in recorded:
        if not volumes:
            context.warn("inventory_empty", *place, "inventories", id=entry.id)


def warn_of_flat_law(law: PowerLaw, context: RunContext, *place: str) -> None:
    """Warns if b is near 0, as happens when the evidence has larger blocks fall more often."""
    if law.best[1] < _FLATTEST_USUAL_B:
        context.warn("law_is_flat", *place, b=f"{law.best[1]:.2g}")


def warn_of_tail(law: PowerLaw, volume: float, context: RunContext, *place: str) -> None:
    """Warns if the highest 0.01 % of the exponents give much of the mean frequency at `volume`."""
    terms = law.exceedance([volume])[0] * law.weights
    order = np.argsort(law.b)
    unlikely = order[law.weights[order].cumsum() > 0.9999]
    if not law.is_certain and (share := terms[unlikely].sum() / terms.sum()) > _NOTICEABLE:
        context.warn(
            "mean_hangs_on_tail", *place, volume=format_number(volume), percent=round(100 * share)
        )


def expert_points(experts: list[Expert]) -> list[list[float]]:
    """Each expert's volume in m³ and mean frequency in blocks a year, for a chart."""
    return [[e.volume_m3, math.exp(e.logarithm[0] + e.logarithm[1] ** 2 / 2)] for e in experts]


def observed_points(evidence: Evidence) -> list[list[float]]:
    """Pairs of a volume in m³ and the blocks a year that were detached above it, for a chart."""
    points = []
    for entry, volumes in evidence.recorded():
        ranks = np.unique(np.geomspace(1, max(len(volumes), 1), _POINTS_CHARTED).round())
        falling = sorted(volumes, reverse=True)
        years = entry.years * entry.share
        points += [[falling[int(rank) - 1], rank / years] for rank in ranks if volumes]
    starting = {(count.from_m3, count.years, count.share): count for count in evidence.counts}
    for count in evidence.counts:
        # A count gives a point only if adjoining ranges continue it up to an open one.
        blocks, last = count.blocks, count
        while last.to_m3 and (following := starting.get((last.to_m3, count.years, count.share))):
            blocks, last = blocks + following.blocks, following
        if blocks and not last.to_m3:
            points.append([count.from_m3, blocks / (count.years * count.share)])
    return points
