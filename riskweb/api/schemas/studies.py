"""Study files, and the answers about stored studies and their tables."""

from datetime import datetime
from functools import reduce
from operator import or_

from pydantic import ConfigDict, RootModel
from typing_extensions import TypedDict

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


class StoredStudy(TypedDict):
    id: int
    organisation: int
    kind: str
    name: str
    is_complete: bool
    """If not, starting a run names what is missing."""
    input_hash: str | None
    edit_count: int
    updated_at: datetime


class StudyTable(TypedDict):
    key: str
    title: str
    fields: list[str]
    rows: int
    """Or cells. 0 for synthetic data, which store none."""


class StudyTables(TypedDict):
    tables: list[StudyTable]
    """Those that its present choices use."""


class ReplacedTable(TypedDict):
    rows: int
    warnings: list[str]
    columns: list[UploadColumn]
