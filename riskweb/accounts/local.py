"""The person who starts Riskweb on their own computer."""

from django.utils.translation import gettext, gettext_noop

from riskweb.accounts.models import Organisation, SignInLink, User
from riskweb.accounts.services import create_organisation

_FIRST_NAME = gettext_noop("My organisation")


def owner() -> User | None:
    return User.objects.filter(is_superuser=True, is_active=True).order_by("pk").first()


def create_owner() -> tuple[User, Organisation]:
    """With no password: the printed link is the way in until they set one."""
    name = "owner"
    while User.objects.filter(username=name).exists():
        name += "_"
    user = User.objects.create_user(name, is_superuser=True)
    return user, create_organisation(user, _FIRST_NAME)


def translate_first_name(user: User) -> None:
    """The organisation is founded before any browser has told its owner's language."""
    untouched = Organisation.objects.filter(memberships__user=user, name=_FIRST_NAME)
    untouched.update(name=gettext(_FIRST_NAME))


def issue_link(user: User) -> str:
    SignInLink.objects.filter(user=user).delete()
    return SignInLink.issue(user=user)
