"""On a server, workers assess changed drafts, so that the overview finds them ready."""

import time
from datetime import timedelta

from django.conf import settings
from django.db import close_old_connections
from django.db.models import F, QuerySet
from django.utils import timezone

from riskweb import celery
from riskweb.overview.sites import refresh_digest
from riskweb.projects.models import SITE, Project
from simulations import __version__

_LEFT_ALONE_FOR = timedelta(seconds=20)
_SECONDS_AT_ONCE = 2


def _stale() -> QuerySet[Project]:
    """The drafts whose digest is out of date, and that nobody has just edited."""
    resting = Project.objects.filter(kind=SITE, updated_at__lt=timezone.now() - _LEFT_ALONE_FOR)
    fresh = Project.objects.filter(
        digest__edit_count=F("edit_count"), digest__engine_version=__version__
    )
    return resting.exclude(pk__in=fresh.values("pk"))


def wake_if_due() -> None:
    """Ask a worker to refresh the digests, if any is out of date."""
    if settings.REDIS_URL and _stale().exists():
        celery.notify_worker(refresh_digests.name)


@celery.app.task(name="riskweb.digests")
def refresh_digests() -> None:
    """Refresh digests for a few seconds, and ask to be called again if more are left."""
    close_old_connections()
    deadline = time.monotonic() + _SECONDS_AT_ONCE
    # In any order, so that two workers seldom meet and no project stands in the others' way.
    for project in _stale().order_by("?")[:200]:
        refresh_digest(project)
        if time.monotonic() > deadline:
            break
    wake_if_due()
