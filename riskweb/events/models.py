"""The events of the feed that other systems follow, and their numbering."""

from typing import Any

from django.db import connection, models, transaction

from riskweb.accounts.models import Organisation

_FEED_LOCK = 0x7269736B


class EventType(models.TextChoices):
    RUN_FINISHED = "run.finished"
    RUN_DELETED = "run.deleted"
    SUBMITTED = "submission.submitted"
    DECIDED = "submission.decided"
    WITHDRAWN = "submission.withdrawn"
    COMMENTED = "submission.commented"
    PROJECT_CREATED = "project.created"
    PROJECT_RESTORED = "project.restored"
    PROJECT_DELETED = "project.deleted"
    STUDY_CREATED = "study.created"
    STUDY_DELETED = "study.deleted"
    REPORT_DELETED = "report.deleted"
    ENTRY_RENAMED = "entry.renamed"
    ENTRY_DELETED = "entry.deleted"


class Event(models.Model):
    """One thing that happened. It refers to things by id alone, since they may be gone."""

    position = models.BigIntegerField(null=True, unique=True)
    """Its place in the feed; empty until `number_events` has run."""
    type = models.CharField(max_length=30, choices=EventType)
    at = models.DateTimeField(auto_now_add=True)
    organisation = models.ForeignKey(Organisation, models.CASCADE, related_name="+")
    submission = models.BigIntegerField(null=True)
    """Whoever sees the submission sees the event, in place of the organisation's members."""
    about = models.JSONField()

    def __str__(self) -> str:
        return f"{self.type} at {self.at}"


def record_event(
    event_type: EventType, organisation_id: int, submission: int | None = None, **about: Any
) -> None:
    """Adds an event. Call it in the transaction of the change, so that both or neither are kept."""
    Event.objects.create(
        type=event_type, organisation_id=organisation_id, submission=submission, about=about
    )


def number_events() -> None:
    """Gives the new events their positions in the feed.

    Ids will not do: they are taken before a transaction ends, so a lower one can appear after a
    higher one, and a reader who goes on from the last id would miss it. Positions are given only to
    what has been committed, and by one caller at a time.
    """
    waiting = Event.objects.filter(position=None)
    if not waiting.exists():
        return
    with transaction.atomic():
        if connection.vendor == "postgresql":
            with connection.cursor() as cursor:
                cursor.execute("SELECT pg_advisory_xact_lock(%s)", [_FEED_LOCK])
        last = Event.objects.aggregate(last=models.Max("position"))["last"] or 0
        if first := waiting.aggregate(first=models.Min("pk"))["first"]:
            waiting.filter(pk__gte=first).update(position=models.F("pk") + (last + 1 - first))
