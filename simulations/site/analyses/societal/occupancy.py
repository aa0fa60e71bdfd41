"""Where the people are in each occupancy situation."""

import math
from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from simulations.arrays import Floats
from simulations.site.risk.assets import Assets
from simulations.site.risk.consequences import HazardImpact, compute_impact
from simulations.site.risk.model import SiteModel
from simulations.site.risk.traffic import Flow
from simulations.site.schema.societal import OccupancySituation

_KEYS = ("occupants", "presence", "traffic_factor")
_VEHICLES, _PERSONS = map(Flow._fields.index, ("vehicles_per_day", "persons_per_vehicle"))


class Occupancies:
    """The project's occupancy situations, such as night or a full hall, as factors on assets."""

    def __init__(self, model: SiteModel) -> None:
        self._model, project = model, model.project
        situations = project.societal.situations if project.societal else []
        self._factors = [(s.share, self._situation_factors(s)) for s in situations]
        self._rest = 1 - math.fsum(situation.share for situation in situations)

    def impacts(self, outcome: HazardImpact) -> Iterator[tuple[float, HazardImpact]]:
        """The hazard's impact in each occupancy situation, with its share of the time.

        The time that no situation covers keeps the yearly means.
        """
        if self._rest > 1e-9:
            yield self._rest, outcome
        for share, factors in self._factors:
            assets = _scaled(outcome.assets, *factors)
            yield (
                share,
                compute_impact(
                    outcome.hazard, outcome.intensities, assets, self._model.routes, outcome.tables
                ),
            )

    def _situation_factors(self, situation: OccupancySituation) -> Floats:
        """Factors on the baseline's occupants, presence and traffic, as (3, objects).

        They are factors so that a variant that halves a presence does so in every situation.
        """
        objects = self._model.project.objects
        factors = np.ones((len(_KEYS), len(objects)))
        by_type = {row.type: row for row in situation.occupancy if row.type}
        by_object = {row.object: row for row in situation.occupancy if row.object}
        by_route = {o.route: by_object[o.id] for o in objects if o.route and o.id in by_object}
        for index, item in enumerate(objects):
            object_row = by_object.get(item.id) or by_route.get(item.route or "")
            people = item.traffic.persons_per_vehicle if item.traffic else item.occupants
            for row in filter(None, (by_type.get(item.type), object_row)):
                for number, entered in enumerate((people, item.presence, 1)):
                    if (given := getattr(row, _KEYS[number])) is not None and entered:
                        factors[number, index] = min(given / entered, 1e30)
        return factors


def _scaled(assets: Assets, occupants: Floats, presence: Floats, traffic: Floats) -> Assets:
    flows, roads = assets.traffic.copy(), np.flatnonzero(assets.traffic_row >= 0)
    flows[assets.traffic_row[roads], _VEHICLES] *= traffic[roads]
    flows[assets.traffic_row[roads], _PERSONS] *= occupants[roads]
    return replace(
        assets,
        occupants=assets.occupants * occupants,
        presence=np.minimum(assets.presence * presence, 1),
        traffic=flows,
    )
