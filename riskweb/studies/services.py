"""Every write to a study."""

import json
from collections.abc import Callable, Sequence
from itertools import islice

from django.db import transaction
from django.shortcuts import get_object_or_404

from riskweb.accounts.models import User
from riskweb.accounts.permissions import Permission, require_permission
from riskweb.events.models import EventType
from riskweb.exceptions import EditConflict
from riskweb.exchange.files.input_file import MAX_FILE_BYTES, MAX_FILE_MB
from riskweb.projects.models import Project
from riskweb.projects.services.edit import CHANGE_SOURCE, Edit, editing
from riskweb.projects.services.projects import name_of_copy
from riskweb.studies.diff import changed_values, describe_change
from riskweb.studies.labels import FieldLabels
from riskweb.studies.models import StudyFile
from simulations.studies.loading import load_partial_study
from simulations.validation.faults import Fault, InvalidInput
from simulations.validation.paths import JsonDict

LOGGED_AS = "study"
_MAX_LOGGED, _MAX_IN_A_CONFLICT = 300, 10


def load_document(study: Project) -> JsonDict:
    """The study's file as it is now, with any gaps."""
    return json.loads(get_object_or_404(StudyFile, project=study).text)


def _store(edit: Edit, document: JsonDict, prior_faults: Sequence[Fault]) -> None:
    """Validate and save the document. Raises `InvalidInput` for anything worse than a gap."""
    loaded, study = load_partial_study(document, prior_faults), edit.project
    study.name, study.kind = document["name"], document["kind"]
    study.details = {
        "input_hash": loaded.study and loaded.study.fingerprint(),
        "calculation_hash": loaded.study and loaded.study.fingerprint(of_calculation=True),
        "variants": len(loaded.document.get("variants", ())),
    }
    # Or its export could not be imported again.
    if len(text := json.dumps(loaded.document)) > MAX_FILE_BYTES:
        raise InvalidInput([Fault("study_too_large", (), {"limit": MAX_FILE_MB})])
    study.save()
    StudyFile.objects.update_or_create(project=study, defaults={"text": text})


def _log(edit: Edit, after: JsonDict) -> None:
    edit.project.changes.create(
        user=edit.user,
        model=LOGGED_AS,
        row_version=edit.project.version,
        after=after,
        door=CHANGE_SOURCE.get(),
        about=edit.about,
    )


@transaction.atomic
def create(
    user: User,
    organisation_id: int,
    document: JsonDict,
    prior_faults: Sequence[Fault] = (),
    **about: str,
) -> Project:
    """Store a document as a new study. `about` goes into its first line of the log."""
    require_permission(user, Permission.EDIT, organisation_id)
    edit = Edit(user, Project(organisation_id=organisation_id), about)
    _store(edit, document, prior_faults)
    _log(edit, {"changes": [], "is_new": True})
    edit.emit_event(EventType.STUDY_CREATED)
    return edit.project


def duplicate(user: User, project: Project) -> Project:
    document = load_document(project) | {"name": name_of_copy(project)}
    return create(user, project.organisation_id, document, copy_of=project.name)


def change(
    user: User,
    study: Project,
    edit_document: Callable[[JsonDict], JsonDict],
    version: int | None = None,
    prior_faults: Sequence[Fault] = (),
    **about: str,
) -> None:
    """Replace the study's document by what `edit_document` makes of it under the lock.

    Raises `EditConflict` if `version`, the one that the user saw, is given and out of date.
    """
    with editing(user, study) as edit:
        edit.about = about
        if version not in (None, study.version):
            raise _conflict(study, version or 0)
        before = load_document(study)
        if (after := edit_document(before)).get("kind") != study.kind:
            raise InvalidInput([Fault("kind_cannot_change", ("kind",))])
        study.version += 1
        _store(edit, after, prior_faults)
        if (stored := load_document(study)) != before:
            changes = list(islice(changed_values(before, stored), _MAX_LOGGED + 1))
            _log(edit, {"changes": changes[:_MAX_LOGGED], "is_cut": len(changes) > _MAX_LOGGED})
        else:
            # Or a report would seem out of date, and a colleague's form be refused, for nothing.
            transaction.set_rollback(True)
    study.refresh_from_db()


def _conflict(study: Project, seen: int) -> EditConflict:
    since = study.changes.filter(model=LOGGED_AS, row_version__gt=seen).select_related("user")
    labels, authors = (
        FieldLabels(load_document(study)),
        dict.fromkeys(str(line.user) for line in since if line.user),
    )
    changed = (
        describe_change(labels, change)
        for line in since
        for change in (line.after or {})["changes"]
    )
    texts = [
        change.line(", ".join(filter(None, (change.subject, change.field))))
        for change in islice(changed, _MAX_IN_A_CONFLICT)
    ]
    return EditConflict(study.version, ", ".join(authors), texts)
