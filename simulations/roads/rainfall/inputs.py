"""The schemas of a rainfall_slopes study."""

from typing import Annotated

from pydantic import AfterValidator, Field

from simulations.roads.rainfall.classes import class_named
from simulations.study_kind import MAX_RECORDS, Inputs
from simulations.validation.schema import WHOLE, Amount, Id, Name, Positive, Schema, Share

MAX_HOURS = 1_000_000
MAX_SLOPES, MAX_ITEMS, MAX_GROUPS = 20_000, 50, 50
MAX_MM_AN_HOUR = 500

Time = Annotated[str, Field(max_length=40, description="2004-10-20T14:00, or the day alone.")]
Rainfall = Annotated[float, Field(ge=0.1, le=100_000)]
LogDeviation = Annotated[float, Field(ge=0.001, le=5)]
Height = Annotated[float, Field(ge=0.1, le=2000)]
SlopeClass = Annotated[Id, AfterValidator(class_named)]
Earth = Annotated[float, Field(ge=0.001, le=1e9)]


class Rain(Schema):
    """An hourly record of rain, in millimetres."""

    start: Time = Field(description="When the first hour ends.")
    mm: list[Annotated[float, Field(ge=0, le=MAX_MM_AN_HOUR)] | None] = Field(
        max_length=MAX_HOURS, description="One for each hour; null where the gauge gave none."
    )


class RainfallLaw(Schema):
    """The distribution of a year's greatest effective rainfall x: ln(x + shift) is normal."""

    median_mm: Rainfall
    shift_mm: Annotated[float, Field(ge=-100_000, le=100_000)] = Field(0.0, description="Iwai's b.")
    log_deviation: LogDeviation


class Slope(Schema):
    """One slope beside the road."""

    id: Id
    name: Name | None = None
    section: Id | None = None
    group: Id | None = Field(None, description="Such as cut or natural. Each has fits of its own.")
    height_m: Height | None = None
    volume_m3: Earth | None = Field(None, description="Of a failure, in place of the regression.")
    likelihood: SlopeClass | None = Field(
        None, description="Its class, in place of the inspection's."
    )
    vehicles_per_day: Amount | None = Field(None, description="In place of the road's.")
    items: dict[Id, Id] = Field(
        default_factory=dict, max_length=MAX_ITEMS, description="Inspection item → category."
    )


class SlopeFailure(Schema):
    """One recorded failure of a slope."""

    slope: Id
    time: Time
    volume_m3: Earth | None = None


class FragilityCurve(Schema):
    """A lognormal curve of a class's probability of failure against the effective rainfall."""

    group: Id | None = None
    likelihood: SlopeClass = Field(
        description="The class. The inspection's are large, moderate and small."
    )
    median_mm: Rainfall
    log_deviation: LogDeviation


class VolumeCurve(Schema):
    """The volume of a failure from the slope's height: factor · exp(growth · height)."""

    group: Id | None = None
    factor_m3: Earth
    growth_per_m: Annotated[float, Field(ge=-1, le=1)]


class SlopeLoss(Schema):
    """The traffic and unit costs that turn a failed volume into deaths and money."""

    vehicles_per_day: Amount
    speed_kmh: Positive
    vehicle_length_m: Amount
    occupants: Amount
    width_factor: Amount = Field(
        description="The length of road buried, over the volume's cube root."
    )
    hit_lethality: Share
    stopping_distance_m: Amount
    collision_lethality: Share
    restoration_cost: Amount
    restoration_cost_per_m3: Amount
    removal_m3_per_day: Positive
    detour_minutes: Amount
    cost_per_minute: Amount = Field(description="For each vehicle.")
    detour_km: Amount
    cost_per_km: Amount


class RainfallInputs(Inputs):
    """The inputs of a rainfall_slopes study."""

    rain: Rain | None = None
    half_life_hours: Annotated[float, Field(ge=0.5, le=2000)] | None = Field(
        None, description="Left out, the one that best explains the failures."
    )
    threshold_mm: Rainfall = Field(50.0, description="An event is a spell above it.")
    most_missing: Annotated[float, Field(ge=0, le=0.9)] = Field(
        0.1, description="A year that lacks more of its hours gives no maximum."
    )
    rainfall_law: RainfallLaw | None = Field(None, description="In place of Iwai's fit.")
    slopes: list[Slope] = Field(default_factory=list, max_length=MAX_SLOPES)
    failures: list[SlopeFailure] = Field(default_factory=list, max_length=MAX_RECORDS)
    fragility: list[FragilityCurve] = Field(default_factory=list, max_length=500)
    volume_curves: list[VolumeCurve] = Field(default_factory=list, max_length=MAX_GROUPS)
    loss: SlopeLoss


class TreatedSlope(Schema):
    slope: Id


class RainfallChanges(Schema):
    """What a variant of a rainfall_slopes study changes."""

    slopes: list[TreatedSlope] = Field(default_factory=list, max_length=MAX_SLOPES)
    worst: Annotated[int, Field(ge=0, le=MAX_SLOPES), WHOLE] = Field(
        0, description="So many from the top of the ranking are treated, besides `slopes`."
    )
    prevented_share: Share | None = Field(None, description="Of the treated slopes' failures.")
    removal_m3_per_day: Positive | None = None
