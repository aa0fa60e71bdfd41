from datetime import datetime
from typing import Literal

from django.shortcuts import get_object_or_404
from django.urls import reverse
from pydantic import Field

from riskweb.accounts import models, services
from riskweb.accounts.permissions import Right, get_organisation
from riskweb.api.pagination import Filter, Listing
from riskweb.api.request import Call
from riskweb.api.routing import Router
from riskweb.api.schemas.common import Answer, File, derived, page_of
from riskweb.exceptions import NotNow
from riskweb.exchange.files.logos import MAX_LOGO_BYTES, MAX_LOGO_MB
from riskweb.reviews import services as reviews
from riskweb.reviews.models import Rules
from riskweb.reviews.schemas import FixedSettings, RulesEntry
from simulations.validation.faults import Fault, InvalidInput, under
from simulations.validation.paths import Json
from simulations.validation.schema import Id, Name, Schema, checked

route = Router("Organisations", "Who you are, members, the logo, and the rules for review.")

ORGANISATION = "organisations/<int:organisation_id>/"
RoleName = Literal["viewer", "engineer", "reviewer", "administrator"]


class Organisation(Answer):
    id: int
    name: str
    role: RoleName = Field(description="Your own.")


class Me(Answer):
    username: str
    name: str
    may_write: bool = Field(description="Of this token.")
    expires_at: datetime | None
    organisations: list[Organisation]


class Agency(Answer):
    id: int
    name: str
    fixed: FixedSettings


class Member(Answer):
    id: int
    username: str
    name: str
    role: RoleName


class Invitation(Answer):
    id: int
    invitee: str
    role: RoleName
    expires_at: datetime
    link: str | None = Field(description="Only in the first answer, since only a hash is kept.")


class Naming(Schema):
    name: Id


class RoleChange(Schema):
    role: RoleName


class NewInvitation(RoleChange):
    invitee: Id


class LogoUpload(Schema):
    file: File = Field(description="A PNG or a JPEG.")


ReviewRules = derived("ReviewRules", RulesEntry, Answer)


def _organisation(row: models.Membership) -> Json:
    return {"id": row.organisation_id, "name": row.organisation.name, "role": row.role}


@route("GET", "me/", "Read the token's user and their organisations", returns=Me)
def read_me(call: Call) -> Json:
    memberships = call.user.memberships.select_related("organisation").order_by("organisation_id")
    return {
        "username": call.user.username,
        "name": str(call.user),
        "may_write": call.token.may_write,
        "expires_at": call.token.expires_at,
        "organisations": list(map(_organisation, memberships)),
    }


_AGENCIES = Listing(
    {"id": "organisation_id", "name": "organisation__name"},
    search=Filter(Name, "Part of the name.", ["organisation__name__icontains"]),
)


@route(
    "GET",
    "agencies/",
    "List the organisations that take submissions",
    returns=page_of(Agency),
    query=_AGENCIES.query,
)
def list_agencies(call: Call) -> Json:
    def agency(rules: Rules) -> Json:
        return {"id": rules.organisation_id, "name": rules.organisation.name, "fixed": rules.fixed}

    rows = Rules.objects.filter(is_agency=True).select_related("organisation")
    return _AGENCIES.page(call, rows, agency)


@route(
    "PATCH",
    ORGANISATION,
    "Rename an organisation",
    body=Naming,
    example={"name": "Office"},
    returns=Organisation,
)
def rename_organisation(call: Call, organisation_id: int) -> Json:
    organisation = get_organisation(call.user, organisation_id, Right.MANAGE)
    services.rename(call.user, organisation, checked(Naming, *call.body()).name)
    return _organisation(call.user.memberships.get(organisation=organisation))


def _rules(organisation_id: int) -> tuple[Json, int]:
    rules = Rules.objects.filter(organisation=organisation_id).first() or Rules()
    return {name: getattr(rules, name) for name in RulesEntry.model_fields}, rules.version


@route(
    "GET",
    f"{ORGANISATION}review-rules/",
    "Read the rules for review",
    returns=ReviewRules,
    has_etag=True,
)
def read_review_rules(call: Call, organisation_id: int) -> Json:
    return _rules(get_organisation(call.user, organisation_id).pk)[0]


@route(
    "PUT",
    f"{ORGANISATION}review-rules/",
    "Replace the rules for review",
    body=RulesEntry,
    example={"is_agency": True, "fixed": {"interest_rate": 0.02, "integration": "step"}},
    returns=ReviewRules,
    has_etag=True,
    takes_if_match=True,
)
def replace_review_rules(call: Call, organisation_id: int) -> Json:
    organisation = get_organisation(call.user, organisation_id, Right.MANAGE)
    sent, faults = call.body()
    present, version = _rules(organisation.pk)
    call.require_unchanged(present)
    reviews.save_rules(call.user, organisation, sent, version, faults)
    return _rules(organisation.pk)[0]


