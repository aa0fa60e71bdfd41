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
    """A form's hidden key: whom the form was shown to, and a random part."""

    reader: str
    nonce: str


def reader_id(request: HttpRequest) -> str:
    """The user's id, or "" for somebody who is not signed in."""
    return str(getattr(getattr(request, "user", None), "pk", None) or "")


def new_key(request: HttpRequest) -> str:
    """A key for one form. Its random part is not signed, so a page can renew it after Back."""
    return f"{signing.Signer(salt=_SALT).sign(reader_id(request))}~{secrets.token_hex(16)}"


def sent_key(request: HttpRequest) -> FormKey | None:
    """The key of the posted form, or None if there is no valid one, as in a program's post."""
    if request.method != "POST" or request.content_type not in _FORM_TYPES:
        return None
    signed, _, nonce = request.POST.get(FIELD, "").rpartition("~")
    try:
        return FormKey(signing.Signer(salt=_SALT).unsign(signed), nonce)
    except signing.BadSignature:
        return None
