"""Runs, the snapshots of their input, their finished parts, and the workers that do them."""

import json
from typing import Any, Self

from django.conf import settings
from django.db import models, transaction
from django.db.models.functions import Coalesce, Now
from django.utils import timezone
from django.utils.translation import gettext_lazy as _

from riskweb.accounts.models import Organisation, User
from riskweb.events.models import EventType, record_event
from riskweb.projects.models import Project
from riskweb.runs.fields import PackedJsonText
from simulations import site
from simulations.validation.faults import Fault
from simulations.validation.stored import from_stored


class Snapshot(models.Model):
    """A project or study file, frozen as text, so that the database cannot reword it."""

    project = models.ForeignKey(Project, models.CASCADE, related_name="snapshots")
    fingerprint = models.CharField(max_length=64)
    calculation_hash = models.CharField(max_length=64, blank=True)
    """For a site project: the fingerprint of only those inputs that a run depends on."""
    text = PackedJsonText()
    created_at = models.DateTimeField(auto_now_add=True)

    class Meta:
        constraints = [
            models.UniqueConstraint(fields=["project", "fingerprint"], name="one_snapshot")
        ]

    def __str__(self) -> str:
        return self.fingerprint[:12]

    def project_data(self) -> site.Project:
        return from_stored(site.Project, json.loads(self.text))


class Status(models.TextChoices):
    QUEUED = "queued", _("Waiting")
    RUNNING = "running", _("Running")
    DONE = "done", _("Finished")
    FAILED = "failed", _("Failed")
    CANCELLED = "cancelled", _("Cancelled")


class Failure(models.TextChoices):
    """Why a run failed, with the message for the user."""

    DEADLINE = "deadline", _("The run took longer than an hour. Make it smaller.")
    LOST = (
        "lost",
        _("The worker stopped during this run three times. Start it again, or make it smaller."),
    )
    MEMORY = "memory", _("The computer ran out of memory. Make it smaller.")
    NO_ROOM = "no_room", _("The server's disk is full. Start it again once there is room.")
    TOO_LARGE = "too_large", _("The result is too large to store. Split the project.")
    REFUSED = "refused", _("The data cannot bear this calculation.")
    INTERNAL = "internal", _("The calculation failed. The server's log has the details.")


ACTIVE = (Status.QUEUED, Status.RUNNING)


PROJECT_ID = Coalesce(
    "project",
    "report__project",
    "report__submission__series",
    "prepared_import__project",
    "submissions__series",
    output_field=models.BigIntegerField(),
)
"""The id of a run's project, directly or through its report, import or submission."""


class RunQuerySet(models.QuerySet["Run"]):
    def monte_carlo(self) -> Self:
        return self.filter(kind="monte_carlo")

    def owned_by_attempt(self, run_id: int, attempt: int) -> Self:
        """The run, as long as this attempt still owns it. Writes by an owner go through this."""
        return self.filter(pk=run_id, attempt=attempt, status=Status.RUNNING)

    def discard(self) -> None:
        """Delete the runs, and record an event for each."""
        for run in self.values("pk", "organisation", of_project=PROJECT_ID):
            record_event(
                EventType.RUN_DELETED, run["organisation"], project=run["of_project"], run=run["pk"]
            )
        self.delete()

    @transaction.atomic
    def finish(self, status: Status, **fields: Any) -> bool:
        """End the one run that this query matches, delete its parts and record the event.

        Returns False if it matches none, as when another worker has ended the run.
        """
        run = self.values("pk", "organisation", "submissions", of_project=PROJECT_ID).first()
        if not (run and self.update(status=status, finished_at=timezone.now(), **fields)):
            return False
        Part.objects.filter(run=run["pk"]).delete()
        about = {"project": run["of_project"], "submission": run["submissions"], "run": run["pk"]}
        record_event(EventType.RUN_FINISHED, run["organisation"], status=status, **about)
        return True

    def requeue(self, **fields: Any) -> bool:
        """Queue the runs again, keeping their finished parts. Returns whether there were any."""
        return bool(self.update(status=Status.QUEUED, heard_at=timezone.now(), **fields))


class WorkerState(models.TextChoices):
    READY = "ready", _("Ready")
    CUT_OFF = "cut_off", _("Cannot reach the queue")
    STOPPING = "stopping", _("Stopping")


