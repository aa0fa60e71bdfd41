"""A form that arrives after its sign-in has ended waits until the same user is back."""

import secrets
from collections.abc import Callable
from typing import Any

from django.contrib import messages
from django.contrib.auth import middleware
from django.contrib.auth.views import redirect_to_login
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.urls import reverse
from django.utils.http import url_has_allowed_host_and_scheme
from django.utils.translation import gettext as _
from django.views import csrf
from django.views.decorators.cache import never_cache

from riskweb.ui.form_keys import MACHINERY, reader_id, sent_key
from riskweb.ui.value_text import typed_rows
from simulations.validation.paths import JsonDict

READER_HEADER = "X-Reader"
"""With it, a page's script says whom the page was shown to."""

_SESSION_KEY = "unsent_forms"
_MAX_KEPT = 20
_STALE_TOKEN = ("CSRF cookie", "CSRF token from")
"""How Django's reasons begin where the request's origin was in order."""


class LoginRequiredMiddleware(middleware.LoginRequiredMiddleware):
    """Keeps a post whose sign-in has ended. Django's own would drop it."""

    def process_view(
        self, request: HttpRequest, view_func: Callable[..., Any], *arguments: Any
    ) -> Any:
        if not getattr(view_func, "login_required", True):
            return None
        if _is_script_of_another(request):
            return HttpResponse(status=401)
        if request.method != "POST":
            return super().process_view(request, view_func, *arguments)
        if not request.user.is_authenticated:
            return _to_sign_in(request)
        if sent_key(request):
            _discard(request, request.POST.get("unsent_form"))
        return None


def csrf_failure(request: HttpRequest, reason: str = "") -> HttpResponse:
    """Offer a form again if its token is outdated, as after signing in anew in another tab."""
    if _is_script_of_another(request):
        return HttpResponse(status=401)
    key = sent_key(request) if reason.startswith(_STALE_TOKEN) else None
    if key and key.reader and not request.user.is_authenticated:
        return _to_sign_in(request)
    if key and key.reader and key.reader == reader_id(request):
        return _offer(request, _serialise_form(request), status=403)
    return csrf.csrf_failure(request, reason)


@never_cache
def unsent_form(request: HttpRequest, token: str) -> HttpResponse:
    """Shows a form that waited, to be sent or discarded."""
    if (form := waiting_forms(request).get(token)) is None:
        return redirect("projects")
    if request.method == "POST":
        _discard(request, token)
        return redirect(form["page"])
    return _offer(request, form | {"token": token})


def waiting_forms(request: HttpRequest) -> dict[str, JsonDict]:
    """The user's own, by their tokens. Somebody else may have signed in at the same browser."""
    reader = reader_id(request)
    kept = request.session.get(_SESSION_KEY, {}) if reader else {}
    return {token: form for token, form in kept.items() if form["reader"] == reader}


def _is_script_of_another(request: HttpRequest) -> bool:
    """Whether a script sent this from a page that was shown to somebody else.

    It gets 401, since it would follow a redirect and put the sign-in page in place of its form.
    """
    return request.headers.get(READER_HEADER) not in (None, reader_id(request))


def _to_sign_in(request: HttpRequest) -> HttpResponse:
    key = sent_key(request)
    if request.path == reverse("sign-out"):
        return redirect_to_login(reverse("projects"))
    if not (key and key.reader) or "HX-Request" in request.headers:
        return redirect_to_login(_referring_page(request))
    token, kept = secrets.token_hex(8), request.session.get(_SESSION_KEY, {})
    kept[token] = _serialise_form(request) | {"reader": key.reader}
    request.session[_SESSION_KEY] = dict(list(kept.items())[-_MAX_KEPT:])
    messages.warning(request, _("Your sign-in has ended. Sign in again to finish what you sent."))
    return redirect_to_login(reverse("unsent-form", args=[token]))


def _discard(request: HttpRequest, token: str | None) -> None:
    if token in request.session.get(_SESSION_KEY, {}):
        del request.session[_SESSION_KEY][token]
        request.session.modified = True


def _serialise_form(request: HttpRequest) -> JsonDict:
    """The posted form as data. Files and passwords are left out, and must be entered anew."""
    fields = [
        (name, text)
        for name, texts in request.POST.lists()
        for text in texts
        if name not in MACHINERY
    ]
    harmless = [(name, text) for name, text in fields if "password" not in name]
    return {
        "action": request.get_full_path(),
        "page": _referring_page(request),
        "fields": harmless,
        "is_whole": harmless == fields and not request.FILES,
    }


def _referring_page(request: HttpRequest) -> str:
    """The page that held the form, since the form's own address may take only posts."""
    referer = request.headers.get("Referer", "")
    is_own = url_has_allowed_host_and_scheme(referer, request.get_host())
    return referer if is_own else reverse("projects")


def _offer(request: HttpRequest, form: JsonDict, status: int = 200) -> HttpResponse:
    context = {"form": form, "typed": typed_rows(form["fields"])}
    return render(request, "ui/unsent.html", context, status=status)
