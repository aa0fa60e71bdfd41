"""Invitations that meet somebody who is, or was, a member."""

import pytest
from django.test import Client

from tests.support.pages import Visitor
from tests.web.api.conftest import Api
from tests.web.test_accounts import invite


def change(admin, office, visitor, role):
    path = f"organisations/{office.pk}/members/{visitor.user.memberships.get().pk}/"
    sent = ("PATCH", path, {"role": role}) if role else ("DELETE", path)
    assert Api(admin.user)(*sent).status_code < 300


def role_of(visitor):
    return visitor.user.memberships.values_list("role", flat=True).first()


def test_a_member_is_told_of_the_new_role_and_gets_it(admin, office, viewer):
    page = viewer.get(invite(admin, office, "engineer"))
    assert "from Viewer to Engineer" in page.text("#member")
    page.submit()
    assert role_of(viewer) == "engineer"


def test_the_last_administrator_cannot_step_down_by_one_nor_use_it_up(admin, office, outsider):
    link = invite(admin, office, "viewer")
    assert "needs an administrator" in admin.get(link).submit().text()
    assert role_of(admin) == "administrator"
    assert outsider.get(link).submit().url.endswith("/projects/")


def test_one_that_a_removed_member_had_open_is_void_for_everybody(
    admin, office, engineer, outsider
):
    link, for_another = (invite(admin, office, "engineer") for _ in range(2))
    open_tab = engineer.get(link)
    change(admin, office, engineer, None)
    assert (open_tab.submit().status, Visitor(Client()).get(link).status) == (404, 404)
    assert role_of(engineer) is None
    assert outsider.get(for_another).submit().url.endswith("/projects/")


def test_so_is_one_in_their_name(admin, office, engineer, stranger):
    wish = {"invitee": "Engineer", "role": "viewer"}
    link = Api(admin.user).post(f"organisations/{office.pk}/invitations/", wish)["link"]
    change(admin, office, engineer, None)
    assert stranger.get(link).status == 404


@pytest.mark.parametrize("role", [None, "viewer"])
def test_an_older_one_undoes_no_removal_or_demotion(admin, office, engineer, role):
    link = invite(admin, office, "engineer")
    change(admin, office, engineer, role)
    assert "no longer holds for you" in engineer.get(link).text()
    assert (engineer.post(link).status, role_of(engineer)) == (403, role)
    engineer.get(invite(admin, office, "reviewer")).submit()
    assert role_of(engineer) == "reviewer"
