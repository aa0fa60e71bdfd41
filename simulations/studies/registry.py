"""Every kind of study, by its name in a study file."""

from typing import Any

from simulations.portfolios import landslides, sinkholes
from simulations.portfolios.hail import annual, event, event_set
from simulations.roads import frequency_study, network, rainfall, reliability, rockfall
from simulations.study_kind import StudyKind

KINDS: dict[str, StudyKind[Any, Any]] = {
    "road_rockfall": rockfall.KIND,
    "rockfall_frequency": frequency_study.KIND,
    "structure_reliability": reliability.KIND,
    "rainfall_slopes": rainfall.KIND,
    "road_network": network.KIND,
    "sinkhole_portfolio": sinkholes.KIND,
    "landslide_event": landslides.KIND,
    "hail_event": event.KIND,
    "hail_annual_risk": annual.KIND,
    "hail_event_set": event_set.KIND,
}
