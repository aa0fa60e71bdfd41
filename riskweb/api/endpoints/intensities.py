"""Endpoints that list intensities, and write objects and intensities in bulk."""

from datetime import datetime

from riskweb.accounts.permissions import Permission
from riskweb.api.endpoints.projects import PROJECT, lock_if_unchanged
from riskweb.api.pagination import Filter, ListSpec, changed_since
from riskweb.api.request import LARGE_BODY_MB, ApiRequest
from riskweb.api.routing import Router
from riskweb.api.schemas.common import ResponseSchema, derive_schema, page_schema
from riskweb.maps.services import confirm_intensities
from riskweb.projects.models import Intensity
from riskweb.projects.permissions import get_project
from riskweb.projects.services import bulk
from riskweb.projects.services.edit import editing
from simulations.validation.paths import JsonDict
from simulations.validation.schema import Id, Positive

route = Router(
    "Intensities and bulk writes",
    "An intensity has no number: it is named by its object, hazard, return period and variant, and "
    "written in bulk. Today, no intensity means not reached. In a variant, it means as today.",
)

StoredIntensity = derive_schema(
    "StoredIntensity", bulk.IntensityEntry, ResponseSchema, updated_at=(datetime, ...)
)


_KEY_COLUMNS = {
    "object": "site_object__key",
    "hazard": "scenario__hazard__key",
    "return_period": "scenario__return_period",
    "variant": "variant__key",
}
_RELATED_PREFIXES = ("", "site_object__", "scenario__", "scenario__hazard__", "variant__")
_INTENSITIES = ListSpec(
    {"updated_at": "updated_at", "object": _KEY_COLUMNS["object"]},
    **{
        name: Filter(
            Positive if name == "return_period" else Id, "Only those of this one.", [column]
        )
        for name, column in _KEY_COLUMNS.items()
    },
    today=Filter(
        bool, "True for today's alone, false for the variants' alone.", ["variant__isnull"]
    ),
    changed_since=changed_since(*(f"{path}updated_at" for path in _RELATED_PREFIXES)),
)


def _represent(row: JsonDict) -> JsonDict:
    names = {name: row[column] for name, column in _KEY_COLUMNS.items()}
    return names | row["details"] | {"updated_at": row["updated_at"]}


@route(
    "GET",
    f"{PROJECT}intensities/",
    "List intensities",
    returns=page_schema(StoredIntensity),
    query=_INTENSITIES.query,
)
def list_intensities(call: ApiRequest, project_id: int) -> JsonDict:
    rows = Intensity.objects.filter(project=get_project(call.user, project_id))
    return _INTENSITIES.page(
        call, rows.values("details", "updated_at", *_KEY_COLUMNS.values()), _represent
    )


@route(
    "POST",
    f"{PROJECT}bulk/",
    "Write or delete many objects and intensities",
    body=bulk.BulkWrite,
    example={
        "objects": [{"id": "b", "type": "garage", "occupants": 1, "presence": 0.02}],
        "intensities": [
            {"object": "b", "hazard": "cliff", "return_period": 100, "intensity": "high"}
        ],
    },
    body_limit_mb=LARGE_BODY_MB,
    takes_if_match=True,
)
def write_in_bulk(call: ApiRequest, project_id: int) -> bulk.BulkOutcome:
    """All or nothing, under the rules of single entries. If-Match takes the project's ETag."""
    project = get_project(call.user, project_id, Permission.EDIT)
    sent, faults = call.body()
    for key in ("objects", "intensities"):
        for entry in sent[key] if isinstance(sent.get(key), list) else ():
            # So that what a list gave can be sent back.
            for name in ("pk", "updated_at") if isinstance(entry, dict) else ():
                entry.pop(name, None)
    with lock_if_unchanged(call, project), editing(call.user, project) as edit:
        return bulk.write(edit, sent, faults)


@route(
    "POST",
    f"{PROJECT}intensities/confirmation/",
    "Confirm the intensities of moved objects",
    status=204,
    takes_if_match=True,
)
def confirm_moved_objects(call: ApiRequest, project_id: int) -> None:
    """Ends the warning about objects that were added or moved after the intensities were set.
    If-Match takes the project's ETag."""
    project = get_project(call.user, project_id, Permission.EDIT)
    with lock_if_unchanged(call, project):
        confirm_intensities(call.user, project)
