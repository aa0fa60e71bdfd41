"""The status page. An administrator sees their organisations' runs, and an owner everybody's."""

from datetime import timedelta

from django.conf import settings
from django.core.exceptions import PermissionDenied
from django.db.models import Count, Min, Q
from django.http import HttpRequest, HttpResponse
from django.shortcuts import render
from django.utils import timezone
from django.utils.translation import gettext_lazy as _
from django.utils.translation import pgettext_lazy

from riskweb import __version__
from riskweb.accounts.permissions import (
    Permission,
    current_user,
    is_administrator,
    organisations_for,
)
from riskweb.reviews.models import Notice
from riskweb.runs import free_space
from riskweb.runs.models import ACTIVE, Run, Status, Worker
from riskweb.runs.worker import broker
from riskweb.runs.worker.heartbeat import has_worker

FAILURES_SHOWN_FOR = timedelta(days=7)
_MAX_LISTED = 50
KINDS = {
    "monte_carlo": _("Monte Carlo"),
    "sensitivity": _("Sensitivity"),
    "import": pgettext_lazy("a kind of run", "Import"),
    "report": _("Report"),
    "study": _("Study"),
    "study_report": _("Report of a study"),
    "effects": _("Effects of departures"),
    "recalculation": _("Recalculation"),
}


def status(request: HttpRequest) -> HttpResponse:
    user = current_user(request)
    if not is_administrator(user):
        raise PermissionDenied
    runs = Run.objects.select_related("organisation", "created_by").defer("result_text", "options")
    if not user.is_superuser:
        runs = runs.filter(organisation__in=organisations_for(user, Permission.MANAGE))
    failed = runs.filter(status=Status.FAILED, finished_at__gt=timezone.now() - FAILURES_SHOWN_FOR)
    under_way, is_queued = runs.filter(status__in=ACTIVE).order_by("pk"), Q(status=Status.QUEUED)
    context = {
        "version": __version__,
        "has_queue": broker.is_reachable(),
        "has_room": free_space.database_has_room() and free_space.uploads_have_room(),
        "has_worker": has_worker(),
        "workers": Worker.objects.all(),
        "alive": set(Worker.objects.alive()),
        "slots": Worker.objects.ready().slots(),
        "queue": Run.objects.filter(status__in=ACTIVE).aggregate(
            waiting=Count("pk", filter=is_queued),
            running=Count("pk", filter=~is_queued),
            since=Min("heard_at", filter=is_queued),
        ),
        "under_way": [(run, KINDS[run.kind]) for run in under_way[:_MAX_LISTED]],
        "failed": [(run, KINDS[run.kind]) for run in failed[:_MAX_LISTED]],
        "failed_count": failed.count(),
        "mail_held_up": settings.SENDS_MAIL
        and Notice.objects.filter(mail_due_at__isnull=False, mail_attempts__gt=0).count(),
    }
    return render(request, "operations/status.html", context)
