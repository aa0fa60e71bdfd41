"""An organisation's rules for what is submitted to it."""

from django.contrib import messages
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect
from django.urls import reverse
from django.utils.translation import gettext as _

from riskweb.accounts.permissions import Permission, current_user, get_organisation, has_permission
from riskweb.reviews import services
from riskweb.reviews.forms import RulesForm
from riskweb.reviews.models import Rules
from riskweb.ui.editing import edit_page, post_data, submitted_version
from simulations.validation.faults import Fault
from simulations.validation.paths import JsonDict


def rules(request: HttpRequest, organisation_id: int) -> HttpResponse:
    user, permission = (
        current_user(request),
        Permission.MANAGE if request.method == "POST" else Permission.READ,
    )
    organisation = get_organisation(user, organisation_id, permission)
    stored = Rules.objects.filter(organisation=organisation).first() or Rules()

    def save(entry: JsonDict, faults: list[Fault]) -> HttpResponse:
        entry["editors_may_approve"] = not entry.pop("bars_editors", False)
        services.save_rules(user, organisation, entry, submitted_version(request), faults)
        messages.success(request, _("The rules were saved. They apply to new submissions."))
        return redirect("review-rules", organisation.pk)

    context = {
        "title": _("Rules for review"),
        "parent": organisation,
        "back": reverse("organisations"),
        "back_label": _("Organisations"),
        "locked": not has_permission(user, Permission.MANAGE, organisation.pk),
    }
    values = {"is_agency": stored.is_agency, "fixed": stored.fixed}
    form = RulesForm(post_data(request), values | {"bars_editors": not stored.editors_may_approve})
    return edit_page(request, form, save, context, version=stored.version)
