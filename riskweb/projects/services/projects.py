"""Creating, importing, duplicating and deleting whole projects, and saving their settings."""

from collections.abc import Sequence

from django.db import transaction
from django.db.models import ProtectedError
from django.utils.translation import gettext as _

from riskweb.accounts.models import User
from riskweb.accounts.permissions import Permission, require_permission
from riskweb.events.models import EventType
from riskweb.exceptions import InvalidState
from riskweb.projects.history.diff import change_as_list, changed_entries
from riskweb.projects.models import Hazard, Intensity, ObjectType, Project, SiteObject, Variant
from riskweb.projects.services.edit import Edit, editing
from riskweb.projects.services.references import new_reference_faults
from riskweb.projects.storage import serialize
from riskweb.projects.storage.bulk_insert import batches
from riskweb.projects.storage.intensity_maps import copy_maps, discard_unused_files
from simulations import site
from simulations.geo.crs import read_crs
from simulations.site.checks.project_rules import head_faults
from simulations.site.schema.project import FORMAT, VERSION, ProjectHead
from simulations.validation.faults import Fault, InvalidInput, escape_and_truncate, merge_faults
from simulations.validation.paths import JsonDict
from simulations.validation.schema import validate_partial

_NAME_LENGTH = 200
_CHANGES_A_LINE = 5000
_COUNTED = {
    "siteobject": "objects",
    "hazard": "hazards",
    "intensity": "intensities",
    "variant": "variants",
}


def create(
    user: User, organisation_id: int, head: JsonDict, prior_faults: Sequence[Fault] = ()
) -> Project:
    """Create an empty project from its head."""
    checked = _validate_head(head, [*prior_faults, *_crs_faults(head.get("crs"))])
    return import_project(user, organisation_id, site.Project.model_validate(checked))


@transaction.atomic
def import_project(
    user: User, organisation_id: int, project_data: site.Project, copy_of: str | None = None
) -> Project:
    """Store checked data as a new project. `copy_of` names its original in the history."""
    require_permission(user, Permission.EDIT, organisation_id)
    document = project_data.as_document()
    project = Project(organisation_id=organisation_id)
    counts = {part: len(document[key]) for part, key in _COUNTED.items() if document[key]}
    edit = Edit(user, project, {"with": counts, "copy_of": copy_of})
    edit.save_entry(project, document, name=project_data.name)
    serialize.insert_rows(project, document)
    edit.emit_event(EventType.PROJECT_CREATED)
    return project


def name_of_copy(project: Project) -> str:
    room = _NAME_LENGTH - len(_("%(name)s (copy)") % {"name": ""})
    return _("%(name)s (copy)") % {"name": project.name[:room]}


@transaction.atomic
def duplicate(user: User, project: Project) -> Project:
    project_data = serialize.load_from_db(project).model_copy(
        update={"name": name_of_copy(project)}
    )
    copy = import_project(user, project.organisation_id, project_data, project.name)
    copy_maps(project, copy)
    return copy


def save_settings(
    user: User, project: Project, head: JsonDict, version: int, prior_faults: Sequence[Fault] = ()
) -> None:
    """Validate and store the project's head. `version` is the one that the user saw."""
    with editing(user, project) as edit:
        edit.check_version(project, version)
        if head.get("crs") != project.details.get("crs"):
            prior_faults = [*prior_faults, *_crs_faults(head.get("crs"))]
        checked = _validate_head(head, prior_faults, project)
        edit.save_entry(project, checked, name=checked["name"])


def restore(edit: Edit, project_data: site.Project, number: int) -> None:
    """Replace all rows, and with them the maps, by those of a revision."""
    project, document = edit.project, project_data.as_document()
    changed = changed_entries(serialize.load_from_db(project).as_document(), document)
    for batch in list(batches(map(change_as_list, changed), _CHANGES_A_LINE)) or [[]]:
        edit.log_revision("restored", number, changes=batch)
    for model in (Intensity, Variant, Hazard, SiteObject, ObjectType):
        model.objects.filter(project=project).delete()
    project.name, project.details = project_data.name, Project.details_of(document)
    project.version += 1
    project.save()
    serialize.insert_rows(project, document)
    edit.emit_event(EventType.PROJECT_RESTORED)


def delete(user: User, project: Project) -> None:
    """Delete a project or study, and the files that only it used. One with revisions is refused."""
    with editing(user, project) as edit:
        edit.emit_event(project.project_type.deleted_event)
        try:
            project.delete()
        except ProtectedError:
            raise InvalidState([Fault("project_has_revisions")]) from None
        discard_unused_files(project.organisation_id)


def _crs_faults(crs: object) -> list[Fault]:
    if isinstance(crs, str) and not read_crs(crs.encode(errors="replace").decode()):
        return [Fault("crs_unknown", ("crs",), {"name": escape_and_truncate(crs)})]
    return []


def _validate_head(
    head: JsonDict, prior_faults: Sequence[Fault], project: Project | None = None
) -> JsonDict:
    entry, faults = validate_partial(
        ProjectHead, {"format": FORMAT, "version": VERSION, "settings": {}} | head
    )
    faults += head_faults(
        entry, project.variant_set.values_list("key", flat=True) if project else ()
    )
    if project:
        faults += new_reference_faults(project, entry)
    if faults := merge_faults(list(prior_faults), faults):
        raise InvalidInput(faults)
    return entry.head()
