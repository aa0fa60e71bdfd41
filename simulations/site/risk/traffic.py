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
    """The expected number of vehicles that one event hits.

    At v km/h, a metre of road holds vehicles a day / (24000 v). That is multiplied by a length
    which depends on the impact method (Nicolet 2017, chapter 4), for vehicles L_v by W_v m:

    - "vehicle_length": L_v (eq. 4.1).
    - "event_width": W (eq. 4.6).
    - "both": W + L_v (eq. 4.8).
    - "side_and_front": W + L_v + (L_E + W_v) v / v_E, after Roberds (eq. 4.10).

    Only the last is capped at 1, and only it uses the moving mass's length L_E in m and speed v_E
    in km/h. `width_m` is W, and broadcasts against the arrays of `flow` to the shape of the result.
    """
    vehicles_per_m = flow.vehicles_per_day / (METRES_A_DAY_PER_KMH * flow.speed_kmh)
    both = width_m + flow.vehicle_length_m
    driven_while_crossing = (mass_length_m + flow.vehicle_width_m) * flow.speed_kmh / mass_kmh
    lengths = [flow.vehicle_length_m, width_m, both, both + driven_while_crossing]
    hit = vehicles_per_m * np.choose(flow.impact_method, lengths)
    return np.where(flow.impact_method == _SIDE_AND_FRONT, np.minimum(hit, 1), hit)


def persons_hit_per_vehicle(flow: Flow, width_m: Floats) -> Floats:
    """The persons hit in each vehicle, persons · min(1, (W + 4) / L_v) (Nicolet 2017, eq. 3.15).

    Only the stretch of a long vehicle under the event counts. The method "event_width" takes a
    vehicle as a point, so all its persons count. Shapes are as in `vehicles_hit`.
    """
    share = np.minimum(1, (width_m + PERSON_BUFFER_M) / flow.vehicle_length_m)
    return flow.persons_per_vehicle * np.where(flow.impact_method == _EVENT_WIDTH, 1, share)


def traveller_exposure(flow: Flow, width_m: Floats) -> Floats:
    """The probability that one regular traveller is in the event's path (Nicolet 2017, eq. 3.17).

    It is z (W + 4) / (24000 v), for z passages a day, W in m and v in km/h. Shapes are as in
    `vehicles_hit`.
    """
    travelled = flow.passages_per_day * (width_m + PERSON_BUFFER_M)
    return travelled / (METRES_A_DAY_PER_KMH * flow.speed_kmh)
