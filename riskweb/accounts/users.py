"""Closing and reopening accounts."""

from django.contrib.auth import SESSION_KEY
from django.contrib.sessions.backends.db import SessionStore
from django.contrib.sessions.models import Session
from django.db import transaction
from django.utils import timezone

from riskweb.accounts.models import (
    Invitation,
    Membership,
    Organisation,
    ResetRequest,
    Role,
    SignInLink,
    User,
)
from simulations.validation.faults import Fault, InvalidInput, format_first_names


def organisations_administered_alone(user: User) -> list[Organisation]:
    """The organisations of which the user is the only active administrator."""
    administrators = Membership.objects.filter(role=Role.ADMINISTRATOR, user__is_active=True)
    others = administrators.exclude(user=user).values("organisation")
    alone = administrators.filter(user=user).exclude(organisation__in=others)
    return list(Organisation.objects.filter(pk__in=alone.values("organisation")))


def administrator_faults(user: User) -> list[Fault]:
    """A fault if closing the account would leave an organisation without an administrator."""
    names = [organisation.name for organisation in organisations_administered_alone(user)]
    params = {"name": str(user), "organisations": format_first_names(names)}
    return [Fault("only_administrator", (), params)] if names else []


@transaction.atomic
def deactivate(user: User, *, even_if_only_administrator: bool = False) -> None:
    """Closes an account. Raises `InvalidInput` for the last owner or an only administrator.

    Its sessions, tokens, invitations and links are deleted, so that reopening it does not revive
    them.
    """
    # The lock keeps two owners from each closing the other's account.
    owners = User.objects.select_for_update(no_key=True).filter(is_superuser=True, is_active=True)
    if list(owners.order_by("pk")) == [user]:
        raise InvalidInput([Fault("last_owner")])
    if not even_if_only_administrator and (faults := administrator_faults(user)):
        raise InvalidInput(faults)
    User.objects.filter(pk=user.pk).update(is_active=False)
    live = Session.objects.filter(expire_date__gt=timezone.now())
    keys = [s.pk for s in live.iterator() if s.get_decoded().get(SESSION_KEY) == str(user.pk)]
    Session.objects.filter(pk__in=keys).delete()
    user.tokens.all().delete()
    Invitation.objects.filter(issued_by=user).delete()
    SignInLink.objects.filter(user=user).delete()
    ResetRequest.objects.filter(user=user).delete()


def activate(user: User) -> None:
    User.objects.filter(pk=user.pk).update(is_active=True)


def delete_expired_sessions() -> None:
    SessionStore.clear_expired()
