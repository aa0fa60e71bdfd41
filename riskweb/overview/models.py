"""The stored figures of drafts, and how each site counts in a programme."""

import uuid
from typing import Any

from django.db import models
from django.dispatch import receiver

from riskweb.accounts.models import Organisation
from riskweb.projects.models import SITE, Project
from riskweb.reviews.signals import draft_copied


class Digest(models.Model):
    """A draft's few figures, kept so that an overview need not assess every project again."""

    project = models.OneToOneField(Project, models.CASCADE, related_name="digest")
    edit_count = models.PositiveBigIntegerField()
    engine_version = models.CharField(max_length=40)
    figures = models.JSONField(null=True)
    """Empty while the project is unfinished."""

    def __str__(self) -> str:
        return f"Digest of {self.project}"


class SiteMark(models.Model):
    """How a site counts in one organisation's programme. Without a mark, it counts by itself."""

    organisation = models.ForeignKey(Organisation, models.CASCADE, related_name="site_marks")
    series = models.BigIntegerField()
    """The project's id. An agency has only its revisions."""
    is_excluded = models.BooleanField(default=False)
    group = models.CharField(max_length=32, blank=True)
    """Shared by the sites that are alternatives to each other."""

    class Meta:
        constraints = [
            models.UniqueConstraint(fields=["organisation", "series"], name="one_site_mark")
        ]

    def __str__(self) -> str:
        return f"Mark of site {self.series}"

    @classmethod
    def ensure_group(cls, organisation_id: int, series: int) -> str:
        """The site's group of alternatives, which is created if it has none."""
        mark, _is_new = cls.objects.get_or_create(organisation_id=organisation_id, series=series)
        if not mark.group:
            mark.group = uuid.uuid4().hex
            mark.save()
        return mark.group


@receiver(draft_copied)
def _mark_as_alternative(original: Project, copy: Project, **_signal: Any) -> None:
    """Mark the copy of a draft, kept when a revision is restored, as being of the same place."""
    if original.kind == SITE:
        group = SiteMark.ensure_group(original.organisation_id, original.pk)
        SiteMark.objects.create(organisation_id=copy.organisation_id, series=copy.pk, group=group)
