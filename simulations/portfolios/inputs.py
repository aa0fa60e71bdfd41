"""The inputs and rules that all portfolio studies share."""

from collections.abc import Iterator, Mapping, Sequence
from typing import Annotated, Any

import numpy as np
from pydantic import Field

from simulations.arrays import Floats, midpoints
from simulations.portfolios.data.datasets import Buildings, Dataset
from simulations.portfolios.data.rules import crs_faults, dataset_faults
from simulations.study_kind import Money, RunContext, ValidFields, repeated_ids
from simulations.validation.faults import Fault, format_number, prefix_faults
from simulations.validation.paths import KeyPath
from simulations.validation.schema import LARGEST, Amount, Id, Positive, Schema, Share

ReturnPeriod = Annotated[float, Field(ge=1, le=1e6)]
_NODES = 32


class Range(Schema):
    """Every value between the two is as likely. They may be equal."""

    low: Amount
    high: Amount

    def at(self, uniform: Floats) -> Floats:
        return self.low + (self.high - self.low) * uniform

    def nodes(self) -> Floats:
        """Equally likely values that stand for all."""
        return self.at(midpoints(_NODES) if self.high > self.low else np.zeros(1))


class Terms(Schema):
    """For each building and event."""

    deductible: Amount = 0.0
    limit: Positive | None = Field(None, description="The most that is paid, after the deductible.")


class ChosenPeriod(Schema):
    years: ReturnPeriod


class PortfolioInputs(Schema):
    economics: Money
    buildings: Buildings | None = None
    terms: Terms = Terms()
    return_periods: list[ChosenPeriod] = Field(
        default_factory=list, max_length=20, description="Those that losses are given for."
    )


class PortfolioChanges(Schema):
    group: Id | None = Field(None, description="Only the buildings of this group.")
    zone: Id | None = Field(None, description="Only the buildings in this zone.")
    banned_share: Share = Field(0.0, description="Of them, not built or removed.")
    damage_factor: Share = Field(1.0, description="On the probability of damage.")
    loss_factor: Share = Field(1.0, description="On the loss of a damaged one.")
    deductible: Amount | None = None
    limit: Positive | None = None


def range_faults(own: Range, least: float, most: float) -> Iterator[Fault]:
    for name, value in own:
        if value is not None and not least <= value <= most:
            ends = {"low": format_number(least), "high": format_number(most)}
            yield Fault("must_lie_between", (name,), ends)
    if own.low is not None and own.high is not None and own.high < own.low:
        given = {"limit": format_number(own.low), "given": format_number(own.high)}
        yield Fault("too_small", ("high",), given)


def repeated_names(rows: Sequence[Any], key: str) -> Iterator[Fault]:
    """Capitals do not matter."""
    named = (
        row.model_copy(update={key: name and name.casefold()})
        for row in rows
        for name in [getattr(row, key)]
    )
    return repeated_ids(named, key)


def datasets_in(node: Any, place: KeyPath = ()) -> Iterator[tuple[KeyPath, Dataset]]:
    if isinstance(node, Dataset):
        yield place, node
    elif isinstance(node, Schema | list):
        for step, held in node if isinstance(node, Schema) else enumerate(node):
            yield from datasets_in(held, (*place, step))


def portfolio_faults(
    inputs: PortfolioInputs,
    valid: ValidFields,
    needed: Sequence[KeyPath],
    columns: Sequence[str],
    highest: float = LARGEST,
) -> Iterator[Fault]:
    """`needed` are further datasets, `columns` are the buildings', and `highest` is rasters'."""
    given: Mapping[KeyPath, Dataset] = dict(datasets_in(inputs))
    checked = {place: data for place, data in given.items() if valid.within(*place)()}
    for place, data in checked.items():
        yield from prefix_faults(dataset_faults(data, highest), *place)
    yield from crs_faults(checked)
    yield from (Fault("data_needed", own) for own in (("buildings",), *needed) if own not in given)
    if (buildings := checked.get(("buildings",))) and not buildings.synthetic:
        for name in columns:
            if getattr(buildings, name) is None:
                yield Fault("column_lacking", ("buildings", name), {"name": name})
    yield from prefix_faults(repeated_ids(inputs.return_periods, "years"), "return_periods")


def warn_of_basis(
    inputs: PortfolioInputs, changes: Sequence[PortfolioChanges], context: RunContext
) -> None:
    if any(data.synthetic for _place, data in datasets_in(inputs)):
        context.warn("synthetic_data")
    if any(own.deductible is not None or own.limit is not None for own in changes):
        context.warn("terms_only_shift")
