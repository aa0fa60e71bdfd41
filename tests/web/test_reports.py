"""Making a report in the browser."""

import io

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile
from PIL import Image
from pypdf import PdfReader

from riskweb.reports import services
from riskweb.reports.models import Report
from riskweb.runs.models import Run
from tests.support.reports import opened, pages_of, picture
from tests.web.conftest import with_map, work

quickly = pytest.mark.usefixtures("_no_typesetting")


def upload_logo(admin, office, content):
    file = SimpleUploadedFile("logo.png", content)
    return admin.post(f"/organisations/{office.pk}/logo/change/", {"logo": file})


def test_the_worker_makes_both_files_from_the_project_as_it_was(chardonne, admin, office):
    assert "was saved" in upload_logo(admin, office, picture("JPEG")).text(".notice")
    waiting = chardonne.page("report/").submit(
        report__client="Commune", commentary="Seen on site.", draws="2000", seed="5"
    )
    assert waiting.has("#progress")
    chardonne.page("objects/").follow("Edit Individual house, plot 3572").submit(occupants="0")
    work()

    page = chardonne.page("report/")
    assert page.has("#out-of-date")
    assert "Submit for review" not in page.text()
    pdf = page.follow("Download the PDF").content
    pages = pages_of(pdf)
    assert "Client Commune Author engineer Revision 1" in pages[0]
    assert "Seed 5 Draws 2,000" in pages[0]
    assert "260,019" in pages[1]
    assert "Seen on site." in " ".join(pages)
    assert len(PdfReader(io.BytesIO(pdf)).pages[0].images) == 1
    assert opened(page.follow("Download the workbook").content)["Objects"].max_row == 34


@quickly
def test_a_report_goes_out_of_date_with_its_input_and_its_maps(mixed):
    assert not mixed.report().has("#out-of-date")
    mixed.page("settings/").submit(settings__interest_rate="3")
    assert mixed.page("report/").has("#out-of-date")
    mixed.page("settings/").submit(settings__interest_rate="2")
    assert not mixed.page("report/").has("#out-of-date")
    with_map(mixed.project)
    assert mixed.page("report/").has("#out-of-date")


@quickly
def test_the_recommended_variant_follows_renaming_and_deleting(mixed):
    page = mixed.report(report__variant="wall", report__client="Commune")
    assert "“Stronger uphill wall” takes the risk" in page.text("#latest")
    mixed.page("settings/").submit(settings__interest_rate="3")
    wall = f"variants/{mixed.project.variant_set.get(key='wall').pk}/"
    mixed.page(wall + "edit/").submit(id="mur")
    assert mixed.exported()["report"] == {"client": "Commune", "variant": "mur"}
    mixed.page(wall + "delete/").submit()
    assert mixed.exported()["report"] == {"client": "Commune"}


def test_all_faults_show_at_once_and_keep_what_was_typed(mixed):
    page = mixed.page("report/").submit(
        report__recommendation="x" * 1201, draws="0", report__variant="moat", commentary="Mine"
    )
    assert set(page.faults) == {"report__recommendation", "draws", "report__variant"}
    assert page.values()["commentary"] == "Mine"
    assert not Report.objects.exists()


def test_a_project_without_a_result_has_no_report(blank, store, mixed):
    assert "no result to report" in blank.page("report/").submit().text(".notice.error")
    document = mixed.exported()
    del document["object_types"][1]["vulnerability"]
    page = store(document).page("report/").submit()
    assert page.text(".notice.error").startswith('Type "meadow" has no vulnerability')


@quickly
def test_a_report_can_be_cancelled_and_only_the_latest_are_kept(mixed):
    cancelled = mixed.page("report/").submit().submit("#progress form")
    work()
    assert "cancelled" in cancelled.text("#latest")
    for _ in range(services.KEPT_REPORTS + 1):
        mixed.report()
    assert Report.objects.count() == Run.objects.count() == services.KEPT_REPORTS


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (b"<svg onload='x'/>", "not a picture"),
        (picture()[:60], "not a picture"),
        (picture(size=(7000, 7000), mode="1"), "more than 40 million pixels"),
        (b"x" * 10_000_001, "larger than the limit of 10 MB"),
    ],
    ids=["svg", "cut", "vast", "heavy"],
)
def test_a_faulty_logo_is_refused(admin, office, content, cause):
    page = upload_logo(admin, office, content)
    assert cause in page.text(".notice.error")
    assert not page.has("img.logo")


@pytest.mark.parametrize(("format", "mode"), [("PNG", "I;16"), ("GIF", "P"), ("JPEG", "CMYK")])
def test_a_logo_is_stored_as_a_small_png_and_can_be_removed(admin, office, format, mode):
    page = upload_logo(admin, office, picture(format, (3000, 1000), mode))
    stored = Image.open(io.BytesIO(admin.get(page.soup.select_one("img.logo")["src"]).content))
    assert (stored.format, stored.size) == ("PNG", (1500, 500))
    assert not page.submit("#logo", button="remove").has("img.logo")
