"""Endpoints for a site project as a whole: its settings, file, copies and history."""

from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager
from datetime import datetime

from django.core.exceptions import PermissionDenied
from django.db import transaction
from pydantic import Field
from typing_extensions import TypedDict

from riskweb.accounts.permissions import Permission, organisations_for, require_permission
from riskweb.api.errors import ApiError, Where
from riskweb.api.pagination import Filter, ListSpec, changed_since
from riskweb.api.request import LARGE_BODY_MB, ApiRequest, merge_patch, unknown_key_faults
from riskweb.api.routing import Router
from riskweb.api.schemas.common import ResponseSchema, derive_schema, page_schema, patch_schema
from riskweb.projects.history import log
from riskweb.projects.history.diff import ChangedEntry, change_as_dict
from riskweb.projects.models import Change, Project
from riskweb.projects.permissions import get_project, projects_for
from riskweb.projects.services import projects
from riskweb.projects.storage import serialize
from riskweb.runs.services import lock
from riskweb.ui.query import RowId
from simulations import site
from simulations.site.schema.project import ProjectHead
from simulations.validation.faults import Fault
from simulations.validation.paths import JsonDict
from simulations.validation.schema import Id, Name, Schema, validate_partial

route = Router("Projects", "A project's own settings, and the project as one file.")

PROJECT = "projects/<int:project_id>/"
_FILE_KEYS = ("format", "version")
_READ_ONLY = ("id", "organisation", "edit_count", "updated_at")
_OWNER = "By default the only one in which you may edit, or the one that `riskweb token` named."
SETTINGS_EXAMPLE = {"value_of_life": 5_000_000, "interest_rate": 0.02}
FILE_EXAMPLE = {
    "format": "riskweb-project",
    "version": 1,
    "name": "Synthetic example",
    "currency": "CHF",
    "settings": SETTINGS_EXAMPLE,
    "object_types": [
        {
            "id": "shed",
            "shape": "point",
            "vulnerability": {"rockfall": {"low": 0.1, "medium": 0.5, "high": 1}},
        }
    ],
    "objects": [{"id": "a", "type": "shed", "value": 20_000}],
    "hazards": [
        {
            "id": "cliff",
            "process": "rockfall",
            "scenarios": [{"return_period": 30, "spatial_probability": 0.05}],
        }
    ],
    "intensities": [{"object": "a", "hazard": "cliff", "return_period": 30, "intensity": "high"}],
}


class Owner(Schema):
    organisation: RowId | None = Field(None, description=_OWNER)


class _Numbered(ResponseSchema):
    id: int
    organisation: int
    edit_count: int = Field(description="Rises with every change to the project or its entries.")
    updated_at: datetime


ProjectInput = derive_schema("ProjectInput", ProjectHead, without=_FILE_KEYS)
NewProject = derive_schema("NewProject", ProjectHead, Owner, without=_FILE_KEYS)
StoredProject = derive_schema("StoredProject", ProjectHead, _Numbered, without=_FILE_KEYS)


class HistoryLine(TypedDict):
    id: int
    at: datetime
    user: str | None
    door: str
    """browser or api."""
    remarks: list[str]
    changes: list[ChangedEntry]


def represent(project: Project) -> JsonDict:
    """The project as a `StoredProject`, from which its ETag is made."""
    head = {key: value for key, value in project.entry().items() if key not in _FILE_KEYS}
    return head | {
        "id": project.pk,
        "organisation": project.organisation_id,
        "edit_count": project.edit_count,
        "updated_at": project.updated_at,
    }


@contextmanager
def lock_if_unchanged(
    call: ApiRequest,
    project: Project,
    representation: Callable[[Project], Mapping[str, object]] = represent,
) -> Iterator[None]:
    """Hold the project's lock. Answers 412 if If-Match is not the ETag of its representation."""
    with transaction.atomic():
        lock(project.pk)
        project.refresh_from_db()
        call.require_unchanged(representation(project))
        yield


def choose_organisation(call: ApiRequest, requested: int | None, where: Where) -> int:
    """The id of the organisation that gets a new project.

    It is the requested one, or else the token's, or else the only one in which the user may edit.
    `where` is the part of the request that a fault points to.
    """
    place = ("organisation",)
    if requested is not None and not organisations_for(call.user).filter(pk=requested).exists():
        raise ApiError(404, "", [Fault("not_found", place)], where)
    possible = list(organisations_for(call.user, Permission.EDIT).values_list("pk", flat=True))
    if requested is None and not possible:
        raise PermissionDenied
    if requested is None and call.token.organisation_id in possible:
        requested = call.token.organisation_id
    if requested is None and len(possible) > 1:
        raise ApiError(400, "", [Fault("organisation_needed", place)], where)
    require_permission(call.user, Permission.EDIT, chosen := requested or possible[0])
    return chosen


