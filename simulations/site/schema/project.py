"""The project file, version 1: every key with its type and bounds."""

import hashlib
import json
from typing import Annotated, Any, Final, Literal

from pydantic import Field

from simulations.site.schema.choices import (
    CostMethod,
    ImpactMethod,
    Integration,
    Language,
    Numbers,
    PricedPer,
    Process,
    Shape,
    TableName,
)
from simulations.site.schema.class_limits import DEFAULT_LIMITS, ClassLimits
from simulations.site.schema.defaults import (
    ClassTable,
    MeasureDefaults,
    ScenarioDefaults,
    TypeDefaults,
)
from simulations.site.schema.geometry import Geometry, anchor
from simulations.site.schema.hazard_levels import DEFAULT_MATRICES, LevelMatrix
from simulations.site.schema.intensity import MAX_INTENSITIES, MAX_LISTED
from simulations.site.schema.intensity_table import HasIntensities, Intensities, IntensityTable
from simulations.site.schema.societal import Societal
from simulations.site.schema.uncertainty import Uncertainty
from simulations.validation.schema import (
    WHOLE,
    Amount,
    Currency,
    Id,
    Name,
    Paragraph,
    Positive,
    Prose,
    Schema,
    Share,
)

FORMAT: Final = "riskweb-project"
VERSION: Final = 1

MAX_OBJECT_TYPES = 2_000
MAX_OBJECTS = 1_000_000
MAX_HAZARDS = 500
MAX_SCENARIOS = 1_000
MAX_VARIANTS = 50
MAX_MEASURES = 10_000
"""Of all variants together."""
MAX_HORIZON_YEARS = 500
_KEYS_OUTSIDE_CALCULATION = ("name", "commentary", "report", "outlook", "societal")


class Named(Schema):
    id: Id
    name: Name | None = None

    @property
    def label(self) -> str:
        """The name, or the id if there is none."""
        return self.name or self.id


class Settings(Schema):
    """The values and methods that apply to the whole calculation."""

    value_of_life: Amount
    interest_rate: Share = Field(description="0.02 is 2 %.")
    integration: Integration = "step"
    cost_method: CostMethod = "annuity"
    individual_risk_limit: Share = 1e-5


class ObjectType(Named):
    """What objects of one type share: their shape, and their tables by process."""

    shape: Shape
    priced_per: PricedPer = "object"
    vulnerability: dict[Process, ClassTable] = Field(default_factory=dict)
    lethality: dict[Process, ClassTable] = Field(default_factory=dict)
    not_assessed: dict[Process, Annotated[list[TableName], Field(max_length=100)]] = Field(
        default_factory=dict
    )
    defaults: TypeDefaults = TypeDefaults()
    departure_reason: Prose | None = None

    def table(self, name: TableName, process: Process) -> ClassTable | None:
        return (self.vulnerability if name == "vulnerability" else self.lethality).get(process)

    def skips(self, name: TableName, process: Process) -> bool:
        """Whether the user has marked this table as not assessed for the process."""
        return name in self.not_assessed.get(process, ())

    def table_under(
        self, protection: "Protection | None", name: TableName, process: Process
    ) -> ClassTable | None:
        """The table that applies: the protection's, or else the type's.

        It is None if the type skips it, even with a protection. Otherwise a variant would count a
        risk that the baseline leaves out, and its benefit would be false.
        """
        if self.skips(name, process):
            return None
        return (protection.table(name) if protection else None) or self.table(name, process)


class Traffic(Schema):
    """The vehicles that pass along a line."""

    vehicles_per_day: Amount
    speed_kmh: Positive
    vehicle_length_m: Positive
    persons_per_vehicle: Amount
    passages_per_day: Amount = Field(4.0, description="Of the most exposed person.")
    impact_method: ImpactMethod = "both"
    vehicle_width_m: Positive | None = None


class TrafficChange(Schema):
    """A variant's change to traffic. What is left out stays as in the baseline."""

    vehicles_per_day: Amount | None = None
    speed_kmh: Positive | None = None
    vehicle_length_m: Positive | None = None
    persons_per_vehicle: Amount | None = None
    passages_per_day: Amount | None = None
    impact_method: ImpactMethod | None = None
    vehicle_width_m: Positive | None = None


class Scope(Schema):
    """One scenario, in the baseline or in a variant."""

    hazard: Id
    return_period: Positive
    variant: Id | None = None


