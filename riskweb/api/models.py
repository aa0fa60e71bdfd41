"""API tokens, and the stored responses to requests with an idempotency key."""

from django.db import models
from django.utils import timezone

from riskweb.accounts.models import Organisation, User


class Token(models.Model):
    """An API token, with its user's permissions or only those to read. Only its hash is stored."""

    user = models.ForeignKey(User, models.CASCADE, related_name="tokens")
    name = models.CharField(max_length=200)
    token_hash = models.CharField(max_length=64, unique=True)
    start = models.CharField(max_length=8)
    """The secret's first characters, by which its user can recognise it."""
    may_write = models.BooleanField()
    organisation = models.ForeignKey(Organisation, models.SET_NULL, null=True, related_name="+")
    """Where new projects go if the request names none."""
    created_at = models.DateTimeField(auto_now_add=True)
    expires_at = models.DateTimeField(null=True)
    used_at = models.DateTimeField(null=True)

    class Meta:
        ordering = ["pk"]

    def __str__(self) -> str:
        return self.name

    @property
    def is_expired(self) -> bool:
        return self.expires_at is not None and self.expires_at <= timezone.now()


class Replay(models.Model):
    """The answer to a POST, kept for a retry under the same idempotency key."""

    user = models.ForeignKey(User, models.CASCADE, related_name="+")
    key = models.CharField(max_length=200)
    request_hash = models.CharField(max_length=64)
    answer_text = models.TextField(blank=True)
    created_at = models.DateTimeField(auto_now_add=True, db_index=True)

    class Meta:
        constraints = [models.UniqueConstraint(fields=["user", "key"], name="one_replay")]

    def __str__(self) -> str:
        return self.key
