"""Turns every error into a response with RFC 9457 problem details."""

import logging
from collections.abc import Sequence
from http import HTTPStatus
from typing import Any, Literal
from urllib.parse import quote

from django.core.exceptions import (
    ObjectDoesNotExist,
    PermissionDenied,
    RequestDataTooBig,
    SuspiciousOperation,
)
from django.http import Http404, JsonResponse
from django.http.multipartparser import MultiPartParserError
from django.utils.translation import gettext as _
from rest_framework.exceptions import APIException

from riskweb.exceptions import EditConflict
from riskweb.outages import Outage, find_outage
from riskweb.ui.editing import fault_status
from riskweb.ui.labels import fault_text
from simulations.validation.faults import Fault, InvalidInput

CONTENT_TYPE = "application/problem+json"
MAX_ERRORS = 1000
_RETRY_AFTER_SECONDS = 10
_STATUS_OF_CODE = {
    "not_found": 404,
    "unknown_agency": 404,
    "unknown_comment": 404,
    "file_too_large": 413,
    "too_large_at_once": 413,
    "too_many_runs": 429,
}
# Python 3.13 renamed these, but a code stays the same between releases.
_RENAMED_PHRASES = {413: "Request Entity Too Large", 422: "Unprocessable Entity"}

Where = Literal["pointer", "parameter", "header"]
logger = logging.getLogger(__name__)


class ApiError(Exception):
    """An error response. `where` says whether its faults lie in the body, the query or a header."""

    def __init__(
        self, status: int, detail: str = "", faults: Sequence[Fault] = (), where: Where = "pointer"
    ) -> None:
        self.status, self.detail, self.faults, self.where = status, detail, faults, where

    def response(self) -> JsonResponse:
        errors = [_error(fault, self.where) for fault in self.faults[:MAX_ERRORS]]
        only = errors[0]["detail"] if len(errors) == 1 else f"There are {len(self.faults)} faults."
        title = _RENAMED_PHRASES.get(self.status) or HTTPStatus(self.status).phrase
        problem = {
            "type": "about:blank",
            "title": title,
            "status": self.status,
            "code": errors[0]["code"] if errors else title.lower().replace(" ", "_"),
            "detail": self.detail or only,
            "errors": errors,
        }
        response = JsonResponse(problem, status=self.status, content_type=CONTENT_TYPE)
        if self.status in (429, 503):
            response["Retry-After"] = str(_RETRY_AFTER_SECONDS)
        return response


def _error(fault: Fault, where: Where) -> dict[str, Any]:
    error: dict[str, Any] = {"code": fault.code, "detail": fault_text(fault)}
    if where == "pointer":
        steps = (str(step).replace("~", "~0").replace("/", "~1") for step in fault.place)
        error["pointer"] = "#" + "".join(f"/{quote(step, errors='replace')}" for step in steps)
    elif fault.place:
        error[where] = str(fault.place[0])
    if "expected" in fault.params:
        error["expected"] = fault.params["expected"]
    return error | ({"item": fault.item} if fault.item else {})


def exception_handler(error: Exception, context: Any) -> JsonResponse:
    """The problem details for any exception. Django REST framework calls this."""
    response = _as_api_error(error).response()
    if header := getattr(error, "auth_header", None):
        response["WWW-Authenticate"] = header
    if seconds := getattr(error, "wait", None):
        response["Retry-After"] = str(seconds)
    return response


def describe_outage(outage: Outage) -> tuple[int, str, str]:
    """The HTTP status, a title and advice for the user."""
    if outage is Outage.NO_ROOM:
        advice = _("Nothing was stored. Tell your administrator, and send it again later.")
        return 507, _("The server's disk is full"), advice
    advice = _("What you were saving was stored either whole or not at all. Try again in a moment.")
    return 503, _("The database is not answering"), advice


def _as_api_error(error: Exception) -> ApiError:
    match error:
        case ApiError():
            return error
        case InvalidInput():
            statuses = (_STATUS_OF_CODE.get(fault.code) for fault in error.faults)
            return ApiError(next(filter(None, statuses), fault_status(error)), "", error.faults)
        case EditConflict():
            return ApiError(409, "Somebody else changed this at the same moment. Try again.")
        case Http404() | ObjectDoesNotExist():
            return ApiError(404, fault_text(Fault("not_found")))
        case PermissionDenied():
            return ApiError(403, "Your role does not allow this.")
        case RequestDataTooBig():
            return ApiError(413, "The form's fields are too large.")
        case MultiPartParserError() | SuspiciousOperation():
            return ApiError(400, "The request cannot be read, or has too many parts.")
        case APIException():
            return ApiError(error.status_code, str(error.detail))
    logger.error("An API request failed", exc_info=error)
    if outage := find_outage(error):
        status, title, advice = describe_outage(outage)
        return ApiError(status, f"{title}. {advice}")
    return ApiError(500, "The server failed. Its log has the details.")
