"""Forms with a double click, Back, a lost connection, an ended sign-in and another user."""

import pytest
from playwright.sync_api import expect

from tests.browser import study_actions
from tests.browser.actions import cell, click, expect_saved, fill, step
from tests.browser.test_review import PASSWORD, found_with_member
from tests.support.cases import CHARDONNE, MIXED, read


def sign_in(page, name):
    fill(page, username=name, password=PASSWORD)
    page.locator("main button.primary").click()
    expect(page.locator(".account")).to_have_text(name)


def test_a_double_click_saves_once_and_the_same_form_after_back_saves_again(page, upload):
    upload(read(MIXED))
    step(page, "Measures")
    page.get_by_role("link", name="Add a measure").first.click()
    fill(page, name="Fence", investment="1000", lifetime_years="10")
    # The first click reaches the server, and the second comes before its answer.
    page.evaluate("""() => {
        const form = document.getElementById("entry-form");
        const body = new URLSearchParams(new FormData(form));
        return fetch(form.action, { method: "POST", body });
    }""")
    click(page, "Save")
    expect(page.get_by_text("“Fence” was saved.")).to_be_visible()
    expect(page.get_by_role("link", name="Edit Fence")).to_have_count(1)
    page.go_back()
    fill(page, name="Fence", investment="1000", lifetime_years="10")
    page.get_by_role("button", name="Save", exact=True).dblclick()
    expect(page.get_by_role("link", name="Edit Fence")).to_have_count(2)


def test_sliders_work_on_a_phone_and_tell_of_a_lost_connection(
    page, upload, new_page, server, expected_errors
):
    expected_errors += ["ERR_INTERNET_DISCONNECTED", "htmx:afterRequest", "htmx:sendError"]
    upload(read(CHARDONNE))
    click(page, "Break-even")
    phone = new_page(server.signed_in, viewport={"width": 360, "height": 740}, has_touch=True)
    phone.goto(page.url)
    slider, ratio = phone.get_by_role("slider", name="Frequency"), phone.locator("#what-if-ratio")
    box = slider.bounding_box()
    assert box["width"] > 250
    assert box["height"] >= 44
    assert box["x"] + box["width"] <= 360
    slider.tap(position={"x": 1, "y": 22})
    expect(phone.locator("#reading-frequency")).to_have_text("× 0.0625")

    phone.context.set_offline(True)
    slider.fill("-40")
    expect(phone.get_by_role("alert")).to_contain_text("cannot be reached", use_inner_text=True)
    expect(ratio).to_be_hidden()
    phone.context.set_offline(False)
    click(phone, "Try again")
    expect(ratio).to_be_visible()
    # A quarter of 2.32.
    expect(ratio).to_have_text("0.58does not pay")
    expect(phone.locator("#request-failed")).to_be_hidden()


def test_a_studys_upload_tells_of_a_lost_connection_and_keeps_its_file(page, expected_errors):
    expected_errors += ["ERR_INTERNET_DISCONNECTED", "htmx:afterRequest", "htmx:sendError"]
    study_actions.start(page, "Rockfall frequency")
    page.locator("#table-counts").get_by_role("button", name="Upload a").click()
    file = {"name": "counts.csv", "mimeType": "text/csv", "buffer": b"nonsense\n1\n"}
    page.get_by_label("File", exact=True).set_input_files(file)
    page.wait_for_load_state()
    page.context.set_offline(True)
    page.locator("#upload button.primary").click()
    expect(page.locator("#request-failed")).to_contain_text("be reached", use_inner_text=True)
    page.context.set_offline(False)
    click(page, "Try again")
    expect(page.locator("#faults")).to_be_visible()
    expect(page.locator("#request-failed")).to_be_hidden()


@pytest.fixture
def member(page, new_page, request):
    """In an office of their own, since the owner's session is shared by all tests."""
    name = request.node.name[5:25]
    own = found_with_member(page, new_page, f"Office {name}", name, "engineer")
    own.goto("/projects/import/")
    own.get_by_label("Project file").set_input_files(MIXED)
    click(own, "Import")
    return own, name


def test_the_grid_and_a_form_go_on_after_a_new_sign_in(member, expected_errors):
    expected_errors += ["401", "403"]
    page, name = member
    step(page, "Intensities")
    form = page.context.new_page()
    form.goto(page.url.replace("intensities/", "objects/new/?type=house"))
    fill(form, id="barn", occupants="0")
    page.context.clear_cookies(name="riskweb_session")
    cell(page, 3, 0).click()
    page.keyboard.type("l\n")
    expect(page.locator("#grid-status")).to_contain_text("Your entries are still here")
    form.get_by_label("Type").select_option("garage")
    expect(form.locator("#request-failed")).to_contain_text("has ended", use_inner_text=True)
    expect(form.locator("#id_id")).to_have_value("barn")
    click(form, "Save")
    sign_in(form, name)
    click(form, "Send it now")
    expect(form.get_by_text("“barn” was saved.")).to_be_visible()
    click(page, "Save my entries")
    expect_saved(page)


def test_an_unsent_comment_is_kept_for_its_author_alone(member, page):
    author, name = member
    fill(page, invitee="next")
    page.locator("#id_role").select_option("engineer")
    click(page, "Make an invitation link")
    link = page.locator("#invitation-link").inner_text()
    step(author, "Report")
    fill(author, draws="100")
    click(author, "Save and make the report")
    click(author, "Submit for review…")
    own = author.locator("#id_agency option", has_text=f"Office {name}").get_attribute("value")
    author.locator("#id_agency").select_option(own)
    click(author, "Submit")
    expect(author.locator("#waiting")).to_be_visible()
    fill(author, text="Between us: too dear.")
    address = author.url
    author.goto("/projects/")
    author.goto(address)
    expect(author.locator("#id_text")).to_have_value("Between us: too dear.")

    author.context.clear_cookies(name="riskweb_session")
    author.goto(link)
    fill(author, username="next", password1=PASSWORD, password2=PASSWORD)
    author.locator("main button.primary").click()
    expect(author.locator(".account")).to_have_text("next")
    author.evaluate("history.go(-2)")
    expect(author.locator(".account")).to_have_text("next")
    author.goto(address)
    expect(author.locator("#id_text")).to_have_value("")
    assert "too dear" not in author.evaluate("JSON.stringify(sessionStorage)")
