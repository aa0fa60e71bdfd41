"""Middleware for the content security policy, and for addresses that take only posts."""

from collections.abc import Callable
from pathlib import PurePosixPath

from django.http import HttpRequest, HttpResponse, HttpResponseRedirect
from django.urls import is_valid_path

# Plotly sets inline styles, and draws through blob workers and data images.
POLICY = (
    "default-src 'self'; base-uri 'none'; form-action 'self'; frame-ancestors 'none'; "
    "object-src 'none'; style-src 'self' 'unsafe-inline'; worker-src 'self' blob:; "
    "img-src 'self' data: blob:"
)

Handler = Callable[[HttpRequest], HttpResponse]


def content_security_policy(get_response: Handler) -> Handler:
    def middleware(request: HttpRequest) -> HttpResponse:
        response = get_response(request)
        response.headers.setdefault("Content-Security-Policy", POLICY)
        return response

    return middleware


def redirect_post_only(get_response: Handler) -> Handler:
    """A browser that opens an address which takes only posts gets the nearest page above it."""

    def middleware(request: HttpRequest) -> HttpResponse:
        response = get_response(request)
        is_opened = request.method == "GET" and "text/html" in request.headers.get("Accept", "")
        # The API's refusal has content, and stays.
        if not is_opened or response.status_code != 405 or response.content:
            return response
        above = (f"{str(path).rstrip('/')}/" for path in PurePosixPath(request.path).parents)
        return HttpResponseRedirect(next(filter(is_valid_path, above)))

    return middleware
