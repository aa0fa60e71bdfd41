"""How each kind of study is entered and shown. `simulations.studies.registry` calculates it."""

from riskweb.studies.kinds import frequency, network, rainfall, reliability, rockfall
from riskweb.studies.kinds.base import StudyUI
from riskweb.studies.kinds.portfolios import (
    hail_annual,
    hail_event,
    hail_event_set,
    landslides,
    sinkholes,
)

STUDY_UIS: dict[str, StudyUI] = {
    "road_rockfall": rockfall.UI,
    "rockfall_frequency": frequency.UI,
    "structure_reliability": reliability.UI,
    "rainfall_slopes": rainfall.UI,
    "road_network": network.UI,
    "sinkhole_portfolio": sinkholes.UI,
    "landslide_event": landslides.UI,
    "hail_event": hail_event.UI,
    "hail_annual_risk": hail_annual.UI,
    "hail_event_set": hail_event_set.UI,
}
