"""Changes to organisations and their members."""

import unicodedata
from typing import Any

from django.core.exceptions import PermissionDenied
from django.db import transaction
from django.db.models import Q, QuerySet
from django.http import Http404
from django.utils import timezone

from riskweb.accounts.models import (
    Invitation,
    Logo,
    Membership,
    MembershipChange,
    Organisation,
    Role,
    User,
)
from riskweb.accounts.permissions import Permission, require_permission
from riskweb.exchange.files.logos import read_logo
from simulations.validation.faults import Fault, InvalidInput


class LastAdministratorError(Exception):
    """The change would leave nobody who can manage the organisation."""


@transaction.atomic
def create_organisation(user: User, name: str) -> Organisation:
    """Creates an organisation with the user, who must be a superuser, as its administrator."""
    if not user.is_superuser:
        raise PermissionDenied
    organisation = Organisation.objects.create(name=name)
    organisation.memberships.create(user=user, role=Role.ADMINISTRATOR)
    return organisation


def rename(user: User, organisation: Organisation, name: str) -> None:
    require_permission(user, Permission.MANAGE, organisation.pk)
    if name_key(name) != name_key(organisation.name) and is_name_taken(organisation, name):
        raise InvalidInput([Fault("organisation_name_taken", ("name",))])
    Organisation.objects.filter(pk=organisation.pk).update(name=name)


def name_key(name: str) -> str:
    """The name without case, accents, spaces or punctuation, for comparing."""
    return "".join(filter(str.isalnum, unicodedata.normalize("NFKD", name).casefold()))


def is_name_taken(organisation: Organisation, name: str) -> bool:
    """Whether another organisation has a name like this one.

    Names must differ, since an office picks its agency by name and hands it a whole project.
    """
    others = Organisation.objects.exclude(pk=organisation.pk).values_list("name", flat=True)
    return name_key(name) in map(name_key, others)


def set_logo(user: User, organisation: Organisation, picture: bytes | None) -> None:
    """Stores the logo, or removes it for None. Reports already made keep the one that they have."""
    require_permission(user, Permission.MANAGE, organisation.pk)
    if picture is None:
        Logo.objects.filter(organisation=organisation).delete()
    else:
        Logo.objects.update_or_create(
            organisation=organisation, defaults={"png": read_logo(picture)}
        )


def invite(user: User, organisation: Organisation, invitee: str, role: str) -> str:
    """Creates an invitation, and returns the token for its link."""
    require_permission(user, Permission.MANAGE, organisation.pk)
    return Invitation.issue(organisation=organisation, issued_by=user, invitee=invitee, role=role)


def withdraw(user: User, invitation: Invitation) -> None:
    require_permission(user, Permission.MANAGE, invitation.organisation_id)
    invitation.use_up()


@transaction.atomic
def accept(user: User, invitation: Invitation) -> None:
    """Makes the user a member. One who is a member already gets the invitation's role instead."""
    organisation = _lock_organisation(invitation.organisation_id)
    if invitation.is_outdated_for(user):
        raise InvalidInput([Fault("invitation_outdated")])
    if not invitation.use_up():
        raise Http404
    membership, _is_new = organisation.memberships.get_or_create(
        user=user, defaults={"role": invitation.role}
    )
    _set_role(membership, invitation.role)


@transaction.atomic
def change_role(user: User, membership: Membership, role: str | None) -> None:
    """Sets a member's role, or removes the member for None. May raise `LastAdministratorError`."""
    organisation = _lock_organisation(membership.organisation_id)
    require_permission(user, Permission.MANAGE, organisation.pk)
    if present := organisation.memberships.filter(pk=membership.pk).first():
        _set_role(present, role)


def _lock_organisation(organisation_id: int) -> Organisation:
    """The organisation, locked so that two administrators cannot each remove the other."""
    return Organisation.objects.select_for_update().get(pk=organisation_id)


def _set_role(membership: Membership, role: str | None) -> None:
    user, organisation, former = membership.user, membership.organisation, membership.role
    if role == former:
        return
    row = organisation.memberships.filter(pk=membership.pk)
    if role is None:
        row.delete()
        _invitations_known_to(user, organisation).delete()
    else:
        row.update(role=role)
    MembershipChange.objects.update_or_create(
        user=user, organisation=organisation, defaults={"at": timezone.now()}
    )
    if former == Role.ADMINISTRATOR:
        # With an invitation of their own, they could let themselves back in.
        organisation.invitations.filter(issued_by=user).delete()
        if not organisation.memberships.filter(role=former, user__is_active=True).exists():
            raise LastAdministratorError


def _invitations_known_to(user: User, organisation: Organisation) -> QuerySet[Invitation]:
    """The invitations that the user has opened, or that name them."""
    names = filter(None, (user.username, user.get_full_name(), user.email))
    conditions: list[Any] = [("opened_by", user), *(("invitee__iexact", name) for name in names)]
    return organisation.invitations.filter(Q.create(conditions, Q.OR))
