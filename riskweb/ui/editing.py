"""The round trip that every edit page makes: show, refresh, save, or show the faults."""

from collections.abc import Callable
from typing import Any

from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render

from riskweb.exceptions import EditConflict, InvalidState
from riskweb.ui.forms import EntryForm
from riskweb.ui.query import whole_number
from simulations.validation.faults import Fault, InvalidInput

Save = Callable[[dict[str, Any], list[Fault]], HttpResponse]


def submitted_version(request: HttpRequest) -> int:
    """The row version that the form was opened with; -1, which no row has, if unreadable."""
    version = whole_number(request.POST.get("version"))
    return -1 if version is None else version


def edit_page(
    request: HttpRequest,
    form: EntryForm,
    save: Save,
    context: dict[str, Any],
    *,
    version: int = 0,
    template: str = "ui/edit.html",
) -> HttpResponse:
    """Show the form, or pass what it has read to `save` and show any faults or conflict.

    A post by htmx saves nothing, and only lays the form out again.
    """
    status, conflict = 200, None
    if request.method == "POST":
        version = submitted_version(request)
        if "HX-Request" not in request.headers:
            try:
                return save(*form.read())
            except InvalidInput as error:
                form.add_faults(error.faults)
                status = fault_status(error)
            except EditConflict as error:
                # Now that the user has been told, saving again may overwrite.
                status, conflict, version = 409, error, error.version
    context = {**context, "form": form, "version": version, "conflict": conflict}
    return render(request, template, context, status=status)


def delete_page(
    request: HttpRequest, delete: Callable[[int], object], context: dict[str, Any]
) -> HttpResponse:
    """Ask to confirm, then call `delete` with the version seen and go to `context["back"]`."""
    if request.method == "POST":
        try:
            delete(submitted_version(request))
            return redirect(context["back"])
        except EditConflict as error:
            # Now that the user has been told, confirming again deletes it.
            context = context | {"conflict": error, "version": error.version}
    return render(request, "ui/delete.html", context, status=409 if "conflict" in context else 200)


def fault_status(error: InvalidInput) -> int:
    """The HTTP status that answers the error."""
    return 409 if isinstance(error, InvalidState) else 400


def post_data(request: HttpRequest) -> Any:
    """The data to bind a form to, or None if nothing was posted."""
    return request.POST if request.method == "POST" else None
