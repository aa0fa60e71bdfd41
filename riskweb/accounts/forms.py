from typing import Any

from django import forms
from django.contrib.auth.forms import AuthenticationForm, UserCreationForm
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
    """Whoever changes the address can reset the password, so that takes the password."""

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


class SignUpForm(UserCreationForm[User]):
    class Meta:
        model = User
        fields = ProfileForm.Meta.fields
