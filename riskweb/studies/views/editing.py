"""A study's inputs and its variants."""

from functools import partial
from itertools import count

from django.contrib import messages
from django.http import Http404, HttpRequest, HttpResponse, QueryDict
from django.shortcuts import redirect, render
from django.utils.text import slugify
from django.utils.translation import gettext as _

from riskweb.accounts.permissions import Permission, current_user
from riskweb.exceptions import InvalidState
from riskweb.projects.models import Project
from riskweb.projects.navigation import step_url
from riskweb.projects.permissions import get_study
from riskweb.projects.views.context import open_for_form, page_context
from riskweb.studies import runs, services
from riskweb.studies.forms import StudyForm
from riskweb.studies.labels import FieldLabels
from riskweb.studies.page_contexts import inputs_context
from riskweb.studies.tables import tables_in
from riskweb.ui.editing import delete_page, edit_page, post_data, submitted_version
from riskweb.ui.labels import fault_text
from simulations.studies.loading import study_faults
from simulations.validation.faults import Fault, InvalidInput
from simulations.validation.paths import JsonDict, value_at, with_value


def calculate(request: HttpRequest, study: Project) -> HttpResponse:
    """Start a run and go to the results, or go to the gaps that prevent it."""
    try:
        runs.start(current_user(request), study)
    except InvalidState:
        return redirect(f"{step_url(study, 'inputs')}?gaps")
    except InvalidInput as error:
        messages.error(request, fault_text(error.faults[0]))
    return redirect(step_url(study, "results"))


def inputs(request: HttpRequest, study_id: int) -> HttpResponse:
    """The form of a study's inputs. The button's `then` says what follows saving."""
    study = open_for_form(request, study_id, get_study)
    labels = FieldLabels(document := services.load_document(study))
    shows_gaps = "gaps" in request.GET and request.method == "GET"
    data = QueryDict() if shows_gaps else post_data(request)
    form = StudyForm(data, labels)
    if shows_gaps:
        form.add_faults(study_faults(document))

    def save(edited: JsonDict, faults: list[Fault]) -> HttpResponse:
        action, _colon, key = request.POST.get("then", "").partition(":")
        if action == "clear" and (table := tables_in(edited).get(key)):
            edited = with_value(edited, place := table.place, None)
            if value_at(edited, place[:-1]) == {}:
                edited = with_value(edited, place[:-1], None)
        services.change(
            current_user(request), study, lambda _old: edited, submitted_version(request), faults
        )
        if action == "calculate":
            return calculate(request, study)
        if action == "upload" and key in tables_in(edited):
            return redirect("study-table", study.pk, key)
        if action == "borrow" and key in ("frequency", "return-periods"):
            return redirect("study-borrow", study.pk, key)
        messages.success(request, _("The inputs were saved."))
        return redirect(step_url(study, "inputs"))

    context = page_context(request, study, "inputs")
    if shows_gaps:
        context["gaps_notice"] = _(
            "Your inputs are saved. What is marked is still needed for the calculation."
        )
    context |= {"title": labels.ui.title, "intro": labels.ui.question, "takes_uploads": True}
    return edit_page(
        request, form, save, context, version=study.version, template="studies/form.html"
    )


def variants(request: HttpRequest, study_id: int) -> HttpResponse:
    study = get_study(current_user(request), study_id)
    labels = FieldLabels(document := services.load_document(study))
    every = document.get("variants", [])
    listed = inputs_context(labels)[-len(every) :] if every else []
    context = page_context(request, study, "variants") | {"variants": listed}
    return render(request, "studies/variants.html", context)


def _free_id(name: str, taken: set[str]) -> str:
    stem = slugify(name, allow_unicode=True)[:40] or "variant"
    return next(key for n in count(1) if (key := stem if n == 1 else f"{stem}-{n}") not in taken)


def _with_variants(
    document: JsonDict, variants: list[JsonDict], old: str | None, new: str | None
) -> JsonDict:
    """The document with these variants. A recommendation of the id `old` moves to `new`."""
    if old and value_at(document, ("report", "variant")) == old:
        document = with_value(document, ("report", "variant"), new)
    return document | {"variants": variants}


def _variant_at(document: JsonDict, number: int) -> JsonDict:
    if number < 1 or (variant := value_at(document, ("variants", number - 1))) is None:
        raise Http404
    return variant


def variant(request: HttpRequest, study_id: int, number: int | None = None) -> HttpResponse:
    """The form of a variant, counted from 1. A new one has no number."""
    study = (
        open_for_form(request, study_id, get_study)
        if number
        else get_study(current_user(request), study_id, Permission.EDIT)
    )
    labels = FieldLabels(document := services.load_document(study))
    every = document.get("variants", [])
    stored, index = (
        ({}, len(every)) if number is None else (_variant_at(document, number), number - 1)
    )
    form = StudyForm(post_data(request), labels, ("variants", index))

    def save(entry: JsonDict, faults: list[Fault]) -> HttpResponse:
        others = every[:index] + every[index + 1 :]
        if "id" not in entry and "name" in entry:
            entry["id"] = _free_id(entry["name"], {other["id"] for other in others})
        changed = _with_variants(
            document, [*others[:index], entry, *others[index:]], stored.get("id"), entry.get("id")
        )
        # A variant is finished in one go, so even its gaps are faults.
        unread = {fault.place for fault in faults}
        faults += [
            f for f in study_faults(changed) if f.place[:2] == form.within and f.place not in unread
        ]
        if faults:
            raise InvalidInput(faults)
        services.change(
            current_user(request), study, lambda _old: changed, submitted_version(request)
        )
        return (
            calculate(request, study)
            if request.POST.get("then") == "calculate"
            else redirect(step_url(study, "variants"))
        )

    context = page_context(request, study, "variants") | {
        "title": _("New variant") if number is None else _("Variant"),
        "back": step_url(study, "variants"),
        "back_label": _("Variants"),
    }
    return edit_page(
        request, form, save, context, version=study.version, template="studies/form.html"
    )


def delete_variant(request: HttpRequest, study_id: int, number: int) -> HttpResponse:
    study = get_study(current_user(request), study_id, Permission.EDIT)
    variant = _variant_at(services.load_document(study), number)

    def without(document: JsonDict) -> JsonDict:
        kept = [other for other in document["variants"] if other["id"] != variant["id"]]
        return _with_variants(document, kept, variant["id"], None)

    context = page_context(request, study, "variants") | {
        "name": variant.get("name") or variant["id"],
        "back": step_url(study, "variants"),
        "version": study.version,
    }
    return delete_page(
        request, partial(services.change, current_user(request), study, without), context
    )
