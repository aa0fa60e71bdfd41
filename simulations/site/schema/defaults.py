"""Catalogue values as a project keeps its own copy of them, each with its source."""

from typing import Annotated

from pydantic import Field

from simulations.site.schema.choices import Process
from simulations.validation.schema import Amount, Currency, Pair, Positive, Schema, Share, Source

MAX_CURVE_POINTS = 100


class ClassTable(Schema):
    """A vulnerability or a lethality: at the three main classes, or as a curve."""

    low: Share | None = None
    medium: Share | None = None
    high: Share | None = None
    curve: Annotated[list[Pair], Field(min_length=2, max_length=MAX_CURVE_POINTS)] | None = Field(
        None, description="[magnitude, value] points. Flat beyond the first and the last."
    )

    @property
    def class_values(self) -> tuple[float, ...]:
        return tuple(rung for rung in (self.low, self.medium, self.high) if rung is not None)


class TableDefault(ClassTable):
    source: Source


class AmountDefault(Schema):
    value: Amount
    source: Source


class PriceDefault(AmountDefault):
    """A default price, which applies only in projects of the same currency."""

    currency: Currency


class ShareDefault(Schema):
    value: Share
    source: Source


class YearsDefault(Schema):
    value: Positive
    source: Source


class TypeDefaults(Schema):
    """The catalogue's values for an object type.

    Price and occupants are per unit: the type's `priced_per`, or m or m².
    """

    unit_price: PriceDefault | None = None
    occupants: AmountDefault | None = None
    presence: ShareDefault | None = None
    vulnerability: dict[Process, TableDefault] = Field(default_factory=dict)
    lethality: dict[Process, TableDefault] = Field(default_factory=dict)


class ScenarioDefaults(Schema):
    spatial_probability: ShareDefault | None = None


class MeasureDefaults(Schema):
    """The catalogue's values for a measure. Running costs are yearly shares of the investment."""

    lifetime_years: YearsDefault | None = None
    operation_share: ShareDefault | None = None
    maintenance_share: ShareDefault | None = None
    repair_share: ShareDefault | None = None
