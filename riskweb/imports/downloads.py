"""Tables as files, for the pages and the API."""

from dataclasses import replace

from django.http import Http404, HttpResponse
from django.utils.translation import gettext as _

from riskweb.accounts.models import Organisation
from riskweb.catalogue.entries import SCHEMAS
from riskweb.catalogue.lookup import Catalogue
from riskweb.catalogue.table import catalogue_rows
from riskweb.exchange.exporters.writers import WRITERS, ExportTable
from riskweb.exchange.tables.vocabulary import template_header
from riskweb.languages import current_locale
from riskweb.ui.downloads import download

CATALOGUE_SUFFIXES = ("csv", "xlsx")


def table_file(
    rows: ExportTable, name: str, suffix: str, as_template: bool = False
) -> HttpResponse:
    """The rows as a download, in the format of `suffix`. A template has only the header."""
    if suffix not in WRITERS:
        raise Http404
    if as_template:
        header = [template_header(field, current_locale()[0]) for field in rows.header]
        rows, name = replace(rows, header=header, rows=[], geometries=None), _("template")
    write, content_type = WRITERS[suffix]
    return download(write(rows), f"{name[:50]} {rows.name}", f".{suffix}", content_type)


def catalogue_file(
    organisation: Organisation, suffix: str, as_template: bool = False
) -> HttpResponse:
    catalogue = Catalogue(organisation.pk)
    entries = [entry for schema in SCHEMAS.values() for entry in catalogue.table(schema)]
    return table_file(catalogue_rows(entries), organisation.name, suffix, as_template)
