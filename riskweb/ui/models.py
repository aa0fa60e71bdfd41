"""The record of recently sent forms."""

from django.db import models


class SentForm(models.Model):
    """A form that has just been sent, with its answer for a second click."""

    digest = models.CharField(max_length=64, unique=True)
    """Of the form's key, its address and its content."""
    key_digest = models.CharField(max_length=64, db_index=True)
    sealed_answer = models.TextField(blank=True)
    """Empty while the first request is at work. Only the same request can open it."""
    created_at = models.DateTimeField(auto_now_add=True, db_index=True)

    def __str__(self) -> str:
        return self.digest
