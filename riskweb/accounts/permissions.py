"""Who may do what. A non-member gets 404, and a member without the permission gets 403."""

from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from enum import Enum
from typing import cast

from django.core.exceptions import PermissionDenied
from django.db.models import QuerySet
from django.http import Http404, HttpRequest
from django.shortcuts import get_object_or_404

from riskweb.accounts.models import Membership, Organisation, Role, User


class Permission(Enum):
    """A right within an organisation. Each value is the set of roles that have it."""

    READ = frozenset(Role)
    EDIT = frozenset({Role.ENGINEER, Role.ADMINISTRATOR})
    REVIEW = frozenset({Role.REVIEWER, Role.ADMINISTRATOR})
    COMMENT = frozenset({Role.ENGINEER, Role.REVIEWER, Role.ADMINISTRATOR})
    MANAGE = frozenset({Role.ADMINISTRATOR})


_GRANTED: ContextVar[set[tuple[Permission, int]] | None] = ContextVar("noted rights", default=None)


def current_user(request: HttpRequest) -> User:
    """The signed-in user. The middleware has already turned anonymous visitors away."""
    return cast(User, request.user)


def organisations_for(
    user: User, permission: Permission = Permission.READ
) -> QuerySet[Organisation]:
    """The organisations in which the user has the permission."""
    return Organisation.objects.filter(
        memberships__user=user, memberships__role__in=permission.value
    )


def has_permission(user: User, permission: Permission, organisation_id: int) -> bool:
    return organisations_for(user, permission).filter(pk=organisation_id).exists()


def is_administrator(user: User) -> bool:
    """Whether the user is a superuser, or manages any organisation."""
    return user.is_superuser or organisations_for(user, Permission.MANAGE).exists()


def require_permission(user: User, permission: Permission, organisation_id: int) -> None:
    """Raises `Http404` for a non-member, and `PermissionDenied` if the role lacks the right."""
    membership = Membership.objects.filter(user=user, organisation=organisation_id).first()
    if membership is None:
        raise Http404
    if membership.role not in permission.value:
        raise PermissionDenied
    if (granted := _GRANTED.get()) is not None:
        granted.add((permission, organisation_id))


@contextmanager
def record_permissions() -> Iterator[set[tuple[Permission, int]]]:
    """Collects each right that `require_permission` grants meanwhile, with its organisation."""
    token = _GRANTED.set(granted := set[tuple[Permission, int]]())
    try:
        yield granted
    finally:
        _GRANTED.reset(token)


def get_organisation(user: User, pk: int, permission: Permission = Permission.READ) -> Organisation:
    """The organisation, if the user has the permission in it. Raises as `require_permission`."""
    organisation = get_object_or_404(organisations_for(user), pk=pk)
    require_permission(user, permission, organisation.pk)
    return organisation
