"""The pages and routes of the questions behind a ratio."""

import re

import pytest
from hypothesis import given, settings

from riskweb.analyses.registry import QUESTIONS
from riskweb.reviews.models import Submission
from tests.support import strategies
from tests.support.cases import house, only_varying, project, row, uniform, variant
from tests.web.api.conftest import Api, at
from tests.web.conftest import work


def ask(site, title):
    return site.page("results/").follow(title)


def test_break_even_in_words_and_the_sliders(chardonne):
    before, page = chardonne.exported(), ask(chardonne, "Break-even")
    assert (
        "an investment of CHF 6,810,518 instead of CHF 2,160,000; a lifetime of 11.2 years"
        in page.text("#more")
    )
    values = page.values("#what-if") | {"frequency": -20, "interest": -60}
    moved = chardonne.visitor.post("/what-if/", values)
    # Half of 259,932.54, against 86,400 at no interest.
    assert (moved.text("#what-if-ratio"), moved.text("#reading-interest")) == ("1.50 pays", "0 %")
    for faulty in ({"basis": values["basis"] + "x"}, {"life": "nan"}):
        assert chardonne.visitor.post("/what-if/", values | faulty).status == 400
    assert chardonne.exported() == before


def test_the_choice_with_a_budget_and_a_run(store, mixed):
    document = mixed.exported()
    document["variants"][0]["protections"] = document["variants"][1]["protections"]
    site = store(document)
    page = ask(site, "Choice of variant")
    assert page.text("#answer").startswith("“Dam” has the greatest net benefit")
    assert "“Stronger uphill wall” has the highest ratio, 9.45" in page.text("#more")
    assert "needs a Monte Carlo run" in page.text("#tables")
    limited = site.visitor.get(page.url + "?budget=5'000")
    assert limited.text("#answer").startswith("Within the budget, “Stronger uphill wall”")
    assert list(site.visitor.get(page.url + "?budget=-1").faults) == ["budget"]
    site.page("results/").submit(".run-form", draws="500")
    work()
    assert "of the draws" in ask(site, "Choice of variant").text("#more")


def test_the_outlook_is_saved_with_the_project_and_leaves_the_ratio(chardonne, viewer):
    page = ask(chardonne, "Over the years")
    assert "present values is 2.32" in page.text("#more")
    faulty = page.submit(outlook__horizon_years="501", outlook__value_growth="11")
    assert faulty.faults["outlook__value_growth"] == "Must be at most 10, not 11."
    assert "outlook__horizon_years" in faulty.faults
    assert list(page.submit(outlook__frequency_factors__rockfall="2").faults) == [
        "outlook__climate_years"
    ]
    page = page.submit(outlook__frequency_factors__rockfall="2", outlook__climate_years="1")
    assert "present values is 4.64" in page.text("#more")
    chardonne.page("settings/").submit()
    assert chardonne.exported()["outlook"]["frequency_factors"] == {"rockfall": 2}
    assert chardonne.page("results/").text("#ratio") == "2.32"
    assert viewer.get(page.url).has("fieldset[disabled]")


def test_what_matters_is_a_run_that_goes_out_of_date(store):
    # The ratio is 2 × a × b, with variances 1/12 and 1/300: a has a part in 96.2 % of the whole.
    document = project(
        [house()],
        [row("a", "medium")],
        variants=[variant(cost=10, intensities=[row("a", "none")])],
        scenarios=[(10, 0.5)],
    )
    site = store(only_varying(document, uniform("value"), uniform("spatial_probability", 0.9, 1.1)))
    page = ask(site, "What matters")
    assert list(page.submit(draws="5", precision="90").faults) == ["draws", "precision"]
    assert page.submit(precision="0.1").has("#progress")
    work()
    page = ask(site, "What matters")
    assert page.text("#answer").startswith("“Values of objects” matters most")
    assert "96 %" in page.text("#answer")
    assert [cells[:3] for cells in page.rows("#tables")] == [
        ["Values of objects", "1.10", "2.90"],
        ["Spatial probabilities", "1.82", "2.18"],
    ]
    assert not site.page("results/").has("#runs")
    site.page("settings/").submit(settings__interest_rate="1")
    assert ask(site, "What matters").has("#out-of-date")


def test_a_sensitivity_run_through_the_api(chardonne):
    api = Api(chardonne.visitor.user)
    assert api.get(at(chardonne, "what-matters/")) == {"sensitivity": None}
    run = api.post(at(chardonne, "sensitivity-runs/"), {"draws": 256}, 202)["id"]
    api("GET", f"runs/{run}/sensitivity/", expect=409)
    work()
    assert api.get(f"runs/{run}/sensitivity/") == api.get(at(chardonne, "what-matters/"))
    assert api.get(f"runs/{run}/sensitivity/")["sensitivity"]["draws"] == 256
    api("GET", f"runs/{run}/result/", expect=409)
    api("DELETE", f"runs/{run}/", expect=204)
    assert not chardonne.project.snapshots.exists()


