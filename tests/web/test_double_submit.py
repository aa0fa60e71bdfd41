"""A form that is sent twice is carried out once."""

import json
from copy import deepcopy
from datetime import timedelta
from urllib.parse import urljoin, urlsplit

import pytest
from django.apps import apps
from django.core.files.uploadedfile import SimpleUploadedFile
from django.db import connection, transaction
from django.test import Client
from django.test.utils import CaptureQueriesContext
from django.urls import resolve
from django.utils import timezone

from riskweb.accounts import services as accounts
from riskweb.accounts.models import Organisation, User
from riskweb.api.models import Token
from riskweb.projects.models import Measure, Project
from riskweb.ui.models import SentForm
from tests.support import cases
from tests.support.pages import Visitor
from tests.support.reports import picture
from tests.support.studies import example
from tests.web.test_access import PUBLIC, make_addresses

PASSWORD = "correct horse battery"
MEASURE = {"name": "Net", "investment": "1000", "lifetime_years": "10"}
TYPED = {
    "project-new": {"name": "Mine"},
    "organisations": {"name": "Another"},
    "tokens": {"name": "Script"},
    "invite": {"invitee": "Somebody else"},
    "submission-comment": {"text": "A remark"},
    "entry-new": {"id": "new", **MEASURE},
    "entry-duplicate": {"id": "copy"},
}
FILES = {
    "project-import": lambda: cases.MIXED.read_bytes(),
    "study-import": lambda: json.dumps(example("road_network")).encode(),
    "import-new": lambda: b"id,value\nhouse,1",
    "logo-change": picture,
}


def forms_of(page):
    """The name, address and fields of each form, once for each of its buttons."""
    for form in page.soup.select("form[method=post]"):
        url = urljoin(page.url, form.get("action", "")).split("#")[0]
        name, form["data-swept"] = resolve(urlsplit(url).path).url_name, ""
        values = page.values("[data-swept]")
        del form["data-swept"]
        values |= {key: text for key, text in TYPED.get(name, {}).items() if key in values}
        uploads = [field["name"] for field in form.select("input[type=file]")[:1] if name in FILES]
        for button in form.select("button:not([type=button])"):
            pressed = {button["name"]: button.get("value", "")} if button.get("name") else {}
            yield name, url, values | pressed, uploads


@pytest.mark.usefixtures("_no_typesetting")
def test_every_form_of_every_page_is_carried_out_once(mixed, office, admin, agency, examiner):
    addresses = make_addresses(mixed, office, admin, agency)
    User.objects.filter(pk=admin.user.pk).update(is_superuser=True)
    visits = [(admin, url) for name, url in addresses if name not in PUBLIC]
    visits += [(examiner, url) for name, url in addresses if name == "submission"]
    tried, repeated = set(), set()
    for visitor, address in visits:
        for name, url, values, uploads in forms_of(visitor.get(address)):
            assert values["form_key"], address
            if name == "sign-out" or (mark := (url, *sorted(values))) in tried:
                continue
            tried.add(mark)

            def send(url=url, values=values, uploads=uploads, name=name, client=visitor.client):
                files = {key: SimpleUploadedFile("f.csv", FILES[name]()) for key in uploads}
                return client.post(url, values | files)

            cookies = deepcopy(visitor.client.cookies)
            with transaction.atomic():
                first = send()
                with CaptureQueriesContext(connection) as queries:
                    second = send()
                transaction.set_rollback(True)
            visitor.client.cookies = cookies
            assert first.status_code == second.status_code < 500, url
            if first.status_code < 400:
                assert (second.content, second.get("Location")) == (
                    first.content,
                    first.get("Location"),
                ), url
                writes = [q["sql"] for q in queries if not q["sql"].startswith("SELECT")]
                assert [sql for sql in writes if "ui_sentform" not in sql] == [], url
                repeated.add(name)
    assert repeated >= {
        *TYPED,
        *FILES,
        *("entry-edit", "entry-delete", "project-duplicate", "project-results", "import"),
        *("project-report", "submission-decide", "study-inputs", "member-change"),
    }


