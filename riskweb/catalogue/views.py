"""The pages that show and edit an organisation's catalogue."""

from functools import partial
from typing import Any

from django.contrib import messages
from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.urls import reverse
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy

from riskweb.accounts.permissions import (
    Permission,
    current_user,
    get_organisation,
    has_permission,
    organisations_for,
)
from riskweb.catalogue import services
from riskweb.catalogue.default_sources import sourced_values
from riskweb.catalogue.entries import (
    SCHEMAS,
    Entry,
    MeasureTypeEntry,
    ObjectTypeEntry,
    SpatialEntry,
)
from riskweb.catalogue.forms import FORMS
from riskweb.catalogue.lookup import Catalogue, shipped_entry
from riskweb.formatting import significant
from riskweb.ui import labels
from riskweb.ui.editing import delete_page, edit_page, post_data, submitted_version
from simulations.validation.faults import Fault
from simulations.validation.paths import JsonDict

_NEW_TITLES = {
    ObjectTypeEntry.table: gettext_lazy("New object type"),
    SpatialEntry.table: gettext_lazy("New spatial probability"),
    MeasureTypeEntry.table: gettext_lazy("New measure type"),
}


def first_catalogue(request: HttpRequest) -> HttpResponse:
    """Redirect to the catalogue of the user's first organisation."""
    organisation = organisations_for(current_user(request)).first()
    return redirect("catalogue", organisation.pk) if organisation else redirect("organisations")


def catalogue(request: HttpRequest, organisation_id: int) -> HttpResponse:
    user = current_user(request)
    organisation = get_organisation(user, organisation_id)
    entries = Catalogue(organisation.pk)
    sources: dict[str, int] = {}

    def row_context(entry: Entry) -> dict[str, Any]:
        """One entry for the template, with each source as the number of its footnote."""
        defaults = entry.defaults.as_entry()
        for _place, value in sourced_values(defaults):
            value["source"] = sources.setdefault(value["source"], len(sources) + 1)
        tables = [defaults.get(name, {}) for name in labels.TABLES]
        processes = [p for p in labels.PROCESSES if any(p in table for table in tables)]
        return {
            "entry": entry,
            "label": _label(entry),
            "defaults": defaults,
            "processes": processes,
            "tables": [[table.get(process) for process in processes] for table in tables],
            "own": entries.own.get((entry.table, entry.key)),
            "shipped": shipped_entry(entry.table, entry.key) is not None,
        }

    spatial = sorted(entries.table(SpatialEntry), key=lambda e: (e.process, e.return_period))
    context = {
        "organisation": organisation,
        "organisations": organisations_for(user),
        "manages": has_permission(user, Permission.MANAGE, organisation.pk),
        "object_types": [row_context(entry) for entry in entries.table(ObjectTypeEntry)],
        "spatial_probabilities": [row_context(entry) for entry in spatial],
        "measure_types": [row_context(entry) for entry in entries.table(MeasureTypeEntry)],
        "sources": sources,
    }
    return render(request, "catalogue/catalogue.html", context)


def edit(request: HttpRequest, organisation_id: int, table: str) -> HttpResponse:
    """With ?key= an entry is edited, with ?copy= duplicated, and with neither created."""
    user = current_user(request)
    organisation = get_organisation(user, organisation_id, Permission.MANAGE)
    entries, key = Catalogue(organisation.pk), request.GET.get("key") or None
    if table not in SCHEMAS:
        raise Http404
    start = key or request.GET.get("copy")
    entry = _find(entries, table, start) if start else None
    form = FORMS[table](post_data(request), entry.as_entry() if entry else {}, is_new=key is None)
    back = reverse("catalogue", args=[organisation.pk])

    def save(data: JsonDict, faults: list[Fault]) -> HttpResponse:
        version = submitted_version(request)
        services.save_entry(
            user, organisation.pk, table, data, key=key, version=version, prior_faults=faults
        )
        messages.success(request, _("The catalogue was saved. Projects keep their own copies."))
        return redirect(back)

    row = entries.own.get((table, key or ""))
    title = _label(entry) if entry and key else _NEW_TITLES[table]
    context = {"title": title, "back": back, "back_label": _("Catalogue")}
    return edit_page(request, form, save, context, version=row.version if row else 0)


def delete(request: HttpRequest, organisation_id: int, table: str) -> HttpResponse:
    user = current_user(request)
    organisation = get_organisation(user, organisation_id, Permission.MANAGE)
    entries, key = Catalogue(organisation.pk), request.GET.get("key", "")
    if (row := entries.own.get((table, key))) is None:
        raise Http404
    back = reverse("catalogue", args=[organisation.pk])
    context = {"name": _label(_find(entries, table, key)), "back": back, "version": row.version}
    context["note"] = (
        _("Only your organisation's own values are deleted. The shipped ones come back.")
        if shipped_entry(table, key)
        else _("Projects that use it keep their own copy.")
    )
    return delete_page(
        request, partial(services.delete_entry, user, organisation.pk, table, key), context
    )


def _find(entries: Catalogue, table: str, key: str) -> Entry:
    if entry := entries.find(table, key):
        return entry
    raise Http404


def _label(entry: Entry) -> str:
    if isinstance(entry, SpatialEntry):
        return _("%(process)s, %(years)s years") % {
            "process": labels.PROCESSES[entry.process],
            "years": significant(entry.return_period),
        }
    return entry.name or entry.id
