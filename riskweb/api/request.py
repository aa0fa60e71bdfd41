"""One request, as an endpoint sees it."""

import hashlib
import json
import re
from dataclasses import dataclass
from functools import cached_property
from typing import Any, cast

from django.core.files.uploadedfile import UploadedFile
from django.http import HttpRequest
from django.utils.http import parse_etags

from riskweb.accounts.models import User
from riskweb.api.errors import ApiError
from riskweb.api.models import Token
from riskweb.exchange.files.input_file import MAX_FILE_MB
from riskweb.exchange.files.json_file import read_json
from simulations.validation.faults import Fault, InvalidInput, prefix_faults
from simulations.validation.paths import JsonDict, value_at
from simulations.validation.schema import S, Schema, validate_or_raise, validate_partial

USUAL_BODY_MB, LARGE_BODY_MB = 5, MAX_FILE_MB
MULTIPART = "multipart/form-data"
_ENCODING_SUFFIX = re.compile(r"[-;]+(gzip|br|zstd|deflate|compress)\b")


def etag(representation: Any) -> str:
    """A strong ETag, quotes included, from the hash of a response's data."""
    # PostgreSQL stores -0.0 as 0.0.
    text = re.sub(r"-0\.0\b", "0.0", json.dumps(representation, sort_keys=True, default=str))
    return f'"{hashlib.sha256(text.encode()).hexdigest()[:32]}"'


@dataclass
class ApiRequest:
    """What an endpoint receives: the Django request, its token and its validated query.

    The body is read only when asked for, which an endpoint does after checking permissions.
    """

    request: HttpRequest
    token: Token
    query: Any
    body_limit_mb: int

    @property
    def user(self) -> User:
        return self.token.user

    def check_size(self) -> None:
        """Raise status 413 if Content-Length exceeds the operation's limit."""
        length = self.request.headers.get("Content-Length", "")
        if length.isdecimal() and (
            len(length) > 15 or int(length) > self.body_limit_mb * 1_000_000
        ):
            raise ApiError(413, f"The body is larger than the limit of {self.body_limit_mb} MB.")

    @cached_property
    def content(self) -> bytes:
        return self.request.read(self.body_limit_mb * 1_000_000)

    def body(self) -> tuple[JsonDict, list[Fault]]:
        """The JSON object in the body, and a fault for each key that it has twice."""
        kind = self.request.content_type or ""
        if self.content and kind != "application/json" and not kind.endswith("+json"):
            raise ApiError(415, 'Send the body with "Content-Type: application/json".')
        if not self.content.strip():
            raise InvalidInput([Fault("body_empty")])
        return read_object(self.content)

    def uploads(self, name: str) -> list[UploadedFile]:
        if self.request.content_type != MULTIPART:
            raise ApiError(415, f"Send the body as {MULTIPART}.")
        return cast(list[UploadedFile], self.request.FILES.getlist(name))

    def form(self, schema: type[Schema], options_schema: type[S]) -> tuple[Any, S]:
        """The validated fields of an upload, with files left empty, and its JSON `options`."""
        form: Any
        form, faults = validate_partial(
            schema, self.request.POST.dict() | dict.fromkeys(self.request.FILES, b"")
        )
        try:
            options = validate_or_raise(
                options_schema, *read_object((form.options or "{}").encode())
            )
        except InvalidInput as error:
            faults += prefix_faults(error.faults, "options")
        if faults:
            raise InvalidInput(faults)
        return form, options

    def require_unchanged(self, representation: Any) -> None:
        """Raise status 412 if If-Match is sent and is not this data's ETag.

        Call it while holding the lock that the write holds.
        """
        if_match = self.request.headers.get("If-Match")
        if if_match is not None and not etag_matches(etag(representation), if_match):
            raise ApiError(412, "It has changed since you read it, or If-Match is not its ETag.")


def etag_matches(tag: str, header: str) -> bool:
    """Whether the header names the tag, also as a proxy that compresses answers has changed it.

    nginx marks it as weak, and Apache and Caddy append the encoding.

    >>> [etag_matches('"a1"', header) for header in ('W/"a1"', '"a1-gzip"', '"a1-b2"')]
    [True, True, False]
    """
    others = parse_etags(_ENCODING_SUFFIX.sub("", header))
    return any(other.removeprefix("W/") in (tag, "*") for other in others)


def read_object(content: bytes) -> tuple[JsonDict, list[Fault]]:
    """Parse a JSON object. Returns it with the faults that did not stop the parsing."""
    data, faults = read_json(content, too_deep="body_too_deep", limit_lists=True)
    if not isinstance(data, dict):
        given = "[…]" if isinstance(data, list) else json.dumps(data)[:40]
        raise InvalidInput([Fault("not_a_mapping", (), {"given": given})])
    return data, faults


def merge_patch(stored: Any, patch: Any, key: str = "") -> Any:
    """JSON Merge Patch (RFC 7396), but a geometry is replaced whole."""
    if not isinstance(patch, dict) or key == "geometry":
        return patch
    result = dict(stored) if isinstance(stored, dict) else {}
    for name, value in patch.items():
        if value is None:
            result.pop(name, None)
        else:
            result[name] = merge_patch(result.get(name), value, name)
    return result


def unknown_key_faults(schema: type[Schema], patch: JsonDict) -> list[Fault]:
    """The faults of unknown keys that a patch sets to null, which merging would silently drop."""
    unknown = (
        f for f in validate_partial(schema, patch)[1] if f.code in ("unknown_key", "misspelt_key")
    )
    return [fault for fault in unknown if value_at(patch, fault.place) is None]
