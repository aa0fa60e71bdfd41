"""Organisations and their members."""

from django.contrib import messages
from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.urls import reverse
from django.utils.translation import gettext as _
from django.views.decorators.http import require_POST

from riskweb.accounts import services
from riskweb.accounts.forms import InvitationForm, OrganisationForm, RoleForm
from riskweb.accounts.models import Invitation, Logo, Organisation, Role
from riskweb.accounts.permissions import (
    Permission,
    current_user,
    get_organisation,
    has_permission,
    is_administrator,
)
from riskweb.exchange.files.logos import MAX_LOGO_BYTES
from riskweb.ui.editing import post_data
from riskweb.ui.labels import fault_text
from simulations.validation.faults import Fault, InvalidInput


def organisations(request: HttpRequest) -> HttpResponse:
    """Lists the user's organisations, and lets a superuser create one."""
    user = current_user(request)
    form = OrganisationForm(post_data(request))
    if form.is_valid():
        return redirect("members", services.create_organisation(user, form.instance.name).pk)
    memberships = user.memberships.select_related("organisation").order_by("organisation")
    context = {"memberships": memberships, "form": form, "administers": is_administrator(user)}
    return render(request, "accounts/organisations.html", context)


def members(request: HttpRequest, organisation_id: int) -> HttpResponse:
    return _members_page(request, get_organisation(current_user(request), organisation_id))


def _members_page(request: HttpRequest, organisation: Organisation, **more: object) -> HttpResponse:
    context = {
        "organisation": organisation,
        "memberships": organisation.memberships.select_related("user").order_by("user__username"),
        "invitations": Invitation.unexpired().filter(organisation=organisation).order_by("pk"),
        "manages": has_permission(current_user(request), Permission.MANAGE, organisation.pk),
        "has_logo": Logo.objects.filter(organisation=organisation).exists(),
        "roles": Role.choices,
        "invitation_form": InvitationForm(),
        "name_form": OrganisationForm(initial={"name": organisation.name}),
    }
    return render(request, "accounts/members.html", context | more)


@require_POST
def rename(request: HttpRequest, organisation_id: int) -> HttpResponse:
    organisation = get_organisation(current_user(request), organisation_id, Permission.MANAGE)
    form = OrganisationForm(request.POST)
    if form.is_valid():
        try:
            services.rename(current_user(request), organisation, form.instance.name)
            return redirect("members", organisation.pk)
        except InvalidInput as error:
            form.add_error("name", fault_text(error.faults[0]))
    return _members_page(request, organisation, name_form=form)


def logo(request: HttpRequest, organisation_id: int) -> HttpResponse:
    organisation = get_organisation(current_user(request), organisation_id)
    if (png := Logo.of(organisation.pk)) is None:
        raise Http404
    return HttpResponse(png, "image/png", headers={"Cache-Control": "private, no-cache"})


@require_POST
def change_logo(request: HttpRequest, organisation_id: int) -> HttpResponse:
    organisation = get_organisation(current_user(request), organisation_id, Permission.MANAGE)
    upload, removes = request.FILES.get("logo"), "remove" in request.POST
    try:
        if not (upload or removes):
            raise InvalidInput([Fault("file_not_chosen")])
        picture = upload.read(MAX_LOGO_BYTES + 1) if upload and not removes else None
        services.set_logo(current_user(request), organisation, picture)
        messages.success(
            request, _("The logo was removed.") if removes else _("The logo was saved.")
        )
    except InvalidInput as error:
        messages.error(request, fault_text(error.faults[0]))
    return redirect("members", organisation.pk)


@require_POST
def invite(request: HttpRequest, organisation_id: int) -> HttpResponse:
    organisation = get_organisation(current_user(request), organisation_id, Permission.MANAGE)
    form = InvitationForm(request.POST)
    if not form.is_valid():
        return _members_page(request, organisation, invitation_form=form)
    token = services.invite(current_user(request), organisation, **form.cleaned_data)
    link = request.build_absolute_uri(reverse("invitation", args=[token]))
    return _members_page(request, organisation, new_link=link, invitee=form.instance.invitee)


@require_POST
def withdraw(request: HttpRequest, organisation_id: int, pk: int) -> HttpResponse:
    organisation = get_organisation(current_user(request), organisation_id, Permission.MANAGE)
    services.withdraw(current_user(request), get_object_or_404(organisation.invitations, pk=pk))
    return redirect("members", organisation.pk)


@require_POST
def change_member(request: HttpRequest, organisation_id: int, pk: int) -> HttpResponse:
    """Changes a member's role, or removes the member."""
    user = current_user(request)
    organisation = get_organisation(user, organisation_id, Permission.MANAGE)
    membership = get_object_or_404(organisation.memberships, pk=pk)
    form, removes = RoleForm(request.POST), "remove" in request.POST
    try:
        if removes or form.is_valid():
            services.change_role(user, membership, None if removes else form.instance.role)
            messages.success(
                request, _("The member was removed.") if removes else _("The role was saved.")
            )
            if removes and Invitation.unexpired().filter(organisation=organisation).exists():
                text = _("Invitations are still open. Withdraw any that were sent to that member.")
                messages.warning(request, text)
        else:
            messages.error(request, _("Choose one of the roles."))
    except services.LastAdministratorError:
        messages.error(request, _("An organisation needs an administrator. Appoint another first."))
    if has_permission(user, Permission.READ, organisation.pk):
        return redirect("members", organisation.pk)
    return redirect("organisations")
