"""The hidden key of every form: whom it was shown to, and a random part that no other form has."""

import secrets
from typing import NamedTuple

from django.core import signing
from django.http import HttpRequest

FIELD = "form_key"
MACHINERY = ("csrfmiddlewaretoken", FIELD, "unsent_form")
"""The fields that carry nothing of an entry."""

_SALT = "form key"
_FORM_TYPES = ("application/x-www-form-urlencoded", "multipart/form-data")


class FormKey(NamedTuple):
    reader: str
    nonce: str


def reader_of(request: HttpRequest) -> str:
    """The user's id, or "" for somebody who is not signed in."""
    return str(getattr(getattr(request, "user", None), "pk", None) or "")


def new_key(request: HttpRequest) -> str:
    """The random part is not signed, so that a page can renew it after Back."""
    return f"{signing.Signer(salt=_SALT).sign(reader_of(request))}~{secrets.token_hex(16)}"


def sent_key(request: HttpRequest) -> FormKey | None:
    """None for a program's post, which has no key."""
    if request.method != "POST" or request.content_type not in _FORM_TYPES:
        return None
    signed, _, nonce = request.POST.get(FIELD, "").rpartition("~")
    try:
        return FormKey(signing.Signer(salt=_SALT).unsign(signed), nonce)
    except signing.BadSignature:
        return None
