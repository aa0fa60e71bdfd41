"""Users, organisations, memberships and one-time links."""

import hashlib
import secrets
from datetime import timedelta
from typing import Any, ClassVar, Self

from django.contrib.auth.models import AbstractUser
from django.db import models
from django.utils import timezone
from django.utils.translation import gettext_lazy as _

from riskweb.languages import LANGUAGES, NUMBERS


class User(AbstractUser):
    """An account. A superuser owns the installation, but sees only organisations they belong to."""

    language = models.CharField(_("Language"), max_length=2, blank=True, choices=LANGUAGES)
    numbers = models.CharField(_("Numbers"), max_length=20, blank=True, choices=NUMBERS)

    def __str__(self) -> str:
        return self.get_full_name() or self.username


class Organisation(models.Model):
    """An office or agency, whose members share its projects."""

    name = models.CharField(_("name"), max_length=200)

    class Meta:
        ordering = ["name", "pk"]

    def __str__(self) -> str:
        return self.name


class Logo(models.Model):
    """An organisation's logo, in its own table since nearly every page loads the organisation."""

    organisation = models.OneToOneField(Organisation, models.CASCADE, related_name="logo")
    png = models.BinaryField()

    def __str__(self) -> str:
        return f"Logo of {self.organisation}"

    @classmethod
    def of(cls, organisation_id: int) -> bytes | None:
        """The organisation's logo as a PNG, or None."""
        logo = cls.objects.filter(organisation=organisation_id).first()
        return bytes(logo.png) if logo else None


class Role(models.TextChoices):
    VIEWER = "viewer", _("Viewer")
    ENGINEER = "engineer", _("Engineer")
    REVIEWER = "reviewer", _("Reviewer")
    ADMINISTRATOR = "administrator", _("Administrator")


class Membership(models.Model):
    """A user's role in an organisation."""

    user = models.ForeignKey(User, models.CASCADE, related_name="memberships")
    organisation = models.ForeignKey(Organisation, models.CASCADE, related_name="memberships")
    role = models.CharField(_("role"), max_length=20, choices=Role)

    class Meta:
        constraints = [
            models.UniqueConstraint(fields=["user", "organisation"], name="one_membership")
        ]

    def __str__(self) -> str:
        return f"{self.user} in {self.organisation}"


class MembershipChange(models.Model):
    """When a user's role was last changed, or their membership ended. Older invitations lapse."""

    user = models.ForeignKey(User, models.CASCADE, related_name="+")
    organisation = models.ForeignKey(Organisation, models.CASCADE, related_name="+")
    at = models.DateTimeField()

    class Meta:
        constraints = [
            models.UniqueConstraint(fields=["user", "organisation"], name="one_membership_change")
        ]

    def __str__(self) -> str:
        return f"Change of {self.user} in {self.organisation}"


class OneTimeLink(models.Model):
    """A link that works once, until it expires.

    Only a hash of its token is stored, so that a copy of the database gives no access.
    """

    LIFETIME: ClassVar[timedelta]

    token_hash = models.CharField(max_length=64, unique=True)
    expires_at = models.DateTimeField()

    class Meta:
        abstract = True

    @classmethod
    def issue(cls, **fields: Any) -> str:
        """Creates a link and returns its token, which cannot be recovered later."""
        token = secrets.token_urlsafe(32)
        expiry = timezone.now() + cls.LIFETIME
        cls._default_manager.create(token_hash=hash_token(token), expires_at=expiry, **fields)
        return token

    @classmethod
    def unexpired(cls) -> models.QuerySet[Self]:
        return cls._default_manager.filter(expires_at__gt=timezone.now())

    @classmethod
    def find(cls, token: str) -> Self | None:
        return cls.unexpired().filter(token_hash=hash_token(token)).first()

    def use_up(self) -> bool:
        """Deletes the link. False if it has expired, or somebody else used it first."""
        return bool(self.unexpired().filter(pk=self.pk).delete()[0])


def hash_token(token: str) -> str:
    return hashlib.sha256(token.encode()).hexdigest()


class SignInLink(OneTimeLink):
    """A link that signs a user in on the computer that runs Riskweb."""

    LIFETIME = timedelta(hours=12)

    user = models.ForeignKey(User, models.CASCADE)

    def __str__(self) -> str:
        return f"Sign-in link of {self.user}"


class Invitation(OneTimeLink):
    """A link that makes whoever accepts it a member of an organisation."""

    LIFETIME = timedelta(days=7)

    organisation = models.ForeignKey(Organisation, models.CASCADE, related_name="invitations")
    issued_by = models.ForeignKey(User, models.CASCADE, related_name="+")
    invitee = models.CharField(_("for whom"), max_length=200)
    role = models.CharField(_("role"), max_length=20, choices=Role, default=Role.VIEWER)
    opened_by = models.ManyToManyField(User, related_name="+")
    """The users who know the link. It is deleted when one is removed, or they could come back."""

    def __str__(self) -> str:
        return self.invitee

    def is_outdated_for(self, user: User) -> bool:
        """Whether the user's membership has changed or ended since the invitation was made."""
        changes = MembershipChange.objects.filter(user=user, organisation=self.organisation_id)
        return changes.filter(at__gte=self.expires_at - self.LIFETIME).exists()


class ResetRequest(models.Model):
    """A user's latest request for a new password. A worker mails the link."""

    user = models.OneToOneField(User, models.CASCADE, related_name="+")
    asked_at = models.DateTimeField()
    is_mailed = models.BooleanField(default=False)
    """True once the mail is sent, or refused for good."""
    mail_due_at = models.DateTimeField(null=True)
    """When to try the mail again; empty until the first attempt."""

    def __str__(self) -> str:
        return f"Reset of {self.user}"
