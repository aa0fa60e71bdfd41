"""The point estimate: yearly risk by object, hazard and scenario."""

from dataclasses import dataclass

import numpy as np

from simulations.arrays import Flags, Floats, sum_by
from simulations.site.risk.assets import NO_TABLE_INDEX
from simulations.site.risk.consequences import CONSEQUENCE_TYPES, ConsequenceType, HazardImpact
from simulations.site.risk.integration import band_risks
from simulations.site.risk.model import SiteModel, Situation
from simulations.site.schema.choices import INTEGRATIONS, Integration


@dataclass(frozen=True)
class HazardArrays:
    """One hazard's consequences, summed over the objects. Every array is (scenarios,)."""

    per_event: dict[ConsequenceType, Floats]
    per_year: dict[ConsequenceType, Floats]
    is_complete: bool
    """False if something that the hazard reaches is not assessed."""


@dataclass(frozen=True)
class SituationArrays:
    """The point estimate of one situation."""

    by_object: dict[ConsequenceType, Floats]
    """Each kind of consequence per year, over all hazards, shape (objects,)."""
    by_hazard: list[HazardArrays]
    has_people: Flags
    """Per object: whether it has people during any hazard."""
    not_assessed: Flags
    """(objects, 2): whether some of its damage, and some of its deaths, are left out."""
    risk_to_people: Floats
    """Per object: the individual risk from the hazards during which it has people."""


def assess_situation(model: SiteModel, situation: Situation) -> SituationArrays:
    """The yearly risk of one situation, by object and by hazard (Nicolet 2017, eq. 3.1).

    Each object, hazard and kind of consequence is integrated on its own, so that rows sum to totals
    under every rule.
    """
    rule, count = model.project.settings.integration, model.routes.size
    by_object = {kind: np.zeros(count) for kind in CONSEQUENCE_TYPES}
    by_hazard = []
    risk_to_people, not_assessed = np.zeros(count), np.zeros((count, 2), dtype=bool)

    for impact in situation.impacts:
        frequency = impact.frequency[:, np.newaxis]
        reached = slice(None) if impact.objects.size == count else impact.objects
        left_out = _left_out(impact)
        not_assessed |= left_out
        totals = HazardArrays({}, {}, not left_out.any())
        for kind in CONSEQUENCE_TYPES:
            damage = impact.per_event(kind)
            bands = band_risks(rule, frequency, damage)
            yearly = bands.sum(axis=0)
            by_object[kind][reached] += yearly
            totals.per_event[kind], totals.per_year[kind] = damage.sum(axis=1), bands.sum(axis=1)
            if kind == "individual_risk":
                if impact.on_failure:
                    yearly = band_risks(rule, frequency, _while_occupied(impact)).sum(axis=0)
                else:
                    yearly *= impact.assets.has_people[reached]
                risk_to_people[reached] += yearly
        by_hazard.append(totals)

    # A house that is evacuated before floods is still lived in when rocks fall.
    occupancy = [o.assets.has_people for impact in situation.impacts for o in impact.outcomes]
    has_people = np.any(occupancy or [model.has_people], axis=0)
    return SituationArrays(by_object, by_hazard, has_people, not_assessed, risk_to_people)


def _left_out(impact: HazardImpact) -> Flags:
    """(objects, 2): whether it is reached but lacks a vulnerability, or a lethality it needs."""
    left_out = np.zeros(impact.assets.tables.shape, dtype=bool)
    for outcome in impact.outcomes:
        lacking = outcome.assets.tables == NO_TABLE_INDEX
        lacking[:, 1] &= outcome.assets.has_people
        if lacking.any():
            left_out[outcome.intensities.object] |= lacking[outcome.intensities.object]
    return left_out


def _while_occupied(impact: HazardImpact) -> Floats:
    """The individual risk per event from the outcomes with people, shape (scenarios, slots).

    An evacuation that fails leaves the people where they are.
    """
    return np.sum(
        [
            outcome.given_outcome("individual_risk")
            * outcome.chance[:, np.newaxis]
            * outcome.assets.has_people[outcome.objects]
            for outcome in impact.outcomes
        ],
        axis=0,
    )


def risk_by_rule(model: SiteModel, situation: Situation) -> dict[Integration, float]:
    """Material plus human risk in money a year, under each integration rule."""
    prices: dict[ConsequenceType, float] = {
        "material": 1.0,
        "fatalities": model.project.settings.value_of_life,
    }
    by_rule = dict.fromkeys(INTEGRATIONS, 0.0)
    for impact in situation.impacts:
        frequency = impact.frequency[:, np.newaxis]
        for kind, price in prices.items():
            damage = impact.per_event(kind)
            for rule in INTEGRATIONS:
                by_rule[rule] += price * float(band_risks(rule, frequency, damage).sum())
    return by_rule


def individual_risk_by_route(model: SiteModel, risk: SituationArrays) -> Floats:
    """The yearly probability of death that is compared with the limit, shape (objects,).

    It is an object's own, or the sum over all sections of its route.
    """
    return sum_by(model.routes, risk.risk_to_people, model.routes.size)[model.routes]
