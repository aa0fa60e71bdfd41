"""The words of the project file as the pages show them."""

import re
from collections.abc import Mapping
from dataclasses import replace
from typing import Any

from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from riskweb.formatting import localise_marks, significant
from riskweb.languages import StrOrPromise
from simulations.validation.faults import Fault

Labels = Mapping[str, StrOrPromise]

PROCESSES: Labels = {
    "rockfall": _("Rockfall"),
    "rock_avalanche": _("Rock avalanche"),
    "icefall": _("Icefall"),
    "avalanche": _("Snow avalanche"),
    "landslide_continuous": _("Continuous landslide"),
    "landslide_episodic": _("Episodic landslide"),
    "shallow_landslide": _("Shallow landslide"),
    "subsidence": _("Subsidence"),
    "debris_flow": _("Debris flow"),
    "flood_static": _("Static flood"),
    "flood_dynamic": _("Dynamic flood"),
    "surface_runoff": _("Surface runoff"),
    "bank_erosion": _("Bank erosion"),
}
CLASSES: Labels = {
    "very_low": _("very low"),
    "low": _("low"),
    "low_medium": _("low-medium"),
    "medium": _("medium"),
    "medium_high": _("medium-high"),
    "high": _("high"),
    "very_high": _("very high"),
    "none": _("none"),
}
LEVELS: Labels = {
    "red": _("Red"),
    "blue": _("Blue"),
    "yellow": _("Yellow"),
    "residual": _("Residual"),
}
SHAPES: Labels = {"point": _("Point"), "line": _("Line"), "area": _("Area")}
GEOMETRIES: Labels = {
    f"{several}{kind}": SHAPES[shape]
    for kind, shape in (("Point", "point"), ("LineString", "line"), ("Polygon", "area"))
    for several in ("", "Multi")
}
EXTENT_UNITS = {"point": "", "line": "m", "area": "m²"}
PRICED_PER: Labels = {"object": _("object"), "dwelling": _("dwelling"), "m3": _("m³")}
TABLES: Labels = {"vulnerability": _("Vulnerability"), "lethality": _("Lethality")}
PROTECTED: Labels = {
    **TABLES,
    "value": _("Value"),
    "occupants": _("Occupants"),
    "presence": _("Presence"),
    "traffic": _("Traffic"),
}
INTEGRATIONS: Labels = {
    "step": _("Step"),
    "linear": _("Linear"),
    "power_law": _("Power law"),
    "log_linear": _("Log-linear"),
}
COST_METHODS: Labels = {"annuity": _("Annuity"), "linear": _("Linear depreciation")}
IMPACT_METHODS: Labels = {
    "both": _("Vehicle length and event width"),
    "vehicle_length": _("Vehicle length only"),
    "event_width": _("Event width only"),
    "side_and_front": _("Side and front (Roberds)"),
}
UNCERTAIN: Labels = {
    "value": _("Values of objects"),
    "occupants": _("Occupants"),
    "presence": _("Presence"),
    "spatial_probability": _("Spatial probabilities"),
    "traffic": _("Vehicles a day"),
    "speed": _("Speed of vehicles"),
    "investment": _("Investment"),
    "running_cost": _("Running costs"),
    "lifetime": _("Lifetime"),
    "interest_rate": _("Interest rate"),
    "value_of_life": _("Value of a life"),
}
DRAWN_GROUPS: Labels = {**UNCERTAIN, **TABLES, "return_period": _("Return periods")}
DISTRIBUTIONS: Labels = {
    "triangular": _("Triangular"),
    "pert": _("PERT"),
    "uniform": _("Uniform"),
    "normal": _("Truncated normal"),
    "lognormal": _("Lognormal"),
}
DRAWN: Labels = {"shared": _("Once for all"), "each": _("For each on its own")}
HITS: Labels = {"independent": _("Each on its own"), "together": _("All together")}
FROZEN_FILES: Labels = {"input": _("input"), "result": _("result")}
FIELDS: Labels = {
    **PROTECTED,
    **CLASSES,
    **PROCESSES,
    "id": _("Id"),
    "name": _("Name"),
    "currency": _("Currency"),
    "crs": _("Coordinate system"),
    "commentary": _("Commentary"),
    "client": _("Client"),
    "author": _("Author"),
    "reference": _("Reference"),
    "variant": _("Recommended variant"),
    "recommendation": _("Recommendation"),
    "value_of_life": _("Value of a life"),
    "interest_rate": _("Interest rate"),
    "integration": _("Integration between scenarios"),
    "cost_method": _("Yearly cost of an investment"),
    "individual_risk_limit": _("Individual risk limit"),
    "return_period_spread": _("Spread of return periods"),
    "return_period_correlation": _("Correlation of a hazard's scenarios"),
    "vary_vulnerability": _("Vary vulnerability and lethality"),
    "vulnerability_correlation": _("Correlation of a table's classes"),
    "horizon_years": _("Horizon"),
    "value_growth": _("Growth of values"),
    "value_of_life_growth": _("Growth of the value of a life"),
    "frequency_factors": _("Climate factor"),
    "climate_years": _("Years until the climate factors are reached"),
    "inputs": _("Uncertain inputs"),
    "failure_probability": _("Probability of failure"),
    "hits": _("How an event hits the objects"),
    "aversion_exponent": _("Risk aversion"),
    "acceptance_lines": _("Acceptance lines"),
    "situations": _("Occupancy situations"),
    "closures": _("Closures"),
    "type": _("Type"),
    "shape": _("Shape"),
    "priced_per": _("Priced per"),
    "not_assessed": _("Not assessed"),
    "curve": _("Curve"),
    "defaults": _("Catalogue values"),
    "departure_reason": _("Reason"),
    "quantity": _("Quantity"),
    "unit_value": _("Value per m or m²"),
    "size_m2": _("Size"),
    "route": _("Route"),
    "stale": _("Intensities out of date"),
    "geometry": _("Location"),
    "location": _("Location"),
    "language": _("Language"),
    "numbers": _("Numbers"),
    "source": _("Source"),
    "skip": _("Not assessed"),
    "up_to_years": _("Return period"),
    "vehicles_per_day": _("Vehicles a day"),
    "speed_kmh": _("Speed"),
    "vehicle_length_m": _("Vehicle length"),
    "vehicle_width_m": _("Vehicle width"),
    "persons_per_vehicle": _("Persons per vehicle"),
    "passages_per_day": _("Passages a day"),
    "impact_method": _("Impact method"),
    "object": _("Object"),
    "hazard": _("Hazard"),
    "process": _("Process"),
    "event_length_m": _("Length of the moving mass"),
    "event_speed_kmh": _("Speed of the moving mass"),
    "class_limits": _("Class limits"),
    "floor": _("Floor"),
    "unit": _("Unit"),
    "level_matrix": _("Hazard levels"),
    "return_period": _("Return period"),
    "spatial_probability": _("Spatial probability"),
    "event_width_m": _("Event width"),
    "intensity": _("Intensity"),
    "investment": _("Investment"),
    "lifetime_years": _("Lifetime"),
    "residual_value": _("Residual value"),
    "operation_cost": _("Operation"),
    "maintenance_cost": _("Maintenance"),
    "repair_cost": _("Repair"),
}
"""For the keys of a project file, wherever they stand."""


