"""Tables to take away. With ?template they have only their header, in the user's language."""

from dataclasses import replace

from django.contrib import messages
from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import redirect
from django.utils.translation import gettext as _

from riskweb.accounts.access import get_organisation, signed_in
from riskweb.accounts.models import Organisation
from riskweb.catalogue.entries import SCHEMAS
from riskweb.catalogue.lookup import Catalogue
from riskweb.catalogue.table import catalogue_rows
from riskweb.exchange.exports import TABLES
from riskweb.exchange.tables.vocabulary import template_header
from riskweb.exchange.writers import WRITERS, Rows
from riskweb.languages import present
from riskweb.projects import documents
from riskweb.projects.access import get_project
from riskweb.ui.downloads import download
from riskweb.ui.labels import fault_text
from simulations.faults import InvalidInput

CATALOGUE_SUFFIXES = ("csv", "xlsx")


def table_file(rows: Rows, name: str, suffix: str, as_template: bool = False) -> HttpResponse:
    if suffix not in WRITERS:
        raise Http404
    if as_template:
        header = [template_header(field, present()[0]) for field in rows.header]
        rows, name = replace(rows, header=header, rows=[], geometries=None), _("template")
    write, content_type = WRITERS[suffix]
    return download(write(rows), f"{name[:50]} {rows.name}", f".{suffix}", content_type)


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


def catalogue_file(
    organisation: Organisation, suffix: str, as_template: bool = False
) -> HttpResponse:
    catalogue = Catalogue(organisation.pk)
    entries = [entry for schema in SCHEMAS.values() for entry in catalogue.table(schema)]
    return table_file(catalogue_rows(entries), organisation.name, suffix, as_template)
