"""Entering distributions, situations and failures, and how they follow other edits."""

import pytest

from tests.support import cases
from tests.support.cases import uniform
from tests.web.api.conftest import Api, at


def new(site, key):
    return site.page(f"results/assumptions/{key}/new/")


def entry_page(site, kind, key, action):
    rows = getattr(
        site.project,
        {"objects": "siteobject_set", "object-types": "objecttype_set"}.get(
            kind, f"{kind[:-1]}_set"
        ),
    )
    return site.page(f"{kind}/{rows.get(key=key).pk}/{action}/")


@pytest.fixture
def assuming(store):
    return store(cases.with_assumptions())


def test_an_uncertain_input_is_previewed_saved_and_deleted(mixed):
    form = new(mixed, "inputs").choose(input="investment", distribution="uniform")
    assert {"variant", "drawn"} <= form.values().keys() - {"object"}
    assert "centre" not in form.values()
    shown = form.choose(low="1", high="2").text("#preview")
    assert "between 1.05 and 1.95 times the value as entered. The mean is 1.5." in shown
    assert list(form.submit(low="0", high="x").faults) == ["low", "high"]
    page = form.submit(low="1", high="2", variant="dam")
    assert page.rows("#inputs")[0][:3] == ["Investment", "Variant “Dam”", "Uniform 1 / 2"]
    assert "already have" in form.submit(low="1", high="3", variant="dam").faults["input"]
    assert "Investment (Variant “dam”, Uniform 1 / 2" in mixed.page("history/").text()
    stale = page.follow("Edit")
    page.follow("Delete").submit()
    assert not mixed.exported()["uncertainty"]["inputs"]
    refused = stale.submit(high="4")
    assert (refused.status, refused.values()["high"]) == (409, "4")


def test_a_situation_shows_each_fault_in_its_own_row(mixed):
    typed = {"name": "Feast", "share": "1", "occupancy__2__object": "house"}
    faulty = new(mixed, "situations").submit(
        **typed, occupancy__2__occupants="x", occupancy__2__presence="2"
    )
    assert list(faulty.faults) == ["occupancy__2__occupants", "occupancy__2__presence"]
    empty = new(mixed, "situations").submit(
        **typed | {"occupancy__2__object": "meadow"}, occupancy__2__occupants="9"
    )
    assert "no such people" in empty.faults["occupancy__2__occupants"]
    assert "societal" not in mixed.exported()
    page = new(mixed, "situations").submit(**typed, occupancy__2__occupants="200")
    assert page.rows("#situations")[0][:3] == ["Feast", "1 %", "Object “house”: occupants 200"]
    assert "check that they agree" in page.text("#tables")


def test_saving_any_form_unchanged_keeps_every_assumption(assuming):
    before = assuming.exported()
    societal = assuming.page("results/questions/societal/")
    forms = [assuming.page("settings/"), assuming.page("results/questions/outlook/"), societal]
    forms += [
        assuming.page(f"scenarios/{row.pk}/edit/") for row in assuming.project.scenario_set.all()
    ]
    for page in (societal, assuming.page("results/questions/uncertain-inputs/")):
        links = page.soup.select(".row-actions a:first-child")
        forms += [assuming.visitor.get(link["href"]) for link in links]
    assert len(forms) == 12
    for form in forms:
        assert assuming.visitor.get(form.url).submit().status == 200
        assert assuming.exported() == before, form.url


def test_a_failure_is_entered_per_scenario_and_traced(mixed):
    whole = mixed.result()["variants"][0]["benefit"]
    field = f"fails_{mixed.project.variant_set.get(key='dam').pk}"
    for years in ("10 years", "100 years"):
        form = mixed.page("measures/").follow(years)
        assert form.submit(**{field: "120"}).faults == {field: "Must be at most 100, not 120."}
        assert list(form.submit(**{field: "often"}).faults) == [field]
        assert f"{years} 25 %" in form.submit(**{field: "25"}).text(".failures")
    assert mixed.result()["variants"][0]["benefit"] == pytest.approx(0.75 * whole)
    traced = Api(mixed.visitor.user).get(at(mixed, "factors/?object=house&variant=dam"))[
        "scenarios"
    ][-1]
    holding, failing = (traced["failure"][key]["material"] for key in ("holding", "failing"))
    assert traced["per_event"]["material"] == pytest.approx(0.75 * holding + 0.25 * failing)
    rows = mixed.page("results/factors/?object=house&variant=dam").rows(".failure")
    assert rows[-1][:4] == ["100", "25 %", f"{holding:,.2f}", f"{failing:,.2f}"]


