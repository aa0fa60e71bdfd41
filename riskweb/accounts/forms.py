"""The forms for signing in, for one's own account, and for organisations and their members."""

from typing import Any

from django import forms
from django.contrib.auth.forms import (
    AuthenticationForm,
    PasswordChangeForm,
    SetPasswordForm,
    UserCreationForm,
)
from django.db import transaction
from django.utils.translation import gettext_lazy as _

from riskweb.accounts.models import Invitation, Membership, Organisation, User
from riskweb.languages import LANGUAGES, NUMBERS


class SignInForm(AuthenticationForm):
    # Django's German only asks for a name and a password, as if none had been given.
    error_messages = AuthenticationForm.error_messages | {
        "invalid_login": _("The user name or the password is wrong. Capitals matter in both.")
    }


class OrganisationForm(forms.ModelForm[Organisation]):
    class Meta:
        model = Organisation
        fields = ["name"]


class InvitationForm(forms.ModelForm[Invitation]):
    class Meta:
        model = Invitation
        fields = ["invitee", "role"]


class RoleForm(forms.ModelForm[Membership]):
    class Meta:
        model = Membership
        fields = ["role"]


class ProfileForm(forms.ModelForm[User]):
    """A user's name and email address.

    Changing the address takes the password, since whoever has the address can reset it.
    """

    password = forms.CharField(
        label=_("Password"),
        help_text=_("Needed only to change the address."),
        required=False,
        strip=False,
        widget=forms.PasswordInput({"autocomplete": "current-password"}),
    )

    class Meta:
        model = User
        fields = ["username", "first_name", "last_name", "email"]

    def __init__(self, *arguments: Any, **options: Any) -> None:
        super().__init__(*arguments, **options)
        if not self.instance.has_usable_password():
            del self.fields["password"]

    def clean_password(self) -> str:
        given = self.cleaned_data["password"]
        if "email" in self.changed_data and not self.instance.check_password(given):
            raise forms.ValidationError(_("To change the address, enter your present password."))
        return ""


class LanguageForm(forms.ModelForm[User]):
    language = forms.ChoiceField(
        label=_("Language"), required=False, choices={"": _("As my browser asks"), **LANGUAGES}
    )
    numbers = forms.ChoiceField(
        label=_("Numbers"), required=False, choices={"": _("As is usual for me"), **NUMBERS}
    )

    class Meta:
        model = User
        fields = ["language", "numbers"]


class NewPasswordForm(SetPasswordForm):  # type: ignore[type-arg]
    """Sets a password, and offers to revoke the user's API tokens.

    Tokens outlast a password, and whoever knew the old one could have made some.
    """

    def __init__(self, user: User | None, *arguments: Any, **options: Any) -> None:
        # The user is None for a link that is used up.
        super().__init__(user, *arguments, **options)
        if count := user and user.tokens.count():
            self.fields["revokes_tokens"] = forms.BooleanField(
                label=_("Also revoke my API tokens (%(count)s)") % {"count": count},
                help_text=_(
                    "Do so if somebody else may have used this account. Programs that use them "
                    "then need new ones."
                ),
                required=False,
            )

    def save(self, commit: bool = True) -> User:
        with transaction.atomic():
            if self.cleaned_data.get("revokes_tokens"):
                self.user.tokens.all().delete()
            return super().save(commit)


class ChangedPasswordForm(NewPasswordForm, PasswordChangeForm):
    """Sets a new password, and asks for the old one too."""


class SignUpForm(UserCreationForm[User]):
    class Meta:
        model = User
        fields = ProfileForm.Meta.fields
