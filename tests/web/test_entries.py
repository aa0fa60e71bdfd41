"""What holds for every kind of entry."""

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from riskweb.projects.editors.registry import ENTRY_TYPES
from simulations.site import load_project
from tests.support.cases import MIXED, read
from tests.support.strategies import projects


def first(site, kind, action):
    row = ENTRY_TYPES[kind].model.objects.filter(project=site.project).first()
    return site.page(f"{kind}/{row.pk}/{action}/")


@settings(max_examples=6)
@given(projects() | st.just(read(MIXED)))
def test_saving_every_form_unchanged_changes_no_figure(store, document):
    site = store(document)
    before = site.result()
    for kind, about in ENTRY_TYPES.items():
        for row in about.model.objects.filter(project=site.project):
            page = site.page(f"{kind}/{row.pk}/edit/").submit()
            assert page.status == 200 or not row.details, page.faults
    after = site.result()
    assert (after["baseline"], after["variants"]) == (before["baseline"], before["variants"])


@pytest.mark.parametrize("kind", ENTRY_TYPES)
@pytest.mark.parametrize(
    "junk",
    [
        "\0",
        "1e15",
        *(pytest.param(text, marks=pytest.mark.thorough) for text in ("-1e999", "x" * 60_000)),
    ],
    ids=lambda text: text[:6],
)
def test_junk_in_every_field_leaves_a_sound_project(mixed, kind, junk):
    for action in ("edit", "duplicate"):
        form = first(mixed, kind, action)
        typed = [name for name in form.values() if name not in ("version", "csrfmiddlewaretoken")][
            :40
        ]
        assert form.submit(**dict.fromkeys(typed, junk)).status in (200, 400)
        texts = [name for name in typed if form.has(f"input[type=text][name='{name}']")]
        assert first(mixed, kind, action).submit(**dict.fromkeys(texts, junk)).status in (200, 400)
    assert load_project(mixed.exported(), allow_gaps=True).objects


@pytest.mark.parametrize(
    ("kind", "typed", "risk"),
    [
        ("objects", {"id": "copy"}, 26_527.07 + 12_305.34),
        ("hazards", {"id": "copy"}, 2 * 26_527.07),
        ("object-types", {"id": "copy"}, 26_527.07),
    ],
)
def test_a_duplicate_takes_its_intensities_along(mixed, kind, typed, risk):
    first(mixed, kind, "duplicate").submit(**typed)
    assert mixed.result()["baseline"]["risk"] == pytest.approx(risk, abs=0.02)
    assert ENTRY_TYPES[kind].model.objects.filter(key="copy").exists()


def test_duplicating_the_parts_of_hazards_and_variants(mixed):
    first(mixed, "variants", "duplicate").submit(id="copy", name="Dam")
    dam, _wall, copy = mixed.exported()["variants"]
    assert copy == dam | {"id": "copy"}
    first(mixed, "measures", "duplicate").submit()
    first(mixed, "scenarios", "duplicate").submit(return_period="20")
    first(mixed, "protections", "duplicate").submit(objects=["meadow"])
    exported = mixed.exported()
    assert exported["variants"][0]["measures"] == dam["measures"] * 2
    assert exported["intensities"][-1] == exported["intensities"][0] | {"return_period": 20}
    assert [entry["object"] for entry in exported["variants"][1]["protections"]] == [
        "house",
        "meadow",
    ]


@pytest.mark.parametrize(
    ("kind", "goes", "rows_left"),
    [
        ("object-types", "Objects: 2 Intensities: 5", 2),
        ("objects", "Intensities: 4", 3),
        ("hazards", "Scenarios: 2 Intensities: 7", 0),
        ("scenarios", "Intensities: 2", 5),
        ("variants", "Measures: 1 Intensities: 2", 5),
        ("measures", "Nothing else goes with it", 7),
        ("protections", "Nothing else goes with it", 7),
    ],
)
def test_deleting_says_what_goes_and_takes_just_that(mixed, kind, goes, rows_left):
    rows = ENTRY_TYPES[kind].model.objects
    count, page = rows.count(), first(mixed, kind, "delete")
    assert goes in page.text()
    page.submit()
    assert (rows.count(), mixed.project.intensity_set.count()) == (count - 1, rows_left)
    assert mixed.page("results/").status == 200


def test_the_second_of_two_editors_is_told_and_keeps_what_they_typed(mixed, admin):
    mine = mixed.page("objects/").follow("Edit house")
    admin.get(mine.url).submit(value="700000")
    refused = mine.submit(occupants="5")
    assert refused.status == 409
    assert "admin changed this after you opened it. Value: 650,000 → 700,000" in refused.text(
        ".notice"
    )
    assert refused.values()["occupants"] == "5"
    assert mixed.exported()["objects"][3]["occupants"] == 3
    refused.submit(value="700000")
    assert mixed.exported()["objects"][3]["occupants"] == 5


def test_settings_and_deletions_are_guarded_too(mixed, admin):
    settings_page, deletion = mixed.page("settings/"), first(mixed, "measures", "delete")
    admin.get(settings_page.url).submit(name="Theirs")
    first(mixed, "measures", "edit").submit(investment="400000")
    assert settings_page.submit(name="Mine").status == deletion.submit().status == 409
    assert (mixed.exported()["name"], mixed.project.measure_set.count()) == ("Theirs", 2)


def test_edits_to_different_things_do_not_collide(mixed):
    settings_page, house = mixed.page("settings/"), mixed.page("objects/").follow("Edit house")
    first(mixed, "objects", "edit").submit(name="Main road")
    assert settings_page.submit(name="New").status == house.submit(name="Farm").status == 200


def test_each_change_is_logged_with_who_before_and_after(mixed):
    first(mixed, "measures", "edit").submit(investment="400000")
    change = mixed.project.changes.last()
    assert (change.user, change.model) == (mixed.visitor.user, "measure")
    assert (change.before["investment"], change.after["investment"]) == (300_000, 400_000)
