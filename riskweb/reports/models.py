"""Reports, with their stored files and maps."""

import hashlib
import json
from typing import Any

from django.db import models
from django.utils.translation import gettext

from riskweb.accounts.models import Organisation, User
from riskweb.exchange.importers.merge_state import ScenarioKey
from riskweb.projects.models import SITE, Project, StoredFile
from riskweb.runs.fields import compress, decompress
from riskweb.runs.models import Run
from simulations import site
from simulations.corrections import corrections_since
from simulations.validation.stored import from_stored


class Report(models.Model):
    """A project at one moment, with its maps, its result and the files made from them."""

    organisation = models.ForeignKey(Organisation, models.PROTECT, related_name="reports")
    project = models.ForeignKey(Project, models.CASCADE, null=True, related_name="reports")
    """Empty once it is submitted: it then belongs to its submission, and outlives the project."""
    run = models.OneToOneField(Run, models.SET_NULL, null=True, related_name="report")
    created_by = models.ForeignKey(User, models.SET_NULL, null=True, related_name="+")
    created_at = models.DateTimeField(auto_now_add=True)

    name = models.CharField(max_length=200)
    kind = models.CharField(max_length=40, default=SITE)
    """Its project's."""
    revision = models.PositiveIntegerField()
    """The number on its cover, which it keeps if it is submitted."""
    based_on = models.BigIntegerField()
    """The project's `edit_count` just before it was read."""
    input_hash = models.CharField(max_length=64)
    options = models.JSONField()

    finished_at = models.DateTimeField(null=True)
    summary = models.JSONField(default=dict)
    """The headline figures, so that a list need not open the result."""

    class Meta:
        ordering = ["-pk"]

    def __str__(self) -> str:
        return f"Report {self.pk}"

    def store_file(self, kind: str, content: bytes) -> None:
        """Store a file with its checksum, unless one of this kind is stored already."""
        checksum = hashlib.sha256(content).hexdigest()
        self.files.get_or_create(
            kind=kind, defaults={"content": compress(content), "sha256": checksum}
        )

    def read(self, kind: str) -> bytes:
        """The content of the stored file of this kind."""
        return decompress(bytes(self.files.values_list("content", flat=True).get(kind=kind)))

    def document(self) -> dict[str, Any]:
        """The frozen project or study file."""
        return json.loads(self.read("input"))

    def project_data(self) -> site.Project:
        """The frozen input of a site project's report."""
        return from_stored(site.Project, self.document())

    def result(self) -> Any:
        """As it was stored: a site's `Result`, or a `StudyResult`."""
        return json.loads(self.read("result"))

    def corrections(self) -> list[str]:
        """What the engine has corrected since the report was made, in words."""
        version = self.summary.get("engine_version")
        return list(map(gettext, corrections_since(version, self.kind))) if version else []


class ReportFile(models.Model):
    """One file of a report, compressed. The checksum is of the plain content."""

    report = models.ForeignKey(Report, models.CASCADE, related_name="files")
    kind = models.CharField(max_length=10)
    """input, result, pdf or xlsx; and decision, once there is a record of one."""
    content = models.BinaryField()
    sha256 = models.CharField(max_length=64)

    class Meta:
        constraints = [models.UniqueConstraint(fields=["report", "kind"], name="one_report_file")]

    def __str__(self) -> str:
        return f"{self.kind} of {self.report}"


class ReportMap(models.Model):
    """An `IntensityMap` as it was, which also keeps the uploaded file from being discarded."""

    report = models.ForeignKey(Report, models.CASCADE, related_name="maps")
    variant = models.CharField(max_length=200, blank=True)
    hazard = models.CharField(max_length=200)
    return_period = models.FloatField()
    file = models.ForeignKey(StoredFile, models.PROTECT, related_name="report_maps")
    details = models.JSONField()

    class Meta:
        ordering = ["pk"]

    def __str__(self) -> str:
        return f"Map of {self.report}"

    @property
    def scope(self) -> ScenarioKey:
        return ScenarioKey(self.variant or None, self.hazard, self.return_period)
