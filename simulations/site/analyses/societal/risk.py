"""The F-N curve of each situation, and the ratio with risk aversion and closures."""

from collections.abc import Iterable
from functools import partial

import numpy as np
from typing_extensions import TypedDict

from simulations.arrays import Floats
from simulations.sampling.counts import mixture
from simulations.site.analyses.societal.accidents import deaths_in_event
from simulations.site.analyses.societal.closures import Closures
from simulations.site.analyses.societal.occupancy import Occupancies
from simulations.site.result_types import OptionId, Result, SituationRisk
from simulations.site.risk.consequences import HazardImpact
from simulations.site.risk.costs import benefit_cost_ratio
from simulations.site.risk.integration import band_frequencies
from simulations.site.risk.model import SiteModel, Situation
from simulations.site.schema.societal import AcceptanceLine, Societal

LEAST_FREQUENCY = 1e-14
MAX_POINTS = 400


class CurvePoint(TypedDict):
    """A point of the F-N curve."""

    deaths: int
    frequency: float
    """Of accidents with at least so many deaths, a year."""


class AgainstLine(TypedDict):
    """Where an F-N curve comes nearest to an acceptance line, or lies furthest above it."""

    name: str
    is_exceeded: bool
    factor: float
    """The greatest ratio of the curve to the line."""
    deaths: int | None
    """Where that is. Null if nobody can die."""


class SocietalSituation(OptionId):
    """The societal risk today, or with one variant."""

    fatalities: float
    """The area under the curve, in deaths a year."""
    fatalities_as_entered: float
    """Deaths a year under the step rule, without occupancy situations."""
    curve: list[CurvePoint]
    """At most 400 points, down to 1e-14 a year."""
    lines: list[AgainstLine]
    aversion: float
    """What risk aversion would add, in money a year."""
    indirect: float
    """The cost of closures, in money a year."""


class SocietalVariant(SocietalSituation):
    """The societal risk with one variant, and the ratio that would follow from it."""

    extended_benefit: float
    """With aversion and closures, in money a year."""
    extended_ratio: float | None
    """That over the annual cost. Null where the cost is 0."""


class SocietalRisk(TypedDict):
    """The F-N curves of a project."""

    baseline: SocietalSituation
    variants: list[SocietalVariant]


def societal_risk(model: SiteModel, result: Result) -> SocietalRisk:
    """How often a year accidents kill N or more people, in each situation.

    The curves are calculated and not sampled, and always use the step rule. Hazards never strike
    at once. Raises `InvalidInput` if one event reaches too many people.
    """
    project, given = model.project, model.project.societal or Societal()
    occupancies, closures = Occupancies(model), Closures(model)
    accidents = partial(_accidents, occupancies, given.hits == "together")
    # A variant shares the baseline's impact of each hazard that it leaves alone.
    known = {id(impact): accidents(impact) for impact in model.situations[0].impacts}

    def assess(situation: Situation, point: SituationRisk) -> SocietalSituation:
        exceeded = _exceedance(
            known[id(impact)] if id(impact) in known else accidents(impact)
            for impact in situation.impacts
        )
        deaths = np.arange(1.0, exceeded.size + 1)
        added_weight = np.diff(deaths ** (given.aversion_exponent or 1), prepend=0) - 1
        scenarios = [row for hazard in point["hazards"] for row in hazard["scenarios"]]
        return {
            "id": situation.variant.id if situation.variant else None,
            "fatalities": float(exceeded.sum()),
            "fatalities_as_entered": sum(
                s["band_frequency"] * s["event_fatalities"] for s in scenarios
            ),
            "curve": _points(exceeded),
            "lines": [_against(line, exceeded) for line in given.acceptance_lines],
            "aversion": float(exceeded @ added_weight) * project.settings.value_of_life,
            "indirect": closures.yearly_cost(situation),
        }

    baseline = assess(model.situations[0], result["baseline"])
    variants: list[SocietalVariant] = []
    for situation, point in zip(model.situations[1:], result["variants"], strict=True):
        after = assess(situation, point)
        aversion = baseline["aversion"] - after["aversion"]
        indirect = baseline["indirect"] - after["indirect"]
        benefit = point["benefit"] + (aversion + indirect)
        ratio = benefit_cost_ratio(benefit, point["annual_cost"])
        variants.append({**after, "extended_benefit": benefit, "extended_ratio": ratio})
    return {"baseline": baseline, "variants": variants}


def _accidents(occupancies: Occupancies, hit_together: bool, impact: HazardImpact) -> Floats:
    """How often a year an accident kills 0, 1, 2 and more people, under the step rule."""
    return mixture(
        (share * frequency, deaths_in_event(occupied, scenario, hit_together))
        for outcome in impact.outcomes
        for share, occupied in occupancies.impacts(outcome)
        for scenario, frequency in enumerate(band_frequencies(outcome.frequency) * outcome.chance)
        if frequency > 0
    )


def _exceedance(by_hazard: Iterable[Floats]) -> Floats:
    """How often a year an accident kills at least 1, 2, 3 and more people."""
    frequencies = mixture((1.0, accidents) for accidents in by_hazard)
    return np.cumsum(frequencies[:0:-1])[::-1]


def _points(exceeded: Floats) -> list[CurvePoint]:
    deaths = np.flatnonzero(exceeded >= LEAST_FREQUENCY) + 1
    if deaths.size > MAX_POINTS:
        deaths = np.unique(np.geomspace(1, deaths.size, MAX_POINTS).round().astype(np.intp))
    return [{"deaths": n, "frequency": float(exceeded[n - 1])} for n in deaths.tolist()]


def _against(line: AcceptanceLine, exceeded: Floats) -> AgainstLine:
    """Compare the curve with the line F₁ / N^slope."""
    exceeded = exceeded[exceeded >= LEAST_FREQUENCY]
    factors = exceeded * np.arange(1.0, exceeded.size + 1) ** line.slope / line.frequency
    factor = float(factors.max(initial=0))
    deaths = int(factors.argmax()) + 1 if factor else None
    return {"name": line.name, "is_exceeded": factor > 1, "factor": factor, "deaths": deaths}
