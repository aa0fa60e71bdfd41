"""Tables to take away. With ?template they have only their header, in the user's language."""

from django.contrib import messages
from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import redirect

from riskweb.accounts.permissions import current_user, get_organisation
from riskweb.exchange.exporters.rows import TABLES
from riskweb.imports.downloads import CATALOGUE_SUFFIXES, catalogue_file, table_file
from riskweb.projects.permissions import get_project
from riskweb.projects.storage import serialize
from riskweb.ui.labels import fault_text
from simulations.validation.faults import InvalidInput


def project_table(request: HttpRequest, project_id: int, table: str, suffix: str) -> HttpResponse:
    """Download one table of a project."""
    project = get_project(current_user(request), project_id)
    if table not in TABLES:
        raise Http404
    try:
        return table_file(
            TABLES[table](serialize.load_from_db(project)),
            project.name,
            suffix,
            "template" in request.GET,
        )
    except InvalidInput as error:
        messages.error(request, fault_text(error.faults[0]))
        return redirect("project-results", project.pk)


def catalogue_table(request: HttpRequest, organisation_id: int, suffix: str) -> HttpResponse:
    organisation = get_organisation(current_user(request), organisation_id)
    if suffix not in CATALOGUE_SUFFIXES:
        raise Http404
    return catalogue_file(organisation, suffix, "template" in request.GET)
