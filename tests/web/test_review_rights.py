"""Every role against every state and action."""

import pytest
from django.db import transaction

from riskweb.accounts.models import Organisation, Role
from riskweb.reviews.models import Comment, State, Submission
from riskweb.runs.models import Run
from tests.web.conftest import member

pytestmark = pytest.mark.usefixtures("_no_typesetting")

OPEN, ALL = {"submitted"}, set(State.values)
# The address, what is sent, the states that allow it, and the state that it leads to.
ACTIONS = {
    "approve": ("decide/", {"decision": "approved"}, OPEN, "approved"),
    "request": (
        "decide/",
        {"decision": "changes_requested", "reason": "x"},
        OPEN,
        "changes_requested",
    ),
    "reject": ("decide/", {"decision": "rejected", "reason": "x"}, OPEN, "rejected"),
    "withdraw": ("withdraw/", {}, OPEN, "withdrawn"),
    "check": ("check/", {}, OPEN, None),
    "comment": ("comment/", {"text": "x"}, {"submitted", "changes_requested"}, None),
    "recalculate": ("recalculate/", {}, ALL, None),
    "restore": ("restore/", {"version": None}, ALL, None),
}
READS = (
    "",
    "results/",
    "results/factors/",
    "changes/",
    "files/pdf/",
    "files/xlsx/",
    "files/input/",
)

TALK = {"comment", "recalculate"}
SEND = TALK | {"withdraw", "restore"}
JUDGE = TALK | {"approve", "request", "reject", "check"}
# None: the submission does not exist for them.
TO_AN_AGENCY = {
    "submitter": SEND,
    "office viewer": set(),
    "office engineer": SEND,
    "office reviewer": TALK,
    "office administrator": SEND,
    "agency viewer": None,
    "agency engineer": None,
    "agency reviewer": JUDGE,
    "agency administrator": JUDGE,
    "outsider": None,
}
WITHIN_THE_OFFICE = {
    "submitter": SEND | {"check"},
    "office viewer": set(),
    "office engineer": SEND,
    "office reviewer": JUDGE,
    "office administrator": SEND | JUDGE,
    "agency reviewer": None,
    "agency administrator": None,
    "outsider": None,
}


@pytest.fixture
def cast(office, agency, admin, outsider):
    sides = {"office": office, "agency": agency}
    people = {
        f"{s} {role}": member(f"{s}-{role}", o, role) for s, o in sides.items() for role in Role
    }
    return people | {"submitter": admin, "outsider": outsider}


def footprint():
    return Submission.objects.get().state, Comment.objects.count(), Run.objects.count()


@pytest.mark.parametrize("is_within", [False, True], ids=["to an agency", "within the office"])
def test_every_role_state_and_action(mixed, cast, office, agency, is_within, subtests):
    mixed.visitor = cast["submitter"]
    url = mixed.submit(office if is_within else agency).url
    mixed.project.refresh_from_db()
    for state in State.values:
        with subtests.test(state), transaction.atomic():
            Submission.objects.update(state=state)
            try_everything(
                mixed, cast, url, state, WITHIN_THE_OFFICE if is_within else TO_AN_AGENCY
            )
            transaction.set_rollback(True)


def try_everything(mixed, cast, url, state, rights_by_role):
    before = footprint()
    for who, rights in rights_by_role.items():
        client = cast[who].client
        for path in READS if state == "submitted" else READS[:1]:
            assert client.get(url + path).status_code == (404 if rights is None else 200), (
                who,
                path,
            )
        assert (url.encode() in client.get("/reviews/").content) == (rights is not None), who
        for action, (path, data, states, outcome) in ACTIONS.items():
            with transaction.atomic():
                status = client.post(
                    url + path, data | {"version": mixed.project.edit_count}
                ).status_code
                after = footprint()
                transaction.set_rollback(True)
            expected = (
                404
                if rights is None
                else 403
                if action not in rights
                else 302
                if state in states
                else 409
            )
            assert status == expected, (who, action)
            assert after[0] == ((outcome or state) if status == 302 else state), (who, action)
            assert status == 302 or after == before, (who, action)


@pytest.mark.parametrize("states", [["draft"], State.values], ids=["a draft", "after a submission"])
def test_who_may_submit_when(mixed, cast, agency, states, subtests):
    if states != ["draft"]:
        mixed.submit(agency)
    mixed.report()
    for state in states:
        with subtests.test(state):
            Submission.objects.update(state=state)
            try_submitting(mixed, cast, agency, state)


def try_submitting(mixed, cast, agency, state):
    url = f"{mixed.url}report/{mixed.project.reports.get().pk}/submit/"
    for who, visitor in cast.items():
        with transaction.atomic():
            status = visitor.client.post(url, {"agency": agency.pk}).status_code
            transaction.set_rollback(True)
        if who in ("submitter", "office engineer", "office administrator"):
            assert status == (409 if state == "submitted" else 302), who
        else:
            assert status == (403 if who.startswith("office") else 404), who


def test_a_submitter_who_also_reviews_for_the_agency_cannot_decide(mixed, agency):
    agency.memberships.create(user=mixed.visitor.user, role=Role.REVIEWER)
    page = mixed.submit(agency)
    assert "Nobody decides on their own" in page.text("#waiting")
    assert mixed.visitor.post(page.url + "decide/", {"decision": "approved"}).status == 403
    assert "Nothing is waiting" in mixed.visitor.get("/reviews/").text("#queue")


def test_only_agencies_are_offered_or_accepted(mixed, agency, outsider):
    form = mixed.report().follow("Submit for review…")
    assert "Elsewhere" not in form.text()
    elsewhere = outsider.user.memberships.get().organisation_id
    assert list(form.submit(agency=elsewhere).faults) == ["agency"]


def test_an_agency_does_not_see_revisions_sent_elsewhere(mixed, office, agency, examiner):
    first = mixed.submit(office).submit("#withdraw")
    page = examiner.get(mixed.submit(agency).url)
    assert first.url.encode() not in page.content
    assert "Nothing to compare" in page.follow("Changes").text()
    for other in ("1", "draft"):
        assert examiner.get(f"{page.url}changes/?with={other}").status == 404


def test_nobody_takes_an_agencys_name(admin, office, agency):
    members = admin.get(f"/organisations/{office.pk}/members/")
    assert (
        "Another organisation"
        in members.submit("form[action$='/rename/']", name="CANTÓN ").faults["name"]
    )
    Organisation.objects.filter(pk=office.pk).update(name="Canton")
    rules = admin.get(f"/organisations/{office.pk}/review-rules/")
    assert list(rules.submit(is_agency="on").faults) == ["is_agency"]
