"""Notices, and their copies by mail through a real SMTP server."""

from datetime import timedelta

import pytest
from django.core.exceptions import ImproperlyConfigured
from django.db.models import Min
from django.utils import timezone

from riskweb.accounts.models import Role, User
from riskweb.config.mail_url import mail_settings
from riskweb.reviews import mail
from riskweb.reviews.models import Notice
from tests.web.conftest import member

pytestmark = pytest.mark.usefixtures("_no_typesetting")


def heard(visitor):
    return [line[0] for line in visitor.get("/notices/").rows("table")]


def test_who_hears_of_what(chardonne, agency, examiner, director, admin):
    bystander = member("bystander", agency, Role.ENGINEER)
    page = chardonne.submit(agency)
    assert (
        heard(examiner)
        == heard(director)
        == ["Office submitted “Chardonne, En Courlaz”, revision 1."]
    )
    assert examiner.get("/projects/").text("#notices") == "Notices 1"
    opened = examiner.get(page.url)
    assert opened.text("#notices") == "Notices"

    opened.submit("#comment-form", text="Why?")
    chardonne.visitor.get(page.url).submit(".thread form", text="Therefore.")
    opened.submit("#decide", button="decision=changes_requested", reason="More.")
    assert [text.split(" “")[0] for text in heard(chardonne.visitor)] == [
        "Canton asks for changes to",
        "examiner commented on",
    ]
    assert heard(examiner)[0].startswith("engineer commented")
    assert (len(heard(director)), heard(bystander), heard(admin)) == (1, [], [])
    assert chardonne.visitor.get("/notices/").submit().text("#notices") == "Notices"

    agency.memberships.filter(user=examiner.user).update(role=Role.VIEWER)
    assert heard(examiner) == []
    assert not Notice.objects.exclude(mail_due_at=None).exists()


def time_passes():
    Notice.objects.exclude(mail_due_at=None).update(
        mail_due_at=timezone.now() - timedelta(seconds=1)
    )


def due_after_sending():
    mail.send_due()
    return Notice.objects.aggregate(at=Min("mail_due_at"))["at"]


def test_mail_that_fails_is_sent_later_and_once(store, mixed, agency, examiner, postbox):
    name = "Château\u2028Bcc: x@example.invalid <b>"
    page = store(mixed.exported() | {"name": name}).submit(agency)
    assert timezone.now() < due_after_sending() <= timezone.now() + mail.FIRST_PAUSE
    assert len(heard(examiner)) == 1

    postbox.server.start()
    mail.send_due()
    assert postbox.received == []
    time_passes()
    assert due_after_sending() is None
    time_passes()
    mail.send_due()
    assert sorted(m["To"] for m in postbox.received) == [
        "director@example.invalid",
        "examiner@example.invalid",
    ]
    message = postbox.received[0]
    assert (
        message["Subject"].strip()
        == "Office submitted “Château Bcc: x@example.invalid <b>”, revision 1."
    )
    assert (message["Bcc"], message.get_content_type()) == (None, "text/plain")
    assert f"https://riskweb.example.invalid{page.url}" in message.get_content()


def test_one_bad_address_holds_up_nobody_else_and_is_given_up(mixed, agency, postbox):
    User.objects.filter(username="examiner").update(email="gone@example.invalid")
    postbox.server.start()
    mixed.submit(agency)
    assert due_after_sending() is None
    assert recipients(postbox) == ["director"]
    assert Notice.objects.count() == 2


def recipients(postbox):
    return sorted(message["To"].partition("@")[0] for message in postbox.received)


@pytest.mark.parametrize(
    ("command", "name", "reply", "at_once", "in_the_end"),
    [
        ("DATA", "examiner", "554 spam", ["director"], ["director"]),
        ("DATA", "examiner", "451 later", ["director"], ["director", "examiner"]),
        ("RCPT", "examiner", "450 greylisted", ["director"], ["director", "examiner"]),
        ("MAIL", "riskweb", "550 unknown sender", [], ["director", "examiner"]),
        ("MAIL", "riskweb", "421 closing", [], ["director", "examiner"]),
    ],
)
def test_a_reply_is_judged_by_its_code(
    mixed, agency, postbox, command, name, reply, at_once, in_the_end
):
    postbox.replies[command, name] = reply
    postbox.server.start()
    mixed.submit(agency)
    mail.send_due()
    assert recipients(postbox) == at_once
    postbox.replies.clear()
    time_passes()
    assert (due_after_sending(), recipients(postbox)) == (None, in_the_end)


@pytest.mark.parametrize(("name", "other"), [("examiner", "director"), ("director", "examiner")])
def test_a_mail_that_makes_the_server_hang_up_blocks_no_other(mixed, agency, postbox, name, other):
    postbox.replies["DATA", name] = None
    postbox.server.start()
    mixed.submit(agency)
    mail.send_due()
    time_passes()
    assert due_after_sending() is not None
    assert recipients(postbox) == [other]
    Notice.objects.update(mail_attempts=mail.MAX_ATTEMPTS - 1)
    time_passes()
    assert due_after_sending() is None


def test_the_mail_servers_address():
    found = mail_settings("smtp+tls://a%40b:p%3Aw@mail.example.invalid", "r@example.invalid")
    assert [found[f"EMAIL_{key}"] for key in ("HOST_USER", "HOST_PASSWORD", "PORT", "USE_TLS")] == [
        "a@b",
        "p:w",
        587,
        True,
    ]
    for url, sender in (
        ("mail.example.invalid", "r@x"),
        ("http://x:1", "r@x"),
        ("smtp://x:y", "r@x"),
        ("smtp://x", ""),
    ):
        with pytest.raises(ImproperlyConfigured):
            mail_settings(url, sender)
