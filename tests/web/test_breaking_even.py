"""A ratio a hair under 1 breaks even, wherever a verdict is worded."""

import pytest

from riskweb.reports.models import Report
from tests.support import cases, studies
from tests.support.cases import house, row
from tests.web.conftest import Study

pytestmark = pytest.mark.usefixtures("_no_typesetting")
NEARLY = 0.99999997


@pytest.fixture
def even(store):
    """The net removes a risk of 80 a year."""
    net = {"investment": 80 / NEARLY, "lifetime_years": 1}
    variant = {"id": "net", "measures": [net], "intensities": [row("a", "none")]}
    return store(cases.project([house()], [row("a", "high")], variants=[variant]))


@pytest.mark.parametrize("path", ["", "questions/break-even/", "questions/choice/"])
def test_results_and_questions(even, path):
    page = even.page(f"results/{path}")
    assert "“net” breaks even" in page.text("#answer")
    assert "not pay" not in page.text()
    assert not page.has(".falls-short")


def test_it_is_paid_back_by_the_end_of_its_life(even):
    assert "It pays back in year 1." in even.page("results/questions/outlook/").text()


def test_report_and_review(even, agency):
    page = even.submit(agency)
    assert page.text("#answer").startswith("“net” is recommended.")
    assert page.text("#answer").endswith("ratio of 1.00. It breaks even.")
    assert page.text("#ratio") == "1.00"
    assert not page.has(".falls-short")
    assert Report.objects.get().summary["is_recommended"]
    assert "today's engine" not in page.text()
    Report.objects.update(summary=Report.objects.get().summary | {"engine_version": "0.1.0"})
    assert "may differ from the report's" in page.visitor.get(page.url).text()


def test_sites(even, office):
    url = f"/organisations/{office.pk}/sites/"
    assert "not pay" not in even.visitor.get(url).text()
    assert "only breaks even" in even.visitor.get(f"{url}?aim=net_benefit").text("#sites")


def test_a_study(engineer, office):
    risk = studies.run(studies.example("rockfall_frequency", []))["baseline"]["risk"]
    variant = studies.variant(cost=risk / NEARLY, frequency_factor=0)
    page = Study(engineer, office, studies.example("rockfall_frequency", [variant])).calculated()
    assert "“v” breaks even" in page.text("#answer")
    assert not page.has(".falls-short")


def test_the_break_even_investment_typed_into_the_form_breaks_even(store):
    """A net's maintenance is 2 % of its investment: 13,024.31 / (0.0318232 + 0.02)."""
    variants = [{"id": "net", "intensities": [row("a", "none")]}]
    houses = [house(value=13_024.31 / 0.08)]
    site = store(cases.project(houses, [row("a", "high")], variants=variants, interest_rate=0.02))
    form = site.page(f"measures/new/?parent={site.project.variant_set.get().pk}")
    form.choose(type="rockfall_net").submit(investment="150000")
    assert "an investment of CHF 251,322" in site.page("results/questions/break-even/").text()
    site.page(f"measures/{site.project.measure_set.get().pk}/edit/").submit(investment="251322")
    assert "“net” breaks even" in site.page("results/").text("#answer")
