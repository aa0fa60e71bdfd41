"""Resetting and changing passwords, lockout, and deactivation."""

import re
from datetime import datetime, timedelta

import pytest
from axes.models import AccessAttempt
from django.contrib.auth.tokens import default_token_generator
from django.db.models import F
from django.test import Client

from riskweb.accounts import local, passwords
from riskweb.accounts.models import Role, User
from tests.support.pages import Visitor
from tests.web.api.conftest import Api
from tests.web.conftest import member
from tests.web.test_accounts import PASSWORD, invite

NEW = {"new_password1": "another synthetic phrase", "new_password2": "another synthetic phrase"}


@pytest.fixture(autouse=True)
def _quick_hashes(settings):
    settings.PASSWORD_HASHERS = ["django.contrib.auth.hashers.MD5PasswordHasher"]


def sign_in(password=PASSWORD, name="examiner", **client):
    return Visitor(Client(**client)).get("/sign-in/").submit(username=name, password=password)


def is_signed_in(visitor):
    return visitor.get("/projects/").url == "/projects/"


@pytest.fixture
def user(_quick_hashes, examiner):
    examiner.user.set_password(PASSWORD)
    examiner.user.save(update_fields=["password"])
    return sign_in().visitor


@pytest.fixture
def owner():
    visitor = Visitor(Client(), local.create_owner()[0])
    visitor.client.force_login(visitor.user)
    return visitor


def ask_for_link(address):
    page = (
        Visitor(Client()).get("/sign-in/").follow("Forgotten your password?").submit(email=address)
    )
    passwords.send_due()
    return page.text()


def test_a_mailed_link_sets_a_password_once_and_ends_other_sign_ins(user, postbox, stranger):
    postbox.server.start()
    assert ask_for_link("nobody@example.invalid") == ask_for_link("Examiner@example.invalid")
    ask_for_link("examiner@example.invalid")
    (mail,) = postbox.received
    link = re.search(r"https://riskweb.example.invalid(/\S+)", mail.get_content())[1]

    assert "too short" in stranger.get(link).submit(**dict.fromkeys(NEW, "x")).text()
    assert "Your password is set" in stranger.get(link).submit(**NEW).text()
    assert Visitor(Client()).get(link).status == 404
    assert not is_signed_in(user)
    assert not is_signed_in(sign_in().visitor)
    assert is_signed_in(sign_in(NEW["new_password1"]).visitor)


def test_a_link_is_mailed_once_the_mail_server_is_back(user, postbox):
    ask_for_link("examiner@example.invalid")
    postbox.server.start()
    passwords.send_due()
    assert [mail["To"] for mail in postbox.received] == ["examiner@example.invalid"]


@pytest.mark.parametrize(("reply", "mailed"), [("450 greylisted", 2), ("550 unknown", 1)])
def test_a_deferred_link_is_mailed_later_and_holds_up_no_other(postbox, reply, mailed):
    postbox.replies["RCPT", "examiner"] = reply
    postbox.server.start()
    ask_for_link("examiner@example.invalid")
    ask_for_link("director@example.invalid")
    assert [mail["To"] for mail in postbox.received] == ["director@example.invalid"]
    postbox.replies.clear()
    passwords.send_due()
    passwords.send_due()
    assert len(postbox.received) == mailed


@pytest.mark.parametrize(("ticked", "status"), [({"revokes_tokens": "on"}, 401), ({}, 200)])
def test_a_new_password_offers_to_revoke_tokens(user, examiner, director, stranger, ticked, status):
    reset, changed = Api(director.user), Api(examiner.user)
    link = passwords.reset_path(User.objects.get(username="director"))
    assert "API tokens" in stranger.get(link).submit(**NEW | ticked).text()
    assert changed("GET", "me/").status_code == 200
    user.get("/account/").submit(
        "form:has([name=old_password])", old_password=PASSWORD, **NEW | ticked
    )
    assert [api("GET", "me/").status_code for api in (reset, changed)] == [status, status]


