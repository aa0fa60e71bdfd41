"""What a container engine or a load balancer asks."""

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
    return frozenset(MigrationLoader(None).graph.nodes)


def is_migrated() -> bool:
    return known_migrations() <= MigrationRecorder(connection).applied_migrations().keys()


def _alive() -> HttpResponse:
    return JsonResponse({"status": "ok"})


def _ready() -> HttpResponse:
    """Pages work and runs are kept without queue or worker, so only the database decides."""
    found = dict.fromkeys(("database", "migrated", "room", "workers"), False)
    found |= {"queue": broker.is_reachable(), "room_for_uploads": free_space.uploads_have_room()}
    try:
        found |= {
            "migrated": is_migrated(),
            "database": True,
            "room": free_space.database_has_room(),
        }
        found["workers"] = found["migrated"] and has_worker()
    except Error as error:
        logger.warning("The database cannot be reached: %s", str(error).strip())
    if not (found["database"] and found["migrated"] and found["room"]):
        return JsonResponse({"status": "unavailable", **found}, status=503)
    return JsonResponse({"status": "ok" if all(found.values()) else "degraded", **found})


PROBES: dict[str, Callable[[], HttpResponse]] = {"/health": _alive, "/ready": _ready}


def probes(get_response: Handler) -> Handler:
    """Ahead of the checks on host name and TLS, since a probe comes by address and plain HTTP."""

    def middleware(request: HttpRequest) -> HttpResponse:
        if (probe := PROBES.get(request.path.removesuffix("/"))) is None:
            return get_response(request)
        response = probe()
        response["Cache-Control"] = "no-store"
        return response

    return middleware
