"""Upload, preview, and then all or nothing."""

import io
import zipfile
from collections.abc import Sequence
from datetime import timedelta
from pathlib import PurePath

from django.core.files.uploadedfile import UploadedFile
from django.db import transaction
from django.shortcuts import get_object_or_404
from django.utils import timezone

from riskweb.accounts.models import User
from riskweb.accounts.permissions import Permission, require_permission
from riskweb.catalogue import services as catalogue_services
from riskweb.catalogue.entries import SCHEMAS
from riskweb.exceptions import EditConflict
from riskweb.exchange.files.input_file import MAX_FILE_BYTES, MAX_FILE_MB, InputFile
from riskweb.exchange.options import Options
from riskweb.imports.models import Import, ImportKind
from riskweb.languages import current_locale
from riskweb.projects.models import Project, StoredFile
from riskweb.projects.services import changeset
from riskweb.projects.services.edit import editing
from riskweb.projects.storage.intensity_maps import discard_unused_files, store_file
from riskweb.runs.models import Run
from riskweb.runs.services import lock, queue
from simulations.validation.faults import Fault, InvalidInput, escape_and_truncate

KEPT_FOR = timedelta(days=2)
Uploads = Sequence[UploadedFile]


def permission_for(kind: str) -> Permission:
    """The permission that an import of this kind needs."""
    return Permission.MANAGE if kind == ImportKind.CATALOGUE else Permission.EDIT


@transaction.atomic
def start(
    user: User,
    organisation_id: int,
    project: Project | None,
    kind: str,
    uploads: Uploads,
    options: Options,
    perimeter: Uploads = (),
) -> Import:
    """Store an upload and queue its preview. Abandoned uploads are deleted on the way."""
    require_permission(user, permission_for(kind), organisation_id)
    if not uploads:
        raise InvalidInput([Fault("file_not_chosen")])
    abandoned = Import.objects.filter(
        organisation=organisation_id, created_at__lt=timezone.now() - KEPT_FOR
    )
    for old in abandoned.defer("steps"):
        _remove(old)
    started = Import.objects.create(
        organisation_id=organisation_id,
        project=project,
        created_by=user,
        kind=kind,
        file=_store_uploads(organisation_id, uploads),
        perimeter=_store_uploads(organisation_id, perimeter) if perimeter else None,
    )
    preview(user, started, options)
    return started


@transaction.atomic
def preview(user: User, pending: Import, options: Options) -> None:
    """Queue a new preview with these options, in place of the last one."""
    require_permission(user, permission_for(pending.kind), pending.organisation_id)
    # Without its row, a worker that is still on the last preview stops.
    Run.objects.filter(prepared_import=pending).discard()
    # The catalogue's names are in the user's language, in the file and in the project.
    run = queue(user, pending.organisation_id, "import", {"language": current_locale()[0]})
    Import.objects.filter(pk=pending.pk).update(options=options.as_entry(), run=run, steps=None)


@transaction.atomic
def apply(user: User, pending: Import, run_seen: int | None) -> None:
    """Write what was previewed. Raises `EditConflict` if that preview no longer holds."""
    if pending.project_id:
        # The project first, as when it is deleted, or the two could deadlock.
        lock(pending.project_id)
    current = get_object_or_404(Import.objects.select_for_update(), pk=pending.pk)
    if current.steps is None or current.run_id != run_seen:
        raise EditConflict(0)
    steps = changeset.unpack(bytes(current.steps))
    if current.project is None:
        entries = [SCHEMAS[step["table"]].model_validate(step["entry"]) for step in steps]
        catalogue_services.load_entries(
            user, current.organisation_id, entries, current.based_on or 0
        )
    else:
        with editing(user, current.project) as edit:
            if edit.project.edit_count - 1 != current.based_on:
                raise EditConflict(0)
            changeset.apply(edit, steps, current.file_id)
    _remove(current)


@transaction.atomic
def discard(user: User, pending: Import) -> None:
    require_permission(user, permission_for(pending.kind), pending.organisation_id)
    _remove(pending)


def _remove(pending: Import) -> None:
    Run.objects.filter(prepared_import=pending).discard()
    Import.objects.filter(pk=pending.pk).delete()
    discard_unused_files(pending.organisation_id)


def _store_uploads(organisation_id: int, uploads: Uploads) -> StoredFile:
    return store_file(organisation_id, bundle_uploads(uploads))


def bundle_uploads(uploads: Uploads) -> InputFile:
    """The uploads as one file. A Shapefile's parts, or a raster and its .prj, are zipped."""
    if not uploads:
        raise InvalidInput([Fault("file_not_chosen")])
    if sum(upload.size or 0 for upload in uploads) > MAX_FILE_BYTES:
        raise InvalidInput([Fault("file_too_large", (), {"limit": MAX_FILE_MB})])
    name = (
        escape_and_truncate(PurePath(uploads[0].name or "").stem)
        + PurePath(escape_and_truncate(uploads[0].name or "")).suffix
    )
    if len(uploads) == 1:
        file = InputFile(name[:200], uploads[0].read())
        file.require_few_rows()
        return file
    if len({(upload.name or "").partition(".")[0] for upload in uploads}) > 1:
        raise InvalidInput([Fault("one_file_at_a_time")])
    packed = io.BytesIO()
    with zipfile.ZipFile(packed, "w") as archive:
        for upload in uploads:
            archive.writestr(upload.name or "file", upload.read())
    zipped = PurePath(name).stem[:190] + ".zip"
    return InputFile(zipped, packed.getvalue())
