"""A form that is sent after its sign-in has ended is not lost."""

import pytest
from django.contrib.sessions.models import Session
from django.core.files.uploadedfile import SimpleUploadedFile
from django.test import Client

from riskweb.accounts.models import User
from riskweb.projects.models import Project
from riskweb.reviews.models import Submission
from tests.support.pages import Visitor
from tests.web.test_access import PUBLIC, make_addresses

PASSWORD = "correct horse battery"


def sign_in(page, user):
    user.set_password(PASSWORD)
    user.save()
    return page.submit(username=user.username, password=PASSWORD)


def browser_of(visitor):
    """With the CSRF check, and signed in through the form."""
    browser = Visitor(Client(enforce_csrf_checks=True), visitor.user)
    sign_in(browser.get("/sign-in/"), visitor.user)
    return browser


def expire():
    Session.objects.all().delete()


@pytest.fixture
def decision(mixed, agency, examiner, _no_typesetting):
    return browser_of(examiner).get(mixed.submit(agency).url)


def reject(page):
    return page.submit("#decide", button="decision=rejected", reason="Too dear.\r\nTry nets.")


@pytest.mark.parametrize("cookies_are_gone", [False, True])
def test_a_decision_waits_for_its_reviewer(decision, cookies_are_gone):
    expire()
    if cookies_are_gone:
        decision.visitor.client.cookies.clear()
    asked = reject(decision)
    assert "Your sign-in has ended" in asked.text()
    waiting = sign_in(asked, decision.visitor.user)
    assert waiting.rows("#typed") == [["Reason", "Too dear. Try nets."], ["Decision", "Reject"]]
    assert Submission.objects.get().state == "submitted"
    done = waiting.visitor.get(waiting.url).submit("#send")
    assert "Your decision is recorded" in done.text()
    assert "not saved yet" not in done.text()
    stored = Submission.objects.get()
    assert (stored.state, stored.reason) == ("rejected", "Too dear.\nTry nets.")


def test_another_user_of_the_browser_is_not_shown_it(decision, director):
    expire()
    page = sign_in(reject(decision), director.user)
    assert page.url == "/projects/"
    assert b"Too dear" not in page.content
    assert "not saved yet" not in page.text()


def test_a_form_from_before_a_new_sign_in_is_offered_again(decision, director):
    browser = decision.visitor
    sign_in(browser.get("/sign-in/"), director.user)
    assert reject(decision).text("h1") == "This form has expired"
    sign_in(browser.get("/sign-in/"), browser.user)
    reject(decision).submit("#send")
    assert Submission.objects.get().state == "rejected"


def test_a_form_from_another_site_is_neither_kept_nor_offered(decision):
    foreign = {"Origin": "https://elsewhere.example.invalid"}
    for _signed_in in (True, False):
        assert decision.submit("#decide", headers=foreign).text("h1") == "This form has expired"
        expire()


def test_forms_of_several_tabs_wait_on_every_page_until_sent_or_discarded(mixed):
    browser = browser_of(mixed.visitor)
    settings, variant = (browser.get(mixed.url + path) for path in ("settings/", "variants/new/"))
    expire()
    settings.submit(name="Renamed")
    variant.submit(id="nets")
    start = sign_in(browser.get("/sign-in/"), browser.user)
    assert start.text().count("not saved yet") == 2
    start.follow("Show it").submit("#send").follow("Show it").submit("#discard")
    assert "not saved yet" not in browser.get("/projects/").text()
    assert (Project.objects.get().name, mixed.project.variant_set.count()) == ("Renamed", 2)


def test_passwords_and_files_are_not_kept(engineer):
    browser = browser_of(engineer)
    account, upload = browser.get("/account/"), browser.get("/projects/import/")
    expire()
    account.submit("form:has([name=new_password1])", new_password1="a new secret")
    asked = upload.submit(
        file=SimpleUploadedFile("p.json", b"{}"), headers={"Referer": "/projects/import/"}
    )
    assert "a new secret" not in str([own.get_decoded() for own in Session.objects.all()])
    waiting = sign_in(asked, browser.user)
    assert not waiting.has("#send")
    assert waiting.submit("#discard").url == "/projects/import/"


def test_a_pages_script_is_told_and_not_sent_to_the_sign_in_page(mixed, admin):
    url, own = mixed.grid()["url"], {"X-Reader": str(mixed.visitor.user.pk)}
    assert admin.post(url, [], own, content_type="application/json").status == 401
    assert mixed.visitor.post(url, [], own, content_type="application/json").status == 200
    expire()
    assert mixed.visitor.post(url, [], own, content_type="application/json").status == 401


@pytest.mark.usefixtures("_no_typesetting")
def test_no_address_ends_in_405_in_a_browser(mixed, office, admin, agency):
    addresses = make_addresses(mixed, office, admin, agency)
    User.objects.filter(pk=admin.user.pk).update(is_superuser=True)
    opened = 0
    for name, url in addresses:
        if name not in PUBLIC - {"sign-out"} and admin.client.get(url).status_code == 405:
            opened += 1
            page = admin.client.get(url, headers={"Accept": "text/html"}, follow=True)
            assert page.status_code == 200, url
    assert opened > 15
