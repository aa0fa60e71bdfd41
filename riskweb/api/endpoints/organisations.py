"""Endpoints for the token's user, and an organisation's members, logo and rules for review."""

from datetime import datetime
from typing import Annotated, Literal

from django.shortcuts import get_object_or_404
from django.urls import reverse
from pydantic import Field
from typing_extensions import TypedDict

from riskweb.accounts import models, services
from riskweb.accounts.permissions import Permission, get_organisation
from riskweb.api.pagination import Filter, ListSpec
from riskweb.api.request import ApiRequest
from riskweb.api.routing import Router
from riskweb.api.schemas.common import (
    File,
    ResponseSchema,
    derive_schema,
    documented_as,
    page_schema,
)
from riskweb.api.schemas.review import Fixed
from riskweb.exceptions import InvalidState
from riskweb.exchange.files.logos import MAX_LOGO_BYTES, MAX_LOGO_MB
from riskweb.reviews import services as reviews
from riskweb.reviews.models import Rules
from riskweb.reviews.schemas import RulesEntry
from simulations.validation.faults import Fault, InvalidInput, prefix_faults
from simulations.validation.paths import JsonDict
from simulations.validation.schema import Id, Name, Schema, validate_or_raise

route = Router("Organisations", "Who you are, members, the logo, and the rules for review.")

ORGANISATION = "organisations/<int:organisation_id>/"
RoleName = Literal["viewer", "engineer", "reviewer", "administrator"]

StoredRole = Annotated[str, documented_as(RoleName)]


class Organisation(TypedDict):
    id: int
    name: str
    role: StoredRole
    """Your own."""


class Me(TypedDict):
    username: str
    name: str
    may_write: bool
    """Of this token."""
    expires_at: datetime | None
    organisations: list[Organisation]


class Agency(TypedDict):
    id: int
    name: str
    fixed: Fixed


class Member(TypedDict):
    id: int
    username: str
    name: str
    role: StoredRole


class Invitation(TypedDict):
    id: int
    invitee: str
    role: StoredRole
    expires_at: datetime
    link: str | None
    """Only in the first answer, since only a hash is kept."""


class Naming(Schema):
    name: Id


class RoleChange(Schema):
    role: RoleName


class NewInvitation(RoleChange):
    invitee: Id


class LogoUpload(Schema):
    file: File = Field(description="A PNG or a JPEG.")


ReviewRules = derive_schema("ReviewRules", RulesEntry, ResponseSchema)


def _organisation(row: models.Membership) -> Organisation:
    return {"id": row.organisation_id, "name": row.organisation.name, "role": row.role}


@route("GET", "me/", "Read the token's user and their organisations")
def read_me(call: ApiRequest) -> Me:
    memberships = call.user.memberships.select_related("organisation").order_by("organisation_id")
    return {
        "username": call.user.username,
        "name": str(call.user),
        "may_write": call.token.may_write,
        "expires_at": call.token.expires_at,
        "organisations": list(map(_organisation, memberships)),
    }


_AGENCIES = ListSpec(
    {"id": "organisation_id", "name": "organisation__name"},
    search=Filter(Name, "Part of the name.", ["organisation__name__icontains"]),
)


@route(
    "GET",
    "agencies/",
    "List the organisations that take submissions",
    returns=page_schema(Agency),
    query=_AGENCIES.query,
)
def list_agencies(call: ApiRequest) -> JsonDict:
    def agency(rules: Rules) -> Agency:
        return {"id": rules.organisation_id, "name": rules.organisation.name, "fixed": rules.fixed}

    rows = Rules.objects.filter(is_agency=True).select_related("organisation")
    return _AGENCIES.page(call, rows, agency)


@route(
    "PATCH",
    ORGANISATION,
    "Rename an organisation",
    body=Naming,
    example={"name": "Office"},
)
def rename_organisation(call: ApiRequest, organisation_id: int) -> Organisation:
    organisation = get_organisation(call.user, organisation_id, Permission.MANAGE)
    services.rename(call.user, organisation, validate_or_raise(Naming, *call.body()).name)
    return _organisation(call.user.memberships.get(organisation=organisation))


def _rules(organisation_id: int) -> tuple[JsonDict, int]:
    """The organisation's rules for review, and their version."""
    rules = Rules.objects.filter(organisation=organisation_id).first() or Rules()
    return {name: getattr(rules, name) for name in RulesEntry.model_fields}, rules.version


