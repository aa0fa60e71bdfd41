"""The values that Riskweb ships with. Each is from a publication; the rest is left empty."""

from typing import Any

from riskweb.catalogue.entries import Entry, MeasureTypeEntry, ObjectTypeEntry, SpatialEntry
from simulations.validation.messages import gettext_noop

_THESIS = "Nicolet (2017), PhD thesis, University of Lausanne"
_TABLES = f"{_THESIS}, table 3.2, quoting EconoMe 3.0"
_PRICES = f"{_THESIS}, table 3.3, quoting EconoMe's default values"
_CHARDONNE = f"{_THESIS}, the Chardonne case"

_JRC = (
    "Huizinga, de Moel and Szewczyk (2017), JRC, doi:10.2760/16510: depth in m, for Europe, "
    "as tabulated in CLIMADA Petals"
)
_DEPTHS_M = (0, 0.5, 1, 1.5, 2, 3, 4, 5, 6)

_ClassValues = tuple[float, float, float]


def _building(
    price: float, vulnerability: _ClassValues, lethality: _ClassValues, note: str = "", **head: Any
) -> ObjectTypeEntry:
    def for_rockfall(class_values: _ClassValues) -> dict[str, Any]:
        low, medium, high = class_values
        return {"rockfall": {"low": low, "medium": medium, "high": high, "source": _TABLES}}

    defaults = {
        "unit_price": {"value": price, "currency": "CHF", "source": _PRICES + note},
        "vulnerability": for_rockfall(vulnerability),
        "lethality": for_rockfall(lethality),
    }
    return ObjectTypeEntry.model_validate(head | {"shape": "point", "defaults": defaults})


def _rockfall_probability(years: float, probability: float) -> SpatialEntry:
    default = {"value": probability, "source": f"{_CHARDONNE}, worked back from table 3.3"}
    return SpatialEntry.model_validate(
        {
            "process": "rockfall",
            "return_period": years,
            "defaults": {"spatial_probability": default},
        }
    )


def _flood_curve_type(key: str, name: str, shape: str, shares: list[float]) -> ObjectTypeEntry:
    """A type with the JRC's depth-damage curve. `shares` are for the depths above 0."""
    curve = {
        "curve": [list(point) for point in zip(_DEPTHS_M, (0, *shares), strict=True)],
        "source": _JRC,
    }
    defaults = {"vulnerability": {"flood_static": curve}}
    return ObjectTypeEntry.model_validate(
        {"id": key, "name": name, "shape": shape, "defaults": defaults}
    )


SHIPPED: list[Entry] = [
    _building(
        id="house",
        name=gettext_noop("Individual house"),
        price=650_000,
        vulnerability=(0.03, 0.3, 0.6),
        lethality=(0.00003, 0.003, 0.18),
    ),
    _building(
        id="multi_housing",
        name=gettext_noop("Multi-housing building"),
        priced_per="dwelling",
        price=550_000,
        note=" (1,100,000 for two dwellings)",
        vulnerability=(0.01, 0.1, 0.2),
        lethality=(0.00001, 0.0002, 0.02),
    ),
    _building(
        id="garage",
        name=gettext_noop("Garage"),
        price=60_000,
        vulnerability=(0.03, 0.5, 0.9),
        lethality=(0.0003, 0.05, 0.54),
    ),
    ObjectTypeEntry(id="road", name=gettext_noop("Road"), shape="line"),
    ObjectTypeEntry(id="railway", name=gettext_noop("Railway"), shape="line"),
    ObjectTypeEntry(id="land", name=gettext_noop("Land"), shape="area"),
    _flood_curve_type(
        "jrc_residential",
        gettext_noop("Residential (JRC flood curve)"),
        "point",
        [0.25, 0.4, 0.5, 0.6, 0.75, 0.85, 0.95, 1],
    ),
    _flood_curve_type(
        "jrc_commercial",
        gettext_noop("Commercial (JRC flood curve)"),
        "point",
        [0.15, 0.3, 0.45, 0.55, 0.75, 0.9, 1, 1],
    ),
    _flood_curve_type(
        "jrc_industrial",
        gettext_noop("Industrial (JRC flood curve)"),
        "point",
        [0.15, 0.27, 0.4, 0.52, 0.7, 0.85, 1, 1],
    ),
    _flood_curve_type(
        "jrc_transport",
        gettext_noop("Transport (JRC flood curve)"),
        "point",
        [0.317, 0.542, 0.702, 0.832, 1, 1, 1, 1],
    ),
    _flood_curve_type(
        "jrc_roads",
        gettext_noop("Roads (JRC flood curve)"),
        "line",
        [0.25, 0.42, 0.55, 0.65, 0.8, 0.9, 1, 1],
    ),
    _flood_curve_type(
        "jrc_agriculture",
        gettext_noop("Agriculture (JRC flood curve)"),
        "area",
        [0.3, 0.55, 0.65, 0.75, 0.85, 0.95, 1, 1],
    ),
    _rockfall_probability(5, 0.05),
    _rockfall_probability(30, 0.05),
    _rockfall_probability(100, 0.04),
    _rockfall_probability(300, 0.05),
    MeasureTypeEntry.model_validate(
        {
            "id": "rockfall_net",
            "name": gettext_noop("Rockfall net"),
            "defaults": {
                "lifetime_years": {"value": 50, "source": f"{_CHARDONNE}, figure 3.11"},
                "maintenance_share": {
                    "value": 0.02,
                    "source": f"{_CHARDONNE}, worked back from figure 3.11 at 2 % interest",
                },
            },
        }
    ),
    MeasureTypeEntry(id="object_protection", name=gettext_noop("Protection of an object")),
    MeasureTypeEntry(id="protection_forest", name=gettext_noop("Upkeep of a protection forest")),
]
