"""The person who starts Riskweb on their own computer."""

from django.utils.translation import gettext, gettext_noop

from riskweb.accounts.models import Organisation, SignInLink, User
from riskweb.accounts.services import create_organisation

_DEFAULT_ORGANISATION_NAME = gettext_noop("My organisation")


def owner() -> User | None:
    """The oldest active superuser, if there is one."""
    return User.objects.filter(is_superuser=True, is_active=True).order_by("pk").first()


def create_owner() -> tuple[User, Organisation]:
    """Creates a superuser with no password, who signs in by link, and their organisation."""
    name = "owner"
    while User.objects.filter(username=name).exists():
        name += "_"
    user = User.objects.create_user(name, is_superuser=True)
    return user, create_organisation(user, _DEFAULT_ORGANISATION_NAME)


def translate_organisation_name(user: User) -> None:
    """Translates the default organisation's name, which was set before the language was known."""
    untouched = Organisation.objects.filter(memberships__user=user, name=_DEFAULT_ORGANISATION_NAME)
    untouched.update(name=gettext(_DEFAULT_ORGANISATION_NAME))


def issue_link(user: User) -> str:
    """The token of a new sign-in link, which replaces the user's earlier ones."""
    SignInLink.objects.filter(user=user).delete()
    return SignInLink.issue(user=user)
