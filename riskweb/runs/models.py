import json
from typing import Any, Self

from django.db import models, transaction
from django.db.models.functions import Coalesce
from django.utils import timezone
from django.utils.translation import gettext_lazy as _

from riskweb.accounts.models import Organisation, User
from riskweb.events.models import Happening, record
from riskweb.projects.models import Project
from simulations import site


class Snapshot(models.Model):
    """A project file, frozen. It is kept as text, so that the database cannot reword it."""

    project = models.ForeignKey(Project, models.CASCADE, related_name="snapshots")
    fingerprint = models.CharField(max_length=64)
    text = models.TextField()
    created_at = models.DateTimeField(auto_now_add=True)

    class Meta:
        constraints = [
            models.UniqueConstraint(fields=["project", "fingerprint"], name="one_snapshot")
        ]

    def __str__(self) -> str:
        return self.fingerprint[:12]

    def content(self) -> site.Project:
        return site.load_project(json.loads(self.text))


class Status(models.TextChoices):
    QUEUED = "queued", _("Waiting")
    RUNNING = "running", _("Running")
    DONE = "done", _("Finished")
    FAILED = "failed", _("Failed")
    CANCELLED = "cancelled", _("Cancelled")


class Failure(models.TextChoices):
    DEADLINE = "deadline", _("The run took longer than an hour. Make it smaller.")
    LOST = "lost", _("The worker stopped during this run three times. Make it smaller.")
    MEMORY = "memory", _("The computer ran out of memory. Make it smaller.")
    INTERNAL = "internal", _("The calculation failed. The server's log has the details.")


ACTIVE = (Status.QUEUED, Status.RUNNING)


OF_PROJECT = Coalesce(
    "project",
    "report__project",
    "report__submission__series",
    "prepared_import__project",
    "submissions__series",
    output_field=models.BigIntegerField(),
)
"""Only a Monte Carlo run and a sensitivity run hold their project themselves."""


class Runs(models.QuerySet["Run"]):
    def monte_carlo(self) -> Self:
        return self.filter(kind="monte_carlo")

    def discard(self) -> None:
        for run in self.values("pk", "organisation", of_project=OF_PROJECT):
            record(
                Happening.RUN_DELETED, run["organisation"], project=run["of_project"], run=run["pk"]
            )
        self.delete()

    @transaction.atomic
    def end(self, status: Status, **fields: Any) -> None:
        """For a query that finds one run, or none if somebody else has ended it."""
        run = self.values("pk", "organisation", "submissions", of_project=OF_PROJECT).first()
        if run and self.update(status=status, finished_at=timezone.now(), **fields):
            about = {
                "project": run["of_project"],
                "submission": run["submissions"],
                "run": run["pk"],
            }
            record(Happening.RUN_FINISHED, run["organisation"], status=status, **about)


class Run(models.Model):
    """This table is the truth about a run. A message to the broker only wakes a worker."""

    organisation = models.ForeignKey(Organisation, models.PROTECT, related_name="runs")
    # Both stay empty for work that has no site project behind it.
    project = models.ForeignKey(Project, models.CASCADE, null=True, related_name="runs")
    snapshot = models.ForeignKey(Snapshot, models.CASCADE, null=True, related_name="runs")
    created_by = models.ForeignKey(User, models.SET_NULL, null=True, related_name="+")
    kind = models.CharField(max_length=30, default="monte_carlo")
    """A key of `settings.RUN_KINDS`."""
    options = models.JSONField()

    status = models.CharField(max_length=12, choices=Status, default=Status.QUEUED, db_index=True)
    attempt = models.PositiveSmallIntegerField(default=0)
    """Rises with each claim, so that a worker given up for dead can no longer write."""
    progress = models.FloatField(default=0)
    failure = models.CharField(max_length=20, choices=Failure, blank=True)
    result_text = models.TextField(blank=True)

    created_at = models.DateTimeField(auto_now_add=True)
    heard_at = models.DateTimeField(auto_now_add=True)
    """When it was last sent to the broker, or last reported on by its worker."""
    finished_at = models.DateTimeField(null=True)

    objects = Runs.as_manager()

    class Meta:
        ordering = ["-pk"]

    def __str__(self) -> str:
        return f"Run {self.pk}"

    @property
    def is_active(self) -> bool:
        return self.status in ACTIVE

    def outcome(self) -> Any:
        """None unless it has finished."""
        return json.loads(self.result_text) if self.status == Status.DONE else None