class SiteObject(Named):
    """Something at risk: a point such as a house, a line such as a road, or an area."""

    type: Id
    quantity: Amount | None = Field(None, description="Dwellings or m³, for the default value.")
    value: Amount | None = None
    unit_value: Amount | None = Field(None, description="Per m or m².")
    occupants: Amount = 0.0
    presence: Share | None = None
    size_m2: Positive | None = None
    route: Id | None = None
    traffic: Traffic | None = None
    departure_reason: Prose | None = None
    geometry: Geometry | None = None
    mapped_at: list[float] | None = Field(
        None, max_length=2, description="Its first vertex when intensities were read off a map."
    )
    stale: list[Scope] = Field(
        default_factory=list,
        max_length=MAX_LISTED,
        description="Whose intensities date from before it was moved.",
    )

    @property
    def is_stale(self) -> bool:
        """Whether it has moved since some of its intensities were set."""
        return bool(self.stale or (self.mapped_at and self.mapped_at != anchor(self.geometry)))

    @property
    def has_people(self) -> bool:
        traffic = self.traffic
        travelling = traffic and traffic.vehicles_per_day and traffic.persons_per_vehicle
        return bool(self.occupants or travelling)


class Scenario(Schema):
    """An event that is reached or exceeded once in `return_period` years, on average."""

    return_period: Positive
    spatial_probability: Share
    failure_probability: dict[Id, Share] = Field(
        default_factory=dict,
        max_length=MAX_VARIANTS,
        description="By variant: the share of these events that do as much as without it.",
    )
    defaults: ScenarioDefaults = ScenarioDefaults()
    departure_reason: Prose | None = None


class Hazard(Named):
    """One source of a process, such as a cliff or a stream, with its scenarios."""

    process: Process
    event_length_m: Positive | None = Field(None, description="Of the mass, across the road.")
    event_speed_kmh: Positive | None = None
    scenarios: list[Scenario] = Field(default_factory=list, max_length=MAX_SCENARIOS)
    class_limits: ClassLimits | None = None
    level_matrix: LevelMatrix | None = None

    @property
    def limits(self) -> ClassLimits | None:
        """Its own class limits, or else its process's default ones, if any."""
        return self.class_limits or DEFAULT_LIMITS.get(self.process)

    @property
    def matrix(self) -> LevelMatrix | None:
        """Its own matrix of hazard levels, or else its process's default one, if any."""
        return self.level_matrix or DEFAULT_MATRICES.get(self.process)

    @property
    def sorted_scenarios(self) -> list[Scenario]:
        """The scenarios from frequent to rare, which is the order of every scenario axis."""
        return sorted(self.scenarios, key=lambda scenario: scenario.return_period)


class Priced(Schema):
    """The costs of a measure. Operation, maintenance and repair are per year."""

    name: Name | None = None
    investment: Amount
    lifetime_years: Positive
    residual_value: Amount = 0.0
    operation_cost: Amount = 0.0
    maintenance_cost: Amount = 0.0
    repair_cost: Amount = 0.0


class Measure(Priced):
    type: Id | None = None
    defaults: MeasureDefaults = MeasureDefaults()
    departure_reason: Prose | None = None


class Protection(Schema):
    """A change to an object or its use, which counts for the hazards of one process."""

    object: Id
    process: Process
    vulnerability: ClassTable | None = None
    lethality: ClassTable | None = None
    value: Amount | None = Field(None, description="Per m or m² for a line or an area.")
    occupants: Amount | None = None
    presence: Share | None = None
    traffic: TrafficChange | None = None

    def table(self, name: TableName) -> ClassTable | None:
        return self.vulnerability if name == "vulnerability" else self.lethality

    def applied_to(self, target: SiteObject) -> SiteObject:
        """An unchecked copy of the object with this protection's value, people and traffic."""
        changes: dict[str, Any] = {"occupants": self.occupants, "presence": self.presence}
        changes["value" if target.unit_value is None else "unit_value"] = self.value
        if self.traffic:
            unknown = {name: None for name, f in Traffic.model_fields.items() if f.is_required()}
            before = dict(target.traffic) if target.traffic else unknown
            given = {name: value for name, value in self.traffic if value is not None}
            changes["traffic"] = Traffic.model_construct(**(before | given))
        return target.model_copy(update={k: v for k, v in changes.items() if v is not None})


class Variant(Named, HasIntensities):
    """A set of measures, with the intensities and the objects that they change."""

    measures: list[Measure] = Field(default_factory=list, max_length=MAX_MEASURES)
    intensities: Intensities = Field(default_factory=IntensityTable.empty)
    protections: list[Protection] = Field(default_factory=list, max_length=MAX_INTENSITIES)


