from playwright.sync_api import expect

from tests.browser.actions import click, fill


def test_a_new_token_works_in_the_interactive_docs_with_no_other_host(page):
    page.goto("/account/tokens/")
    fill(page, name="Trying it")
    click(page, "Make the token")
    secret = page.locator("#secret").inner_text()
    click(page, "Try the API")
    # Finding by role would take seconds on a page of this size.
    page.locator(".auth-wrapper button", has_text="Authorize").click()
    page.locator(".auth-container input").fill(secret)
    page.locator(".auth-container button.authorize").click()
    page.locator(".auth-container button.btn-done").click()
    page.locator("#operations-tag-Projects").click()
    page.get_by_text("List projects", exact=True).click()
    page.locator("button.try-out__btn", has_text="Try it out").click()
    page.locator("button.execute", has_text="Execute").click()
    expect(page.locator(".live-responses-table")).to_contain_text("Chardonne")
