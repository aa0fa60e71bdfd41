"""The pages and routes of the questions behind a ratio."""

import pytest
from hypothesis import given, settings

from riskweb.questions.registry import QUESTIONS
from tests.support import strategies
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
    page = page.submit(outlook__frequency_factors__rockfall="2", outlook__climate_years="1")
    assert "present values is 4.64" in page.text("#more")
    chardonne.page("settings/").submit()
    assert chardonne.exported()["outlook"]["frequency_factors"] == {"rockfall": 2}
    assert chardonne.page("results/").text("#ratio") == "2.32"
    assert viewer.get(page.url).has("fieldset[disabled]")


@pytest.mark.usefixtures("_no_typesetting")
def test_a_reviewer_and_the_api_get_the_same_answers(chardonne, agency, examiner):
    url = chardonne.submit(agency).url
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


@settings(max_examples=15)
@given(document=strategies.projects())
def test_any_project_has_an_answer_or_is_told_to_add_a_variant(store, document):
    site = store(document)
    for question in QUESTIONS:
        page = site.page(f"results/questions/{question}/")
        assert (page.status, page.has("#answer")) == (200, bool(document["variants"]))
