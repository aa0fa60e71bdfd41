"""The problem details, and schemas that are derived from the project file's entries."""

from collections.abc import Collection
from copy import copy
from datetime import datetime
from functools import cache
from types import NoneType, UnionType
from typing import Annotated, Any, Union, get_args, get_origin

from pydantic import BaseModel, ConfigDict, Field, GetPydanticSchema, WithJsonSchema, create_model

from simulations.validation.schema import Schema

File = Annotated[bytes, WithJsonSchema({"type": "string", "format": "binary"})]


class ResponseSchema(BaseModel):
    """The base of an answer that is derived from a pydantic model. Others are TypedDicts.

    It only describes: nothing is validated against it but in the tests.
    """


class FieldFault(ResponseSchema):
    """One fault of a request, and where it lies."""

    code: str = Field(description="Stays the same between releases; the detail may not.")
    detail: str
    pointer: str | None = Field(None, description="Into the body, as in #/objects/3/value.")
    parameter: str | None = None
    header: str | None = None
    expected: dict[str, Any] | None = Field(None, description="The catalogue's values, by key.")
    item: str | None = Field(None, description="Your id of the entry that it lies in.")


class Problem(ResponseSchema):
    """RFC 9457 problem details."""

    model_config = ConfigDict(
        json_schema_extra={
            "examples": [
                {
                    "type": "about:blank",
                    "title": "Bad Request",
                    "status": 400,
                    "code": "too_small",
                    "detail": "Must be at least 0, not -1.",
                    "errors": [
                        {
                            "code": "too_small",
                            "detail": "Must be at least 0, not -1.",
                            "pointer": "#/value",
                        }
                    ],
                }
            ]
        }
    )

    type: str = Field(description="Always about:blank.")
    title: str
    status: int
    code: str = Field(description="That of the first fault, or else of the status.")
    detail: str
    errors: list[FieldFault] = Field(description="The first thousand.")


class Stored(ResponseSchema):
    """What the database adds to an entry."""

    pk: int = Field(description="The entry's number in its route. It survives a change of id.")
    updated_at: datetime


def documented_as(annotation: Any) -> GetPydanticSchema:
    """For `Annotated`: the OpenAPI document gives this narrower type of a stored value."""
    return GetPydanticSchema(lambda _type, handler: handler.generate_schema(annotation))


@cache
def page_schema(model: type) -> type[ResponseSchema]:
    """The schema of one page of a list of `model`."""
    return create_model(
        f"{model.__name__}Page",
        __base__=ResponseSchema,
        count=(int, Field(description="In all pages.")),
        next=(str | None, ...),
        previous=(str | None, ...),
        results=(list[model], ...),  # type: ignore[valid-type]
    )


def derive_schema(
    name: str,
    source: type[BaseModel],
    base: type[BaseModel] = Schema,
    *,
    without: Collection[str] = (),
    optional: Collection[str] = (),
    **more: Any,
) -> Any:
    """A schema with the source's fields and their bounds, so that no rule is stated twice.

    `optional` fields may be left to the catalogue, and `more` adds fields as `create_model` takes
    them.
    """
    fields: dict[str, Any] = {}
    for key, field in source.model_fields.items():
        if key in optional:
            text = "If left out, the catalogue's."
            fields[key] = (field.rebuild_annotation() | None, Field(None, description=text))
        elif key not in without:
            fields[key] = (field.annotation, copy(field))
    return create_model(name, __base__=base, **more, **fields)


@cache
def patch_schema(model: type[BaseModel]) -> Any:
    """The schema of a merge patch: every field may be left out, or be null to remove it."""
    fields: dict[str, Any] = {
        key: (
            _partial(field.rebuild_annotation()) | None,
            Field(None, description=field.description),
        )
        for key, field in model.model_fields.items()
    }
    name = model.__name__.removesuffix("Input")
    return create_model(f"{name}Patch", __base__=Schema, **fields)


def _partial(annotation: Any) -> Any:
    """The type as a merge patch takes it: nested keys are optional too."""
    if get_origin(annotation) in (Union, UnionType):
        return _partial(next(arg for arg in get_args(annotation) if arg is not NoneType))
    if get_origin(annotation) is dict:
        keys, values = get_args(annotation)
        return dict[keys, _partial(values) | None]  # type: ignore[valid-type,misc]
    is_model = isinstance(annotation, type) and issubclass(annotation, BaseModel)
    return patch_schema(annotation) if is_model else annotation