@route(
    "POST",
    f"{ORGANISATION}logo/",
    "Set the logo",
    body=LogoUpload,
    is_upload=True,
    body_limit_mb=MAX_LOGO_MB,
    status=204,
)
def set_logo(call: Call, organisation_id: int) -> None:
    organisation = get_organisation(call.user, organisation_id, Right.MANAGE)
    try:
        if not (files := call.uploads("file")):
            raise InvalidInput([Fault("required")])
        services.set_logo(call.user, organisation, files[0].read(MAX_LOGO_BYTES + 1))
    except InvalidInput as error:
        raise InvalidInput(under(error.faults, "file")) from None


@route("DELETE", f"{ORGANISATION}logo/", "Remove the logo", status=204)
def delete_logo(call: Call, organisation_id: int) -> None:
    services.set_logo(call.user, get_organisation(call.user, organisation_id, Right.MANAGE), None)


def _member(row: models.Membership) -> Json:
    return {"id": row.pk, "username": row.user.username, "name": str(row.user), "role": row.role}


_MEMBERS = Listing(
    {"id": "pk", "username": "user__username"},
    role=Filter(RoleName, "Only with this role.", ["role"]),
)
_MEMBER = f"{ORGANISATION}members/<int:member_id>/"


@route(
    "GET", f"{ORGANISATION}members/", "List members", returns=page_of(Member), query=_MEMBERS.query
)
def list_members(call: Call, organisation_id: int) -> Json:
    rows = get_organisation(call.user, organisation_id).memberships.select_related("user")
    return _MEMBERS.page(call, rows, _member)


def _membership(call: Call, organisation_id: int, member_id: int) -> models.Membership:
    organisation = get_organisation(call.user, organisation_id, Right.MANAGE)
    return get_object_or_404(organisation.memberships, pk=member_id)


def _give_role(call: Call, membership: models.Membership, role: str | None) -> None:
    try:
        services.change_role(call.user, membership, role)
    except services.LastAdministrator:
        raise NotNow([Fault("last_administrator")]) from None


@route(
    "PATCH",
    _MEMBER,
    "Change a member's role",
    body=RoleChange,
    example={"role": "reviewer"},
    returns=Member,
)
def change_member(call: Call, organisation_id: int, member_id: int) -> Json:
    membership = _membership(call, organisation_id, member_id)
    _give_role(call, membership, role := checked(RoleChange, *call.body()).role)
    return _member(membership) | {"role": role}


@route("DELETE", _MEMBER, "Remove a member", status=204)
def delete_member(call: Call, organisation_id: int, member_id: int) -> None:
    _give_role(call, _membership(call, organisation_id, member_id), None)


def _invitation(row: models.Invitation) -> Json:
    return {
        "id": row.pk,
        "invitee": row.invitee,
        "role": row.role,
        "expires_at": row.expires_at,
        "link": None,
    }


_INVITATIONS = Listing({"id": "pk"})


@route(
    "GET",
    f"{ORGANISATION}invitations/",
    "List open invitations",
    returns=page_of(Invitation),
    query=_INVITATIONS.query,
)
def list_invitations(call: Call, organisation_id: int) -> Json:
    organisation = get_organisation(call.user, organisation_id, Right.MANAGE)
    return _INVITATIONS.page(
        call, models.Invitation.unexpired().filter(organisation=organisation), _invitation
    )


@route(
    "POST",
    f"{ORGANISATION}invitations/",
    "Make an invitation link",
    body=NewInvitation,
    example={"invitee": "The new engineer", "role": "engineer"},
    returns=Invitation,
    status=201,
)
def create_invitation(call: Call, organisation_id: int) -> Json:
    organisation = get_organisation(call.user, organisation_id, Right.MANAGE)
    wish = checked(NewInvitation, *call.body())
    secret = services.invite(call.user, organisation, wish.invitee, wish.role)
    link = call.request.build_absolute_uri(reverse("invitation", args=[secret]))
    return _invitation(organisation.invitations.get(token_hash=models.hashed(secret))) | {
        "link": link
    }


@route(
    "DELETE",
    f"{ORGANISATION}invitations/<int:invitation_id>/",
    "Withdraw an invitation",
    status=204,
)
def delete_invitation(call: Call, organisation_id: int, invitation_id: int) -> None:
    organisation = get_organisation(call.user, organisation_id, Right.MANAGE)
    services.withdraw(call.user, get_object_or_404(organisation.invitations, pk=invitation_id))
