"""What the uploads of projects and of studies both answer with."""

from pydantic import Field

from riskweb.api.schemas.common import ResponseSchema


class UploadColumn(ResponseSchema):
    name: str
    field: str = Field(description="What it is read as; empty if it is ignored.")
    samples: list[str]
