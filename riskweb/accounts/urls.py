from django.contrib.auth.views import LoginView, LogoutView
from django.urls import include, path

from riskweb.accounts import organisation_views, sign_in_views, user_views
from riskweb.accounts.forms import SignInForm

_organisation = [
    path("members/", organisation_views.members, name="members"),
    path("members/<int:pk>/", organisation_views.change_member, name="member-change"),
    path("rename/", organisation_views.rename, name="organisation-rename"),
    path("logo/", organisation_views.logo, name="logo"),
    path("logo/change/", organisation_views.change_logo, name="logo-change"),
    path("invitations/", organisation_views.invite, name="invite"),
    path("invitations/<int:pk>/withdraw/", organisation_views.withdraw, name="invitation-withdraw"),
]

urlpatterns = [
    path(
        "sign-in/",
        LoginView.as_view(template_name="accounts/sign_in.html", form_class=SignInForm),
        name="sign-in",
    ),
    path("sign-in/<slug:token>/", sign_in_views.sign_in_link, name="sign-in-link"),
    path("sign-out/", LogoutView.as_view(), name="sign-out"),
    path("password/", sign_in_views.forgotten_password, name="password-forgotten"),
    path(
        "password/<slug:uidb64>/<slug:token>/",
        sign_in_views.SetPassword.as_view(),
        name="password-set",
    ),
    path("users/", user_views.user_list, name="users"),
    path("users/<int:pk>/", user_views.change_user, name="user-change"),
    path("invitations/<slug:token>/", sign_in_views.invitation, name="invitation"),
    path("account/", sign_in_views.account, name="account"),
    path("organisations/", organisation_views.organisations, name="organisations"),
    path("organisations/<int:organisation_id>/", include(_organisation)),
]
