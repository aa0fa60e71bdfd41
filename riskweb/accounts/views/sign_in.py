"""Signing in by link, accepting an invitation, passwords, and one's own account."""

from typing import Any

from django.conf import settings
from django.contrib import messages
from django.contrib.auth import login, update_session_auth_hash
from django.contrib.auth.decorators import login_not_required
from django.contrib.auth.forms import PasswordResetForm
from django.contrib.auth.views import PasswordResetConfirmView
from django.db import transaction
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.urls import reverse_lazy
from django.utils.translation import gettext as _
from django.views.decorators.http import require_GET

from riskweb.accounts import lockout, passwords, services
from riskweb.accounts.forms import (
    ChangedPasswordForm,
    LanguageForm,
    NewPasswordForm,
    ProfileForm,
    SignUpForm,
)
from riskweb.accounts.local import translate_organisation_name
from riskweb.accounts.models import Invitation, SignInLink, User
from riskweb.accounts.permissions import current_user
from riskweb.ui.editing import post_data
from riskweb.ui.labels import fault_text
from simulations.validation.faults import Fault, InvalidInput

_BACKEND = "django.contrib.auth.backends.ModelBackend"
_FROM_A_PROXY = ("Forwarded", "Via", "X-Forwarded-For", "X-Forwarded-Proto", "X-Real-IP")


def _is_local(request: HttpRequest) -> bool:
    """Whether the request comes from this computer directly, and not through a proxy on it."""
    return (
        not settings.IS_PUBLIC
        and request.META.get("REMOTE_ADDR") in ("127.0.0.1", "::1")
        and not any(name in request.headers for name in _FROM_A_PROXY)
    )


@login_not_required
@require_GET
def sign_in_link(request: HttpRequest, token: str) -> HttpResponse:
    """Signs a user in by a one-time link, which works only on the server's own computer."""
    link = SignInLink.find(token)
    if link and _is_local(request) and link.user.is_active and link.use_up():
        if link.user.last_login is None:
            translate_organisation_name(link.user)
        login(request, link.user, _BACKEND)
    if request.user.is_authenticated:
        return redirect("projects")
    return render(request, "accounts/link_spent.html", status=404)


@login_not_required
def invitation(request: HttpRequest, token: str) -> HttpResponse:
    """Shows an invitation and accepts it, with a sign-up form for an anonymous visitor."""
    link = Invitation.find(token)
    if link is None:
        return render(request, "accounts/link_spent.html", {"invitation": True}, status=404)
    form = None if request.user.is_authenticated else SignUpForm(post_data(request))
    context: dict[str, Any] = {"invitation": link, "form": form}
    if form is None:
        user = current_user(request)
        link.opened_by.add(user)
        context["membership"] = user.memberships.filter(organisation=link.organisation).first()
        if link.is_outdated_for(user):
            context["refusal"] = fault_text(Fault("invitation_outdated"))
    if request.method == "POST" and (form is None or form.is_valid()):
        try:
            with transaction.atomic():
                user = form.save() if form else current_user(request)
                services.accept(user, link)
        except InvalidInput as error:
            context["refusal"] = fault_text(error.faults[0])
        except services.LastAdministratorError:
            context["refusal"] = _("An organisation needs an administrator. Appoint another first.")
        else:
            login(request, user, _BACKEND)
            return redirect("projects")
    status = 403 if "refusal" in context else 200
    return render(request, "accounts/invitation.html", context, status=status)


@login_not_required
def forgotten_password(request: HttpRequest) -> HttpResponse:
    """Takes a request for a password link. The answer is the same for an unknown address."""
    form = PasswordResetForm(post_data(request))
    if settings.SENDS_MAIL and form.is_valid():
        passwords.request_reset(form.cleaned_data["email"])
        text = _("If an account has this address, a link is on its way. It works for three hours.")
        messages.success(request, text)
        return redirect("sign-in")
    context = {"form": form, "sends_mail": settings.SENDS_MAIL}
    return render(request, "accounts/forgotten_password.html", context)


def _add_token_message(request: HttpRequest, form: NewPasswordForm) -> None:
    if form.cleaned_data.get("revokes_tokens"):
        messages.success(request, _("Your API tokens are revoked."))
    elif "revokes_tokens" in form.fields:
        messages.info(
            request, _("Your API tokens still work. You can revoke them in your account.")
        )


class SetPassword(PasswordResetConfirmView):
    """The page that a password link opens. Setting the password also ends a lockout."""

    template_name = "accounts/set_password.html"
    success_url = reverse_lazy("sign-in")
    form_class = NewPasswordForm

    def get_user(self, uidb64: str) -> User | None:
        user = super().get_user(uidb64)
        return user if isinstance(user, User) and user.is_active else None

    def form_valid(self, form: NewPasswordForm) -> HttpResponse:
        lockout.unlock(form.user)
        messages.success(self.request, _("Your password is set. Sign in with it."))
        _add_token_message(self.request, form)
        return super().form_valid(form)

    def render_to_response(self, context: dict[str, Any], **options: Any) -> HttpResponse:
        if context["validlink"]:
            return super().render_to_response(context, **options)
        return render(self.request, "accounts/link_spent.html", {"password": True}, status=404)


def account(request: HttpRequest) -> HttpResponse:
    """The user's own page, with separate forms for the profile, the language and the password."""
    # A copy, so that a rejected name does not show in the page's header.
    user = User.objects.get(pk=current_user(request).pk)
    sets_password = "new_password1" in request.POST
    sets_language = "language" in request.POST
    language = LanguageForm(request.POST if sets_language else None, instance=user)
    profile = ProfileForm(
        None if sets_password or sets_language else post_data(request), instance=user
    )
    password_form = ChangedPasswordForm if user.has_usable_password() else NewPasswordForm
    password = password_form(user, request.POST if sets_password else None)
    password.fields.get("old_password", password.fields["new_password1"]).widget.attrs.pop(
        "autofocus", None
    )
    form = password if sets_password else language if sets_language else profile
    if form.is_valid():
        update_session_auth_hash(request, form.save())
        if not sets_language:
            messages.success(request, _("Your account was saved."))
        if sets_password:
            _add_token_message(request, password)
        return redirect("account")
    return render(
        request,
        "accounts/account.html",
        {"profile": profile, "password": password, "language_form": language},
    )
