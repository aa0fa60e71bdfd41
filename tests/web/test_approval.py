"""What an approval covers, by which rules it was given, and who may give it."""

import importlib

import pytest
from django.apps import apps

from riskweb.catalogue.services import save_entry
from riskweb.projects.models import Project, StoredFile
from riskweb.reviews.models import Rules, Submission
from tests.support import cases
from tests.support.reports import pages_of
from tests.web.api.conftest import Api
from tests.web.conftest import with_map, work

pytestmark = pytest.mark.usefixtures("_no_typesetting")


def approve(visitor, page):
    return visitor.get(page.url).submit("#decide", button="decision=approved")


def record(page):
    return pages_of(page.follow("Download the decision record").content)[0]


def file_name(visitor, url):
    return visitor.client.get(url)["Content-Disposition"].split('"')[1]


def test_only_the_approved_report_goes_by_its_name(chardonne, agency, examiner):
    first_tab = chardonne.report().follow("Submit for review…")
    newer = chardonne.report(seed="2").soup.select_one("#latest a")["href"]
    approve(examiner, first_tab.submit(agency=agency.pk))

    page, engineer = chardonne.page("report/"), chardonne.visitor
    assert not page.has("#latest")
    approved = page.soup.select_one("#approved a")["href"]
    assert file_name(engineer, approved) == "Chardonne-En-Courlaz-revision-1.pdf"
    assert file_name(engineer, newer) == "Chardonne-En-Courlaz-draft-1.pdf"
    assert "not approved" in chardonne.report().text("#unapproved")
    listed = Api(engineer.user).get(f"projects/{chardonne.project.pk}/reports/")["results"]
    assert [(own["revision"], own["is_superseded"]) for own in listed] == [(1, True), (2, False)]


def test_restoring_keeps_a_newer_map_that_gave_the_same_intensities(chardonne, agency):
    with_map(chardonne.project, "old.tif")
    url = chardonne.submit(agency).url
    assert not chardonne.visitor.get(url + "restore/").has("[name=keeps_copy]")
    with_map(chardonne.project, "new.tif")
    compared = Api(chardonne.visitor.user).get(
        f"submissions/{Submission.objects.get().pk}/comparison/"
    )
    assert [(own["before"], own["after"]) for own in compared["maps"]] == [("old.tif", "new.tif")]

    page = chardonne.visitor.get(url + "restore/")
    assert "new.tif" in page.text("#unsubmitted-maps")
    page.submit()
    maps = Project.objects.order_by("pk").values_list("intensitymap__file__name", flat=True)
    assert (list(maps), StoredFile.objects.count()) == (["old.tif", "new.tif"], 2)


def check_again(examiner, url):
    examiner.get(url).submit("#findings form")
    work()
    return examiner.get(url)


@pytest.mark.parametrize("site", ["chardonne", "network"])
def test_rules_that_are_later_than_the_submission_are_marked(site, request, agency, examiner):
    site = request.getfixturevalue(site)
    url = site.submit(agency).url
    examiner.client.defaults["HTTP_ACCEPT_LANGUAGE"] = "de"
    assert not check_again(examiner, url).has("#later-check")
    assert not site.visitor.user.notices.exists()
    examiner.client.defaults.clear()

    Rules.objects.update(fixed={"interest_rate": 0.05})
    check_again(examiner, url)
    assert "Interest rate: Free → 5 %" in site.visitor.get(url).text("#later-check")
    assert "later rules" in site.visitor.get("/notices/").text()
    assert "as fixed later" in examiner.get("/reviews/").text()
    api, path = Api(examiner.user), f"submissions/{Submission.objects.get().pk}/"
    assert api.get(path)["fixed_when_submitted"] == {}
    found = api.get(path + "findings/")
    assert found["checked_again_at"]
    assert [own["kind"] for own in found["departures"] if own["is_later"]] == ["setting"]
    assert "Interest rate: then Free, now 5 %." in record(approve(examiner, examiner.get(url)))


def net_lasting(years):
    values = {"lifetime_years": years, "maintenance_share": 0.02}
    defaults = {key: {"value": value, "source": "Synthetic"} for key, value in values.items()}
    return {"id": "rockfall_net", "defaults": defaults}


@pytest.fixture
def long_lived(store):
    """Its net lasts 80 years, where Riskweb's default is 50."""
    document = cases.read(cases.CHARDONNE)
    document["variants"][0]["measures"][0] |= {"type": "rockfall_net", "lifetime_years": 80}
    return store(document)


def test_so_is_a_later_value_of_the_catalogue(long_lived, agency, director):
    page = director.get(long_lived.submit(agency).url)
    assert "Riskweb's default" in page.text("#departures")
    assert not page.has(".later")
    save_entry(director.user, agency.pk, "measure-types", net_lasting(30), key="rockfall_net")
    page = check_again(director, page.url)
    assert page.has("#later-check")
    assert "30 set after the submission" in page.text("#departures tr:has(.later)")


def test_an_update_finds_the_rules_of_a_submission_that_was_checked_again(mixed, agency, examiner):
    Rules.objects.update(fixed={"interest_rate": 0.01})
    url = mixed.submit(agency).url
    Rules.objects.update(fixed={"interest_rate": 0.05})
    check_again(examiner, url)
    Submission.objects.update(fixed_when_submitted={})
    migration = importlib.import_module("riskweb.reviews.migrations.0002_later_rules_and_editors")
    migration.take_from_first_check(apps, None)
    assert Submission.objects.get().fixed_when_submitted == {"interest_rate": 0.01}


def test_the_record_has_no_second_ratio_where_nothing_departs(chardonne, agency, examiner):
    assert "Ratio with" not in record(approve(examiner, chardonne.submit(agency)))


@pytest.mark.parametrize(
    ("fixed", "line"),
    [
        ({}, "Ratio with Riskweb's defaults 2.32"),
        (
            {"interest_rate": 0},
            "values 3.70 Ratio with the agency's values and Riskweb's defaults 3.01",
        ),
    ],
)
def test_the_record_says_whose_values_they_are(long_lived, agency, examiner, fixed, line):
    """2.32 is the thesis's. At no interest, 259,932.54 is set against 70,200 or 86,400."""
    Rules.objects.update(fixed=fixed)
    assert line in record(approve(examiner, long_lived.submit(agency)))


def test_an_agency_can_forbid_editors_to_approve(chardonne, office, admin, reviewer):
    admin.get(chardonne.url + "settings/").submit(name="Edited by the administrator")
    page = admin.get(chardonne.submit(office).url)
    assert page.has("[value=approved]")
    admin.get(f"/organisations/{office.pk}/review-rules/").submit(bars_editors="on")

    refused = page.submit("#decide", button="decision=approved", reason="Typed at length")
    assert (refused.status, refused.values("#decide")["reason"]) == (409, "Typed at length")
    assert "You have edited this project" in refused.text("#decide")
    assert not admin.get(page.url).has("[value=approved]")

    api, rules = Api(admin.user), f"organisations/{office.pk}/review-rules/"
    assert api("PUT", rules, {"is_agency": False}).body["editors_may_approve"] is False
    decision = f"submissions/{Submission.objects.get().pk}/decision/"
    api.post(decision, {"decision": "approved"}, 409)
    api.post(decision, {"decision": "changes_requested", "reason": "More"}, 200)

    # Having decided on an earlier revision is no edit.
    second = chardonne.submit(office)
    reviewer.get(second.url).submit("#decide", button="decision=changes_requested", reason="More")
    assert "Approved" in approve(reviewer, chardonne.submit(office)).text("#decision")
