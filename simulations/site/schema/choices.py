"""The enumerations of a project file."""

from typing import Literal, get_args

Process = Literal[
    "avalanche",
    "rockfall",
    "rock_avalanche",
    "icefall",
    "landslide_continuous",
    "landslide_episodic",
    "shallow_landslide",
    "subsidence",
    "debris_flow",
    "flood_static",
    "flood_dynamic",
    "surface_runoff",
    "bank_erosion",
]
IntensityClass = Literal[
    "very_low", "low", "low_medium", "medium", "medium_high", "high", "very_high"
]
Shape = Literal["point", "line", "area"]
PricedPer = Literal["object", "dwelling", "m3"]
Integration = Literal["step", "linear", "power_law", "log_linear"]
CostMethod = Literal["annuity", "linear"]
ImpactMethod = Literal["vehicle_length", "event_width", "both", "side_and_front"]
TableName = Literal["vulnerability", "lethality"]

Language = Literal["en", "fr", "de", "it"]
Numbers = Literal["comma_point", "apostrophe_point", "space_comma", "point_comma"]
"""What separates thousands, and what marks decimals."""

PROCESSES: tuple[Process, ...] = get_args(Process)
CLASSES: tuple[IntensityClass, ...] = get_args(IntensityClass)
INTEGRATIONS: tuple[Integration, ...] = get_args(Integration)
IMPACT_METHODS: tuple[ImpactMethod, ...] = get_args(ImpactMethod)
TABLE_NAMES: tuple[TableName, ...] = get_args(TableName)
MAIN_CLASSES: tuple[str, ...] = ("low", "medium", "high")
"""The classes that a table gives values for."""
CLASS_INDEX: dict[str, int] = {name: index for index, name in enumerate(CLASSES)}
