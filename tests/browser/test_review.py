"""From a submission to an approved PDF, between two organisations."""

from playwright.sync_api import expect

from tests.browser.actions import click, fill, step
from tests.support.cases import CHARDONNE
from tests.support.reports import pages_of

PASSWORD = "granite-scree-4711"


def found_with_member(owner, new_page, organisation, name, role):
    owner.goto("/organisations/")
    fill(owner, name=organisation)
    click(owner, "Create")
    fill(owner, invitee=name)
    owner.locator("#id_role").select_option(role)
    click(owner, "Make an invitation link")
    page = new_page()
    page.on("dialog", lambda dialog: dialog.accept())
    page.goto(owner.locator("#invitation-link").inner_text())
    fill(page, username=name, password1=PASSWORD, password2=PASSWORD)
    page.locator("main button.primary").click()
    expect(page.locator(".account")).to_have_text(name)
    return page


def submit(engineer, message):
    step(engineer, "Report")
    click(engineer, "Save and make the report")
    click(engineer, "Submit for review…")
    fill(engineer, message=message)
    expect(engineer.locator("#id_agency option:checked")).to_have_text("Hazards Agency")
    click(engineer, "Submit")
    expect(engineer.locator("#waiting")).to_contain_text("Hazards Agency")


def open_from_queue(reviewer):
    click(reviewer, "Reviews")
    reviewer.locator("#queue").get_by_role("link", name="Chardonne").click()


def test_submission_change_request_approval_and_the_pdf(page, new_page):
    engineer = found_with_member(page, new_page, "Slope Office", "engineer", "engineer")
    reviewer = found_with_member(page, new_page, "Hazards Agency", "reviewer", "reviewer")
    page.goto("/organisations/")
    page.get_by_role("row", name="Hazards Agency").get_by_role("link", name="Rules").click()
    page.get_by_label("Take submissions").check()
    fill(page, fixed__interest_rate="0")
    click(page, "Save")

    engineer.goto("/projects/import/")
    engineer.get_by_label("Project file").set_input_files(CHARDONNE)
    click(engineer, "Import")
    submit(engineer, "For your approval.")
    project_url = engineer.get_by_role("link", name="Go to the draft").get_attribute("href")
    assert reviewer.request.get(project_url).status == 404
    # That page reloads by itself once it is checked, which would mark a new comment as read.
    engineer.goto("/projects/")

    open_from_queue(reviewer)
    # At no interest the nets cost 2,160,000 / 50 + 43,200 = 86,400, against 259,932.54.
    expect(reviewer.locator("#fixed-settings")).to_contain_text("3.01")
    fill(reviewer, reason="Use our interest rate.")
    fill(reviewer, text="Are five people there all day?", object="3572")
    click(reviewer, "Add the comment")
    expect(reviewer.locator("#id_reason")).to_have_value("Use our interest rate.")
    click(reviewer, "Request changes")
    expect(reviewer.locator("#state")).to_have_text("Revision 1: Changes requested")

    engineer.goto("/projects/")
    click(engineer, "Notices 2")
    engineer.get_by_role("link", name="asks for changes").click()
    engineer.get_by_text("Reply", exact=True).click()
    engineer.get_by_label("Your reply").fill("Yes, it is a care home.")
    click(engineer, "Send the reply")
    click(engineer, "Go to the draft")
    step(engineer, "Settings")
    fill(engineer, settings__interest_rate="0")
    click(engineer, "Save")
    submit(engineer, "Now at your rate.")

    open_from_queue(reviewer)
    expect(reviewer.locator("#fixed-settings")).to_have_count(0)
    expect(reviewer.locator("#previous")).to_contain_text("Use our interest rate.")
    click(reviewer, "Changes")
    expect(reviewer.locator("#changed tbody tr")).to_have_text(
        ["Project Interest rate 2 % 0 %"], use_inner_text=True
    )
    expect(reviewer.get_by_role("row", name="Benefit/cost ratio 2.32 3.01")).to_be_visible()
    click(reviewer, "Results")
    expect(reviewer.locator("#objects .chart .point").first).to_be_attached()
    click(reviewer, "Review")
    click(reviewer, "Recalculate")
    expect(reviewer.locator("#recalculation")).to_contain_text("The result is the same.")
    click(reviewer, "Approve")
    expect(reviewer.locator("#state")).to_have_text("Revision 2: Approved")

    engineer.reload()
    expect(engineer.locator("#decision")).to_contain_text("Approved")
    with engineer.expect_download() as download:
        click(engineer, "Download the PDF")
    assert download.value.suggested_filename == "Chardonne-En-Courlaz-revision-2.pdf"
    cover, summary, *_rest = pages_of(download.value.path().read_bytes())
    assert "Slope Office" in cover
    assert "Revision 2" in cover
    assert "for CHF 86,400 a year, a benefit/cost ratio of 3.01" in summary
