from django.db import models

from riskweb.projects.models import Project


class Digest(models.Model):
    """A draft's few figures, kept so that an overview need not assess every project again."""

    project = models.OneToOneField(Project, models.CASCADE, related_name="digest")
    edit_count = models.PositiveBigIntegerField()
    engine_version = models.CharField(max_length=40)
    figures = models.JSONField(null=True)
    """Empty while the project is unfinished."""

    def __str__(self) -> str:
        return f"Digest of {self.project}"