class WorkerQuerySet(models.QuerySet["Worker"]):
    def alive(self) -> Self:
        # By the database's clock, since those of the hosts may differ.
        return self.filter(seen_at__gt=Now() - settings.WORKER_TIMEOUT)

    def ready(self) -> Self:
        return self.alive().filter(state=WorkerState.READY)

    def slots(self) -> int:
        """How many runs these workers can do at once."""
        return self.aggregate(total=models.Sum("slots"))["total"] or 0


class Worker(models.Model):
    """One start of `riskweb worker` or `riskweb serve`, which keeps this row fresh."""

    id = models.UUIDField(primary_key=True)
    host = models.CharField(max_length=255)
    version = models.CharField(max_length=40)
    slots = models.PositiveIntegerField()
    busy = models.PositiveIntegerField()
    state = models.CharField(max_length=12, choices=WorkerState)
    started_at = models.DateTimeField(auto_now_add=True)
    seen_at = models.DateTimeField()

    objects = WorkerQuerySet.as_manager()

    class Meta:
        ordering = ["started_at"]

    def __str__(self) -> str:
        return self.host


class Run(models.Model):
    """One background job, with its state and its result.

    This table is the queue. A message to the broker only wakes a worker.
    """

    organisation = models.ForeignKey(Organisation, models.PROTECT, related_name="runs")
    # Both stay empty for work that has no site project behind it.
    project = models.ForeignKey(Project, models.CASCADE, null=True, related_name="runs")
    snapshot = models.ForeignKey(Snapshot, models.CASCADE, null=True, related_name="runs")
    created_by = models.ForeignKey(User, models.SET_NULL, null=True, related_name="+")
    kind = models.CharField(max_length=30, default="monte_carlo")
    """A key of `settings.RUN_KINDS`."""
    options = models.JSONField()

    status = models.CharField(max_length=12, choices=Status, default=Status.QUEUED, db_index=True)
    attempt = models.PositiveIntegerField(default=0)
    """Rises with each claim, so that a worker given up for dead can no longer write."""
    progress = models.FloatField(default=0)
    failure = models.CharField(max_length=20, choices=Failure, blank=True)
    result_text = PackedJsonText(blank=True)

    created_at = models.DateTimeField(auto_now_add=True)
    heard_at = models.DateTimeField(auto_now_add=True)
    """When it was last queued, or last reported on by its worker."""
    served_at = models.DateTimeField(null=True)
    """When a worker last claimed it or was preempted."""
    finished_at = models.DateTimeField(null=True)

    request_id = models.CharField(max_length=64, blank=True)
    worker = models.ForeignKey(
        Worker, models.DO_NOTHING, null=True, db_constraint=False, related_name="+"
    )
    process = models.BigIntegerField(null=True)
    """With `worker`, the process that owns it."""
    losses = models.PositiveSmallIntegerField(default=0)
    """How often its owner has died."""
    seconds_worked = models.FloatField(default=0)
    """The time spent by earlier owners that were preempted."""

    stage = models.CharField(max_length=100, blank=True)
    """The work that is open to helpers. Its parts are handed out by number."""
    part_count = models.PositiveIntegerField(default=0)
    next_part = models.PositiveIntegerField(default=0)
    helpers = models.PositiveIntegerField(default=0)
    """The number of helpers. A crash does not lower it, so a run cannot crash them without end."""

    objects = RunQuerySet.as_manager()

    class Meta:
        ordering = ["-pk"]
        indexes = [models.Index(fields=["created_by", "served_at"], name="turns_of_a_user")]

    def __str__(self) -> str:
        return f"Run {self.pk}"

    @property
    def is_active(self) -> bool:
        return self.status in ACTIVE

    def outcome(self) -> Any:
        """The parsed result, or None unless the run is done."""
        return json.loads(self.result_text) if self.status == Status.DONE else None

    def refusal(self) -> list[Fault]:
        """The faults for which the calculation refused its input, if it did."""
        is_refused = self.failure == Failure.REFUSED
        return list(map(Fault.from_dict, json.loads(self.result_text))) if is_refused else []


class Part(models.Model):
    """Some draws of a large run, kept until it ends."""

    # With a constraint, a part that arrives just then would keep its run from being deleted.
    run = models.ForeignKey(Run, models.CASCADE, db_constraint=False, related_name="parts")
    stage = models.CharField(max_length=100)
    number = models.PositiveIntegerField()
    arrays = models.BinaryField()

    class Meta:
        constraints = [models.UniqueConstraint(fields=["run", "stage", "number"], name="one_part")]

    def __str__(self) -> str:
        return f"Part {self.number} of run {self.run_id}"
