"""Uploading a file, and the page on which it is checked."""

import json
from urllib.parse import urlencode

from django.contrib import messages
from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.urls import reverse
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy

from riskweb.accounts.permissions import Right, get_organisation, require, signed_in
from riskweb.exceptions import Conflict
from riskweb.exchange.files.input_file import MAX_FILE_MB
from riskweb.exchange.issues import Finding
from riskweb.exchange.options import Options
from riskweb.exchange.parsing.captions import period_named
from riskweb.imports import services
from riskweb.imports.forms import OptionsForm
from riskweb.imports.labels import field_label
from riskweb.imports.models import Import, Kind
from riskweb.imports.preview_text import worded
from riskweb.projects.models import Project
from riskweb.projects.navigation import step_url
from riskweb.projects.permissions import get_project
from riskweb.projects.views.context import frame
from riskweb.runs.models import Run
from riskweb.runs.views import progress_answer
from riskweb.ui.editing import posted
from riskweb.ui.labels import fault_text
from riskweb.ui.query import whole_number
from riskweb.ui.value_text import quoted
from simulations.validation.faults import InvalidInput
from simulations.validation.paths import Json

_FINISHED, _MOST_REMEMBERED = "finished_imports", 20
_TITLES = {
    Kind.OBJECTS: gettext_lazy("Import objects"),
    Kind.INTENSITIES: gettext_lazy("Import intensities"),
    Kind.MAP: gettext_lazy("Read intensities off a map"),
    Kind.CATALOGUE: gettext_lazy("Load a catalogue table"),
}


def _frame(request: HttpRequest, organisation_id: int, project: Project | None, kind: str) -> Json:
    context: Json = {"kind": kind, "title": _TITLES[Kind(kind)], "organisation_id": organisation_id}
    if project is None:
        return context | {"back": reverse("catalogue", args=[organisation_id])}
    step = "objects" if kind == Kind.OBJECTS else "intensities"
    return frame(request, project, step) | context | {"back": step_url(project, step)}


def upload_to_project(request: HttpRequest, project_id: int, kind: str) -> HttpResponse:
    project = get_project(signed_in(request), project_id, Right.EDIT)
    if kind not in Kind.values or kind == Kind.CATALOGUE:
        raise Http404
    return _upload(request, project.organisation_id, project, kind)


def upload_to_catalogue(request: HttpRequest, organisation_id: int) -> HttpResponse:
    organisation = get_organisation(signed_in(request), organisation_id, Right.MANAGE)
    return _upload(request, organisation.pk, None, Kind.CATALOGUE)


def _upload(
    request: HttpRequest, organisation_id: int, project: Project | None, kind: str
) -> HttpResponse:
    faults = []
    if request.method == "POST":
        files, perimeter = (request.FILES.getlist(name) for name in ("file", "perimeter"))
        options = (
            _first_options(request, project, kind, str(files[0].name) if files else "")
            if project
            else Options()
        )
        try:
            pending = services.start(
                signed_in(request), organisation_id, project, kind, files, options, perimeter
            )
            return redirect("import", pending.pk)
        except InvalidInput as error:
            faults = error.faults
    context = _frame(request, organisation_id, project, kind) | {
        "faults": faults,
        "limit": MAX_FILE_MB,
    }
    return render(request, "imports/upload.html", context, status=400 if faults else 200)


def _first_options(request: HttpRequest, project: Project, kind: str, file_name: str) -> Options:
    """The grid that the user came from, and a return period that a raster's name gives away."""
    keys = {name: request.GET.get(name, "").replace("\0", "") for name in ("hazard", "variant")}
    hazard = project.hazard_set.filter(key=keys["hazard"]).first()
    variant = project.variant_set.filter(key=keys["variant"]).first()
    scenarios = hazard.scenarios.all() if hazard else project.scenario_set.all()
    years = period_named(file_name) if kind == Kind.MAP else None
    return Options(
        hazard=hazard.key if hazard else None,
        variant=variant.key if variant else None,
        return_period=years
        if years in {scenario.return_period for scenario in scenarios}
        else None,
    )


