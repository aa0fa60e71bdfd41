"""The steps through a project or a study: their names, addresses, and which are done."""

from django.db import connection
from django.urls import reverse
from django.utils.translation import gettext_lazy as _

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
STUDY_STEPS = {
    "inputs": _("Inputs"),
    "variants": _("Variants"),
    "results": _("Results"),
    "report": _("Report"),
}
# Every page asks, and five queries built by the ORM took a third of a small page's time.
_STEPS_DONE = """SELECT
    EXISTS (SELECT 1 FROM projects_siteobject WHERE project_id = %(project)s),
    EXISTS (SELECT 1 FROM projects_hazard WHERE project_id = %(project)s) AND NOT EXISTS (
        SELECT 1 FROM projects_hazard AS hazard WHERE project_id = %(project)s
        AND NOT EXISTS (SELECT 1 FROM projects_scenario WHERE hazard_id = hazard.id)),
    EXISTS (SELECT 1 FROM projects_intensity WHERE project_id = %(project)s AND variant_id IS NULL),
    EXISTS (SELECT 1 FROM projects_measure WHERE project_id = %(project)s)"""


def step_url(project: Project, step: str) -> str:
    return reverse(f"{'study' if project.is_study else 'project'}-{step}", args=[project.pk])


def steps_done(project: Project) -> dict[str, bool]:
    if project.is_study:
        return {
            "inputs": bool(project.details["input_hash"]),
            "variants": project.details["variants"] > 0,
        }
    with connection.cursor() as cursor:
        cursor.execute(_STEPS_DONE, {"project": project.pk})
        found = zip(
            ("objects", "hazards", "intensities", "measures"), cursor.fetchone(), strict=True
        )
    return {"settings": True} | {step: bool(is_done) for step, is_done in found}
