"""Direct hits on moving vehicles (Nicolet et al. 2016, doi:10.5194/nhess-16-995-2016)."""

from typing import NamedTuple

import numpy as np

from simulations.arrays import Floats, Indices
from simulations.site.schema.choices import IMPACT_METHODS

METRES_A_DAY_PER_KMH = 24_000
PERSON_BUFFER_M = 4.0
"""Added to the event's width for the people hit (Nicolet 2017, eqs. 3.15 and 3.17)."""

_EVENT_WIDTH = IMPACT_METHODS.index("event_width")
_SIDE_AND_FRONT = IMPACT_METHODS.index("side_and_front")


class Flow(NamedTuple):
    """The fields of `Traffic` as arrays of one length; the method indexes `IMPACT_METHODS`."""

    vehicles_per_day: Floats
    speed_kmh: Floats
    vehicle_length_m: Floats
    persons_per_vehicle: Floats
    passages_per_day: Floats
    vehicle_width_m: Floats
    impact_method: Indices


def vehicles_hit(flow: Flow, width_m: Floats, mass_length_m: float, mass_kmh: float) -> Floats:
    """The expected number of vehicles hit by one event of this width on the road.

    The moving mass's length and speed count only for impacts on the side and front.
    """
    vehicles_per_m = flow.vehicles_per_day / (METRES_A_DAY_PER_KMH * flow.speed_kmh)
    both = width_m + flow.vehicle_length_m
    driven_while_crossing = (mass_length_m + flow.vehicle_width_m) * flow.speed_kmh / mass_kmh
    lengths = [flow.vehicle_length_m, width_m, both, both + driven_while_crossing]
    hit = vehicles_per_m * np.choose(flow.impact_method, lengths)
    return np.where(flow.impact_method == _SIDE_AND_FRONT, np.minimum(hit, 1), hit)


def persons_hit_per_vehicle(flow: Flow, width_m: Floats) -> Floats:
    """Only the part of a long vehicle under the event counts, unless it is taken as a point."""
    share = np.minimum(1, (width_m + PERSON_BUFFER_M) / flow.vehicle_length_m)
    return flow.persons_per_vehicle * np.where(flow.impact_method == _EVENT_WIDTH, 1, share)


def traveller_exposure(flow: Flow, width_m: Floats) -> Floats:
    """The probability that one regular traveller is in the event's path."""
    travelled = flow.passages_per_day * (width_m + PERSON_BUFFER_M)
    return travelled / (METRES_A_DAY_PER_KMH * flow.speed_kmh)
