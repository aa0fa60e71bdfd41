"""The number of deaths in one event, as a distribution whose mean is the point estimate's."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from simulations.arrays import Flags, Floats, distinct_of_sorted, ratio_or_zero, sum_by
from simulations.sampling import counts
from simulations.site.risk.consequences import HazardImpact
from simulations.validation.faults import Fault, InvalidInput

MAX_PEOPLE = 2_000_000
"""The most people that one event may reach."""
_MAX_LEVELS = 200


class _Places(NamedTuple):
    """The buildings and areas with people in one scenario. Each array is (places,)."""

    people: Floats
    lethality: Floats
    presence: Floats
    spatial_probability: Floats

    def select(self, chosen: Flags) -> "_Places":
        return _Places(*(column[chosen] for column in self))


def deaths_in_event(impact: HazardImpact, scenario: int, hit_together: bool) -> Floats:
    """The probabilities of 0, 1, 2 and more deaths in one event of the scenario at this index.

    A place's occupants are all there or all away, and each dies independently. Vehicles arrive as a
    Poisson process. With `hit_together`, an event that hits one place also hits all that are at
    least as likely to be hit.
    """
    intensities, assets, hits = impact.intensities, impact.assets, impact.hits
    lethality = impact.table_value("fatalities")
    is_deadly = (intensities.scenario == scenario) & (impact.weights["fatalities"] * lethality > 0)
    on_road = is_deadly[hits.parts]
    vehicles, persons = (
        (hits.share_of_route * hits.vehicles)[on_road],
        hits.persons_per_vehicle[on_road],
    )
    is_deadly[hits.parts] = False

    parts = np.flatnonzero(is_deadly)
    objects, place = distinct_of_sorted(intensities.object[parts])
    # People on an area are spread evenly over it.
    mean_lethality = (
        sum_by(place, (lethality * intensities.amount)[parts], objects.size) / assets.size[objects]
    )
    probability = impact.spatial_probability[parts[np.searchsorted(place, np.arange(objects.size))]]
    places = _Places(
        assets.occupants[objects], mean_lethality, assets.presence[objects], probability
    )
    if places.people.sum() + np.maximum(vehicles, 1) @ np.maximum(persons, 1) > MAX_PEOPLE:
        raise InvalidInput([Fault("too_many_people", (), {"limit": MAX_PEOPLE})])

    in_places = _together(places) if hit_together else _independently(places)
    rates = counts.mixture(
        (
            1.0,
            vehicles[alike]
            @ counts.deaths_among(persons[alike], lethality[hits.parts][on_road][alike]),
        )
        for alike in _groups_by_size(persons)
    )
    return counts.sum_of([in_places, counts.poisson_sum(rates)])


def _groups_by_size(people: Floats) -> Iterator[Flags]:
    """Masks of the places of like size, so that one hall does not widen the rows of all houses."""
    size = np.frexp(people + 1)[1]
    return (size == exponent for exponent in np.unique(size))


def _independently(places: _Places) -> Floats:
    """The distribution of deaths if each place is hit on its own."""
    sums = []
    for alike in _groups_by_size(places.people):
        group = places.select(alike)
        caught = group.spatial_probability * group.presence
        rows = counts.deaths_among(group.people, group.lethality) * caught[:, np.newaxis]
        rows[:, 0] += 1 - caught
        sums.append(counts.sum_of_rows(rows))
    return counts.sum_of(sums)


def _together(places: _Places) -> Floats:
    """The distribution of deaths if a hit on one place means a hit on all likelier ones."""
    levels = np.unique(places.spatial_probability)
    # With very many levels, a place takes the next one up, and is hit there only so often.
    levels = levels[::-1][:: levels.size // _MAX_LEVELS + 1][::-1]
    place_level = levels[np.searchsorted(levels, places.spatial_probability)]
    given_level = places._replace(
        spatial_probability=ratio_or_zero(places.spatial_probability, place_level)
    )

    def outcomes() -> Iterator[tuple[float, Floats]]:
        deaths = np.ones(1)
        yield 1 - levels.max(initial=0), deaths
        for level, chance in zip(levels[::-1], np.diff(levels, prepend=0)[::-1], strict=True):
            deaths = counts.sum_of(
                [deaths, _independently(given_level.select(place_level == level))]
            )
            yield chance, deaths

    return counts.mixture(outcomes())
