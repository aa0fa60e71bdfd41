"""Tables to take away. With ?template they have only their header, in the user's language."""

from django.contrib import messages
from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import redirect

from riskweb.accounts.access import get_organisation, signed_in
from riskweb.exchange.exports import TABLES
from riskweb.imports.downloads import CATALOGUE_SUFFIXES, catalogue_file, table_file
from riskweb.projects import documents
from riskweb.projects.access import get_project
from riskweb.ui.labels import fault_text
from simulations.faults import InvalidInput


def project_table(request: HttpRequest, project_id: int, table: str, suffix: str) -> HttpResponse:
    project = get_project(signed_in(request), project_id)
    if table not in TABLES:
        raise Http404
    try:
        return table_file(
            TABLES[table](documents.read(project)), project.name, suffix, "template" in request.GET
        )
    except InvalidInput as error:
        messages.error(request, fault_text(error.faults[0]))
        return redirect("project-results", project.pk)


def catalogue_table(request: HttpRequest, organisation_id: int, suffix: str) -> HttpResponse:
    organisation = get_organisation(signed_in(request), organisation_id)
    if suffix not in CATALOGUE_SUFFIXES:
        raise Http404
    return catalogue_file(organisation, suffix, "template" in request.GET)
