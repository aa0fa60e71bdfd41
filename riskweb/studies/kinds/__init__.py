"""How each kind of study is entered and shown. `simulations.studies.registry` calculates it."""

from riskweb.studies.kinds import frequency, network, rainfall, reliability, rockfall
from riskweb.studies.kinds.base import Face
from riskweb.studies.kinds.portfolios import (
    hail_annual,
    hail_event,
    hail_event_set,
    landslides,
    sinkholes,
)

FACES: dict[str, Face] = {
    "road_rockfall": rockfall.FACE,
    "rockfall_frequency": frequency.FACE,
    "structure_reliability": reliability.FACE,
    "rainfall_slopes": rainfall.FACE,
    "road_network": network.FACE,
    "sinkhole_portfolio": sinkholes.FACE,
    "landslide_event": landslides.FACE,
    "hail_event": hail_event.FACE,
    "hail_annual_risk": hail_annual.FACE,
    "hail_event_set": hail_event_set.FACE,
}
