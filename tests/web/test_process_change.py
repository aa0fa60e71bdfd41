"""Another process for a hazard: what was entered for the former one is asked about."""

import pytest

from riskweb.projects.models import Hazard
from tests.support import cases
from tests.web.api.conftest import Api
from tests.web.conftest import with_map


@pytest.fixture
def flood(store):
    """A house of 1,000 under 3 m of water every 100 years, which is high. 3 kJ would be low."""
    document = cases.project([cases.house("house")], scenarios=[(100, 1.0)], variants=[{"id": "v"}])
    document["hazards"][0]["process"] = "flood_static"
    for kind in document["object_types"]:
        for tables in (kind["vulnerability"], kind["lethality"]):
            tables["flood_static"] = tables["rockfall"]
    site = store(document)
    site.type_cells(site.grid(), ("house", 0, "at 3"))
    site.type_cells(site.grid(f"?variant={site.project.variant_set.get().pk}"), ("house", 0, "l"))
    return site


def risk(site):
    return site.result()["baseline"]["risk"]


def asked(site, action="edit"):
    return site.page(f"hazards/{Hazard.objects.get().pk}/{action}/").choose(process="rockfall")


def test_nothing_changes_until_both_questions_are_answered(flood):
    before = flood.exported()
    refused = flood.page("hazards/").follow("Edit h").submit(process="rockfall")
    assert list(refused.faults) == ["existing_intensities", "existing_spatial_probabilities"]
    assert "3 m becomes 3 kJ" in refused.text()
    assert "Keep them: 1 Take the catalogue's: 0.04" in refused.text()
    assert flood.exported() == before


@pytest.mark.parametrize(
    ("intensities", "probabilities", "cell", "expected"),
    [
        ("keep", "keep", "low; at 3", 1000 * 0.1 / 100),
        ("keep_classes", "keep", "high", 1000 * 0.8 / 100),
        ("keep_classes", "catalogue", "high", 1000 * 0.8 * 0.04 / 100),
        ("delete", "keep", "", 0),
    ],
)
def test_each_answer_is_followed_and_logged(flood, intensities, probabilities, cell, expected):
    asked(flood).submit(
        existing_intensities=intensities, existing_spatial_probabilities=probabilities
    )
    assert flood.grid()["rows"]["house"]["cells"] == [cell]
    assert risk(flood) == pytest.approx(expected)
    history = flood.page("history/")
    logged = ["Intensity house, h, 100 years", "", "high; at 3", cell or "none"]
    assert logged in history.rows("#history")
    assert history.text(".remark").count("The spatial probabilities") == 1


def test_deleting_takes_the_variants_intensities_and_the_maps_too(flood):
    with_map(flood.project)
    asked(flood).submit(existing_intensities="delete", existing_spatial_probabilities="keep")
    assert (flood.project.intensity_set.count(), flood.project.intensitymap_set.count()) == (0, 0)


def test_a_copy_for_another_process_is_asked_about_too(flood):
    form = asked(flood, "duplicate")
    assert len(form.submit(id="copy").faults) == 2
    form.submit(
        id="copy", existing_intensities="keep_classes", existing_spatial_probabilities="catalogue"
    )
    assert risk(flood) == pytest.approx(8 + 8 * 0.04)


def test_a_hazard_with_nothing_entered_is_not_asked_about(blank):
    blank.page("hazards/new/").submit(id="h", process="avalanche")
    blank.page("hazards/").follow("Edit h").submit(process="rockfall")
    assert blank.exported()["hazards"][0]["process"] == "rockfall"


def test_the_former_process_s_default_matrix_is_neither_shown_nor_stored(blank):
    blank.page("hazards/new/").submit(id="h", process="rockfall")
    form = blank.page("hazards/").follow("Edit h")
    assert form.values()["level_matrix__0__up_to_years"] == "30"
    assert form.choose(process="avalanche").values()["level_matrix__0__up_to_years"] == ""
    form.submit(process="avalanche")
    assert "level_matrix" not in blank.exported()["hazards"][0]


def test_new_class_limits_log_the_cells_that_they_change(flood):
    flood.page("hazards/").follow("Edit h").submit(class_limits__high="4")
    logged = ["Intensity house, h, 100 years", "", "high; at 3", "medium; at 3"]
    assert logged in flood.page("history/").rows("#history")


@pytest.mark.parametrize("method", ["PUT", "PATCH"])
def test_the_api_asks_the_same(flood, method):
    api, path = Api(flood.visitor.user), f"projects/{flood.project.pk}/hazards/"
    path += f"{Hazard.objects.get().pk}/"

    def refusal(**sent):
        return [f["code"] for f in api(method, path, {"id": "h", **sent}).body["errors"]]

    assert refusal(process="rockfall") == ["process_change_intensities"]
    answers = {
        "existing_intensities": "keep_classes",
        "existing_spatial_probabilities": "catalogue",
    }
    assert refusal(process="avalanche", **answers) == ["catalogue_lacks_probability"]
    assert risk(flood) == pytest.approx(8)
    stored = api(method, path, {"id": "h", "process": "rockfall", **answers}, expect=200).body
    assert not answers.keys() & stored.keys()
    assert risk(flood) == pytest.approx(8 * 0.04)
    assert refusal(process="flood_static") == ["process_change_probabilities"]


def test_a_program_keeps_classes_and_its_own_probabilities_unasked(flood):
    flood.type_cells(flood.grid(), ("house", 0, "high"))
    path = f"projects/{flood.project.pk}/hazards/{Hazard.objects.get().pk}/"
    Api(flood.visitor.user)("PATCH", path, {"process": "rockfall"}, expect=200)
    assert risk(flood) == pytest.approx(1000 * 0.8 / 100)
    assert "The spatial probabilities were kept." in flood.page("history/").text()


def test_a_grid_that_was_open_before_the_change_saves_nothing(flood):
    grid = flood.grid()
    asked(flood).submit(existing_intensities="keep", existing_spatial_probabilities="keep")
    before = flood.exported()
    assert "process has been changed" in str(flood.type_cells(grid, ("house", 0, "at 1.2")))
    assert flood.exported() == before
