"""The schemas and rules of a sinkhole_portfolio study."""

from collections.abc import Iterator
from typing import Annotated, Literal

from pydantic import Field

from simulations.portfolios.data.datasets import Areas
from simulations.portfolios.inputs import (
    PortfolioInputs,
    Range,
    portfolio_faults,
    range_faults,
    repeated_names,
)
from simulations.portfolios.pareto import MIN_LOSSES, SHAPES
from simulations.study_kind import MAX_RECORDS, ValidFields, repeated_ids, required_faults
from simulations.validation.faults import Fault, escape_and_truncate, format_number, prefix_faults
from simulations.validation.schema import WHOLE, Amount, Id, Positive, Schema, Share

Year = Annotated[int, Field(ge=1000, le=3000), WHOLE]
_HIGHEST_FACTOR = 1000


class Archive(Schema):
    """The years for which a municipality's events were collected, both included."""

    municipality: Id
    first_year: Year
    last_year: Year


class Sinkhole(Schema):
    """One recorded sinkhole that damaged a building."""

    municipality: Id | None = None
    year: Year | None = None
    loss: Positive | None = Field(None, description="In the prices of its year.")
    value: Positive | None = Field(None, description="The building's.")
    valued_in: Year | None = Field(None, description="Left out if it is the event's year.")


class PriceLevel(Schema):
    """The price index of one year."""

    year: Year
    index: Positive


class SinkholeFrequency(Schema):
    """How many buildings are damaged a year, and the completeness factor for unrecorded events."""

    source: Literal["inventory", "typed"]
    per_year: Annotated[float, Field(ge=0, le=1e5)] | None = Field(
        None, description="Damaged buildings, before the completeness factor."
    )
    factor: Annotated[float, Field(ge=0, le=_HIGHEST_FACTOR)]
    factor_range: Range


class SinkholeRatios(Schema):
    """The share of its value that a damaged building loses: all of it, or generalized Pareto."""

    source: Literal["inventory", "typed"]
    total_loss_share: Share | None = None
    shape: Annotated[float, Field(ge=SHAPES[0], le=SHAPES[1])] | None = None
    scale: Annotated[float, Field(ge=1e-6, le=10)] | None = None
    sample_size: Annotated[int, Field(ge=MIN_LOSSES, le=10**9), WHOLE] | None = Field(
        None, description="How many partial losses the typed shape and scale rest on."
    )
    roof: Amount = Field(description="The most that one building is thought to lose.")


class Combination(Schema):
    """One of the eight combinations of assumptions. The benefit/cost ratio uses the chosen one."""

    factor: Literal["fixed", "range"]
    parameters: Literal["best_fit", "uncertain"]
    roof: Literal["without", "with"]


class SinkholeInputs(PortfolioInputs):
    """The inputs of a sinkhole_portfolio study."""

    susceptible: Areas | None = Field(None, description="Without it, all buildings are at risk.")
    zone_map: Areas | None = Field(None, description="The municipalities.")
    archives: list[Archive] = Field(default_factory=list, max_length=5000)
    events: list[Sinkhole] = Field(default_factory=list, max_length=MAX_RECORDS)
    prices: list[PriceLevel] = Field(default_factory=list, max_length=2000)
    frequency: SinkholeFrequency
    ratios: SinkholeRatios
    combination: Combination
    years: Annotated[int, Field(ge=100, le=4_000_000), WHOLE] = Field(
        100_000, description="How many are simulated."
    )


def faults(inputs: SinkholeInputs, valid: ValidFields) -> Iterator[Fault]:
    placed = ("x", "y") if inputs.susceptible or inputs.zone_map else ()
    counts = inputs.frequency.source == "inventory"
    zoned = ("zone",) if counts and not inputs.zone_map and len(inputs.archives) > 1 else ()
    yield from portfolio_faults(inputs, valid, (), ("value", *placed, *zoned))
    factors = range_faults(inputs.frequency.factor_range, 0, _HIGHEST_FACTOR)
    yield from prefix_faults(factors, "frequency", "factor_range")
    if inputs.frequency.source == "typed":
        yield from prefix_faults(required_faults(inputs.frequency, "per_year"), "frequency")
    if inputs.ratios.source == "typed":
        required = ("total_loss_share", "shape", "scale", "sample_size")
        yield from prefix_faults(required_faults(inputs.ratios, *required), "ratios")
    if "inventory" in (inputs.frequency.source, inputs.ratios.source) and not inputs.events:
        yield Fault("rows_needed", ("events",))
    if counts:
        yield from _count_faults(inputs, valid)
    if inputs.ratios.source == "inventory":
        yield from _loss_faults(inputs, valid)


def _count_faults(inputs: SinkholeInputs, valid: ValidFields) -> Iterator[Fault]:
    yield from prefix_faults(repeated_names(inputs.archives, "municipality"), "archives")
    if not inputs.archives:
        yield Fault("rows_needed", ("archives",))
    if not (inputs.archives and valid("archives")):
        return
    for at, row in enumerate(inputs.archives):
        if row.last_year < row.first_year:
            years = {"limit": row.first_year, "given": row.last_year}
            yield Fault("too_small", ("archives", at, "last_year"), years)
    archives = {row.municipality.casefold(): row for row in inputs.archives}
    for at, event in enumerate(inputs.events):
        if event.municipality is None:
            yield Fault("required", ("events", at, "municipality"))
        elif (archive := archives.get(event.municipality.casefold())) is None:
            name = {"name": escape_and_truncate(event.municipality)}
            yield Fault("source_needed", ("events", at, "municipality"), name)
        elif event.year and not archive.first_year <= event.year <= archive.last_year:
            span = {"low": archive.first_year, "high": archive.last_year}
            yield Fault("outside_archive", ("events", at, "year"), span)


def _loss_faults(inputs: SinkholeInputs, valid: ValidFields) -> Iterator[Fault]:
    yield from prefix_faults(repeated_ids(inputs.prices, "year"), "prices")
    required: set[int] = set()
    for at, event in enumerate(inputs.events):
        if event.loss is not None:
            yield from prefix_faults(
                required_faults(event, "value", *["year"] * bool(event.valued_in)), "events", at
            )
            if event.year and event.valued_in and event.valued_in != event.year:
                required |= {event.year, event.valued_in}
    if valid("prices") and (absent := sorted(required - {row.year for row in inputs.prices})):
        yield Fault(
            "index_needed", ("prices",), {"years": ", ".join(map(format_number, absent[:30]))}
        )