def _pending(request: HttpRequest, pk: int) -> Import:
    rows = Import.objects.select_related("project", "run").defer("steps")
    pending = get_object_or_404(rows, pk=pk)
    require(signed_in(request), services.right_for(pending.kind), pending.organisation_id)
    return pending


def check(request: HttpRequest, pk: int) -> HttpResponse:
    back = request.session.get(_FINISHED, {}).get(str(pk))
    if back and not Import.objects.filter(pk=pk).exists():
        messages.info(request, _("This file has already been imported or discarded."))
        return redirect(back)
    user, pending = signed_in(request), _pending(request, pk)
    context = _frame(request, pending.organisation_id, pending.project, pending.kind)
    if "discard" in request.POST:
        services.discard(user, pending)
        _remember_finished(request, pending, context["back"])
        return redirect(context["back"])
    preview = json.loads(pending.preview_text)
    form = OptionsForm(posted(request), pending, preview)
    if form.is_bound:
        try:
            return _act(request, pending, form.options(), context["back"])
        except InvalidInput as error:
            form.show_faults(error.faults)

    types = form.types()

    def findings(key: str) -> list[Json]:
        found = map(Finding.from_dict, preview.get(key, []))
        return [
            {"finding": f, "text": _text(f, types), "field": form.field_answering(f)} for f in found
        ]

    run = pending.run
    context |= {
        "pending": pending,
        "file_name": Import.objects.values_list("file__name", flat=True).get(pk=pk),
        "run": run,
        "was_outdated": "changed" in request.GET,
        "form": form,
        "preview": worded(preview, pending.project, types),
        "faults": findings("faults"),
        "notes": findings("notes"),
        "may_apply": Import.objects.filter(pk=pk, steps__isnull=False).exists(),
    }
    return render(request, "imports/check.html", context, status=400 if form.errors else 200)


def _remember_finished(request: HttpRequest, pending: Import, back: str) -> None:
    """So that Back leads somewhere, though the upload is gone."""
    finished = request.session.get(_FINISHED, {}) | {str(pending.pk): back}
    request.session[_FINISHED] = dict(list(finished.items())[-_MOST_REMEMBERED:])


def _text(found: Finding, types: dict[str, str]) -> str:
    """With fields and types called as the form calls them."""
    if found.code == "type_unknown":
        found = Finding.of(found, params={**found.params, "names": quoted([*types.values()], 20)})
    if field := found.params.get("field"):
        found = Finding.of(found, params={**found.params, "field": field_label(field)})
    return fault_text(found)


def _act(request: HttpRequest, pending: Import, options: Options, back: str) -> HttpResponse:
    """Only what has been previewed is applied; anything else gets a new preview."""
    user = signed_in(request)
    as_previewed = OptionsForm(None, pending, json.loads(pending.preview_text)).as_shown()
    if {"apply", "another"} & request.POST.keys():
        try:
            if options != as_previewed:
                raise Conflict(0)
            services.apply(user, pending, whole_number(request.POST.get("run")))
        except Conflict:
            # In the address, since a message would not outlast the wait for the new preview.
            services.preview(user, pending, options)
            return redirect(f"{reverse('import', args=[pending.pk])}?changed")
        else:
            messages.success(request, _("The file was imported."))
            _remember_finished(request, pending, back)
            return redirect(_after_applying(request, pending, options, back))
    services.preview(user, pending, options)
    return redirect("import", pending.pk)


def _after_applying(request: HttpRequest, pending: Import, options: Options, back: str) -> str:
    project = pending.project
    if project is None or pending.kind == Kind.OBJECTS:
        return back
    keys = {"hazard": options.hazard or "", "variant": options.variant or ""}
    if "another" in request.POST:
        return f"{reverse('import-new', args=[project.pk, pending.kind])}?{urlencode(keys)}"
    rows: Json = {"hazard": project.hazard_set, "variant": project.variant_set}
    pks = {
        name: rows[name].filter(key=key).values_list("pk", flat=True).first() or ""
        for name, key in keys.items()
    }
    return f"{back}?{urlencode(pks)}"


def progress(request: HttpRequest, pk: int) -> HttpResponse:
    return progress_answer(request, Run.objects.filter(prepared_import=_pending(request, pk)))
