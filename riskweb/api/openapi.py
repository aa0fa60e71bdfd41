"""The OpenAPI document. drf-spectacular walks the routes, and pydantic describes the bodies."""

import inspect
import json
from collections.abc import Callable, Iterator
from functools import cache
from http import HTTPStatus
from typing import Any

from drf_spectacular.extensions import OpenApiAuthenticationExtension
from drf_spectacular.generators import SchemaGenerator
from drf_spectacular.utils import OpenApiExample, OpenApiParameter, OpenApiResponse, extend_schema
from pydantic import TypeAdapter
from pydantic.json_schema import GenerateJsonSchema
from pydantic_core.core_schema import TypedDictSchema

from riskweb.api import errors, idempotency
from riskweb.api.authentication import TokenAuthentication
from riskweb.api.endpoints import OPERATIONS, ROUTERS
from riskweb.api.glossary import add_descriptions
from riskweb.api.key_docstrings import key_docstrings
from riskweb.api.request import MULTIPART
from riskweb.api.routing import ANY_FILE, Operation
from riskweb.api.schemas.common import Problem
from riskweb.api.schemas.studies import StudyFile
from simulations.validation.paths import JsonDict

_INTRODUCTION = """\
What Riskweb's pages do, under the same rights and input rules. Accounts, tokens, founding an \
organisation and the colours of the map have no routes, and events take the place of notices.

- **Sign in** with `Authorization: Token rw_…`. Make a token on your account page, or with \
`riskweb token`. What is another organisation's answers 404.
- **Roles**: every member reads. Engineers also edit, run, submit and comment. Reviewers comment \
and decide. Administrators do all that, and manage members, the catalogue and the rules for \
review.
- **The usual way**: import a project file, or create a project and add its entries; read its \
assessment; start a report and poll its run; submit the report; decide.
- **Units**: money is in the project's currency, and risks and running costs are per year. Shares \
and probabilities run from 0 to 1. Nothing is rounded.
- **Long work** answers 202 with a run. Poll its `Location` until `status` is `done`, `failed` or \
`cancelled`.
- **Errors** are RFC 9457 problem details, with all faults at once and a pointer to each.
- **Lost updates**: send the `ETag` that you read as `If-Match`. **Retries**: give a POST an \
`Idempotency-Key`.
- **Synchronising**: read the events after your last position. Remove what was deleted, with all \
that belonged to it; rename what was renamed, in intensities too; read a restored project afresh. \
Then read the lists with `changed_since`, going back a few minutes, since a long write bears the \
time of its start.
- **Limits**: each operation states its largest body. JSON may be nested 32 deep. A user may make \
3,000 requests a minute, unless the server is set otherwise, and have ten runs under way.
- Later releases may add routes, fields and types of event. Ignore what you do not know.
"""
_ERROR_DESCRIPTIONS = {
    400: "The request has faults.",
    401: "The token is missing, unknown or expired.",
    403: "The role, or a read-only token, does not allow it.",
    404: "It does not exist, or is another organisation's.",
    409: "The present state does not allow it.",
    412: "If-Match is not the present ETag.",
    413: "The body is too large.",
    415: "The body has another content type.",
    422: "The idempotency key was used for another request.",
    429: "Too many requests, or too many runs under way. See Retry-After.",
    503: "The database is not answering. See Retry-After.",
    507: "The server's disk is full, and nothing was stored.",
}
_TEXT, _BINARY = {"type": "string"}, {"type": "string", "format": "binary"}
_REFERENCE = "#/components/schemas/{model}"


class _TokenScheme(OpenApiAuthenticationExtension):  # type: ignore[no-untyped-call]
    target_class, name = TokenAuthentication, "token"

    def get_security_definition(self, auto_schema: Any) -> JsonDict:
        return {
            "type": "apiKey",
            "in": "header",
            "name": "Authorization",
            "description": "The word `Token`, a space, and the token.",
        }


class _PlainJsonSchema(GenerateJsonSchema):
    """Leaves out the titles and whole-object defaults that generators of clients stumble over."""

    def field_title_should_be_set(self, schema: Any) -> bool:
        return False

    def default_schema(self, schema: Any) -> JsonDict:
        made = super().default_schema(schema)
        if not isinstance(made.get("default"), str | int | float):
            made.pop("default", None)
        return made

    def typed_dict_schema(self, schema: TypedDictSchema) -> JsonDict:
        made = super().typed_dict_schema(schema)
        for key, text in key_docstrings(schema["cls"]).items():
            made["properties"][key]["description"] = text
        return made


def _reference(model: type) -> JsonDict:
    return {"$ref": _REFERENCE.format(model=model.__name__)}