class ReportDetails(Schema):
    client: Name | None = None
    author: Name | None = None
    reference: Name | None = None
    variant: Id | None = Field(None, description="The one recommended.")
    recommendation: Paragraph | None = None
    language: Language | None = Field(None, description="By default English.")
    numbers: Numbers | None = Field(None, description="By default as is usual in the language.")


Growth = Annotated[float, Field(ge=-0.1, le=0.1)]
Years = Annotated[int, Field(ge=1, le=MAX_HORIZON_YEARS), WHOLE]


class Outlook(Schema):
    """What changes over the years. Today's risk and the ratio do not depend on it."""

    horizon_years: Years | None = Field(None, description="By default the longest lifetime.")
    value_growth: Growth = Field(0.0, description="A year, beyond inflation: 0.01 is 1 %.")
    value_of_life_growth: Growth = Field(0.0, description="A year, beyond inflation.")
    frequency_factors: dict[Process, Annotated[float, Field(ge=0, le=1000)]] = Field(
        default_factory=dict, description="By process: what the climate multiplies frequencies by."
    )
    climate_years: Years | None = Field(
        None, description="Until they are reached. Needed with them."
    )


class ProjectHead(Schema):
    """All of a project but its lists."""

    format: Literal["riskweb-project"]
    version: Literal[1]
    name: Id
    currency: Currency
    crs: Prose | None = None
    commentary: Prose | None = None
    report: ReportDetails | None = None
    outlook: Outlook | None = None
    societal: Societal | None = None
    settings: Settings
    uncertainty: Uncertainty = Uncertainty()

    def head(self) -> dict[str, Any]:
        """The head as a file holds it. Defaults are written out, so no release can alter them."""
        return self.model_dump(include=set(ProjectHead.model_fields), exclude_none=True)


class Project(ProjectHead, HasIntensities):
    """A site with its objects, hazards and variants: the content of a project file."""

    object_types: list[ObjectType] = Field(default_factory=list, max_length=MAX_OBJECT_TYPES)
    objects: list[SiteObject] = Field(default_factory=list, max_length=MAX_OBJECTS)
    hazards: list[Hazard] = Field(default_factory=list, max_length=MAX_HAZARDS)
    intensities: Intensities = Field(default_factory=IntensityTable.empty)
    variants: list[Variant] = Field(default_factory=list, max_length=MAX_VARIANTS)

    def as_document(self) -> dict[str, Any]:
        """The project file's content, ready for `json.dumps`."""
        document = self._document_without_intensities()
        document["intensities"] = self.intensities.entries()
        for entry, variant in zip(document["variants"], self.variants, strict=True):
            if variant.intensities:
                entry["intensities"] = variant.intensities.entries()
        return document

    def _document_without_intensities(self) -> dict[str, Any]:
        """The project file's content, with an empty list in place of each list of intensities."""
        # Geometries are shared rather than copied: a layer has millions of vertices.
        lists = self.model_dump(
            include={"object_types", "objects", "hazards"},
            exclude={"objects": {"__all__": {"geometry"}}},
            exclude_defaults=True,
        )
        for entry, item in zip(lists.get("objects", ()), self.objects, strict=True):
            if item.geometry:
                entry["geometry"] = item.geometry
        variants: list[dict[str, Any]] = [
            variant.model_dump(exclude={"intensities", "protections"}, exclude_defaults=True)
            | ({"intensities": []} if variant.intensities else {})
            | variant.model_dump(include={"protections"}, exclude_defaults=True)
            for variant in self.variants
        ]
        return {
            **self.head(),
            **{name: lists.get(name, []) for name in ("object_types", "objects", "hazards")},
            "intensities": [],
            "variants": variants,
        }

    def fingerprint(self, *, of_calculation: bool = False) -> str:
        """SHA-256 of the content, whatever the file's layout and order of intensity rows.

        It is taken of `json.dumps(document, sort_keys=True)`, and stored with runs and reports,
        so that text must never change. With `of_calculation`, it covers only what the risks,
        the ratios and their draws depend on.
        """
        document = self._document_without_intensities()
        for key in _KEYS_OUTSIDE_CALCULATION if of_calculation else ():
            document.pop(key, None)
        text = json.dumps(document, sort_keys=True, check_circular=False)
        # Within a text its quotes would be escaped, so only a key can match.
        first, *rest = text.split('"intensities": []')
        tables = [self.intensities, *(v.intensities for v in self.variants if v.intensities)]
        digest = hashlib.sha256(first.encode())
        for table, following in zip(tables, rest, strict=True):
            digest.update(b'"intensities": ')
            for chunk in table.sorted_json():
                digest.update(chunk.encode())
            digest.update(following.encode())
        return digest.hexdigest()
