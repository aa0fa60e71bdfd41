"""What every page of a project shows around its content."""

from typing import Any

from django.http import HttpRequest
from django.urls import reverse
from django.utils.translation import gettext_lazy as _

from riskweb.accounts.access import Right, may, signed_in
from riskweb.projects.models import Project

STEPS = {
    "settings": _("Settings"),
    "objects": _("Objects"),
    "hazards": _("Hazards"),
    "intensities": _("Intensities"),
    "measures": _("Measures"),
    "results": _("Results"),
    "map": _("Map"),
    "report": _("Report"),
}


def step_url(project: Project, step: str) -> str:
    return reverse(f"project-{step}", args=[project.pk])


def frame(request: HttpRequest, project: Project, step: str | None) -> dict[str, Any]:
    done = {
        "settings": True,
        "objects": project.siteobject_set.exists(),
        "hazards": project.hazard_set.exists()
        and not project.hazard_set.filter(scenarios=None).exists(),
        "intensities": project.intensity_set.filter(variant=None).exists(),
        "measures": project.measure_set.exists(),
    }
    steps = [
        {"name": name, "label": label, "url": step_url(project, name), "done": done.get(name)}
        for name, label in STEPS.items()
    ]
    following = steps[list(STEPS).index(step) + 1 :] if step else []
    return {
        "project": project,
        "step": step,
        "steps": steps,
        "next_step": following[0] if following else None,
        "latest_revision": project.submissions.select_related("report").last(),
        "may_edit": may(signed_in(request), Right.EDIT, project.organisation_id),
    }
