"""How each kind of study is entered and shown. `simulations.studies.kinds` calculates it."""

from riskweb.studies.kinds import frequency, network, rainfall, reliability, rockfall
from riskweb.studies.kinds.base import Face

FACES: dict[str, Face] = {
    "road_rockfall": rockfall.FACE,
    "rockfall_frequency": frequency.FACE,
    "structure_reliability": reliability.FACE,
    "rainfall_slopes": rainfall.FACE,
    "road_network": network.FACE,
}
