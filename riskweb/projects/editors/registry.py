"""The kinds of entry that a project has. One set of views creates, edits and deletes them all."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

from django.db.models import QuerySet
from django.utils.translation import gettext_lazy as _

from riskweb.languages import StrOrPromise
from riskweb.projects import models
from riskweb.projects.editors.base import Editor
from riskweb.projects.editors.hazards import HazardEditor, ScenarioEditor
from riskweb.projects.editors.objects import ObjectEditor, ObjectTypeEditor
from riskweb.projects.editors.variants import MeasureEditor, ProtectionEditor, VariantEditor
from riskweb.projects.forms.base import RowForm
from riskweb.projects.forms.hazards import HazardForm, ScenarioForm
from riskweb.projects.forms.objects import ObjectForm, ObjectTypeForm
from riskweb.projects.forms.variants import MeasureForm, ProtectionForm, VariantForm
from riskweb.projects.services.references import count_references


@dataclass(frozen=True)
class EntryType:
    """What the shared views need to know about one type of entry."""

    model: type[models.ProjectEntryModel]
    editor: type[Editor[Any, Any]]
    form: type[RowForm[Any]]
    step: str
    """The page that lists it."""
    new_title: StrOrPromise
    parent: type[models.Hazard | models.Variant] | None = None
    then: str | None = None
    """The type of entry to add next, when one of this type has been created."""
    blank_in_copy: str = "id"
    """The key that a duplicate cannot share with its original."""
    copy_note: StrOrPromise = ""


ENTRY_TYPES = {
    "object-types": EntryType(
        models.ObjectType, ObjectTypeEditor, ObjectTypeForm, "objects", _("New object type")
    ),
    "objects": EntryType(
        models.SiteObject,
        ObjectEditor,
        ObjectForm,
        "objects",
        _("New object"),
        copy_note=_("Its intensities and protections are copied too, if the shape stays the same."),
    ),
    "hazards": EntryType(
        models.Hazard,
        HazardEditor,
        HazardForm,
        "hazards",
        _("New hazard"),
        then="scenarios",
        copy_note=_("Its scenarios and their intensities are copied too."),
    ),
    "scenarios": EntryType(
        models.Scenario,
        ScenarioEditor,
        ScenarioForm,
        "hazards",
        _("New scenario"),
        parent=models.Hazard,
        blank_in_copy="return_period",
        copy_note=_("Its intensities are copied too."),
    ),
    "variants": EntryType(
        models.Variant,
        VariantEditor,
        VariantForm,
        "measures",
        _("New variant"),
        then="measures",
        copy_note=_("Its measures, intensities and changes to objects are copied too."),
    ),
    "measures": EntryType(
        models.Measure,
        MeasureEditor,
        MeasureForm,
        "measures",
        _("New measure"),
        parent=models.Variant,
        blank_in_copy="",
    ),
    "protections": EntryType(
        models.Protection,
        ProtectionEditor,
        ProtectionForm,
        "measures",
        _("New change to objects"),
        parent=models.Variant,
        blank_in_copy="object",
    ),
}

_Rows = Callable[[Any], QuerySet[Any]]


def _through(model: Any, path: str) -> _Rows:
    return lambda row: model.objects.filter(**{path: row})


_INTENSITIES, _PROTECTIONS = _("Intensities"), _("Changes to objects in variants")
_DEPENDENTS: dict[type, list[tuple[StrOrPromise, _Rows]]] = {
    models.Project: [
        (_("Objects"), _through(models.SiteObject, "project")),
        (_("Hazards"), _through(models.Hazard, "project")),
        (_INTENSITIES, _through(models.Intensity, "project")),
        (_("Variants"), _through(models.Variant, "project")),
        (_("Monte Carlo runs"), lambda project: project.runs.monte_carlo()),
    ],
    models.ObjectType: [
        (_("Objects"), _through(models.SiteObject, "type")),
        (_INTENSITIES, _through(models.Intensity, "site_object__type")),
        (_PROTECTIONS, _through(models.Protection, "site_object__type")),
    ],
    models.SiteObject: [
        (_INTENSITIES, _through(models.Intensity, "site_object")),
        (_PROTECTIONS, _through(models.Protection, "site_object")),
    ],
    models.Hazard: [
        (_("Scenarios"), _through(models.Scenario, "hazard")),
        (_INTENSITIES, _through(models.Intensity, "scenario__hazard")),
    ],
    models.Scenario: [(_INTENSITIES, _through(models.Intensity, "scenario"))],
    models.Variant: [
        (_("Measures"), _through(models.Measure, "variant")),
        (_INTENSITIES, _through(models.Intensity, "variant")),
        (_PROTECTIONS, _through(models.Protection, "variant")),
    ],
}


def dependent_counts(row: models.EntryModel) -> list[tuple[StrOrPromise, int]]:
    """What else is deleted with the row, and how many of each."""
    counts = [(label, rows(row).count()) for label, rows in _DEPENDENTS.get(type(row), [])]
    if isinstance(row, models.KeyedEntryModel):
        counts.append((_("Uncertain inputs, occupancies and closures"), count_references(row)))
    return [(label, count) for label, count in counts if count]
