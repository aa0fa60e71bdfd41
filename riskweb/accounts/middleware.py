"""Each page in its reader's language: the account's, or else the browser's."""

from django.http import HttpRequest, HttpResponse
from django.utils.cache import patch_vary_headers
from django.utils.translation import get_language_from_request

from riskweb.languages import override_locale, usual_numbers
from riskweb.ui.middleware import Handler

_API_PREFIX = "/api/v1/"
_SWISS_REGIONS = ("-ch", "-li")


def _request_locale(request: HttpRequest) -> tuple[str, str]:
    if request.path.startswith(_API_PREFIX):
        return "en", usual_numbers("en")
    language = getattr(request.user, "language", "") or get_language_from_request(request)
    first = request.headers.get("Accept-Language", "").partition(",")[0].partition(";")[0]
    usual = usual_numbers(language, is_swiss=first.lower().endswith(_SWISS_REGIONS))
    return language, getattr(request.user, "numbers", "") or usual


def user_locale(get_response: Handler) -> Handler:
    """Middleware that sets the language and number format. The API is always in English."""

    def middleware(request: HttpRequest) -> HttpResponse:
        language, numbers = _request_locale(request)
        with override_locale(language, numbers):
            response = get_response(request)
        response.headers["Content-Language"] = language
        patch_vary_headers(response, ["Accept-Language"])
        return response

    return middleware
