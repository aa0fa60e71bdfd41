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


class Right(Enum):
    """Each value is the set of roles that have the right."""

    READ = frozenset(Role)
    EDIT = frozenset({Role.ENGINEER, Role.ADMINISTRATOR})
    REVIEW = frozenset({Role.REVIEWER, Role.ADMINISTRATOR})
    COMMENT = frozenset({Role.ENGINEER, Role.REVIEWER, Role.ADMINISTRATOR})
    MANAGE = frozenset({Role.ADMINISTRATOR})


_NOTED: ContextVar[set[tuple[Right, int]] | None] = ContextVar("noted rights", default=None)


def signed_in(request: HttpRequest) -> User:
    """The middleware has already turned anonymous visitors away."""
    return cast(User, request.user)


def organisations_of(user: User, right: Right = Right.READ) -> QuerySet[Organisation]:
    return Organisation.objects.filter(memberships__user=user, memberships__role__in=right.value)


def may(user: User, right: Right, organisation_id: int) -> bool:
    return organisations_of(user, right).filter(pk=organisation_id).exists()


def administers(user: User) -> bool:
    return user.is_superuser or organisations_of(user, Right.MANAGE).exists()


def require(user: User, right: Right, organisation_id: int) -> None:
    membership = Membership.objects.filter(user=user, organisation=organisation_id).first()
    if membership is None:
        raise Http404
    if membership.role not in right.value:
        raise PermissionDenied
    if (noted := _NOTED.get()) is not None:
        noted.add((right, organisation_id))


@contextmanager
def noting_rights() -> Iterator[set[tuple[Right, int]]]:
    """Collects each right that `require` grants meanwhile, with its organisation."""
    token = _NOTED.set(noted := set[tuple[Right, int]]())
    try:
        yield noted
    finally:
        _NOTED.reset(token)


def get_organisation(user: User, pk: int, right: Right = Right.READ) -> Organisation:
    organisation = get_object_or_404(organisations_of(user), pk=pk)
    require(user, right, organisation.pk)
    return organisation
