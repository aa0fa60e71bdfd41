"""The API's routes, built from its operations, and the pages for tokens."""

from collections.abc import Callable, Iterator
from typing import Any

from django.urls import URLPattern, include, path, re_path
from rest_framework.request import Request

from riskweb.api import views
from riskweb.api.endpoints import OPERATIONS
from riskweb.api.openapi import extend_operation_schema
from riskweb.api.routing import ROOT, Endpoint, Operation


def _method(operation: Operation) -> Callable[..., Any]:
    def method(view: Endpoint, request: Request, **values: Any) -> Any:
        return operation.handle(request, **values)

    return extend_operation_schema(operation)(method)


def _routes() -> Iterator[URLPattern]:
    for route in dict.fromkeys(operation.path for operation in OPERATIONS):
        methods = {op.method: _method(op) for op in OPERATIONS if op.path == route}
        view: type[Endpoint] = type("Endpoint", (Endpoint,), methods)
        yield path(route, view.as_view())


_api = [
    path("openapi.json", views.document, name="openapi"),
    path("docs/", views.interactive_docs, name="api-docs"),
    *_routes(),
    re_path("", views.no_such_route),
]

urlpatterns = [
    path("account/tokens/", views.token_list, name="tokens"),
    path("account/tokens/<int:pk>/revoke/", views.revoke, name="token-revoke"),
    path(ROOT, include(_api)),
]
