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
    """A uniform distribution between two values, which may be equal."""

    low: Amount
    high: Amount

    def at(self, uniform: Floats) -> Floats:
        """The quantiles at these uniform numbers."""
        return self.low + (self.high - self.low) * uniform

    def nodes(self) -> Floats:
        """Equally likely values, for averaging over the range."""
        return self.at(midpoints(_NODES) if self.high > self.low else np.zeros(1))


class Terms(Schema):
    """The insurance terms, which apply to each building in each event."""

    deductible: Amount = 0.0
    limit: Positive | None = Field(None, description="The most that is paid, after the deductible.")


class ChosenPeriod(Schema):
    years: ReturnPeriod


class PortfolioInputs(Schema):
    """The inputs that all portfolio studies share."""

    economics: Money
    buildings: Buildings | None = None
    terms: Terms = Terms()
    return_periods: list[ChosenPeriod] = Field(
        default_factory=list, max_length=20, description="Those that losses are given for."
    )


class PortfolioChanges(Schema):
    """What a variant of a portfolio study changes, and for which buildings."""

    group: Id | None = Field(None, description="Only the buildings of this group.")
    zone: Id | None = Field(None, description="Only the buildings in this zone.")
    banned_share: Share = Field(0.0, description="Of them, not built or removed.")
    damage_factor: Share = Field(1.0, description="On the probability of damage.")
    loss_factor: Share = Field(1.0, description="On the loss of a damaged one.")
    deductible: Amount | None = None
    limit: Positive | None = None


def range_faults(span: Range, minimum: float, maximum: float) -> Iterator[Fault]:
    """The faults of a range that leaves these bounds, or whose ends are in the wrong order."""
    for name, value in span:
        if value is not None and not minimum <= value <= maximum:
            ends = {"low": format_number(minimum), "high": format_number(maximum)}
            yield Fault("must_lie_between", (name,), ends)
    if span.low is not None and span.high is not None and span.high < span.low:
        given = {"limit": format_number(span.low), "given": format_number(span.high)}
        yield Fault("too_small", ("high",), given)


def repeated_names(rows: Sequence[Any], key: str) -> Iterator[Fault]:
    """A fault for each row whose `key` repeats that of an earlier row, ignoring capitals."""
    named = (
        row.model_copy(update={key: name and name.casefold()})
        for row in rows
        for name in [getattr(row, key)]
    )
    return repeated_ids(named, key)


def datasets_in(node: Any, place: KeyPath = ()) -> Iterator[tuple[KeyPath, Dataset]]:
    """Every dataset within a schema or a list, with its place."""
    if isinstance(node, Dataset):
        yield place, node
    elif isinstance(node, Schema | list):
        for step, child in node if isinstance(node, Schema) else enumerate(node):
            yield from datasets_in(child, (*place, step))


def portfolio_faults(
    inputs: PortfolioInputs,
    valid: ValidFields,
    required: Sequence[KeyPath],
    columns: Sequence[str],
    highest: float = LARGEST,
) -> Iterator[Fault]:
    """The faults in a study's datasets and return periods.

    `required` has the places of the datasets that it needs besides the buildings, `columns` the
    columns that the buildings need, and `highest` the bound on the values of its rasters.
    """
    given: Mapping[KeyPath, Dataset] = dict(datasets_in(inputs))
    checked = {place: data for place, data in given.items() if valid.within(*place)()}
    for place, data in checked.items():
        yield from prefix_faults(dataset_faults(data, highest), *place)
    yield from crs_faults(checked)
    yield from (
        Fault("data_needed", path) for path in (("buildings",), *required) if path not in given
    )
    if (buildings := checked.get(("buildings",))) and not buildings.synthetic:
        for name in columns:
            if getattr(buildings, name) is None:
                yield Fault("column_lacking", ("buildings", name), {"name": name})
    yield from prefix_faults(repeated_ids(inputs.return_periods, "years"), "return_periods")


def warn_of_basis(
    inputs: PortfolioInputs, changes: Sequence[PortfolioChanges], context: RunContext
) -> None:
    """Warns of synthetic data, and of variants that change the insurance terms."""
    if any(data.synthetic for _place, data in datasets_in(inputs)):
        context.warn("synthetic_data")
    if any(change.deductible is not None or change.limit is not None for change in changes):
        context.warn("terms_only_shift")
