"""Which run a worker takes next, so that users get fair turns."""

from datetime import timedelta

from django.db.models import F, OuterRef, QuerySet, Subquery
from django.utils import timezone

from riskweb.runs.models import Run, Status, Worker

_CLAIMED_WITHIN = timedelta(seconds=0.5)
_HELPERS_THAT_MAY_DIE = 2


def queued_in_fair_order() -> QuerySet[Run]:
    """The queued runs, by the user who was served longest ago, and then by the run that was."""
    served = Run.objects.filter(created_by=OuterRef("created_by"), served_at__isnull=False)
    user_served_at = Subquery(served.order_by("-served_at").values("served_at")[:1])
    return Run.objects.filter(status=Status.QUEUED).order_by(
        user_served_at.asc(nulls_first=True), F("served_at").asc(nulls_first=True), "pk"
    )


def overdue() -> QuerySet[Run]:
    """The queued runs that an idle worker would have claimed by now."""
    return Run.objects.filter(status=Status.QUEUED, heard_at__lt=timezone.now() - _CLAIMED_WITHIN)


def needing_helpers() -> QuerySet[Run]:
    """The running runs with parts left to hand out, those with the fewest helpers first."""
    return Run.objects.filter(
        status=Status.RUNNING,
        # The last part would be done before a helper had read the project.
        next_part__lt=F("part_count") - 1,
        helpers__lt=Worker.objects.alive().slots() + _HELPERS_THAT_MAY_DIE,
    ).order_by("helpers", "pk")


def has_work() -> bool:
    """Whether an idle worker would find a run to claim or to help with."""
    return Run.objects.filter(status=Status.QUEUED).exists() or needing_helpers().exists()