_PROJECTS = ListSpec(
    {"id": "pk", "name": "name", "updated_at": "updated_at"},
    organisation=Filter(RowId, "Only this organisation's.", ["organisation"]),
    search=Filter(Name, "Part of the name.", ["name__icontains"]),
    changed_since=changed_since("updated_at"),
)
_CREATED: JsonDict = {
    "returns": StoredProject,
    "status": 201,
    "location": "projects/{id}/",
    "has_etag": True,
}


@route(
    "GET", "projects/", "List projects", returns=page_schema(StoredProject), query=_PROJECTS.query
)
def list_projects(call: ApiRequest) -> JsonDict:
    return _PROJECTS.page(call, projects_for(call.user), represent)


@route(
    "POST",
    "projects/",
    "Create an empty project",
    body=NewProject,
    example={"name": "Synthetic example", "currency": "CHF", "settings": SETTINGS_EXAMPLE},
    **_CREATED,
)
def create_project(call: ApiRequest) -> JsonDict:
    head, faults = call.body()
    given, owner_faults = validate_partial(Owner, {"organisation": head.pop("organisation", None)})
    if owner_faults:
        raise site.InvalidInput([*owner_faults, *validate_partial(ProjectInput, head)[1]])
    owner = choose_organisation(call, given.organisation, "pointer")
    return represent(projects.create(call.user, owner, head, faults))


@route(
    "POST",
    "projects/import/",
    "Create a project from a project file",
    body=site.Project,
    example=FILE_EXAMPLE,
    body_limit_mb=LARGE_BODY_MB,
    query=Owner,
    **_CREATED,
)
def import_project(call: ApiRequest) -> JsonDict:
    """Unfinished work is taken too. The assessment then names what is missing."""
    owner = choose_organisation(call, call.query.organisation, "parameter")
    document, faults = call.body()
    project_data = site.load_project(document, allow_gaps=True, found=faults)
    return represent(projects.import_project(call.user, owner, project_data))


@route("GET", PROJECT, "Read a project's settings", returns=StoredProject, has_etag=True)
def read_project(call: ApiRequest, project_id: int) -> JsonDict:
    """Its ETag changes with any of its entries, too."""
    return represent(get_project(call.user, project_id))


@route(
    "PATCH",
    PROJECT,
    "Change a project's settings",
    body=patch_schema(ProjectInput),
    example={"settings": {"interest_rate": 0.03}, "report": {"client": "A commune"}},
    returns=StoredProject,
    has_etag=True,
    takes_if_match=True,
)
def change_project(call: ApiRequest, project_id: int) -> JsonDict:
    """What is left out stays, and null removes a key."""
    project = get_project(call.user, project_id, Permission.EDIT)
    patch, faults = call.body()
    faults += unknown_key_faults(patch_schema(ProjectInput), patch)
    if patch.get("organisation", project.organisation_id) != project.organisation_id:
        faults.append(Fault("cannot_change", ("organisation",)))
    with lock_if_unchanged(call, project):
        head = merge_patch(project.entry(), {k: v for k, v in patch.items() if k not in _READ_ONLY})
        projects.save_settings(call.user, project, head, project.version, faults)
        return represent(project)


@route("DELETE", PROJECT, "Delete a project", status=204, takes_if_match=True)
def delete_project(call: ApiRequest, project_id: int) -> None:
    """Refused while one of its revisions is approved or under review."""
    project = get_project(call.user, project_id, Permission.EDIT)
    with lock_if_unchanged(call, project):
        projects.delete(call.user, project)


@route("GET", f"{PROJECT}export/", "Export the project file", returns=site.Project)
def export_project(call: ApiRequest, project_id: int) -> JsonDict:
    document = serialize.load_from_db(get_project(call.user, project_id)).as_document()
    # With the zeros, which a bulk write would otherwise fill from the catalogue.
    return document | {"objects": [{"occupants": 0.0} | entry for entry in document["objects"]]}


@route("POST", f"{PROJECT}copies/", "Duplicate a project", **_CREATED)
def duplicate_project(call: ApiRequest, project_id: int) -> JsonDict:
    return represent(
        projects.duplicate(call.user, get_project(call.user, project_id, Permission.EDIT))
    )


_HISTORY = ListSpec(
    {"id": "pk"},
    id=Filter(RowId, "Only this line, as an event names it.", ["pk"]),
    user=Filter(Id, "Only this user name's.", ["user__username"]),
    changed_since=changed_since("at"),
)


def _line(change: Change) -> HistoryLine:
    return {
        "id": change.pk,
        "at": change.at,
        "user": change.user.username if change.user else None,
        "door": change.door,
        "remarks": list(log.remarks(change)),
        "changes": list(map(change_as_dict, log.entry_changes(change))),
    }


@route(
    "GET",
    f"{PROJECT}history/",
    "List a project's changes",
    returns=page_schema(HistoryLine),
    query=_HISTORY.query,
)
def list_history(call: ApiRequest, project_id: int) -> JsonDict:
    return _HISTORY.page(
        call, get_project(call.user, project_id).changes.select_related("user"), _line
    )
