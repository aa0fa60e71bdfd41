"""A form that is sent twice is carried out once, and both requests get the first one's answer."""

import hashlib
import json
import time
from collections.abc import Callable
from contextlib import suppress
from datetime import timedelta
from typing import Any

from django.conf import settings
from django.db import DatabaseError, IntegrityError
from django.db.models import Q
from django.http import HttpRequest, HttpResponse, HttpResponseRedirect
from django.shortcuts import render
from django.utils import timezone
from django.utils.crypto import salted_hmac

from riskweb.ui import encryption, form_keys
from riskweb.ui.middleware import Handler
from riskweb.ui.models import SentForm
from simulations.validation.paths import JsonDict

KEPT_FOR = timedelta(minutes=10)
LONGEST_WAIT = timedelta(minutes=2)
_POLL_SECONDS = 0.1


class DoubleSubmitMiddleware:
    """Answers a form that is sent again with the first answer.

    It stands before the sessions' middleware, since an answer includes its cookies.
    """

    def __init__(self, get_response: Handler) -> None:
        self.get_response = get_response

    def __call__(self, request: HttpRequest) -> HttpResponse:
        response = self.get_response(request)
        if sending := vars(request).get("_sending"):
            sending.finish(response)
        return response

    def process_view(
        self, request: HttpRequest, view: Callable[..., Any], *_arguments: Any
    ) -> HttpResponse | None:
        """Replay any earlier answer, before the CSRF check that a second sign-in would fail."""
        # The API has its idempotency keys, and reads its bodies itself.
        if getattr(view, "csrf_exempt", False) or not (key := form_keys.sent_key(request)):
            return None
        # Unless it brings a file, htmx only asks for a preview or another layout.
        if "HX-Request" in request.headers and not request.FILES:
            return None
        sending = vars(request)["_sending"] = _Sending(request, key)
        return sending.earlier_answer()


class _Sending:
    """One request with a form. The first of its kind holds the row, and the others wait for it."""

    def __init__(self, request: HttpRequest, key: form_keys.FormKey) -> None:
        self.request = request
        content = _content_hash(request)
        self.digest = _hmac("digest", content).hex()
        self.key_digest = _hmac("key digest", json.dumps(key).encode()).hex()
        self.secret = _hmac("answer", content)
        self.row: SentForm | None = None
        self.cookies: JsonDict = {}

    def earlier_answer(self) -> HttpResponse | None:
        """The answer to the same request, once it is there, or None if the view is to run."""
        self._delete_outdated()
        while True:
            try:
                row, is_first = SentForm.objects.get_or_create(
                    digest=self.digest, defaults={"key_digest": self.key_digest}
                )
            except IntegrityError:
                # Another request took the row and gave it up again within this call.
                continue
            if is_first:
                self.row = row
                return None
            if row.sealed_answer:
                return self._replay(encryption.decrypt(row.sealed_answer, self.secret))
            if timezone.now() - row.created_at > LONGEST_WAIT:
                return render(self.request, "ui/sent_already.html", status=409)
            time.sleep(_POLL_SECONDS)

    def finish(self, response: HttpResponse) -> None:
        """Keep the response for a repeated request, or release the row."""
        for name, (value, attributes) in self.cookies.items():
            response.cookies[name] = value
            response.cookies[name].update(attributes)
        if self.row is None:
            return
        # The work is done, and its answer must go out even if the database has just failed.
        with suppress(DatabaseError):
            row = SentForm.objects.filter(pk=self.row.pk)
            if self._is_outcome(response):
                row.update(sealed_answer=encryption.encrypt(self._serialise(response), self.secret))
            else:
                row.delete()

    def _delete_outdated(self) -> None:
        """Delete old rows, and this form's earlier content, so it can go from A to B and back."""
        replaced = Q(key_digest=self.key_digest) & ~Q(digest=self.digest) & ~Q(sealed_answer="")
        SentForm.objects.filter(replaced | Q(created_at__lt=timezone.now() - KEPT_FOR)).delete()

    def _is_outcome(self, response: HttpResponse) -> bool:
        """Whether the response is to be kept. A refusal is not, so the form can be tried again."""
        if response.status_code in (302, 303) or "HX-Redirect" in response.headers:
            return True
        # A refused sign-in and htmx's faults come with the status 200 too.
        is_page = response.status_code == 200 and not response.streaming
        is_htmx = "HX-Request" in self.request.headers
        return is_page and not is_htmx and self.request.user.is_authenticated

    def _serialise(self, response: HttpResponse) -> JsonDict:
        set_now = {name: cookie.value for name, cookie in response.cookies.items()}
        return {
            "browsers": [_browser(self.request.COOKIES), _browser(self.request.COOKIES | set_now)],
            "rights": _rights(self.request) if response.status_code == 200 else None,
            "status": response.status_code,
            "headers": dict(response.headers),
            "cookies": {
                name: (cookie.value, dict(cookie)) for name, cookie in response.cookies.items()
            },
            "content": response.content.decode("latin-1"),
        }

    def _replay(self, answer: JsonDict) -> HttpResponse | None:
        """The kept answer, but only for the same browser, with or without its new cookies."""
        if _browser(self.request.COOKIES) not in answer["browsers"]:
            return None
        if answer["status"] == 200 and answer["rights"] != _rights(self.request):
            return None
        self.cookies = answer["cookies"]
        if location := answer["headers"].pop("Location", None):
            return HttpResponseRedirect(
                location, status=answer["status"], headers=answer["headers"]
            )
        return HttpResponse(answer["content"].encode("latin-1"), headers=answer["headers"])


def _browser(cookies: dict[str, str]) -> list[str]:
    names = (settings.SESSION_COOKIE_NAME, settings.CSRF_COOKIE_NAME)
    return [cookies.get(name, "") for name in names]


def _rights(request: HttpRequest) -> str:
    """The user's roles as text, so that a page is not replayed once they have changed."""
    user = request.user
    if not user.is_authenticated:
        return ""
    return str([user.is_superuser, *user.memberships.order_by("pk").values_list("pk", "role")])


def _hmac(purpose: str, content: bytes) -> bytes:
    return salted_hmac(f"sent form, {purpose}", content, algorithm="sha256").digest()


def _content_hash(request: HttpRequest) -> bytes:
    """A hash of the address, fields and files. The raw body's boundary differs at each click."""
    uploads = [(name, upload) for name, group in request.FILES.lists() for upload in group]
    files = [(name, upload.name, upload.size) for name, upload in uploads]
    described = [request.get_full_path(), sorted(request.POST.lists()), files]
    digest = hashlib.sha256(json.dumps(described).encode())
    for _, upload in uploads:
        for chunk in upload.chunks():
            digest.update(chunk)
        upload.seek(0)
    return digest.digest()
