"""Endpoints that upload a file, preview what it changes, and apply it."""

import json
from datetime import datetime
from typing import Annotated, Literal, cast

from django.shortcuts import get_object_or_404
from pydantic import Field
from typing_extensions import TypedDict

from riskweb.accounts.permissions import Permission, get_organisation, require_permission
from riskweb.api.endpoints import runs
from riskweb.api.endpoints.projects import PROJECT
from riskweb.api.request import LARGE_BODY_MB, ApiRequest
from riskweb.api.routing import Router
from riskweb.api.schemas.common import File, documented_as
from riskweb.api.schemas.uploads import UploadColumn
from riskweb.exceptions import EditConflict, InvalidState
from riskweb.exchange.options import Options
from riskweb.imports import services
from riskweb.imports.models import Import, ImportKind
from riskweb.imports.preview import VOCABULARIES
from riskweb.imports.preview_text import neutral_changes
from riskweb.projects.models import Project
from riskweb.projects.permissions import get_project
from riskweb.ui.query import RowId
from simulations.validation.faults import Fault
from simulations.validation.paths import JsonDict
from simulations.validation.schema import Schema, validate_or_raise

route = Router(
    "Uploads",
    "Tables, layers and intensity maps. Upload one and poll its run, read the preview, answer what "
    "it asks with options, and apply it. Nothing changes before that.",
)

UPLOAD = "uploads/<int:upload_id>/"
_FILE_PARTS = ("file", "perimeter")


class CatalogueUpload(Schema):
    file: File = Field(description="Repeat the part for each loose file of a Shapefile.")
    options: str | None = Field(None, description="`Options`, as JSON text.")


class ProjectUpload(CatalogueUpload):
    kind: Literal["objects", "intensities", "map"] = Field(
        description=" ".join(
            f"The fields of {kind}: {', '.join(VOCABULARIES[kind].fields)}."
            for kind in (ImportKind.OBJECTS, ImportKind.INTENSITIES, ImportKind.MAP)
        )
        + " A column such as T30 holds the intensity at that return period. Common English, "
        "French, German and Italian headers are known too."
    )
    perimeter: File | None = Field(None, description="Polygons of the area that a map covers.")


class Applying(Schema):
    run: RowId = Field(description="That of the preview which you have read.")


class UploadFinding(TypedDict):
    code: str
    message: str
    option: str
    """The option, or the part perimeter, that would settle it."""
    sheet: str
    row: int | None
    column: str
    item: str | None


class PreviewedEntry(TypedDict):
    id: str
    is_new: bool
    lines: list[str]
    """What changes, for people to read."""


class PreviewedCell(TypedDict):
    id: str
    """The object's."""
    hazard: str
    return_period: float
    variant: str | None
    before: str
    """For people to read, as in the pages' grid."""
    after: str


class Upload(TypedDict):
    id: int
    kind: Annotated[str, documented_as(Literal["objects", "intensities", "map", "catalogue"])]
    project: int | None
    run: int | None
    options: Annotated[JsonDict, documented_as(Options)]
    created_at: datetime
    is_ready: bool
    """Whether it can be applied."""
    faults: list[UploadFinding]
    warnings: list[UploadFinding]
    columns: list[UploadColumn]
    added: int
    """Objects, or entries of the catalogue."""
    changed: int
    intensities: dict[str, int]
    """How many are added, changed and removed."""
    entries: list[PreviewedEntry]
    """The first 200 changes to entries."""
    cells: list[PreviewedCell]
    """The first 200 changes to intensities."""


def _start(call: ApiRequest, organisation_id: int, project: Project | None) -> runs.Run:
    """Store the upload, and return the run that previews it. No project means the catalogue."""
    files = {name: call.uploads(name) for name in _FILE_PARTS}
    form, options = call.form(ProjectUpload if project else CatalogueUpload, Options)
    kind = getattr(form, "kind", ImportKind.CATALOGUE)
    started = services.start(
        call.user, organisation_id, project, kind, files["file"], options, files["perimeter"]
    )
    return runs.represent_by_id(
        call, Import.objects.values_list("run", flat=True).get(pk=started.pk)
    )


