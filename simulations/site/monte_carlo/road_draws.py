"""Hits on vehicles in each draw. They are not linear in the event's width or in the speed."""

import numpy as np

from simulations.arrays import Floats, Indices, distinct_rows
from simulations.site.monte_carlo.input_factors import AS_ENTERED, InputFactors
from simulations.site.risk.consequences import (
    ConsequenceType,
    HazardImpact,
    hits_on,
    parts_on_roads,
)
from simulations.site.risk.traffic import Flow
from simulations.site.schema.uncertainty import Input

_INPUTS: tuple[Input, ...] = ("spatial_probability", "traffic", "speed")


class RoadDraws:
    """Recomputes the weights of the parts that carry traffic, whose indices are `parts`."""

    def __init__(self, outcome: HazardImpact, routes: Indices, inputs: InputFactors) -> None:
        intensities, self._hazard = outcome.intensities, outcome.hazard
        self.parts, on_route = parts_on_roads(intensities, outcome.assets, routes)
        # Sorted by route and scenario, so that the parts of one event lie together.
        events = [routes[intensities.object[on_route]], intensities.scenario[on_route]]
        _, event = distinct_rows(events, on_route.size)
        order, travelled = np.argsort(event, kind="stable"), np.searchsorted(on_route, self.parts)
        self._event_starts = np.flatnonzero(np.diff(event[order], prepend=-1))
        self._event, self._position = event[travelled], np.argsort(order)[travelled]
        on_route = on_route[order]
        self._probability = outcome.spatial_probability[on_route, np.newaxis]
        self._length = intensities.amount[on_route, np.newaxis]
        flow = outcome.assets.flow(intensities.object[self.parts])
        self._flow = Flow._make(column[:, np.newaxis] for column in flow)

        self._rows: dict[Input, Indices] = {}
        for name in _INPUTS:
            objects = intensities.object[on_route if name == "spatial_probability" else self.parts]
            rows = inputs.rows(name, outcome.hazard)
            self._rows[name] = np.full(objects.size, AS_ENTERED) if rows is None else rows[objects]
        self.varies = any(rows.any() for rows in self._rows.values())

    def weights(self, kind: ConsequenceType, factors: Floats) -> Floats:
        """The consequence of an event at a lethality of 1, shape (1 + parts, draws).

        It is in deaths for "fatalities", and otherwise one traveller's probability of being hit.
        The first row is all ones, for the terms that carry no traffic.
        """
        drawn = {name: factors[rows] for name, rows in self._rows.items()}
        struck = np.minimum(self._probability * drawn["spatial_probability"], 1) * self._length
        width = np.add.reduceat(struck, self._event_starts)[self._event]
        flow = self._flow._replace(
            vehicles_per_day=self._flow.vehicles_per_day * drawn["traffic"],
            speed_kmh=self._flow.speed_kmh * drawn["speed"],
        )
        hits = hits_on(self.parts, self._hazard, flow, struck[self._position], width)
        if kind == "fatalities":
            weights = hits.share_of_route * hits.vehicles * hits.persons_per_vehicle
        else:
            weights = hits.share_of_route * hits.traveller_exposure
        return np.vstack([factors[AS_ENTERED], weights])
