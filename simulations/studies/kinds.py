"""Every kind of study, by its name in a study file."""

from typing import Any

from simulations.roads import frequency_study, network, rainfall, reliability, rockfall
from simulations.study_kind import Kind

KINDS: dict[str, Kind[Any, Any]] = {
    "road_rockfall": rockfall.KIND,
    "rockfall_frequency": frequency_study.KIND,
    "structure_reliability": reliability.KIND,
    "rainfall_slopes": rainfall.KIND,
    "road_network": network.KIND,
}
