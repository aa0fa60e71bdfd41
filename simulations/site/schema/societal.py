"""What a project may say about societal risk. None of it changes the risk or the ratio."""

import math
from collections.abc import Iterator
from typing import Annotated, Literal

from pydantic import Field

from simulations.validation.faults import Fault, format_number, prefix_faults
from simulations.validation.schema import Amount, Id, Schema, Share


class AcceptanceLine(Schema):
    """Accidents with N or more deaths may happen `frequency` / N^`slope` times a year."""

    name: Id
    frequency: Annotated[float, Field(ge=1e-12, le=1)] = Field(description="A year, at N = 1.")
    slope: Annotated[float, Field(ge=0, le=5)]


class Occupancy(Schema):
    """The people in one object, or in all of a type that have some. The rest stays as entered."""

    type: Id | None = None
    object: Id | None = None
    occupants: Amount | None = Field(None, description="On a road, the persons per vehicle.")
    presence: Share | None = Field(None, description="The share of this situation's time.")
    traffic_factor: Annotated[float, Field(ge=0, le=1000)] | None = Field(
        None, description="The traffic in this situation, over the mean."
    )


class OccupancySituation(Schema):
    """A share of the time, such as the high season, in which occupancy differs."""

    name: Id
    share: Annotated[float, Field(ge=1e-9, le=1)] = Field(description="Of all time.")
    occupancy: list[Occupancy] = Field(max_length=100)


class ClosureDays(Schema):
    low: Amount
    medium: Amount
    high: Amount


class Closure(Schema):
    """How long an event closes an object or a route, and what a day of that costs."""

    object: Id = Field(description="A section stands for its whole route.")
    cost_per_day: Amount
    days: ClosureDays = Field(description="By the worst intensity that reaches it.")


class Societal(Schema):
    hits: Literal["independent", "together"] = Field(
        "independent", description="How one event hits the objects that it may reach."
    )
    aversion_exponent: Annotated[float, Field(ge=1, le=3)] | None = Field(
        None, description="N deaths in one accident weigh N to this power."
    )
    acceptance_lines: list[AcceptanceLine] = Field(default_factory=list, max_length=4)
    situations: list[OccupancySituation] = Field(
        default_factory=list, max_length=24, description="In the time left, all is as entered."
    )
    closures: list[Closure] = Field(default_factory=list, max_length=1000)


def societal_faults(societal: Societal) -> Iterator[Fault]:
    """The faults among the societal settings. Any field may be None after a failed validation."""
    for key, named_by in (
        ("acceptance_lines", "name"),
        ("situations", "name"),
        ("closures", "object"),
    ):
        names = [getattr(entry, named_by) for entry in getattr(societal, key)]
        for index, name in enumerate(names):
            if name and name in names[:index]:
                yield Fault("listed_twice", (key, index, named_by), {"id": name})
    total = math.fsum(situation.share or 0 for situation in societal.situations)
    if total > 1 + 1e-9:
        place = ("situations", len(societal.situations) - 1, "share")
        yield Fault("situations_overlap", place, {"percent": format_number(round(100 * total, 6))})
    for index, situation in enumerate(societal.situations):
        yield from prefix_faults(_occupancy_faults(situation.occupancy), "situations", index)


def _occupancy_faults(rows: list[Occupancy]) -> Iterator[Fault]:
    seen = set()
    for index, row in enumerate(rows):
        key = "object" if row.object else "type"
        if bool(row.type) == bool(row.object):
            code = "type_and_object" if row.type else "type_or_object"
            yield Fault(code, ("occupancy", index, key))
        elif (row.type, row.object) in seen:
            yield Fault("listed_twice", ("occupancy", index, key), {"id": getattr(row, key)})
        if not row.model_fields_set & {"occupants", "presence", "traffic_factor"}:
            yield Fault("occupancy_changes_nothing", ("occupancy", index, "occupants"))
        seen.add((row.type, row.object))
