"""Query parameters, and lists that are filtered, ordered and paged by them."""

import json
from collections.abc import Callable, Mapping, Sequence
from datetime import UTC, datetime
from functools import reduce
from operator import or_
from typing import Annotated, Any, Literal, NamedTuple, get_args

from django.db.models import Q, QuerySet
from django.http import QueryDict
from pydantic import BeforeValidator, Field, create_model
from pydantic_core import PydanticCustomError
from rest_framework.utils.urls import replace_query_param

from riskweb.api.errors import ApiError
from riskweb.api.request import ApiRequest
from simulations.validation.faults import Fault
from simulations.validation.paths import JsonDict
from simulations.validation.schema import Schema, validate_partial

MAX_PER_PAGE = 1000
Limit = Annotated[int, Field(ge=1, le=MAX_PER_PAGE, description="The most entries in a page.")]


def _time(text: Any) -> datetime:
    try:
        # An unescaped + arrives as a space.
        time = datetime.fromisoformat(str(text).replace(" ", "+").upper())
        if time.tzinfo:
            return time.astimezone(UTC)
    except (ValueError, OverflowError):
        pass
    raise PydanticCustomError("not_a_time", "not a time")


Time = Annotated[datetime, BeforeValidator(_time)]


class Paging(Schema):
    limit: Limit = 100
    offset: Annotated[int, Field(ge=0, le=10**9, description="The entries to skip.")] = 0


class Filter(NamedTuple):
    """A query parameter that narrows a list."""

    type: Any
    description: str
    lookups: Sequence[str]
    """Django field lookups, of which any one must match."""


def changed_since(*columns: str) -> Filter:
    """A filter for rows in which any of these columns is at or after a given time."""
    text = "Only what was made or changed at this time or later."
    return Filter(Time, text, [f"{column}__gte" for column in columns])


class ListSpec:
    """The filters and orderings of a list endpoint. `query` is the schema of its parameters.

    `orderings` maps each name to its column, and the first is the default.
    """

    def __init__(self, orderings: Mapping[str, str], **filters: Filter) -> None:
        self._orderings, self._filters = orderings, filters
        names = tuple(sign + name for name in orderings for sign in ("", "-"))
        fields: dict[str, Any] = {
            name: (entry.type | None, Field(None, description=entry.description))
            for name, entry in filters.items()
        }
        order = Field(names[0], description="A minus reverses the order.")
        fields["ordering"] = (Literal[names], order)
        self.query = create_model("Query", __base__=Paging, **fields)

    def page(
        self,
        call: ApiRequest,
        rows: QuerySet[Any],
        represent: Callable[[Any], Mapping[str, object]],
    ) -> JsonDict:
        """The page of `rows` that the request asks for, filtered and ordered."""
        for name, entry in self._filters.items():
            if (value := getattr(call.query, name)) is not None:
                rows = rows.filter(reduce(or_, (Q(**{lookup: value}) for lookup in entry.lookups)))
        _, sign, name = call.query.ordering.rpartition("-")
        rows = rows.order_by(sign + self._orderings[name], f"{sign}pk")
        return paginate(call, rows, rows.count(), represent)


def paginate(
    call: ApiRequest, rows: Any, count: int, represent: Callable[[Any], Mapping[str, object]]
) -> JsonDict:
    """One page of a sequence of `count` rows, with links to the next and the previous page."""
    start, limit = call.query.offset, call.query.limit

    def link(offset: int) -> str:
        return replace_query_param(call.request.build_absolute_uri(), "offset", offset)

    return {
        "count": count,
        "next": link(start + limit) if start + limit < count else None,
        "previous": link(max(0, start - limit)) if start else None,
        "results": [represent(row) for row in rows[start : start + limit]],
    }


def read_query(schema: type[Schema], query: QueryDict) -> Any:
    """The query parameters as an instance of `schema`, or an `ApiError` with status 400.

    An unknown parameter is a fault, since ignoring a misspelt filter would return unwanted rows.
    """
    data: JsonDict = {}
    faults = [Fault("repeated_parameter", (name,)) for name, texts in query.lists() if texts[1:]]
    for name, text in query.items():
        field = schema.model_fields.get(name)
        data[name] = _decoded(str(text)) if field and _takes_json(field.annotation) else text
    parsed, more = validate_partial(schema, data)
    if faults := faults + more:
        raise ApiError(400, "", faults, "parameter")
    return parsed


def _takes_json(annotation: Any) -> bool:
    return annotation in (int, float, bool) or any(map(_takes_json, get_args(annotation)))


def _decoded(text: str) -> Any:
    try:
        return json.loads(text) if len(text) < 40 else text
    except ValueError:
        return text
