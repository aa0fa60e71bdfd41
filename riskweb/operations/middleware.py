"""What happens to every request before a view sees it."""

import logging
import re
import time
import uuid
from contextlib import suppress

from django.http import HttpRequest, HttpResponse
from django.utils.translation import gettext as _

from riskweb.config import logs
from riskweb.exchange.files.input_file import MAX_FILE_BYTES, MAX_FILE_MB
from riskweb.operations.error_responses import error_response
from riskweb.ui.middleware import Handler

MAX_BODY_BYTES = 2 * MAX_FILE_BYTES
"""Room for two files, since a map may come with a perimeter."""

_GIVEN_ID = re.compile(r"[\w.-]{8,64}", re.ASCII)

logger = logging.getLogger(__name__)


def request_log(get_response: Handler) -> Handler:
    """Middleware that gives each request an id, and logs it with its status and duration."""

    def middleware(request: HttpRequest) -> HttpResponse:
        started, given = time.monotonic(), request.headers.get("X-Request-ID", "")
        request_id = given if _GIVEN_ID.fullmatch(given) else uuid.uuid4().hex
        with logs.log_context(request_id=request_id):
            response = get_response(request)
            response["X-Request-ID"] = request_id
            if logger.isEnabledFor(logging.INFO):
                fields = {
                    "method": request.method,
                    "path": request.path,
                    "status": response.status_code,
                    "milliseconds": round(1000 * (time.monotonic() - started)),
                    "user_id": _user_id(request),
                }
                logger.info("A request is answered", extra={"fields": fields})
        return response

    return middleware


def _user_id(request: HttpRequest) -> int | None:
    """The user's id if it is loaded already. A query could fail, as the database may be down."""
    user = vars(request).get("user")
    return getattr(getattr(user, "_wrapped", user), "pk", None)


def request_size_limit(get_response: Handler) -> Handler:
    """Middleware that refuses a body which is too large, or of unknown size, before reading it."""

    def middleware(request: HttpRequest) -> HttpResponse:
        length = request.headers.get("Content-Length", "")
        if length.isdecimal() and (len(length) > 15 or int(length) > MAX_BODY_BYTES):
            limit = _("The limit is %(limit)s MB. Nothing was stored.") % {"limit": MAX_FILE_MB}
            return error_response(request, 413, _("This is too large"), limit)
        # Django would take such a body to be empty.
        if not length and "Transfer-Encoding" in request.headers:
            advice = _("Send it with a Content-Length header.")
            return error_response(request, 411, _("This request cannot be read"), advice)
        response = get_response(request)
        if response.status_code >= 400:
            # A client that is cut off while it sends never reads the answer.
            with suppress(OSError):
                while request.read(1_000_000):
                    pass
        return response

    return middleware