def test_renaming_changes_no_figure(assuming):
    before = cases.result_of(assuming.exported())
    for kind, key in (
        ("objects", "house"),
        ("objects", "road"),
        ("object-types", "road"),
        ("hazards", "cliff"),
        ("variants", "dam"),
    ):
        entry_page(assuming, kind, key, "edit").submit(id=f"new {key}")
    after = assuming.exported()
    assert cases.result_of(after)["variants"][0]["benefit"] == before["variants"][0]["benefit"]
    assert [entry.get("type") for entry in after["uncertainty"]["inputs"]].count("new road") == 1
    assert after["societal"]["closures"][0]["object"] == "new road"


def test_a_copied_variant_is_as_uncertain_and_fails_as_often(assuming):
    entry_page(assuming, "variants", "dam", "duplicate").submit(id="twin")
    document = assuming.exported()
    dam, _wall, twin = cases.result_of(document)["variants"]
    assert twin["benefit"] == dam["benefit"]
    assert document["uncertainty"]["inputs"][-1]["variant"] == "twin"


def test_what_names_a_deleted_entry_goes_with_it(assuming):
    asking = entry_page(assuming, "variants", "dam", "delete")
    assert "Uncertain inputs, occupancies and closures: 1" in asking.text("#goes-with")
    asking.submit()
    entry_page(assuming, "object-types", "road", "delete").submit()
    Api(assuming.visitor.user).post(at(assuming, "bulk/"), {"delete_objects": ["house"]}, 200)
    left = assuming.exported()
    assert [entry["input"] for entry in left["uncertainty"]["inputs"]] == ["spatial_probability"]
    assert left["societal"]["closures"] == left["societal"]["situations"][0]["occupancy"] == []
    assert assuming.page("results/").has("#ratio")


def test_a_routes_closure_outlives_the_section_that_it_names(store):
    document = cases.project([cases.road(route="1"), cases.road("s", route="1")])
    closure = {"object": "r", "cost_per_day": 1, "days": cases.table(1, 2, 3)}
    site = store(document | {"societal": {"closures": [closure]}})
    entry_page(site, "objects", "r", "delete").submit()
    assert site.exported()["societal"]["closures"] == [closure | {"object": "s"}]


def test_values_typed_as_factors_are_noticed_and_history_shows_that_entry_alone(assuming):
    form = new(assuming, "inputs").choose(input="lifetime")
    typed = {"low": "30", "centre": "50", "high": "80"}
    assert "in place of factors" in form.choose(**typed).text("#preview")
    assert 'input 5 multiplies "Lifetime" by 52.6' in form.submit(**typed).text(".notice.warning")
    (line,) = (cells for cells in assuming.page("history/").rows("main") if "30 / 50" in cells[-1])
    assert line[-2:] == ["–", "Lifetime (All, Triangular 30 / 50 / 80, Once for all)"]


def test_an_unknown_id_from_a_file_links_to_its_form_and_a_new_one_is_refused(store):
    site = store(cases.only_varying(cases.read(cases.MIXED), uniform("value", object="barn")))
    gap = site.page("results/").soup.select_one("main a[href*=assumptions]")
    assert site.page("settings/").submit(name="Renamed").status == 200
    site.visitor.get(gap["href"]).submit(object="house")
    assert site.page("results/").has("#ratio")
    patch = {"uncertainty": {"inputs": [uniform("value", object="barn")]}}
    assert Api(site.visitor.user).pointers("PATCH", at(site), patch) == {
        "#/uncertainty/inputs/0/object": "assumption_of_unknown_object"
    }


def test_the_api_previews_a_distribution(engineer):
    api, given = Api(engineer.user), {"distribution": "pert", "low": 0.5, "high": 2.1}
    # A PERT's mean is (low + 4 × mode + high) / 6.
    assert api.post("distributions/preview/", given, 200)["mean"] == pytest.approx(1.1, rel=1e-4)
    assert api.pointers("POST", "distributions/preview/", given | {"high": 0.4}) == {
        "#/high": "range_is_empty"
    }


@pytest.mark.usefixtures("_no_typesetting")
def test_a_reviewer_hears_of_a_lopsided_distribution(assuming, agency, examiner):
    page = examiner.get(assuming.submit(agency).url)
    assert "on average 1.2 times the value as entered" in page.text("#finding-shifted")
    frozen = page.follow("Results").follow("Uncertain inputs")
    assert len(frozen.rows("#inputs")) == 4
    assert not frozen.has(".row-actions a")
