"""Sites that are excluded, or are alternatives to each other."""

import pytest

from riskweb.accounts.models import Role
from tests.web.api.conftest import Api
from tests.web.conftest import member
from tests.web.test_overview import chosen, overview, site

pytestmark = pytest.mark.usefixtures("_no_typesetting")


def mark(page, name, **typed):
    return page.follow(f"Mark… {name}").submit(**typed)


def test_a_restored_copy_is_an_alternative_to_its_project(store, office, engineer):
    own = store(site("A", 90, 600))
    page = own.submit(office)
    own.page("settings/").submit(name="B")
    engineer.get(page.url + "restore/").submit()
    found = overview(engineer, office)
    assert found.text("#answer") == "Protecting 1 site of 1 removes CHF 90.00 of risk a year."
    assert found.text("#sites tfoot").startswith("Total 90.00 600.00")
    assert "an alternative is chosen" in found.text("#sites")

    apart = mark(found, "B (copy)", alternative_to="")
    assert "Protecting 2 sites of 2" in apart.text("#answer")
    assert "have the same risk today" in apart.text("#more")


def test_the_better_alternative_is_funded_within_the_budget(store, office, engineer):
    people = {"occupants": 1, "presence": 1}
    first = store(site("A", 90, 600, **people))
    for document in (
        site("B", 80, 300, **people),
        site("C", 50, 500),
        site("D", 70, 200, **people),
    ):
        store(document)
    page = overview(engineer, office, "budget=900")
    page = mark(
        mark(page, "B", alternative_to=first.project.pk), "D", alternative_to=first.project.pk
    )
    assert chosen(page) == ["B", "C"]
    assert "1 today, 0 afterwards" in page.text("#more")
    assert page.rows("#sites")[0][0] == "1. A (alternative to 2, 3)"
    assert chosen(overview(engineer, office)) == ["A", "C"]
    assert chosen(mark(page, "A", alternative_to="")) == ["A", "B"]


def test_an_excluded_site_counts_for_nothing_and_can_come_back(store, office, engineer, viewer):
    store(site("A", 90, 600)), store(site("B", 60, 500))
    page = mark(overview(engineer, office), "A", is_excluded="on")
    assert (chosen(page), page.rows("#excluded")[0][0]) == (["B"], "A")
    assert not overview(viewer, office).has("[aria-label^='Mark']")
    page = mark(page, "B", is_excluded="on")
    assert "Every site is excluded" in page.text()
    assert chosen(mark(page, "A", is_excluded=[])) == ["A"]


def test_an_agency_has_marks_of_its_own(store, office, agency, examiner, engineer):
    a, b, secret = (store(site(name, 90, 600)) for name in "ABC")
    a.submit(agency), b.submit(agency)
    api, path = Api(examiner.user), f"organisations/{agency.pk}/sites/"
    of_a = f"{path}{a.project.pk}/"
    for other in (secret, a):
        refused = api.pointers("PATCH", of_a, {"alternative_to": other.project.pk})
        assert refused == {"#/alternative_to": "unknown_site"}
    api("PATCH", f"{path}{secret.project.pk}/", {"is_excluded": True}, expect=404)
    Api(member("clerk", agency, Role.ENGINEER).user)("PATCH", of_a, {}, expect=404)

    api("PATCH", of_a, {"alternative_to": b.project.pk}, expect=200)
    found = api.get(path)
    assert found["programme"]["benefit"] == pytest.approx(90)
    assert [own["alternatives"] for own in found["sites"]] == [[b.project.pk], [a.project.pk]]
    both = api("PATCH", of_a, {"is_excluded": True}).body
    assert both == {"is_excluded": True, "alternative_to": b.project.pk}
    assert [own["chosen"] for own in api.get(path)["sites"]] == [None, "Net B"]
    assert len(chosen(overview(engineer, office))) == 3


def test_an_office_sees_what_an_agency_has_approved(store, office, agency, examiner, engineer):
    own = store(site("A", 90, 600))
    examiner.post(own.submit(agency).url + "decide/", {"decision": "approved"})
    assert (
        overview(engineer, office, "stage=approved").rows("#sites")[0][1] == "Approved, revision 1"
    )
    own.page(f"objects/{own.project.siteobject_set.get().pk}/edit/").submit(value="25")
    cells = overview(engineer, office).rows("#sites")[0]
    assert cells[1:3] == ["Approved, revision 1 (edited since)", "90.00"]
    (found,) = Api(engineer.user).get(f"organisations/{office.pk}/sites/")["sites"]
    assert (found["state"], found["project"]) == ("approved", own.project.pk)