def test_the_second_click_shows_the_tokens_secret_which_is_not_stored(engineer):
    form = engineer.get("/account/tokens/")
    first, second = (form.submit("#new-token", name="Script") for _ in range(2))
    secret = first.text("#secret")
    assert (second.text("#secret"), Token.objects.count()) == (secret, 1)
    stored = str([list(model._base_manager.values()) for model in apps.get_models()])
    assert secret[8:] not in stored
    assert form.values("#new-token")["form_key"].rpartition("~")[2] not in stored


def test_the_answer_is_for_the_same_browser_while_it_is_signed_in(engineer, admin):
    form = engineer.get("/account/tokens/")
    sent = form.values("#new-token") | {"name": "Script"}
    secret = engineer.post(form.url, sent).text("#secret")
    assert secret not in admin.post(form.url, sent).text()
    apps.get_model("sessions.Session").objects.all().delete()
    assert secret not in engineer.post(form.url, sent).text()


def test_a_page_is_not_repeated_for_a_former_member(admin, office):
    form = admin.get(f"/organisations/{office.pk}/members/")
    assert form.submit("form[action$='invitations/']", invitee="Somebody").status == 200
    office.memberships.all().delete()
    assert form.submit("form[action$='invitations/']", invitee="Somebody").status == 404


@pytest.mark.parametrize("first_answer_arrived", [False, True])
def test_signing_up_twice_makes_one_account_and_signs_it_in(admin, office, first_answer_arrived):
    browser = Client(enforce_csrf_checks=True)
    link = accounts.invite(admin.user, office, "Somebody", "viewer")
    form = Visitor(browser).get(f"/invitations/{link}/")
    sent = form.values() | {"username": "new", "password1": PASSWORD, "password2": PASSWORD}
    cookies = {name: cookie.value for name, cookie in browser.cookies.items()}
    assert browser.post(form.url, sent).status_code == 302
    if not first_answer_arrived:
        browser.cookies.clear()
        browser.cookies.load(cookies)
    page = form.visitor.post(form.url, sent)
    assert (page.url, page.text(".account")) == ("/projects/", "new")
    assert office.memberships.filter(user__username="new").count() == 1


def new_measure(site):
    return site.page(f"measures/new/?parent={site.project.variant_set.first().pk}")


def test_a_form_goes_through_once_it_is_corrected_or_filled_in_anew(mixed):
    form, count = new_measure(mixed), Measure.objects.count()
    assert form.submit(**MEASURE | {"investment": "-1"}).status == 400
    for name in ("Net", "Net", "Fence", "Net"):
        assert f"“{name}” was saved" in form.submit(**MEASURE | {"name": name}).text()
    new_measure(mixed).submit(**MEASURE)
    names = [str(measure) for measure in Measure.objects.all()[count:]]
    assert names == ["Net", "Fence", "Net", "Net"]


def test_a_refused_form_can_be_sent_again_as_it_is(mixed):
    form = mixed.page("variants/new/")
    assert form.submit(id="dam").status == 400
    mixed.project.variant_set.get(key="dam").delete()
    assert form.submit(id="dam").status == 200


def test_another_file_in_the_same_form_goes_through(engineer):
    form = engineer.get("/projects/import/")
    for name in ("One", "One", "Two"):
        content = json.dumps(cases.project() | {"name": name}).encode()
        form.submit(file=SimpleUploadedFile("p.json", content))
    assert [project.name for project in Project.objects.order_by("pk")] == ["One", "Two"]


def test_a_programs_post_without_a_key_is_carried_out_each_time(mixed):
    for _ in range(2):
        mixed.visitor.post(mixed.url + "duplicate/")
    assert Project.objects.count() == 3


def test_a_first_request_that_never_ends_is_not_done_again_unasked(admin):
    User.objects.filter(pk=admin.user.pk).update(is_superuser=True)
    form = admin.get("/organisations/")
    form.submit(name="Another")
    SentForm.objects.update(sealed_answer="", created_at=timezone.now() - timedelta(minutes=3))
    refused = form.submit(name="Another")
    assert (refused.status, refused.text("h1")) == (409, "This form was already sent")
    assert Organisation.objects.filter(name="Another").count() == 1


def test_old_answers_are_forgotten(mixed):
    new_measure(mixed).submit(**MEASURE)
    SentForm.objects.update(created_at=timezone.now() - timedelta(minutes=11))
    new_measure(mixed).submit(**MEASURE)
    assert SentForm.objects.count() == 1
