"""The catalogue entries that organisations store."""

from django.db import models

from riskweb.accounts.models import Organisation, User


class OwnEntry(models.Model):
    """An organisation's entry. Under a shipped key, it holds only the values that differ."""

    organisation = models.ForeignKey(Organisation, models.CASCADE, related_name="catalogue_entries")
    table = models.CharField(max_length=30)
    key = models.CharField(max_length=200)
    details = models.JSONField()
    version = models.PositiveIntegerField(default=1)
    updated_at = models.DateTimeField(auto_now=True)
    updated_by = models.ForeignKey(User, models.SET_NULL, null=True, related_name="+")

    class Meta:
        constraints = [
            models.UniqueConstraint(
                fields=["organisation", "table", "key"], name="one_catalogue_entry"
            )
        ]

    def __str__(self) -> str:
        return f"{self.table}/{self.key}"