def extend_operation_schema(operation: Operation) -> Callable[[Any], Any]:
    """The `extend_schema` decorator that documents an operation."""
    content_type = MULTIPART if operation.is_upload else "application/json"
    notes = [inspect.getdoc(operation.handler) or ""]
    if operation.body:
        notes.append(f"The body may have up to {operation.body_limit_mb} MB.")
    example = OpenApiExample("Example", operation.example, request_only=True)
    return extend_schema(
        operation_id=operation.name,
        summary=operation.summary,
        description="\n\n".join(filter(None, notes)) or f"{operation.summary}.",
        tags=[operation.tag],
        parameters=list(_parameters(operation)),
        request={content_type: _reference(operation.body)} if operation.body else None,
        examples=[example] if operation.example is not None else [],
        responses=dict(_responses(operation)),
    )


def _parameters(operation: Operation) -> Iterator[OpenApiParameter]:
    for name, choices in operation.choices.items():
        yield OpenApiParameter(name, str, "path", enum=choices)
    query = operation.query.model_json_schema(schema_generator=_PlainJsonSchema)
    for name, schema in query["properties"].items():
        # A query has no null: a parameter is left out instead.
        description, schema = schema.pop("description", ""), schema.pop("anyOf", [{}])[0] | schema
        yield OpenApiParameter(
            name, schema, "query", name in query.get("required", ()), description
        )

    def header(
        name: str, description: str, schema: JsonDict = _TEXT, **more: Any
    ) -> OpenApiParameter:
        return OpenApiParameter(name, schema, "header", description=description, **more)

    if operation.takes_if_match:
        yield header("If-Match", "Write only if this is still the ETag.")
    if operation.takes_idempotency_key:
        text = "For 24 hours, the same request with this key gets the first answer again."
        yield header(idempotency.HEADER, text, _TEXT | {"pattern": idempotency.KEY_PATTERN})
    if operation.has_etag:
        yield header("ETag", "For If-Match and If-None-Match.", response=[operation.status])
        if operation.method == "get":
            yield header("If-None-Match", "Answer 304 if this is still the ETag.")
    if operation.location:
        yield header("Location", "Where to read it.", response=[operation.status])
    yield header("Retry-After", "Seconds to wait.", {"type": "integer"}, response=[202, 429, 503])


def _responses(operation: Operation) -> Iterator[tuple[Any, OpenApiResponse]]:
    phrase = HTTPStatus(operation.status).phrase
    for content_type in dict.fromkeys([ANY_FILE, *operation.files]) if operation.files else ():
        schema = {"type": "object"} if content_type.endswith("json") else _BINARY
        yield (operation.status, content_type), OpenApiResponse(schema, "The file.")
    if not operation.files:
        yield (
            operation.status,
            OpenApiResponse(operation.returns and _reference(operation.returns), phrase),
        )
    if operation.has_etag and operation.method == "get":
        yield 304, OpenApiResponse(None, "It is unchanged.")
    applies = {
        412: operation.takes_if_match,
        413: operation.method != "get",
        415: operation.body is not None,
        507: operation.writes,
        422: operation.takes_idempotency_key,
    }
    for status, text in _ERROR_DESCRIPTIONS.items():
        if applies.get(status, True):
            yield (status, errors.CONTENT_TYPE), OpenApiResponse(_reference(Problem), text)


def postprocess_schema(result: JsonDict, **_context: Any) -> JsonDict:
    """Add the pydantic schemas, the introduction and the shared errors to the finished document."""
    used = [model for op in OPERATIONS for model in (op.body, op.returns) if model]
    _, schemas = TypeAdapter.json_schemas(
        [(model, "validation", TypeAdapter(model)) for model in dict.fromkeys([*used, Problem])],
        ref_template=_REFERENCE,
        schema_generator=_PlainJsonSchema,
    )
    result["components"]["schemas"] = schemas["$defs"]
    add_descriptions(
        schemas["$defs"], StudyFile.model_json_schema()["$defs"].keys() - {"ReportDetails"}
    )
    result["info"]["description"] = _INTRODUCTION
    result["tags"] = [{"name": r.tag, "description": r.description} for r in ROUTERS]
    shared = result["components"]["responses"] = {}
    for methods in result["paths"].values():
        for described in methods.values():
            if "requestBody" in described:
                described["requestBody"]["required"] = True
            for status in described["responses"].keys() & set(map(str, _ERROR_DESCRIPTIONS)):
                shared[f"Problem{status}"] = described["responses"][status]
                described["responses"][status] = {"$ref": f"#/components/responses/Problem{status}"}
    result["components"]["responses"] = dict(sorted(shared.items()))
    return result


@cache
def document_text() -> str:
    """The OpenAPI document as JSON, as it is served and kept in docs/openapi.json."""
    document = SchemaGenerator().get_schema(public=True)  # type: ignore[no-untyped-call]
    return json.dumps(document, indent=1, ensure_ascii=False) + "\n"