def years(return_period: float) -> str:
    """A return period in words, such as "100 years"."""
    return gettext("%(years)s years") % {"years": significant(return_period)}


def a_year(currency: str) -> str:
    """The unit of a yearly amount, such as "CHF a year"."""
    return gettext("%(currency)s a year") % {"currency": currency}


_JSON_CAUSES: Labels = {
    "Expecting value": _("a value is missing"),
    "Expecting ',' delimiter": _("a comma or a closing bracket is missing"),
    "Expecting ':' delimiter": _("a colon is missing"),
    "Expecting property name enclosed in double quotes": _("a key in double quotes is missing"),
    "Illegal trailing comma before end of object": _("a comma follows the last entry"),
    "Illegal trailing comma before end of array": _("a comma follows the last entry"),
    "Unterminated string": _("a text has no closing quote"),
    "Invalid control character": _("a text holds a line break or another control character"),
    "Invalid \\escape": _("a backslash must be written twice"),
    "Invalid \\uXXXX escape": _("a backslash must be written twice"),
    "Extra data": _("more follows after the end"),
}
"""By the words of Python's parser."""
_PARAMETER_LABELS = {"input": UNCERTAIN, "cause": _JSON_CAUSES}
_FRACTION = re.compile(r"-?\d+\.\d+(e[+-]?\d+)?")
_NAMES = ("id", "name", "variant", "hazard", "type", "object", "version", "supported")
"""Parameters of messages that are no figures, even if they look like one."""


def fault_text(fault: Fault) -> str:
    """The fault's message in the user's language."""
    params = {key: _parameter_text(key, value) for key, value in fault.params.items()}
    return replace(fault, params=params).message(gettext)


def _parameter_text(key: str, value: Any) -> Any:
    text = str(value)
    if key == "process" and text in PROCESSES:
        return gettext("“%(name)s”") % {"name": PROCESSES[text]}
    if key in _PARAMETER_LABELS:
        return _PARAMETER_LABELS[key].get(text, value)
    if key in ("count", "limit", "rows", "cells") and isinstance(value, int):
        return significant(value)
    return localise_marks(text) if key not in _NAMES and _FRACTION.fullmatch(text) else value
