from datetime import timedelta

from django.test import Client
from django.utils import timezone

from riskweb.accounts import local
from riskweb.accounts.models import SignInLink, User
from tests.support.pages import Visitor

PASSWORD = "synthetic pass phrase"


def test_the_printed_link_works_once(stranger):
    link = f"/sign-in/{local.issue_link(local.create_owner()[0])}/"
    assert stranger.get(link).url == "/projects/"
    assert "no longer works" in Visitor(Client()).get(link).text()


def test_the_printed_link_expires_and_is_for_this_computer_alone(stranger):
    link = f"/sign-in/{local.issue_link(local.create_owner()[0])}/"
    assert Visitor(Client(REMOTE_ADDR="192.0.2.1")).get(link).status == 404
    SignInLink.objects.update(expires_at=timezone.now() - timedelta(seconds=1))
    assert stranger.get(link).status == 404


def test_setting_a_password_and_signing_in_with_it(engineer, stranger):
    page = engineer.get("/account/")
    page.submit("form:has([name=new_password1])", new_password1=PASSWORD, new_password2=PASSWORD)
    sign_in = stranger.get("/projects/")
    assert "the password is wrong" in sign_in.submit(username="engineer", password="wrong").text()
    assert sign_in.submit(username="engineer", password=PASSWORD).url == "/projects/"


def invite(admin, office, role):
    page = admin.get(f"/organisations/{office.pk}/members/")
    return page.submit("form:has([name=invitee])", invitee="New colleague", role=role).text(
        "#invitation-link"
    )


def test_an_invited_colleague_makes_an_account(admin, office, stranger, chardonne):
    link = invite(admin, office, "reviewer")
    weak = stranger.get(link).submit(username="colleague", password1="1", password2="1")
    assert "too short" in weak.faults["password2"]
    assert "Chardonne" in weak.submit(password1=PASSWORD, password2=PASSWORD).text()
    assert office.memberships.get(user__username="colleague").role == "reviewer"
    assert Visitor(Client()).get(link).status == 404


def test_somebody_with_an_account_joins_a_second_organisation(admin, office, outsider, chardonne):
    projects = outsider.get(invite(admin, office, "engineer")).submit()
    assert projects.rows("table")[0][:2] == ["Chardonne, En Courlaz", "Office"]
    outsider.get("/projects/new/").submit(name="Mine", organisation=str(office.pk))
    assert office.projects.filter(name="Mine").exists()


def test_a_withdrawn_invitation_is_void(admin, office, stranger):
    link = invite(admin, office, "viewer")
    admin.get(f"/organisations/{office.pk}/members/").submit("form[action*=withdraw]")
    assert stranger.get(link).status == 404


def test_changing_a_role_and_removing_a_member(admin, office, engineer, chardonne):
    members = admin.get(f"/organisations/{office.pk}/members/")
    form = f"#member-{engineer.user.memberships.get().pk}"
    members.submit(form, role="viewer")
    assert chardonne.page("objects/new/").status == 403
    members.submit(form, button="remove")
    assert chardonne.page("objects/").status == 404


def test_the_last_administrator_stays(admin, office):
    members = admin.get(f"/organisations/{office.pk}/members/")
    form = f"#member-{admin.user.memberships.get().pk}"
    for attempt in (members.submit(form, role="viewer"), members.submit(form, button="remove")):
        assert "needs an administrator" in attempt.text()
    assert office.memberships.get().role == "administrator"


def test_only_the_owner_founds_organisations_and_sees_into_no_others(admin, chardonne):
    assert admin.post("/organisations/", {"name": "Agency"}).status == 403
    owner = Visitor(Client())
    owner.client.force_login(local.create_owner()[0])
    assert "Agency" in owner.get("/organisations/").submit(name="Agency").text("h1")
    assert owner.get(chardonne.url).status == 404


def test_the_first_owner_is_not_sent_to_ask_for_an_invitation():
    owner = Visitor(Client())
    owner.client.force_login(User.objects.create_superuser("first"))
    assert "Create one below" in owner.get("/organisations/").text(".empty")


def test_a_removed_administrator_cannot_invite_themselves_back(admin, office, engineer):
    members = admin.get(f"/organisations/{office.pk}/members/")
    form = f"#member-{engineer.user.memberships.get().pk}"
    members.submit(form, role="administrator")
    link = invite(engineer, office, "administrator")
    members.submit(form, button="remove")
    assert engineer.post(link).status == 404
