"""The /health and /ready probes, for a container engine or a load balancer."""

import logging
from collections.abc import Callable
from functools import cache

from django.db import Error, connection
from django.db.migrations.loader import MigrationLoader
from django.db.migrations.recorder import MigrationRecorder
from django.http import HttpRequest, HttpResponse, JsonResponse

from riskweb.runs import free_space
from riskweb.runs.worker import broker
from riskweb.runs.worker.heartbeat import has_worker
from riskweb.ui.middleware import Handler

logger = logging.getLogger(__name__)


@cache
def known_migrations() -> frozenset[tuple[str, str]]:
    """The app and name of every migration that this release has."""
    return frozenset(MigrationLoader(None).graph.nodes)


def is_migrated() -> bool:
    return known_migrations() <= MigrationRecorder(connection).applied_migrations().keys()


def _alive() -> HttpResponse:
    return JsonResponse({"status": "ok"})


def _ready() -> HttpResponse:
    """The state of each service, with 503 only if the database is unusable.

    Without a queue or a worker, pages still work and runs wait.
    """
    checks = dict.fromkeys(("database", "migrated", "room", "workers"), False)
    checks |= {"queue": broker.is_reachable(), "room_for_uploads": free_space.uploads_have_room()}
    try:
        checks |= {
            "migrated": is_migrated(),
            "database": True,
            "room": free_space.database_has_room(),
        }
        checks["workers"] = checks["migrated"] and has_worker()
    except Error as error:
        logger.warning("The database cannot be reached: %s", str(error).strip())
    if not (checks["database"] and checks["migrated"] and checks["room"]):
        return JsonResponse({"status": "unavailable", **checks}, status=503)
    return JsonResponse({"status": "ok" if all(checks.values()) else "degraded", **checks})


PROBES: dict[str, Callable[[], HttpResponse]] = {"/health": _alive, "/ready": _ready}


def probes(get_response: Handler) -> Handler:
    """Middleware that answers the probes.

    It comes before the checks on host name and TLS, since a probe uses an IP address and plain
    HTTP.
    """

    def middleware(request: HttpRequest) -> HttpResponse:
        if (probe := PROBES.get(request.path.removesuffix("/"))) is None:
            return get_response(request)
        response = probe()
        response["Cache-Control"] = "no-store"
        return response

    return middleware
