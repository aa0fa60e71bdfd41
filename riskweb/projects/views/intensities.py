"""The intensity grid, and the endpoint that it saves through."""

from typing import Annotated

from django.db import transaction
from django.http import Http404, HttpRequest, HttpResponse, JsonResponse
from django.shortcuts import get_object_or_404, render
from django.utils.translation import gettext as _
from django.views.decorators.cache import never_cache
from django.views.decorators.http import require_POST
from pydantic import Field, TypeAdapter, ValidationError

from riskweb.accounts.permissions import Permission, current_user
from riskweb.projects.models import Project
from riskweb.projects.permissions import get_project
from riskweb.projects.services.edit import editing
from riskweb.projects.services.intensity_grid import CellChange, IntensityGrid, is_condensed
from riskweb.projects.views.context import page_context
from riskweb.ui import labels
from riskweb.ui.query import whole_number
from simulations.validation.faults import Fault, InvalidInput
from simulations.validation.paths import JsonDict

MAX_CELLS_AT_ONCE = 200_000

_Pk = Annotated[int, Field(ge=0, lt=2**53)]
_Change = tuple[_Pk, _Pk, str, str] | tuple[_Pk, _Pk, str, str, JsonDict]
_CHANGES: TypeAdapter[list[_Change]] = TypeAdapter(
    Annotated[list[_Change], Field(max_length=MAX_CELLS_AT_ONCE)]
)


def _chosen_grid(request: HttpRequest, project: Project) -> IntensityGrid | None:
    untouched = project.hazard_set.exclude(scenarios=None).exclude(
        scenarios__intensities__isnull=False
    )
    is_opening = request.method == "GET" and not request.GET.get("variant")
    hazard, variant = (is_opening and untouched.first()) or project.hazard_set.first(), None
    if text := request.GET.get("hazard"):
        hazard = get_object_or_404(project.hazard_set, pk=whole_number(text))
    if text := request.GET.get("variant"):
        variant = get_object_or_404(project.variant_set, pk=whole_number(text))
    return IntensityGrid(hazard, variant) if hazard else None


@never_cache
def intensities(request: HttpRequest, project_id: int) -> HttpResponse:
    project = get_project(current_user(request), project_id)
    grid, context = _chosen_grid(request, project), page_context(request, project, "intensities")
    types = list(project.objecttype_set.exclude(siteobject=None))
    context |= {
        "grid": grid,
        "hazards": project.hazard_set.all(),
        "variants": project.variant_set.all(),
        "types": types,
        "classes": {name: label for name, label in labels.CLASSES.items() if name != "none"},
    }
    if grid and grid.scenarios and types:
        context["data"] = {
            "rows": grid.rows(),
            "scenarios": [
                {"pk": scenario.pk, "label": str(scenario)} for scenario in grid.scenarios
            ],
            "types": {row.pk: {"name": str(row), "shape": row.shape} for row in types},
            "classes": grid.text.class_names,
            "options": grid.text.option_names,
            "units": labels.EXTENT_UNITS,
            "isVariant": grid.variant is not None,
            "mayEdit": context["may_edit"],
            "maxCells": MAX_CELLS_AT_ONCE,
            "texts": _script_texts(),
        }
    return render(request, "projects/intensities.html", context)


def _script_texts() -> JsonDict:
    return {
        "saving": _("Saving…"),
        "saved": _("All changes are saved."),
        "unsaved": _("Not saved yet: {count}, of which {faulty} to mend."),
        "failed": _(
            "Not saved: the server did not accept the request. Your entries are still here. "
            "Check that you are signed in, then try again."
        ),
        "recalled": _("Not saved yet: {count} from your last visit to this page."),
        "more": _("and {count} more"),
        "rows": _("{shown} of {total} objects"),
        "milder": _("Milder than a more frequent scenario"),
        "milderCount": _(
            "Objects where a rarer scenario is milder than a more frequent one: {count}."
        ),
        "baseline": _("Baseline"),
        "notReached": _("not reached"),
        "inherited": _("as baseline"),
        "doesNotFit": _(
            "Nothing was pasted: the block of {rows} × {columns} cells does not fit from here."
        ),
        "unknownIds": _("Nothing was pasted: there is no object “{id}”, or it is listed twice."),
        "otherPeriods": _(
            "Nothing was pasted: the header names other return periods than the columns here."
        ),
        "notPasted": _("Nothing was pasted."),
        "tooMany": _("Nothing was changed: at most {count} cells can be saved at once."),
    }


@require_POST
def save_intensities(request: HttpRequest, project_id: int) -> HttpResponse:
    """Save the cells that the grid posts as JSON, and answer with its new rows or the faults."""
    user = current_user(request)
    project = get_project(user, project_id, Permission.EDIT)
    try:
        changes = [CellChange(*change) for change in _CHANGES.validate_json(request.body)]
    except ValidationError:
        return JsonResponse({"error": _("This is not a list of cells.")}, status=400)
    try:
        with editing(user, project) as edit:
            grid = _chosen_grid(request, project)
            if grid is None:
                raise Http404
            if request.GET.get("process", grid.hazard.process) != grid.hazard.process:
                cells = ((change.object_id, change.scenario_id) for change in changes)
                raise InvalidInput(Fault("grid_process_changed", cell) for cell in cells)
            before = grid.save(edit, changes)
            if not before:
                # Or previews and reports would count as out of date.
                transaction.set_rollback(True)
    except InvalidInput as error:
        faults = [
            {
                "cell": fault.place,
                "message": labels.fault_text(fault),
                "theirs": fault.params.get("text"),
            }
            for fault in error.faults
        ]
        # The request itself was fine, and an error status would fill the browser's console.
        return JsonResponse({"faults": faults})
    sent = [(change.object_id, change.scenario_id) for change in changes]
    return JsonResponse(
        {
            "rows": grid.rows({item for item, _scenario in sent}),
            "unchanged": [_key(cell) for cell in sent if cell not in before],
            "replaced": {
                _key(cell): previous for cell, previous in before.items() if is_condensed(previous)
            },
        }
    )


def _key(address: tuple[int, int]) -> str:
    return f"{address[0]},{address[1]}"
