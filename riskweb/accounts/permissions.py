"""Who may do what. Another organisation's things do not exist (404); one's own may be barred."""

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
    """Each value is the set of roles that have the right."""

    READ = frozenset(Role)
    EDIT = frozenset({Role.ENGINEER, Role.ADMINISTRATOR})
    REVIEW = frozenset({Role.REVIEWER, Role.ADMINISTRATOR})
    COMMENT = frozenset({Role.ENGINEER, Role.REVIEWER, Role.ADMINISTRATOR})
    MANAGE = frozenset({Role.ADMINISTRATOR})


_NOTED: ContextVar[set[tuple[Permission, int]] | None] = ContextVar("noted rights", default=None)


def current_user(request: HttpRequest) -> User:
    """The middleware has already turned anonymous visitors away."""
    return cast(User, request.user)


def organisations_for(
    user: User, permission: Permission = Permission.READ
) -> QuerySet[Organisation]:
    return Organisation.objects.filter(
        memberships__user=user, memberships__role__in=permission.value
    )


def has_permission(user: User, permission: Permission, organisation_id: int) -> bool:
    return organisations_for(user, permission).filter(pk=organisation_id).exists()


def is_administrator(user: User) -> bool:
    return user.is_superuser or organisations_for(user, Permission.MANAGE).exists()


def require_permission(user: User, permission: Permission, organisation_id: int) -> None:
    membership = Membership.objects.filter(user=user, organisation=organisation_id).first()
    if membership is None:
        raise Http404
    if membership.role not in permission.value:
        raise PermissionDenied
    if (noted := _NOTED.get()) is not None:
        noted.add((permission, organisation_id))


@contextmanager
def record_permissions() -> Iterator[set[tuple[Permission, int]]]:
    """Collects each right that `require_permission` grants meanwhile, with its organisation."""
    token = _NOTED.set(noted := set[tuple[Permission, int]]())
    try:
        yield noted
    finally:
        _NOTED.reset(token)


def get_organisation(user: User, pk: int, permission: Permission = Permission.READ) -> Organisation:
    organisation = get_object_or_404(organisations_for(user), pk=pk)
    require_permission(user, permission, organisation.pk)
    return organisation