_UPLOADING: JsonDict = runs.STARTED | {"is_upload": True, "body_limit_mb": LARGE_BODY_MB}


@route(
    "POST",
    f"{PROJECT}uploads/",
    "Upload objects, intensities or a map",
    body=ProjectUpload,
    **_UPLOADING,
)
def upload_to_project(call: ApiRequest, project_id: int) -> runs.Run:
    """CSV, XLSX, ODS, GeoPackage, Shapefile, GeoJSON, GeoTIFF or ASCII grid. A file
    may depart from the catalogue without a reason; results and reports then say so."""
    project = get_project(call.user, project_id, Permission.EDIT)
    return _start(call, project.organisation_id, project)


@route(
    "POST",
    "organisations/<int:organisation_id>/uploads/",
    "Upload a catalogue table",
    body=CatalogueUpload,
    **_UPLOADING,
)
def upload_to_catalogue(call: ApiRequest, organisation_id: int) -> runs.Run:
    return _start(call, get_organisation(call.user, organisation_id, Permission.MANAGE).pk, None)


def _get_upload(call: ApiRequest, upload_id: int) -> Import:
    pending = get_object_or_404(Import.objects.defer("steps"), pk=upload_id)
    require_permission(call.user, services.permission_for(pending.kind), pending.organisation_id)
    return pending


@route("GET", UPLOAD, "Read an upload's preview")
def read_upload(call: ApiRequest, upload_id: int) -> Upload:
    """It is empty until the run is done. An upload that is not applied is kept for two days."""
    pending = _get_upload(call, upload_id)
    is_done = pending.run and pending.run.status == "done"
    rows = Import.objects.filter(pk=upload_id)
    # Read after the run's state, or an earlier preview could pass for the finished one.
    preview = json.loads(rows.values_list("preview_text", flat=True).get()) if is_done else {}

    def findings(key: str) -> list[UploadFinding]:
        keys, stored = UploadFinding.__annotations__, preview.get(key, ())
        return [cast(UploadFinding, {name: issue[name] for name in keys}) for issue in stored]

    changes = neutral_changes(preview)

    return {
        "id": pending.pk,
        "kind": pending.kind,
        "project": pending.project_id,
        "run": pending.run_id,
        "options": pending.options,
        "created_at": pending.created_at,
        "is_ready": bool(is_done) and rows.exclude(steps=None).exists(),
        "faults": findings("faults"),
        "warnings": findings("notes"),
        "columns": preview.get("columns", []),
        "entries": changes["entries"],
        "cells": changes["cells"],
        "added": preview.get("added", 0),
        "changed": preview.get("changed", 0),
        "intensities": preview.get("cell_counts", {}),
    }


@route(
    "PUT",
    f"{UPLOAD}options/",
    "Preview an upload again, with other options",
    body=Options,
    example={"columns": {"value": "Wert"}, "fixed": {"type": "house"}},
    **runs.STARTED,
)
def set_upload_options(call: ApiRequest, upload_id: int) -> runs.Run:
    pending = _get_upload(call, upload_id)
    services.preview(call.user, pending, validate_or_raise(Options, *call.body()))
    return runs.represent_by_id(call, _get_upload(call, upload_id).run_id)


@route("POST", f"{UPLOAD}apply/", "Apply an upload", body=Applying, example={"run": 1}, status=204)
def apply_upload(call: ApiRequest, upload_id: int) -> None:
    """All or nothing. 409 if the preview has faults, or the project has changed since."""
    pending = _get_upload(call, upload_id)
    try:
        services.apply(call.user, pending, validate_or_raise(Applying, *call.body()).run)
    except EditConflict:
        has_steps = Import.objects.filter(pk=upload_id, steps__isnull=False).exists()
        raise InvalidState(
            [Fault("preview_outdated" if has_steps else "preview_not_ready")]
        ) from None


@route("DELETE", UPLOAD, "Discard an upload", status=204)
def discard_upload(call: ApiRequest, upload_id: int) -> None:
    services.discard(call.user, _get_upload(call, upload_id))
