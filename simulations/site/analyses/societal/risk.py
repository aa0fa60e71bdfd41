"""The F-N curve, and the ratio with what it otherwise leaves out."""

from collections.abc import Iterable
from functools import partial

import numpy as np

from simulations.arrays import Floats
from simulations.sampling.counts import mixture
from simulations.site.analyses.societal.accidents import deaths_in_event
from simulations.site.analyses.societal.closures import Closures
from simulations.site.analyses.societal.occupancy import Occupancies
from simulations.site.risk.consequences import HazardImpact
from simulations.site.risk.costs import benefit_cost_ratio
from simulations.site.risk.integration import band_frequencies
from simulations.site.risk.model import SiteModel
from simulations.site.schema.societal import AcceptanceLine, Societal
from simulations.validation.paths import JsonDict

LEAST_FREQUENCY = 1e-14
MAX_POINTS = 400


def societal_risk(model: SiteModel, result: JsonDict) -> JsonDict:
    project, given = model.project, model.project.societal or Societal()
    occupancies, closures = Occupancies(model), Closures(model)
    accidents = partial(_accidents, occupancies, given.hits == "together")
    of_today = {id(impact): accidents(impact) for impact in model.situations[0].impacts}
    found = []
    for situation, point in zip(
        model.situations, [result["baseline"], *result["variants"]], strict=True
    ):
        exceeded = _exceedance(
            of_today[id(e)] if id(e) in of_today else accidents(e) for e in situation.impacts
        )
        deaths = np.arange(1.0, exceeded.size + 1)
        weighed = np.diff(deaths ** (given.aversion_exponent or 1), prepend=0) - 1
        scenarios = [row for hazard in point["hazards"] for row in hazard["scenarios"]]
        found.append(
            {
                "id": point.get("id"),
                "fatalities": float(exceeded.sum()),
                "fatalities_as_entered": sum(
                    s["band_frequency"] * s["event_fatalities"] for s in scenarios
                ),
                "curve": _points(exceeded),
                "lines": [_against(line, exceeded) for line in given.acceptance_lines],
                "aversion": float(exceeded @ weighed) * project.settings.value_of_life,
                "indirect": closures.yearly_cost(situation),
            }
        )
    today, *variants = found
    for variant, point in zip(variants, result["variants"], strict=True):
        spared = sum(today[key] - variant[key] for key in ("aversion", "indirect"))
        variant["extended_benefit"] = point["benefit"] + spared
        variant["extended_ratio"] = benefit_cost_ratio(
            point["benefit"] + spared, point["annual_cost"]
        )
    return {"baseline": today, "variants": variants}


def _accidents(occupancies: Occupancies, hit_together: bool, impact: HazardImpact) -> Floats:
    """How often a year an accident kills 0, 1, 2 and more people, under the step rule."""
    return mixture(
        (share * frequency, deaths_in_event(occupied, scenario, hit_together))
        for outcome in impact.outcomes
        for share, occupied in occupancies.of(outcome)
        for scenario, frequency in enumerate(band_frequencies(outcome.frequency) * outcome.chance)
        if frequency > 0
    )


def _exceedance(by_hazard: Iterable[Floats]) -> Floats:
    """How often a year an accident kills at least 1, 2, 3 and more people."""
    frequencies = mixture((1.0, accidents) for accidents in by_hazard)
    return np.cumsum(frequencies[:0:-1])[::-1]


def _points(exceeded: Floats) -> list[JsonDict]:
    deaths = np.flatnonzero(exceeded >= LEAST_FREQUENCY) + 1
    if deaths.size > MAX_POINTS:
        deaths = np.unique(np.geomspace(1, deaths.size, MAX_POINTS).round().astype(np.intp))
    return [{"deaths": n, "frequency": float(exceeded[n - 1])} for n in deaths.tolist()]


def _against(line: AcceptanceLine, exceeded: Floats) -> JsonDict:
    """Where the curve comes nearest to the line, or lies furthest above it."""
    exceeded = exceeded[exceeded >= LEAST_FREQUENCY]
    factors = exceeded * np.arange(1.0, exceeded.size + 1) ** line.slope / line.frequency
    factor = float(factors.max(initial=0))
    deaths = int(factors.argmax()) + 1 if factor else None
    return {"name": line.name, "is_exceeded": factor > 1, "factor": factor, "deaths": deaths}
