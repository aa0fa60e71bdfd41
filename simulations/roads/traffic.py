"""Traffic, as the rockfall and the rainfall study share it."""

from simulations.arrays import Floats
from simulations.site.risk.traffic import METRES_A_DAY_PER_KMH


def exposure(vehicles_per_day: Floats, speed_kmh: Floats, length_m: Floats) -> Floats:
    """The mean number of vehicles within a length of road at any moment.

    It is traffic × length / (24,000 × speed), as in table 1 of Jaboyedoff et al. The arguments
    broadcast against each other.

    >>> round(float(exposure(5000, 80, 5.4 + 1)), 4)
    0.0167
    """
    return vehicles_per_day * length_m / (speed_kmh * METRES_A_DAY_PER_KMH)
