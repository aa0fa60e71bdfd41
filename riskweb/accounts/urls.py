"""The routes for signing in, accounts and organisations."""

from django.contrib.auth.views import LoginView, LogoutView
from django.urls import include, path

from riskweb.accounts.forms import SignInForm
from riskweb.accounts.views import organisations, sign_in, users

_organisation = [
    path("members/", organisations.members, name="members"),
    path("members/<int:pk>/", organisations.change_member, name="member-change"),
    path("rename/", organisations.rename, name="organisation-rename"),
    path("logo/", organisations.logo, name="logo"),
    path("logo/change/", organisations.change_logo, name="logo-change"),
    path("invitations/", organisations.invite, name="invite"),
    path("invitations/<int:pk>/withdraw/", organisations.withdraw, name="invitation-withdraw"),
]

urlpatterns = [
    path(
        "sign-in/",
        LoginView.as_view(template_name="accounts/sign_in.html", form_class=SignInForm),
        name="sign-in",
    ),
    path("sign-in/<slug:token>/", sign_in.sign_in_link, name="sign-in-link"),
    path("sign-out/", LogoutView.as_view(), name="sign-out"),
    path("password/", sign_in.forgotten_password, name="password-forgotten"),
    path(
        "password/<slug:uidb64>/<slug:token>/",
        sign_in.SetPassword.as_view(),
        name="password-set",
    ),
    path("users/", users.user_list, name="users"),
    path("users/<int:pk>/", users.change_user, name="user-change"),
    path("invitations/<slug:token>/", sign_in.invitation, name="invitation"),
    path("account/", sign_in.account, name="account"),
    path("organisations/", organisations.organisations, name="organisations"),
    path("organisations/<int:organisation_id>/", include(_organisation)),
]
