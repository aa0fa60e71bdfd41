"""The intensity grid in Chromium, with 5,000 objects beside a baseline of 33."""

from itertools import cycle

from playwright.sync_api import Page

from benchmarks.serving import import_in, load, signed_in_page
from benchmarks.synthetic import village
from benchmarks.timing import best_seconds

_KEY_TO_PAINT = """async () => {
  const start = performance.now();
  for (let press = 0; press < 60; press++) {
    grid.dispatchEvent(new KeyboardEvent("keydown", { key: press < 30 ? "PageDown" : "PageUp" }));
    await new Promise(requestAnimationFrame);
  }
  return (performance.now() - start) / 60000;
}"""


def measure(page: Page, count: int) -> list[float]:
    project = import_in(page, village(count))
    classes = cycle("lm")

    def type_and_save() -> None:
        page.keyboard.press(next(classes))
        with page.expect_response("**/save/**"):
            page.keyboard.press("Enter")
        page.wait_for_selector("#grid-status:text('All changes')")

    def set_column() -> None:
        page.click(".grid-head [data-column='0']")
        type_and_save()

    opened = best_seconds(lambda: load(page, f"{project}intensities/", "#cell-0-0"))
    page.click("#cell-0-0")
    moved = page.evaluate(_KEY_TO_PAINT)
    return [opened, moved, best_seconds(type_and_save), best_seconds(set_column)]


def main() -> None:
    print("objects  open grid  page down  save a cell  set a column  (seconds)")
    with signed_in_page() as page:
        for count in (33, 5000):
            print(
                "{:7,}  {:9.2f}  {:9.3f}  {:11.2f}  {:12.2f}".format(count, *measure(page, count))
            )


if __name__ == "__main__":
    main()
