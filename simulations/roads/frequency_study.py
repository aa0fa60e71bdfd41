"""The frequency of rockfall from all that is known, and its risk (Straub and Schubert 2008)."""

import math
from collections.abc import Iterator, Sequence
from contextlib import suppress
from typing import Annotated

import numpy as np
from pydantic import Field

from simulations.roads.blocks import frequency
from simulations.roads.blocks.evidence import MAX_STATEMENTS, Evidence, Volume, evidence_faults
from simulations.roads.blocks.law import PowerLaw, decades
from simulations.roads.blocks.posterior import posterior
from simulations.study_kind import (
    Extrapolation,
    Inputs,
    Outcome,
    ParameterDraws,
    RunContext,
    SituationLosses,
    StudyKind,
    ValidFields,
    repeated_ids,
)
from simulations.validation.faults import Fault, InvalidInput, prefix_faults
from simulations.validation.paths import JsonDict
from simulations.validation.schema import Amount, Positive, Schema

Factor = Annotated[float, Field(ge=0, le=1000)]
_STAGES = ("prior", "experts", "counts", "inventories")


class Consequence(Schema):
    """The deaths and damage from one detached block, from this volume up to the next row's."""

    from_m3: Volume
    deaths: Amount
    damage: Amount = 0.0


class ReturnPeriod(Schema):
    years: Positive


class FrequencyInputs(Inputs):
    """The inputs of a rockfall_frequency study."""

    evidence: Evidence = Evidence()
    consequences: list[Consequence] = Field(default_factory=list, max_length=MAX_STATEMENTS)
    return_periods: list[ReturnPeriod] = Field(
        default_factory=list, max_length=100, description="Those to give block volumes for."
    )


class FrequencyChanges(Schema):
    """What a variant of a rockfall_frequency study changes."""

    stops_up_to_m3: Volume | None = None
    frequency_factor: Factor = 1.0
    deaths_factor: Factor = 1.0


def _faults(inputs: FrequencyInputs, valid: ValidFields) -> Iterator[Fault]:
    yield from prefix_faults(evidence_faults(inputs.evidence, valid.within("evidence")), "evidence")
    yield from prefix_faults(repeated_ids(inputs.consequences, "from_m3"), "consequences")
    if not inputs.consequences:
        yield Fault("rows_needed", ("consequences",))


def _losses(law: PowerLaw, rows: list[Consequence], changes: FrequencyChanges) -> ParameterDraws:
    """The deaths and damage a year for each pair of parameters (eq. 16), from sorted `rows`."""
    limits = np.maximum([*(row.from_m3 for row in rows), math.inf], changes.stops_up_to_m3 or 0)
    blocks = -np.diff(law.exceedance(limits), axis=0) * changes.frequency_factor
    deaths = np.array([row.deaths * changes.deaths_factor for row in rows])
    return ParameterDraws(law.weights, deaths @ blocks, np.array([r.damage for r in rows]) @ blocks)


def _situation(
    law: PowerLaw, rows: list[Consequence], changes: FrequencyChanges
) -> SituationLosses:
    losses = _losses(law, rows, changes)
    band = dict(zip(("p05", "p50", "p95"), law.band(losses.fatalities), strict=True))
    means = float(losses.fatalities @ law.weights), float(losses.material @ law.weights)
    return SituationLosses(*means, {"fatalities_band": band}, losses)


def _extrapolation(
    law: PowerLaw, rows: list[Consequence], changes: Sequence[FrequencyChanges], known: float | None
) -> Extrapolation | None:
    """The losses without the blocks below `known` m³. None if no consequence starts below it."""
    if known is None or known <= rows[0].from_m3:
        return None
    above = [row.model_copy(update={"from_m3": max(row.from_m3, known)}) for row in rows]
    return Extrapolation(known, [_situation(law, above, change) for change in changes])


def _stages(evidence: Evidence) -> Iterator[tuple[str, PowerLaw]]:
    """The name of each kind of evidence but the last, with the law once it has been added."""
    given = [name for name in _STAGES if getattr(evidence, name)]
    for number, name in enumerate(given[:-1], start=1):
        # With no prior, the first kind alone may say too little.
        with suppress(InvalidInput):
            yield name, posterior(evidence.model_copy(update={key: [] for key in given[number:]}))


def _calculate(
    inputs: FrequencyInputs, changes: Sequence[FrequencyChanges], context: RunContext
) -> Outcome:
    evidence, rows = inputs.evidence, sorted(inputs.consequences, key=lambda row: row.from_m3)
    try:
        law = posterior(evidence)
    except InvalidInput as error:
        raise InvalidInput(prefix_faults(error.faults, "evidence")) from None
    frequency.warn_of_small_blocks(evidence, context, "evidence")
    frequency.warn_of_flat_law(law, context, "evidence")
    frequency.warn_of_tail(law, rows[0].from_m3, context, "evidence", "largest_b")
    points = {
        "observed": frequency.observed_points(evidence),
        "stated": frequency.expert_points(evidence.experts),
    }
    named = [*(row.from_m3 for row in rows), *(p[0] for pairs in points.values() for p in pairs)]
    volumes = decades(min(named), 10 * max(named))

    def stage(name: str, stage_law: PowerLaw) -> JsonDict:
        context.progress(_STAGES.index(name) / len(_STAGES))
        return stage_law.parameters() | {
            "added": name,
            "curve": stage_law.curve(volumes),
            "blocks_per_year": stage_law.mean([row.from_m3 for row in rows]),
            "fatalities": _situation(stage_law, rows, changes[0]).fatalities,
        }

    last = next(name for name in reversed(_STAGES) if getattr(evidence, name))
    situations = [_situation(law, rows, change) for change in changes]
    periods = sorted({period.years for period in inputs.return_periods})
    return Outcome(
        situations,
        {"annual_risk": situations[0].fatalities, "a": law.best[0], "b": law.best[1]},
        points
        | {
            "limits_m3": [row.from_m3 for row in rows],
            "stages": [stage(*pair) for pair in (*_stages(evidence), (last, law))],
            "volumes": [law.volume_for(years) for years in periods],
        },
        _extrapolation(law, rows, changes, evidence.smallest_m3),
    )


KIND = StudyKind(FrequencyInputs, FrequencyChanges, _calculate, _faults)
