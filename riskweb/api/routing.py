"""Declares endpoints. Both their behaviour and their documentation follow from an `Operation`."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any, TypeVar

from django.http import Http404, HttpResponseBase, HttpResponseNotModified
from pydantic import BaseModel
from rest_framework.negotiation import DefaultContentNegotiation
from rest_framework.renderers import JSONRenderer
from rest_framework.request import Request
from rest_framework.response import Response
from rest_framework.views import APIView
from typing_extensions import is_typeddict

from riskweb.api import idempotency
from riskweb.api.authentication import TokenAuthentication, UserRateThrottle
from riskweb.api.errors import ApiError
from riskweb.api.pagination import read_query
from riskweb.api.request import USUAL_BODY_MB, ApiRequest, etag, etag_matches
from riskweb.projects.models import ChangeSource
from riskweb.projects.services.edit import CHANGE_SOURCE
from simulations.validation.faults import Fault
from simulations.validation.schema import Schema

ROOT = "api/v1/"
ANY_FILE = "application/octet-stream"
"""The only type of file that some generators of clients know."""
Handler = TypeVar("Handler", bound=Callable[..., Any])


class NoQuery(Schema):
    pass


@dataclass(frozen=True)
class Operation:
    """One method on one path: its handler, and what it takes and returns."""

    method: str
    path: str
    summary: str
    tag: str
    name: str
    handler: Callable[..., Any]
    returns: type | None = None
    """The answer's TypedDict or pydantic model. By default the TypedDict that `handler` returns."""
    files: Sequence[str] = ()
    """The content types, where the answer is a file."""
    status: int = 200
    location: str = ""
    """The Location header, as a template filled from the path's and the response's values."""
    body: type[BaseModel] | None = None
    example: Any = None
    is_upload: bool = False
    body_limit_mb: int = USUAL_BODY_MB
    query: type[Schema] = NoQuery
    choices: Mapping[str, Sequence[str]] = field(default_factory=dict)
    """The values that a path's parameters may take."""
    has_etag: bool = False
    takes_if_match: bool = False
    only_calculates: bool = False
    """True for a POST that stores nothing, and so accepts a read-only token."""

    @property
    def writes(self) -> bool:
        return self.method != "get" and not self.only_calculates

    @property
    def takes_idempotency_key(self) -> bool:
        return self.method == "post" and self.writes

    def handle(self, request: Request, **path: Any) -> HttpResponseBase:
        """Check the request, call the handler and build the response."""
        if self.writes and not request.auth.may_write:  # type: ignore[union-attr]
            raise ApiError(403, "This token is read-only.")
        if any(path[name] not in choices for name, choices in self.choices.items()):
            raise Http404
        query = read_query(self.query, request.query_params)
        call = ApiRequest(request._request, request.auth, query, self.body_limit_mb)  # type: ignore[arg-type]
        call.check_size()
        self._reject_unused_input(call)
        previous_source = CHANGE_SOURCE.set(ChangeSource.API)
        try:
            if self.takes_idempotency_key and idempotency.HEADER in request.headers:
                return idempotency.run_idempotent(call, lambda: self._response(call, path))
            return self._response(call, path)
        finally:
            CHANGE_SOURCE.reset(previous_source)

    def _reject_unused_input(self, call: ApiRequest) -> None:
        if self.writes and not self.takes_if_match and "If-Match" in call.request.headers:
            raise ApiError(400, "", [Fault("if_match_unused", ("If-Match",))], "header")
        if self.writes and not self.body and call.content.strip() not in (b"", b"{}", b"null"):
            raise ApiError(400, "", [Fault("body_unused")])

    def _response(self, call: ApiRequest, path: dict[str, Any]) -> Any:
        data = self.handler(call, **path)
        if isinstance(data, HttpResponseBase):
            if self.files and call.request.headers.get("Accept") == ANY_FILE:
                data["Content-Type"] = ANY_FILE
            return data
        headers = {"ETag": etag(data)} if self.has_etag else {}
        if_none_match = call.request.headers.get("If-None-Match", "")
        if self.has_etag and self.method == "get" and etag_matches(headers["ETag"], if_none_match):
            return HttpResponseNotModified(headers=headers)
        if self.location:
            headers["Location"] = f"/{ROOT}{self.location.format_map(path | data)}"
        if self.status == 202:
            headers["Retry-After"] = "1"
        return Response(data, self.status, headers=headers)


class Router:
    """The operations of one heading in the documentation."""

    def __init__(self, tag: str, description: str) -> None:
        self.tag, self.description = tag, description
        self.operations: list[Operation] = []

    def __call__(
        self, method: str, path: str, summary: str, name: str = "", **options: Any
    ) -> Callable[[Handler], Handler]:
        """A decorator that registers a handler. `options` are further fields of `Operation`."""

        def register(handler: Handler) -> Handler:
            op_name, returned = name or handler.__name__, handler.__annotations__["return"]
            declared = {"returns": returned} | options if is_typeddict(returned) else options
            self.operations.append(
                Operation(method.lower(), path, summary, self.tag, op_name, handler, **declared)
            )
            return handler

        return register


class _AlwaysJson(DefaultContentNegotiation):
    def select_renderer(
        self, request: Request, renderers: Iterable[Any], format_suffix: Any = None
    ) -> Any:
        """An answer's type follows from its route, whatever the client says that it accepts."""
        return JSONRenderer(), JSONRenderer.media_type


class Endpoint(APIView):
    """The base of the view that `urls` builds for each path."""

    authentication_classes = [TokenAuthentication]
    permission_classes = []
    throttle_classes = [UserRateThrottle]
    renderer_classes = [JSONRenderer]
    content_negotiation_class = _AlwaysJson
    metadata_class = None
