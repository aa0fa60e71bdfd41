"""Uploads that wait to be applied."""

from django.db import models

from riskweb.accounts.models import Organisation, User
from riskweb.projects.models import Project, StoredFile
from riskweb.runs.models import Run


class ImportKind(models.TextChoices):
    OBJECTS = "objects"
    INTENSITIES = "intensities"
    MAP = "map"
    CATALOGUE = "catalogue"


class Import(models.Model):
    """An upload on its way into a project or a catalogue. It is deleted once applied."""

    organisation = models.ForeignKey(Organisation, models.CASCADE, related_name="+")
    project = models.ForeignKey(Project, models.CASCADE, null=True, related_name="imports")
    created_by = models.ForeignKey(User, models.CASCADE, related_name="+")
    created_at = models.DateTimeField(auto_now_add=True)
    kind = models.CharField(max_length=20, choices=ImportKind)
    file = models.ForeignKey(StoredFile, models.PROTECT, related_name="imports")
    perimeter = models.ForeignKey(
        StoredFile, models.PROTECT, null=True, related_name="perimeter_imports"
    )
    options = models.JSONField(default=dict)
    run = models.OneToOneField(Run, models.SET_NULL, null=True, related_name="prepared_import")

    # What the latest run found. As text, since PostgreSQL's JSON refuses some characters.
    preview_text = models.TextField(default="{}")
    steps = models.BinaryField(null=True)
    """What applying would do; empty while there are faults."""
    based_on = models.BigIntegerField(null=True)
    """The project's `edit_count`, or the catalogue's `state`, that the steps were made for."""

    def __str__(self) -> str:
        return f"Import {self.pk}"
