"""An organisation's sites, and what a budget should pay for."""

import io

import pytest
from pypdf import PdfReader

from riskweb.accounts.models import Role
from riskweb.reports.models import Report
from tests.support.cases import house, project, row
from tests.web.api.conftest import Api
from tests.web.conftest import member


def site(name, benefit, investment, currency="CHF", **more):
    """Its one variant lasts 100 years, and removes all risk."""
    measures = [{"investment": investment, "lifetime_years": 100}]
    variants = [{"id": f"Net {name}", "measures": measures, "intensities": [row("a", "none")]}]
    document = project(
        [house(value=benefit / 0.04, **more)],
        [row("a", "medium")],
        variants=variants,
        value_of_life=0,
    )
    return document | {"name": name, "currency": currency}


@pytest.fixture
def sites(store):
    """Going by ratio takes A, and leaves too little for B or C, which together do more."""
    here = {"type": "Point", "coordinates": [2_600_000, 1_200_000]}
    documents = [
        site("A", 90, 600, geometry=here) | {"crs": "EPSG:2056"},
        site("B", 60, 500),
        site("C", 50, 500),
        site("D", 2, 400, occupants=1, presence=1),
        site("E", 5000, 100, "EUR"),
        project() | {"name": "Empty"},
    ]
    return {document["name"]: store(document) for document in documents}


def overview(visitor, organisation, query=""):
    return visitor.get(f"/organisations/{organisation.pk}/sites/?{query}")


def chosen(page):
    return [cells[3][-1] for cells in page.rows("#sites") if not cells[3].startswith("none")]


def test_the_greatest_benefit_within_a_budget_in_one_currency(sites, viewer, office):
    page = overview(viewer, office, "budget=1000&currency=CHF")
    assert page.text("#answer") == "Protecting 2 sites of 4 removes CHF 110 of risk a year."
    assert chosen(page) == ["B", "C"]
    assert "never added: “E (EUR)”" in page.text("#sites")
    assert "Unfinished, and left out: “Empty”" in page.text("#sites")
    assert chosen(overview(viewer, office, "budget=1000&currency=EUR")) == ["E"]
    assert chosen(overview(viewer, office, "budget=6&currency=CHF&limits=annual_cost")) == ["A"]
    assert chosen(overview(viewer, office, "aim=net_benefit")) == ["A", "B", "C"]
    assert "CHF, EUR" in overview(viewer, office, "budget=1000").faults["currency"]
    assert list(overview(viewer, office, "budget=-1").faults) == ["budget"]


def test_people_first(sites, viewer, office):
    page = overview(viewer, office, "budget=1000&currency=CHF&people_first=on")
    assert chosen(page) == ["A", "D"]
    assert "does not pay at “D”" in page.text("#more")
    assert "1 today, 0 afterwards" in page.text("#more")


def test_people_who_are_not_assessed_are_not_taken_to_be_safe(store, viewer, office):
    document = site("A", 90, 600, occupants=1, presence=1)
    document["object_types"][0] |= {"lethality": {}, "not_assessed": {"rockfall": ["lethality"]}}
    choice = store(document).page("results/questions/choice/")
    assert "lethality is not assessed" in choice.text("#more")
    assert "More people may be above the limit at “A”" in overview(viewer, office).text("#more")


def test_an_edit_shows_at_once_and_no_choice_is_made_of_some_sites(
    sites, viewer, office, monkeypatch
):
    overview(viewer, office)
    form = sites["B"].page(f"objects/{sites['B'].project.siteobject_set.get().pk}/edit/")
    form.submit(value="25")
    with monkeypatch.context() as patch:
        patch.setattr("riskweb.overview.sites.SECONDS_A_REQUEST", -1)
        waiting = overview(viewer, office)
    assert not waiting.has("#answer")
    assert "assessed: 1." in waiting.text("#pending")
    assert chosen(overview(viewer, office, "budget=1000&currency=CHF")) == ["A", "D"]


@pytest.mark.usefixtures("_no_typesetting")
def test_an_agency_sees_each_site_once_as_it_was_submitted(sites, agency, examiner, office):
    first = examiner.get(sites["A"].submit(agency).url)
    examiner.post(first.url + "decide/", {"decision": "approved"})
    rejected = examiner.get(sites["B"].submit(agency).url)
    examiner.post(rejected.url + "decide/", {"decision": "rejected", "reason": "x"})
    sites["A"].page("settings/").submit(name="A2")
    sites["A"].submit(agency)
    sites["A"].page("settings/").submit(name="Secret draft")
    assert [cells[:2] for cells in overview(examiner, agency).rows("#sites")] == [
        ["1. A2", "Submitted, revision 2 (Office)"]
    ]
    assert overview(examiner, agency, "stage=approved").rows("#sites")[0][0] == "1. A"
    for report in Report.objects.all():
        del report.summary["site"]
        report.save()
    assert overview(examiner, agency).rows("#sites")[0][2] == "90.00"
    assert not overview(member("clerk", agency, Role.ENGINEER), agency).has("#sites")
    sites["C"].submit(office)
    assert len(overview(sites["C"].visitor, office).rows("#sites")) == 4


def test_the_api_and_the_pdf_say_the_same(sites, viewer, office):
    api, path = Api(viewer.user), f"organisations/{office.pk}/sites"
    found = api.get(f"{path}/?budget=1000&currency=CHF")
    assert [own["chosen"] for own in found["sites"]] == [None, "Net B", "Net C", None, None]
    assert (found["programme"]["investment"], found["programme"]["benefit"]) == (
        1000,
        pytest.approx(110),
    )
    # The origin of the Swiss grid, in Bern.
    assert found["sites"][0]["centre"] == pytest.approx([7.4386, 46.9511], abs=1e-4)
    api("GET", f"{path}/?budget=1000", expect=400)
    content = api("GET", f"{path}.pdf?budget=1000&currency=CHF", expect=200).content
    text = " ".join(page.extract_text() for page in PdfReader(io.BytesIO(content)).pages)
    assert "Protecting 2 sites of 4" in text
    assert "Not protected, nobody above (1)" in text


def test_a_long_list_of_sites_is_paged_with_its_budget(sites, viewer, office, monkeypatch):
    monkeypatch.setattr("riskweb.overview.views._SITES_PER_PAGE", 2)
    first = overview(viewer, office, "budget=1000&currency=CHF")
    second = first.follow("Next →")
    assert (chosen(first), chosen(second)) == (["B"], ["C"])
    assert first.text("#sites tfoot") == second.text("#sites tfoot")
