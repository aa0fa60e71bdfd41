"""Studies, their files and their results."""

from datetime import datetime
from functools import reduce
from operator import or_
from typing import Any

from pydantic import ConfigDict, Field, RootModel

from riskweb.api.schemas.common import ResponseSchema
from riskweb.api.schemas.uploads import UploadColumn
from simulations.studies.registry import KINDS
from simulations.studies.schema import study_schema

_ANY_KIND = reduce(or_, map(study_schema, KINDS))


class StudyFile(RootModel[_ANY_KIND]):  # type: ignore[valid-type]
    """One schema for each `kind`."""


class ExportedStudy(ResponseSchema):
    """A `StudyFile`, which may still lack values."""

    model_config = ConfigDict(extra="allow")

    format: str
    version: int
    kind: str
    name: str


class StoredStudy(ResponseSchema):
    id: int
    organisation: int
    kind: str
    name: str
    is_complete: bool = Field(description="If not, starting a run names what is missing.")
    input_hash: str | None
    edit_count: int
    updated_at: datetime


class StudyTable(ResponseSchema):
    key: str
    title: str
    fields: list[str]
    rows: int = Field(description="Or cells. 0 for synthetic data, which store none.")


class StudyTables(ResponseSchema):
    tables: list[StudyTable] = Field(description="Those that its present choices use.")


class ReplacedTable(ResponseSchema):
    rows: int
    warnings: list[str]
    columns: list[UploadColumn]


class StudySituation(ResponseSchema):
    """Each kind adds figures of its own."""

    model_config = ConfigDict(extra="allow")

    fatalities: float
    human: float
    material: float
    risk: float


class StudyVariantResult(StudySituation):
    id: str
    name: str
    benefit: float
    investment: float
    annual_cost: float
    net_benefit: float
    benefit_cost_ratio: float | None
    probability_efficient: float | None = Field(
        description="Null where the kind carries no uncertainty about its parameters."
    )


class StudyResult(ResponseSchema):
    kind: str
    name: str
    engine_version: str
    input_hash: str
    seed: int
    currency: str
    summary: dict[str, float | None] = Field(description="The kind's headline figures.")
    baseline: StudySituation
    variants: list[StudyVariantResult]
    details: dict[str, Any]
    warnings: list[dict[str, Any]]
