"""What one event does to the objects that it reaches (Nicolet 2017, section 3.2.1).

There are three kinds of consequence: "material" damage in money, "fatalities" in expected deaths,
and "individual_risk" as one person's probability of death. Each is a sum of weight × table value
over the parts of `IntensityArrays`, where the table is the vulnerability or the lethality. The
point estimate and the Monte Carlo share these weights.
"""

from dataclasses import dataclass, replace
from functools import cached_property
from typing import Literal, NamedTuple, get_args

import numpy as np

from simulations.arrays import Floats, Indices, distinct_of_sorted, ratio_or_zero, sum_by
from simulations.site.risk import traffic
from simulations.site.risk.assets import Assets
from simulations.site.risk.intensities import IntensityArrays
from simulations.site.risk.vulnerability import InterpolationWeights, TableSet
from simulations.site.schema.project import Hazard

ConsequenceType = Literal["material", "fatalities", "individual_risk"]
CONSEQUENCE_TYPES: tuple[ConsequenceType, ...] = get_args(ConsequenceType)


class Terms(NamedTuple):
    """One kind of consequence as a sum of weight × `TableSet.values[entry]`.

    Every array has one element per term. A part has one term, or two if it is read off a curve.
    """

    part: Indices
    entry: Indices
    weight: Floats


class Hits(NamedTuple):
    """The traffic factors, with one element per part that carries traffic."""

    parts: Indices
    route_width_m: Floats
    """The event's width W, summed over the sections of the part's route."""
    share_of_route: Floats
    """The share of W that falls on this part."""
    vehicles: Floats
    """The expected number of vehicles hit over the whole of W."""
    persons_per_vehicle: Floats
    """The persons hit in each of them."""
    traveller_exposure: Floats
    """The probability that one regular traveller is within W."""


@dataclass(frozen=True)
class HazardImpact:
    """One hazard acting on the objects of one situation.

    A variant that may fail has two *outcomes*. This instance then describes the events in which it
    holds, and `on_failure` the others.
    """

    hazard: Hazard
    assets: Assets
    intensities: IntensityArrays
    frequency: Floats
    """Per scenario: events a year at least as large."""
    objects: Indices
    """The objects reached, in any outcome. A *slot* is a position in this array."""
    slot: Indices
    """Per part: the slot of its object."""
    spatial_probability: Floats
    """Per part: the share of the mapped extent that one event hits."""
    hits: Hits
    tables: TableSet
    lookups: dict[ConsequenceType, InterpolationWeights]
    weights: dict[ConsequenceType, Floats]
    """Per part: the consequence if vulnerability or lethality were 1."""
    chance: Floats
    """Per scenario: the probability of this outcome."""
    on_failure: "HazardImpact | None" = None

    @property
    def outcomes(self) -> list["HazardImpact"]:
        return [self, self.on_failure] if self.on_failure else [self]

    def terms(self, kind: ConsequenceType) -> Terms:
        """The terms of this outcome's consequence, weighted by the outcome's chance."""
        part, entry, share = self.lookups[kind]
        chance = self.chance[self.intensities.scenario[part]]
        return Terms(part, entry, share * self.weights[kind][part] * chance)

    def table_value(self, kind: ConsequenceType) -> Floats:
        """The vulnerability or lethality of each part, from 0 to 1, shape (parts,)."""
        part, entry, share = self.lookups[kind]
        values = self.tables.values.take(entry)
        has_curves = entry.size > self.slot.size
        return sum_by(part, share * values, self.slot.size) if has_curves else values

    def per_part(self, kind: ConsequenceType) -> Floats:
        """The consequence of one event with this outcome, shape (parts,)."""
        values = self.table_value(kind)
        values *= self.weights[kind]
        return values

    def per_event(self, kind: ConsequenceType) -> Floats:
        """The consequence of one event, averaged over the outcomes, shape (scenarios, slots)."""
        holding = self.given_outcome(kind)
        if not self.on_failure:
            return holding
        failed = self.on_failure.given_outcome(kind)
        # Written as a difference, so that an object the variant leaves alone gains exactly 0.
        return holding + self.on_failure.chance[:, np.newaxis] * (failed - holding)

    def given_outcome(self, kind: ConsequenceType) -> Floats:
        """The consequence of one event with this outcome, shape (scenarios, slots)."""
        shape = (self.frequency.size, self.objects.size)
        return sum_by(self._cell, self.per_part(kind), shape[0] * shape[1]).reshape(shape)

    @cached_property
    def _cell(self) -> Indices:
        cell = self.intensities.scenario * self.objects.size
        cell += self.slot
        return cell


