"""What the catalogue proposes for an entry, and where the entry departs from it."""

import math
from collections.abc import Iterator
from typing import Any, NamedTuple

from simulations.site.schema.choices import MAIN_CLASSES, TABLE_NAMES
from simulations.site.schema.defaults import ClassTable
from simulations.site.schema.project import Measure, ObjectType, Project, Scenario, SiteObject
from simulations.validation.faults import Fault
from simulations.validation.paths import KeyPath, value_at
from simulations.validation.schema import Schema

RUNNING_COST_SHARES = {
    "operation_cost": "operation_share",
    "maintenance_cost": "maintenance_share",
    "repair_cost": "repair_share",
}


class Proposal(NamedTuple):
    """The catalogue's value for one field of an entry, with its source."""

    value: Any
    """A number, or a curve."""
    source: str


Proposals = dict[KeyPath, Proposal]


class Departure(NamedTuple):
    """A field whose `used` value differs from its proposal. The place is relative to the entry."""

    place: KeyPath
    default: Any
    source: str
    used: Any


def type_proposals(object_type: ObjectType) -> Proposals:
    """The default of each class, or the default curve, of each of the type's tables."""
    return {
        (name, process, level): Proposal(getattr(table, level), table.source)
        for name in TABLE_NAMES
        for process, table in getattr(object_type.defaults, name).items()
        for level in (("curve",) if table.curve else MAIN_CLASSES)
    }


def object_proposals(object_type: ObjectType, quantity: float | None, currency: str) -> Proposals:
    """The default value, occupants and presence of an object of this type and quantity."""
    defaults, shape = object_type.defaults, object_type.shape
    units = 1.0 if object_type.priced_per == "object" else quantity
    proposals: Proposals = {}
    if (price := defaults.unit_price) and price.currency == currency and units is not None:
        key = "value" if shape == "point" else "unit_value"
        proposals[key,] = Proposal(_product(price.value, units), price.source)
    if (people := defaults.occupants) and shape == "point" and units is not None:
        proposals["occupants",] = Proposal(_product(people.value, units), people.source)
    if (presence := defaults.presence) and shape != "line":
        proposals["presence",] = Proposal(presence.value, presence.source)
    return proposals


def scenario_proposals(scenario: Scenario) -> Proposals:
    """The catalogue's spatial probability for the scenario, if it has one."""
    default = scenario.defaults.spatial_probability
    return {("spatial_probability",): Proposal(default.value, default.source)} if default else {}


def measure_proposals(measure: Measure) -> Proposals:
    """The default lifetime, and the running costs that default shares of the investment give."""
    proposals: Proposals = {}
    if lifetime := measure.defaults.lifetime_years:
        proposals["lifetime_years",] = Proposal(lifetime.value, lifetime.source)
    for cost, name in RUNNING_COST_SHARES.items():
        if (share := getattr(measure.defaults, name)) and measure.investment is not None:
            proposals[cost,] = Proposal(_product(share.value, measure.investment), share.source)
    return proposals


def costs_following_investment(measure: Measure) -> list[str]:
    """The names of the running costs that equal their default share of the investment."""
    return [
        cost
        for cost, name in RUNNING_COST_SHARES.items()
        if (share := getattr(measure.defaults, name))
        and are_close(getattr(measure, cost), share.value * measure.investment)
    ]


def departures(entry: Schema, proposals: Proposals) -> list[Departure]:
    """The fields of the entry that are set, and differ from their proposals."""
    return [
        Departure(place, default, source, used)
        for place, (default, source) in proposals.items()
        if (used := _used(entry, place)) is not None
        and default is not None
        and not (used == default or are_close(used, default))
    ]


def reason_faults(entry: Schema, proposals: Proposals) -> Iterator[Fault]:
    """A fault if the entry departs from its proposals and gives no reason."""
    if (departed := departures(entry, proposals)) and not value_at(entry, ["departure_reason"]):
        expected = {
            ".".join(map(str, departure.place)): departure.default for departure in departed
        }
        yield Fault("reason_needed", ("departure_reason",), {"expected": expected})


def _used(entry: Schema, place: KeyPath) -> Any:
    """The entry's value at the place. If its table has the other form, the whole table.

    So a curve in place of the catalogue's classes departs from them, and the other way round.
    """
    holder = value_at(entry, place[:-1])
    if isinstance(holder, ClassTable) and value_at(entry, place) is None:
        return holder.curve or list(holder.class_values) or None
    return value_at(entry, place)


def are_close(first: Any, second: Any) -> bool:
    """Whether both are numbers, and equal but for rounding."""
    are_numbers = not isinstance(first, list) and not isinstance(second, list)
    return are_numbers and math.isclose(first, second, rel_tol=1e-9)


def departing_entries(
    project: Project,
) -> Iterator[tuple[str, ObjectType | SiteObject | Scenario | Measure]]:
    """Each entry that departs from its catalogue copy, with the id under which users find it."""
    types = {entry.id: entry for entry in project.object_types}
    for object_type in project.object_types:
        if departures(object_type, type_proposals(object_type)):
            yield object_type.id, object_type
    has_defaults = {key for key in types if object_proposals(types[key], 1, project.currency)}
    for item in project.objects:
        if item.type in has_defaults and departures(
            item, object_proposals(types[item.type], item.quantity, project.currency)
        ):
            yield item.id, item
    for hazard in project.hazards:
        for scenario in hazard.scenarios:
            if departures(scenario, scenario_proposals(scenario)):
                yield hazard.id, scenario
    for variant in project.variants:
        for measure in variant.measures:
            if departures(measure, measure_proposals(measure)):
                yield variant.id, measure


def _product(first: float, second: float) -> float:
    """The product without the binary noise that would show in a form: 2.24 × 3 is 6.72."""
    return float(f"{first * second:.15g}")
