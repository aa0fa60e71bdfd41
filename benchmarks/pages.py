"""The results page and a slider in Chromium, with 10,000 objects beside a baseline of 33."""

import time
from statistics import median
from urllib.parse import urlsplit

from playwright.sync_api import Page

from benchmarks.serving import import_in, load, signed_in_page
from benchmarks.synthetic import village

_REPEATS = 5
_ANSWERED = "performance.getEntriesByType('navigation')[0].responseEnd / 1000"
_SLIDE_TO_PAINT = """async (step) => {
  const [start, slider] = [performance.now(), document.getElementById("slider-investment")];
  const outcome = document.getElementById("outcome");
  const changed = new Promise((done) => {
    new MutationObserver(done).observe(outcome, { childList: true });
  });
  slider.value = step;
  slider.dispatchEvent(new Event("input", { bubbles: true }));
  await changed;
  await new Promise(requestAnimationFrame);
  return (performance.now() - start) / 1000;
}"""


def measure(page: Page, count: int) -> list[float]:
    # A copy, since importing ends on the results page.
    original = import_in(page, village(count))
    page.goto("/projects/")
    page.locator(f"form[action='{urlsplit(original).path}duplicate/'] button").click()
    page.wait_for_url("**/settings/")
    project = page.url.removesuffix("settings/")

    def results() -> list[float]:
        start = time.perf_counter()
        load(page, f"{project}results/", "#rules .point")
        drawn = time.perf_counter() - start
        return [page.evaluate(_ANSWERED), drawn]

    first, rounds = results(), []
    for number in range(_REPEATS):
        page.goto(f"{project}settings/")
        page.fill("#id_name", f"Edit {number}")
        page.click("#entry-form button.primary")
        page.wait_for_selector(".notice.success")
        rounds.append(results() + results())
    load(page, f"{project}results/questions/break-even/", ".chart .trace")
    slider = median(page.evaluate(_SLIDE_TO_PAINT, step) for step in range(1, 21))
    return [*first, *map(median, zip(*rounds, strict=True)), slider]


def main() -> None:
    print("objects   first: sent, drawn   after an edit: sent, drawn   again: sent, drawn   slider")
    with signed_in_page() as page:
        for count in (33, 10_000):
            print(
                "{:7,} {:13.2f} {:6.2f} {:21.2f} {:6.2f} {:13.2f} {:6.2f} {:8.3f}".format(
                    count, *measure(page, count)
                )
            )


if __name__ == "__main__":
    main()