def compute_impact(
    hazard: Hazard, intensities: IntensityArrays, assets: Assets, routes: Indices, tables: TableSet
) -> HazardImpact:
    """The weights of every consequence of one hazard (Nicolet 2017, eqs. 3.7 to 3.17).

    With the spatial probability Ps and the amount reached (1, m or m²), a part's weights are:

    - material: Ps · amount · value;
    - individual risk: Ps · amount · presence / size;
    - fatalities: that times the occupants.

    Where there is traffic, the last two come from `Hits` instead. `routes` is (objects,), with a
    number that the sections of one route share.
    """
    scenarios = hazard.sorted_scenarios
    if not (is_reached := intensities.amount > 0).all():
        intensities = intensities.select(np.flatnonzero(is_reached))
    objects, slot = distinct_of_sorted(intensities.object)
    probability = _spatial_probability(
        intensities, np.array([s.spatial_probability for s in scenarios])
    )
    struck = probability * intensities.amount

    material = _times(assets.value, intensities, struck)
    individual = _times(assets.presence / assets.size, intensities, struck)
    fatalities = _times(assets.occupants, intensities, individual)
    hits = _hits(hazard, intensities, struck, assets, routes)
    fatalities[hits.parts] = hits.share_of_route * hits.vehicles * hits.persons_per_vehicle
    individual[hits.parts] = hits.share_of_route * hits.traveller_exposure

    vulnerability, lethality = (
        tables.look_up(table_indices, intensities) for table_indices in assets.tables.T
    )
    return HazardImpact(
        hazard=hazard,
        assets=assets,
        intensities=intensities,
        frequency=np.array([1 / scenario.return_period for scenario in scenarios]),
        objects=objects,
        slot=slot,
        spatial_probability=probability,
        hits=hits,
        tables=tables,
        lookups={"material": vulnerability, "fatalities": lethality, "individual_risk": lethality},
        weights={"material": material, "fatalities": fatalities, "individual_risk": individual},
        chance=np.ones(len(scenarios)),
    )


def with_failure_probability(
    holding: HazardImpact, baseline: HazardImpact, failure: Floats, routes: Indices
) -> HazardImpact:
    """A variant's impact, with the baseline's as its outcome on failure.

    `failure` is (scenarios,): the probability that an event does what it does in the baseline.
    """
    if not failure.any():
        return holding
    intensities = baseline.intensities.select(failure[baseline.intensities.scenario] > 0)
    failing = compute_impact(baseline.hazard, intensities, baseline.assets, routes, baseline.tables)
    objects = np.union1d(holding.objects, failing.objects)

    def as_outcome(impact: HazardImpact, chance: Floats) -> HazardImpact:
        slot = np.searchsorted(objects, impact.intensities.object)
        return replace(impact, objects=objects, slot=slot, chance=chance)

    return replace(as_outcome(holding, 1 - failure), on_failure=as_outcome(failing, failure))


def _times(per_object: Floats, intensities: IntensityArrays, per_part: Floats) -> Floats:
    """Each part's value times that of its object, shape (parts,)."""
    product = per_object.take(intensities.object)
    product *= per_part
    return product


def _spatial_probability(intensities: IntensityArrays, per_scenario: Floats) -> Floats:
    """The spatial probability Ps of each part, shape (parts,).

    It is the row's own if it has one, or else its event's width over the length reached, at most 1
    (Nicolet 2017, eq. 3.6), or else the scenario's.
    """
    probability = per_scenario.take(intensities.scenario)
    given = intensities.spatial_probability
    np.copyto(probability, given, where=~np.isnan(given))
    by_width = np.flatnonzero(~np.isnan(intensities.event_width_m))
    length = _sum_per_scenario(
        intensities.object[by_width], intensities.scenario[by_width], intensities.amount[by_width]
    )
    probability[by_width] = np.minimum(intensities.event_width_m[by_width], length) / length
    return probability


def parts_on_roads(
    intensities: IntensityArrays, assets: Assets, routes: Indices
) -> tuple[Indices, Indices]:
    """The indices of the parts that carry traffic, and of all parts on the same routes."""
    if not assets.traffic.size:
        return np.empty(0, np.intp), np.empty(0, np.intp)
    travelled = np.flatnonzero(assets.traffic_row[intensities.object] >= 0)
    route = routes[intensities.object]
    return travelled, np.flatnonzero(np.isin(route, route[travelled]))


def _hits(
    hazard: Hazard, intensities: IntensityArrays, struck: Floats, assets: Assets, routes: Indices
) -> Hits:
    """The traffic factors, with the event's width summed along each route.

    The vehicle's length then counts once per route, however many sections that has.
    """
    parts, on_route = parts_on_roads(intensities, assets, routes)
    widths = _sum_per_scenario(
        routes[intensities.object[on_route]], intensities.scenario[on_route], struck[on_route]
    )
    width = widths[np.searchsorted(on_route, parts)]
    return hits_on(parts, hazard, assets.flow(intensities.object[parts]), struck[parts], width)


def hits_on(
    parts: Indices, hazard: Hazard, flow: traffic.Flow, struck: Floats, width: Floats
) -> Hits:
    """The traffic factors of these parts (Nicolet 2017, eqs. 3.13 to 3.17).

    `struck` is the width hit in each part and `width` that on its whole route, both in m. They are
    (parts,), or (parts, draws) in a Monte Carlo run, and must broadcast against `flow`.
    """
    return Hits(
        parts=parts,
        route_width_m=width,
        # Weighting each class by its share of the width gives the mean lethality of eq. 3.14.
        share_of_route=ratio_or_zero(struck, width),
        vehicles=traffic.vehicles_hit(
            flow, width, hazard.event_length_m or np.nan, hazard.event_speed_kmh or np.nan
        ),
        persons_per_vehicle=traffic.persons_hit_per_vehicle(flow, width),
        traveller_exposure=traffic.traveller_exposure(flow, width),
    )


def _sum_per_scenario(owner: Indices, scenario: Indices, amount: Floats) -> Floats:
    """For each part, the sum over the parts with the same owner and scenario."""
    groups, group = np.unique(owner << 20 | scenario, return_inverse=True)
    return sum_by(group, amount, groups.size)[group]
