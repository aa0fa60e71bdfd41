"""Tokens from the command line. Whoever can run it owns the database, so it checks no rights."""

from collections.abc import Iterator
from typing import Any

from django.core.exceptions import ValidationError
from django.db import transaction

from riskweb.accounts.models import Organisation, User
from riskweb.api import tokens
from simulations.validation.faults import Fault, InvalidInput, escape_and_truncate
from simulations.validation.schema import Id, Schema, validate_partial


class _Membership(Schema):
    organisation: Id
    role: str


@transaction.atomic
def provision_token(
    username: str, organisation_name: str | None, role: str | None, token_request: dict[str, Any]
) -> str:
    """Return a new token's secret. The user, organisation and membership are created if missing."""
    requested, faults = validate_partial(
        _Membership, {"organisation": organisation_name, "role": role}
    )
    try:
        User._meta.get_field("username").clean(username, None)
    except ValidationError:
        faults.insert(0, Fault("user_name_unusable", ("user",)))
    if faults := faults + validate_partial(tokens.TokenRequest, token_request)[1]:
        raise InvalidInput(faults)
    if not User.objects.filter(username=username).exists():
        User.objects.create_user(username)
    user = _user(username)
    named = Organisation.objects.filter(name=requested.organisation)
    matches = list(named.filter(memberships__user=user) or named)
    if len(matches) > 1:
        raise InvalidInput([Fault("organisation_ambiguous", ("organisation",))])
    organisation = (
        matches[0] if matches else Organisation.objects.create(name=requested.organisation)
    )
    membership, _ = organisation.memberships.get_or_create(
        user=user, defaults={"role": requested.role}
    )
    if membership.role != requested.role:
        raise InvalidInput([Fault("role_differs", ("role",), {"role": membership.role})])
    return tokens.issue(user, token_request, organisation_id=organisation.pk)


def describe_tokens(username: str) -> Iterator[str]:
    """One tab-separated line for each of the user's tokens."""
    for token in _user(username).tokens.all():
        expiry = f"expires {token.expires_at:%Y-%m-%d}" if token.expires_at else "never expires"
        rights = "read-write" if token.may_write else "read-only"
        yield "\t".join([str(token.pk), f"{token.start}…", rights, expiry, token.name])


def revoke(username: str, number: int) -> None:
    if not tokens.revoke(_user(username), number):
        raise InvalidInput([Fault("token_unknown", ("revoke",))])


def _user(username: str) -> User:
    # A shell can pass bytes that are no characters, and that no database takes.
    user = User.objects.filter(username=username if username.isprintable() else "").first()
    if user is None or not user.is_active:
        raise InvalidInput(
            [Fault("user_unknown", ("user",), {"name": escape_and_truncate(username)})]
        )
    return user