def test_a_project_keeps_its_latest_sensitivity_runs_and_every_monte_carlo_run(
    chardonne, monkeypatch
):
    monkeypatch.setattr("riskweb.runs.services.KEPT_RUNS", 1)
    chardonne.page("results/").submit(".run-form", draws="10")
    for seed in "123":
        ask(chardonne, "What matters").submit(draws="128", seed=seed)
        work()
    kept = [(run.kind, run.options["seed"]) for run in chardonne.project.runs.all()]
    assert kept == [("sensitivity", 3), ("sensitivity", 2), ("monte_carlo", 1)]


def test_a_run_stops_at_its_precision(chardonne):
    chardonne.page("results/").submit(".run-form", draws="1000000", precision="2")
    work()
    page = chardonne.page("results/")
    assert re.match(r"\d,\d{3} draws", page.text("#spread thead"))
    assert float(re.search(r"± ([\d.]+) %", page.text("#precision"))[1]) <= 2
    chardonne.page("results/").submit(".run-form", draws="100", precision="0.01")
    work()
    assert "ran out before the precision" in chardonne.page("results/").text("#uncertainty")


def test_societal_risk_with_a_line_aversion_and_a_closure(store):
    # Every ten years, each of two people dies with a probability of 0.5.
    people = house(occupants=2, presence=1)
    site = store(
        project(
            [people],
            [row("a", "high")],
            variants=[variant(cost=1e5, intensities=[row("a", "none")])],
        )
    )
    page = ask(site, "Societal risk")
    assert page.rows("#tables") == [["1", "7.50e-2", "0"], ["2", "2.50e-2", "0"]]
    assert "once in 13 years" in page.text("#answer")
    page = page.follow("Add a line").submit(name="Limit", frequency="0.08", slope="2")
    assert (
        "above “Limit”: up to 1.3 times, at N = 2. With the variant, it stays under."
        in page.text("#more")
    )
    days = {"days__low": "1", "days__medium": "2", "days__high": "5"}
    page = page.follow("Add a closure").submit(object="a", cost_per_day="1000", **days)
    page = page.submit(societal__aversion_exponent="2")
    # Two deaths weigh four: 0.025 × 2 × 1,000,000 more. The closure is 0.1 × 5 × 1,000.
    assert ["Today", "100,080", "50,000", "500.00", "", ""] in page.rows("#tables")
    assert "the ratio would be 1.51 instead of 1.00" in page.text("#more")
    assert site.page("results/").text("#ratio") == "1.00"


@pytest.mark.usefixtures("_no_typesetting")
def test_a_reviewer_and_the_api_get_the_same_answers(chardonne, agency, examiner):
    url = chardonne.submit(agency).url
    draws = Submission.objects.get().report.result()["sensitivity"]["draws"]
    ask(chardonne, "What matters").submit(draws=draws)
    work()
    for question in QUESTIONS.values():
        frozen = examiner.get(url).follow("Results").follow(question.title)
        assert frozen.text("#answer") == ask(chardonne, question.title).text("#answer")
        assert chardonne.url.encode() not in frozen.content
    for api, path in (
        (Api(chardonne.visitor.user), at(chardonne)),
        (Api(examiner.user), url.replace("/reviews/", "submissions/")),
    ):
        factor = api.get(path + "break-even/")["variants"][0]["investment_factor"]
        tried = api.get(f"{path}what-if/?variant=nets&investment_factor={factor}")
        assert tried["benefit_cost_ratio"] == pytest.approx(1)
        assert api.get(path + "choice/?budget=1e5")["best_net_benefit"] == {"id": None}
        assert api.get(path + "outlook/")["variants"][0]["payback_years"] == 12
        deaths = chardonne.result()["baseline"]["fatalities"]
        assert api.get(path + "societal/")["baseline"]["fatalities"] == pytest.approx(deaths)
        assert api.get(path + "what-matters/")["sensitivity"]["draws"] == draws


@settings(max_examples=15)
@given(document=strategies.projects())
def test_any_project_has_an_answer_or_is_told_to_add_a_variant(store, document):
    site = store(document)
    site.page("results/questions/what-matters/").submit(draws="128")
    work()
    for key, question in QUESTIONS.items():
        page = site.page(f"results/questions/{key}/")
        is_answered = bool(document["variants"]) or not question.needs_variant
        assert (page.status, page.has("#answer")) == (200, is_answered)