@pytest.mark.parametrize(("minutes", "status"), [(179, 200), (181, 404)])
def test_a_link_lasts_three_hours(examiner, stranger, monkeypatch, minutes, status):
    link = passwords.reset_path(User.objects.get(username="examiner"))
    later = datetime.now() + timedelta(minutes=minutes)
    monkeypatch.setattr(default_token_generator, "_now", lambda: later)
    assert stranger.get(link).status == status


def test_a_change_needs_the_old_password_and_ends_other_sign_ins(user):
    other, page, form = sign_in().visitor, user.get("/account/"), "form:has([name=old_password])"
    assert "old_password" in page.submit(form, old_password="wrong", **NEW).faults
    assert "password" in page.submit(email="thief@example.invalid").faults
    page.submit(form, old_password=PASSWORD, **NEW)
    assert is_signed_in(user)
    assert not is_signed_in(other)


@pytest.mark.parametrize("name", ["examiner", "nobody"])
def test_ten_failures_from_anywhere_close_a_name_for_15_minutes(user, name):
    tries = [sign_in("wrong", name, REMOTE_ADDR=f"192.0.2.{n}").status for n in range(10)]
    assert tries == [200] * 9 + [429]
    assert "15 minutes" in sign_in(name=name).text()
    assert is_signed_in(user)
    AccessAttempt.objects.update(attempt_time=F("attempt_time") - timedelta(minutes=16))
    assert is_signed_in(sign_in(name=name).visitor) is (name == "examiner")


def test_a_lock_holds_against_other_spellings_and_an_owner_lifts_it(user, owner, examiner):
    for _ in range(10):
        sign_in("wrong")
    for spelling in (" examiner ", "ｅxaminer"):
        assert sign_in(name=spelling).status == 429
    page = owner.get("/users/?q=exam")
    assert "locked out" in page.text("tbody")
    page.submit(f"#user-{examiner.user.pk}", button="unlock")
    assert is_signed_in(sign_in().visitor)


@pytest.mark.parametrize("name", ["a\0b", "x" * 5000, ""])
def test_an_impossible_name_is_no_server_error(name):
    assert sign_in(name=name, HTTP_USER_AGENT="x" * 5000).status == 200


def test_deactivation_ends_sign_ins_tokens_and_links_for_good(user, owner, director, agency):
    director.user.set_password(PASSWORD)
    director.user.save()
    browser, api = sign_in(name="director").visitor, Api(director.user)
    invitation = invite(browser, agency, "administrator")
    reset = passwords.reset_path(User.objects.get(username="director"))
    page, form = owner.get("/users/"), f"#user-{director.user.pk}"

    page.submit(form, button="deactivate")
    assert not is_signed_in(sign_in(name="director").visitor)
    assert Visitor(Client()).get(reset).status == 404
    assert is_signed_in(user)

    page.submit(form, button="activate")
    assert not is_signed_in(browser)
    assert api("GET", "me/").status_code == 401
    assert Visitor(Client()).get(invitation).status == 404
    assert is_signed_in(sign_in(name="director").visitor)


def test_deactivating_an_only_administrator_is_questioned(owner, director, agency):
    second = member("second", agency, Role.ADMINISTRATOR)
    earlier, form = owner.get("/users/"), f"#user-{director.user.pk}"
    earlier.submit(f"#user-{second.user.pk}", button="deactivate")
    asked = earlier.submit(form, button="deactivate")
    question = "director is the only active administrator of"
    assert question in asked.text(".notice.error")
    assert is_signed_in(director)

    assert (
        f"{question} Canton" in asked.soup.select_one(f"{form} [name=deactivate]")["data-confirm"]
    )
    assert "no active administrator of Canton" in asked.submit(form, button="deactivate").text()
    assert not is_signed_in(director)


def test_the_last_owner_stays(owner):
    page = owner.post(f"/users/{owner.user.pk}/", {"deactivate": ""})
    assert "last owner" in page.text(".notice.error")


def test_the_printed_link_passes_no_proxy_and_no_public_server(owner, stranger, settings):
    link = f"/sign-in/{local.issue_link(owner.user)}/"
    assert Visitor(Client(HTTP_X_FORWARDED_FOR="192.0.2.1")).get(link).status == 404
    settings.IS_PUBLIC = True
    assert stranger.get(link).status == 404
    settings.IS_PUBLIC = False
    assert stranger.get(link).status == 200
