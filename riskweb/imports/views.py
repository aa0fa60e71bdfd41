"""Uploading a file, and the page on which it is checked."""

import json
from urllib.parse import urlencode

from django.contrib import messages
from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.urls import reverse
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy

from riskweb.accounts.permissions import (
    Permission,
    current_user,
    get_organisation,
    require_permission,
)
from riskweb.exceptions import EditConflict
from riskweb.exchange.files.input_file import MAX_FILE_MB
from riskweb.exchange.issues import FileIssue
from riskweb.exchange.options import Options
from riskweb.exchange.parsing.captions import period_in_name
from riskweb.imports import services
from riskweb.imports.forms import OptionsForm
from riskweb.imports.labels import field_label
from riskweb.imports.models import Import, ImportKind
from riskweb.imports.preview_text import localise_preview
from riskweb.projects.models import Project
from riskweb.projects.navigation import step_url
from riskweb.projects.permissions import get_project
from riskweb.projects.views.context import page_context
from riskweb.runs.models import Run
from riskweb.runs.views import progress_response
from riskweb.ui.editing import post_data
from riskweb.ui.labels import fault_text
from riskweb.ui.query import whole_number
from riskweb.ui.value_text import quoted
from simulations.validation.faults import InvalidInput
from simulations.validation.paths import JsonDict

_FINISHED, _MAX_REMEMBERED = "finished_imports", 20
_TITLES = {
    ImportKind.OBJECTS: gettext_lazy("Import objects"),
    ImportKind.INTENSITIES: gettext_lazy("Import intensities"),
    ImportKind.MAP: gettext_lazy("Read intensities off a map"),
    ImportKind.CATALOGUE: gettext_lazy("Load a catalogue table"),
}


def _page_context(
    request: HttpRequest, organisation_id: int, project: Project | None, kind: str
) -> JsonDict:
    context: JsonDict = {
        "kind": kind,
        "title": _TITLES[ImportKind(kind)],
        "organisation_id": organisation_id,
    }
    if project is None:
        return context | {"back": reverse("catalogue", args=[organisation_id])}
    step = "objects" if kind == ImportKind.OBJECTS else "intensities"
    return page_context(request, project, step) | context | {"back": step_url(project, step)}


def upload_to_project(request: HttpRequest, project_id: int, kind: str) -> HttpResponse:
    project = get_project(current_user(request), project_id, Permission.EDIT)
    if kind not in ImportKind.values or kind == ImportKind.CATALOGUE:
        raise Http404
    return _upload(request, project.organisation_id, project, kind)


def upload_to_catalogue(request: HttpRequest, organisation_id: int) -> HttpResponse:
    organisation = get_organisation(current_user(request), organisation_id, Permission.MANAGE)
    return _upload(request, organisation.pk, None, ImportKind.CATALOGUE)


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
                current_user(request), organisation_id, project, kind, files, options, perimeter
            )
            return redirect("import", pending.pk)
        except InvalidInput as error:
            faults = error.faults
    context = _page_context(request, organisation_id, project, kind) | {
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
    years = period_in_name(file_name) if kind == ImportKind.MAP else None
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
    require_permission(
        current_user(request), services.permission_for(pending.kind), pending.organisation_id
    )
    return pending


def check(request: HttpRequest, pk: int) -> HttpResponse:
    """The page with an upload's preview, on which it is applied, read again or discarded."""
    back = request.session.get(_FINISHED, {}).get(str(pk))
    if back and not Import.objects.filter(pk=pk).exists():
        messages.info(request, _("This file has already been imported or discarded."))
        return redirect(back)
    user, pending = current_user(request), _pending(request, pk)
    context = _page_context(request, pending.organisation_id, pending.project, pending.kind)
    if "discard" in request.POST:
        services.discard(user, pending)
        _remember_finished(request, pending, context["back"])
        return redirect(context["back"])
    preview = json.loads(pending.preview_text)
    form = OptionsForm(post_data(request), pending, preview)
    if form.is_bound:
        try:
            return _apply_or_preview(request, pending, form.options(), context["back"])
        except InvalidInput as error:
            form.add_faults(error.faults)

    types = form.types()

    def findings(key: str) -> list[JsonDict]:
        issues = map(FileIssue.from_dict, preview.get(key, []))
        return [
            {"finding": f, "text": _text(f, types), "field": form.field_answering(f)}
            for f in issues
        ]

    run = pending.run
    context |= {
        "pending": pending,
        "file_name": Import.objects.values_list("file__name", flat=True).get(pk=pk),
        "run": run,
        "was_outdated": "changed" in request.GET,
        "form": form,
        "preview": localise_preview(preview, pending.project, types),
        "faults": findings("faults"),
        "notes": findings("notes"),
        "may_apply": Import.objects.filter(pk=pk, steps__isnull=False).exists(),
    }
    return render(request, "imports/check.html", context, status=400 if form.errors else 200)


def _remember_finished(request: HttpRequest, pending: Import, back: str) -> None:
    """Note where a finished upload led, so that Back works although the upload is gone."""
    finished = request.session.get(_FINISHED, {}) | {str(pending.pk): back}
    request.session[_FINISHED] = dict(list(finished.items())[-_MAX_REMEMBERED:])


def _text(issue: FileIssue, types: dict[str, str]) -> str:
    """The issue's message, with fields and types named as the form names them."""
    if issue.code == "type_unknown":
        issue = FileIssue.of(issue, params={**issue.params, "names": quoted([*types.values()], 20)})
    if field := issue.params.get("field"):
        issue = FileIssue.of(issue, params={**issue.params, "field": field_label(field)})
    return fault_text(issue)


def _apply_or_preview(
    request: HttpRequest, pending: Import, options: Options, back: str
) -> HttpResponse:
    """Apply the upload if these options were previewed, and else preview them."""
    user = current_user(request)
    as_previewed = OptionsForm(None, pending, json.loads(pending.preview_text)).as_shown()
    if {"apply", "another"} & request.POST.keys():
        try:
            if options != as_previewed:
                raise EditConflict(0)
            services.apply(user, pending, whole_number(request.POST.get("run")))
        except EditConflict:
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
    if project is None or pending.kind == ImportKind.OBJECTS:
        return back
    keys = {"hazard": options.hazard or "", "variant": options.variant or ""}
    if "another" in request.POST:
        return f"{reverse('import-new', args=[project.pk, pending.kind])}?{urlencode(keys)}"
    rows: JsonDict = {"hazard": project.hazard_set, "variant": project.variant_set}
    pks = {
        name: rows[name].filter(key=key).values_list("pk", flat=True).first() or ""
        for name, key in keys.items()
    }
    return f"{back}?{urlencode(pks)}"


def progress(request: HttpRequest, pk: int) -> HttpResponse:
    return progress_response(request, Run.objects.filter(prepared_import=_pending(request, pk)))