@route(
    "GET",
    f"{ORGANISATION}review-rules/",
    "Read the rules for review",
    returns=ReviewRules,
    has_etag=True,
)
def read_review_rules(call: ApiRequest, organisation_id: int) -> JsonDict:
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
def replace_review_rules(call: ApiRequest, organisation_id: int) -> JsonDict:
    organisation = get_organisation(call.user, organisation_id, Permission.MANAGE)
    sent, faults = call.body()
    current, version = _rules(organisation.pk)
    call.require_unchanged(current)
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
def set_logo(call: ApiRequest, organisation_id: int) -> None:
    organisation = get_organisation(call.user, organisation_id, Permission.MANAGE)
    try:
        if not (files := call.uploads("file")):
            raise InvalidInput([Fault("required")])
        services.set_logo(call.user, organisation, files[0].read(MAX_LOGO_BYTES + 1))
    except InvalidInput as error:
        raise InvalidInput(prefix_faults(error.faults, "file")) from None


@route("DELETE", f"{ORGANISATION}logo/", "Remove the logo", status=204)
def delete_logo(call: ApiRequest, organisation_id: int) -> None:
    services.set_logo(
        call.user, get_organisation(call.user, organisation_id, Permission.MANAGE), None
    )


def _member(row: models.Membership) -> Member:
    return {"id": row.pk, "username": row.user.username, "name": str(row.user), "role": row.role}


_MEMBERS = ListSpec(
    {"id": "pk", "username": "user__username"},
    role=Filter(RoleName, "Only with this role.", ["role"]),
)
_MEMBER = f"{ORGANISATION}members/<int:member_id>/"


@route(
    "GET",
    f"{ORGANISATION}members/",
    "List members",
    returns=page_schema(Member),
    query=_MEMBERS.query,
)
def list_members(call: ApiRequest, organisation_id: int) -> JsonDict:
    rows = get_organisation(call.user, organisation_id).memberships.select_related("user")
    return _MEMBERS.page(call, rows, _member)


def _membership(call: ApiRequest, organisation_id: int, member_id: int) -> models.Membership:
    organisation = get_organisation(call.user, organisation_id, Permission.MANAGE)
    return get_object_or_404(organisation.memberships, pk=member_id)


def _change_role(call: ApiRequest, membership: models.Membership, role: str | None) -> None:
    try:
        services.change_role(call.user, membership, role)
    except services.LastAdministratorError:
        raise InvalidState([Fault("last_administrator")]) from None


@route(
    "PATCH",
    _MEMBER,
    "Change a member's role",
    body=RoleChange,
    example={"role": "reviewer"},
)
def change_member(call: ApiRequest, organisation_id: int, member_id: int) -> Member:
    membership = _membership(call, organisation_id, member_id)
    _change_role(call, membership, role := validate_or_raise(RoleChange, *call.body()).role)
    return _member(membership) | {"role": role}


@route("DELETE", _MEMBER, "Remove a member", status=204)
def delete_member(call: ApiRequest, organisation_id: int, member_id: int) -> None:
    _change_role(call, _membership(call, organisation_id, member_id), None)


def _invitation(row: models.Invitation) -> Invitation:
    return {
        "id": row.pk,
        "invitee": row.invitee,
        "role": row.role,
        "expires_at": row.expires_at,
        "link": None,
    }


_INVITATIONS = ListSpec({"id": "pk"})


@route(
    "GET",
    f"{ORGANISATION}invitations/",
    "List open invitations",
    returns=page_schema(Invitation),
    query=_INVITATIONS.query,
)
def list_invitations(call: ApiRequest, organisation_id: int) -> JsonDict:
    organisation = get_organisation(call.user, organisation_id, Permission.MANAGE)
    return _INVITATIONS.page(
        call, models.Invitation.unexpired().filter(organisation=organisation), _invitation
    )


@route(
    "POST",
    f"{ORGANISATION}invitations/",
    "Make an invitation link",
    body=NewInvitation,
    example={"invitee": "The new engineer", "role": "engineer"},
    status=201,
)
def create_invitation(call: ApiRequest, organisation_id: int) -> Invitation:
    organisation = get_organisation(call.user, organisation_id, Permission.MANAGE)
    invited = validate_or_raise(NewInvitation, *call.body())
    secret = services.invite(call.user, organisation, invited.invitee, invited.role)
    link = call.request.build_absolute_uri(reverse("invitation", args=[secret]))
    return _invitation(organisation.invitations.get(token_hash=models.hash_token(secret))) | {
        "link": link
    }


@route(
    "DELETE",
    f"{ORGANISATION}invitations/<int:invitation_id>/",
    "Withdraw an invitation",
    status=204,
)
def delete_invitation(call: ApiRequest, organisation_id: int, invitation_id: int) -> None:
    organisation = get_organisation(call.user, organisation_id, Permission.MANAGE)
    services.withdraw(call.user, get_object_or_404(organisation.invitations, pk=invitation_id))
