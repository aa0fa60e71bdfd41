"""Making, finding and revoking tokens."""

import secrets
from collections.abc import Sequence
from datetime import timedelta
from typing import Annotated, Any

from django.utils import timezone
from pydantic import Field

from riskweb.accounts.models import User, hash_token
from riskweb.api.models import Token
from simulations.validation.faults import Fault
from simulations.validation.schema import Id, Schema, validate_or_raise

MAX_TOKENS = 100
_PREFIX = "rw_"
_RECORD_USE_EVERY = timedelta(minutes=10)


class TokenRequest(Schema):
    """The name, permission and lifetime of a token that is to be made."""

    name: Id
    may_write: bool = False
    days: Annotated[int, Field(ge=1, le=36_500)] | None = None


def issue(
    user: User,
    data: dict[str, Any],
    prior_faults: Sequence[Fault] = (),
    organisation_id: int | None = None,
) -> str:
    """Create a token and return its secret, which cannot be read again later."""
    is_full = user.tokens.count() >= MAX_TOKENS
    full = [Fault("too_many_tokens", (), {"limit": MAX_TOKENS})] * is_full
    token_request = validate_or_raise(TokenRequest, data, prior_faults, lambda _request: full)
    secret = _PREFIX + secrets.token_hex(24)
    user.tokens.create(
        name=token_request.name,
        token_hash=hash_token(secret),
        start=secret[:8],
        may_write=token_request.may_write,
        organisation_id=organisation_id,
        expires_at=timezone.now() + timedelta(days=token_request.days)
        if token_request.days
        else None,
    )
    return secret


def revoke(user: User, pk: int) -> bool:
    """Delete one of the user's tokens. Returns whether there was one."""
    return bool(user.tokens.filter(pk=pk).delete()[0])


def find(secret: str) -> Token | None:
    """The unexpired token of an active user that has this secret, or None. Records its use."""
    rows = Token.objects.filter(token_hash=hash_token(secret), user__is_active=True)
    token = rows.select_related("user").first()
    if token is None or token.is_expired:
        return None
    # Not every time, so that reading stays free of writes.
    if token.used_at is None or timezone.now() - token.used_at > _RECORD_USE_EVERY:
        Token.objects.filter(pk=token.pk).update(used_at=timezone.now())
    return token
