"""What undoing a departure does to the ratio."""

import pytest
from hypothesis import given, settings

from simulations.site import assess, load_project
from simulations.site.departures.collect import departed_settings, departed_values, with_changes
from simulations.site.departures.effect_on_ratio import effects
from tests.support import cases, strategies
from tests.support.cases import house, road, row, variant


def default(value, **more):
    return {"value": value, "source": "Synthetic", **more}


def spared(*objects):
    """All are reached every ten years, and a variant that costs 10 a year spares them."""
    cells = [row(o["id"], "high" if o["type"] == "point" else {"high": 100}) for o in objects]
    clear = [row(o["id"], "none") for o in objects]
    return cases.project(objects, cells, variants=[variant(intensities=clear)])


def ratios(document, fixed=None):
    project = load_project(document)
    departed = departed_settings(project.settings.model_dump(), fixed or {}) + departed_values(
        project
    )
    found = effects(project, departed)
    alone = {
        (d.kind, d.entry[-1], d.key[0]): r and r[0]
        for d, r in zip(departed, found.alone, strict=True)
    }
    return alone, found.together[0]


def test_each_kind_of_departure_by_hand():
    """As entered: 0.1 × (0.8 × (1,000 + 3,000) + 0.001 × 0.5 × 1e6) = 370, over 10."""
    document = spared(house("a", occupants=1, presence=0.001), house("b", value=3000))
    document["object_types"][0]["defaults"] = {
        "unit_price": default(2000, currency="CHF"),
        "vulnerability": {"rockfall": cases.table(0.2, 0.3, 0.4) | {"source": "Synthetic"}},
    }
    document["hazards"][0]["scenarios"][0]["defaults"] = {"spatial_probability": default(0.5)}
    document["variants"][0]["measures"][0]["defaults"] = {"maintenance_share": default(1)}
    alone, together = ratios(document, {"value_of_life": 2e6, "integration": "step"})
    assert alone == pytest.approx(
        {
            ("setting", "settings", "value_of_life"): 42,
            ("table", 0, "vulnerability"): 21,
            ("scenario", 0, "spatial_probability"): 18.5,
            ("measure", 0, "maintenance_cost"): 18.5,
            ("object", 0, "value"): 45,
            ("object", 1, "value"): 29,
        }
    )
    assert together == pytest.approx(0.1 * 0.5 * (0.4 * 4000 + 1000) / 20)


def test_a_cells_own_probability_or_width_is_a_departure():
    """With the scenario's 0.5: 0.1 × 0.5 × 0.8 × (1,000 + 100 m × 10) = 80, over 10."""
    document = spared(house(), road(traffic=None))
    document["hazards"][0]["scenarios"][0] |= {
        "spatial_probability": 0.5,
        "defaults": {"spatial_probability": default(0.5)},
    }
    document["intensities"][0]["spatial_probability"] = 0.9
    document["intensities"][1]["event_width_m"] = 70
    (found,) = departed_values(load_project(document))
    assert (found.used, found.objects) == ((0.7, 0.9), ("a", "r"))
    assert ratios(document)[0] == {("cells", 0, "spatial_probability"): pytest.approx(8)}


def test_an_effect_that_needs_missing_values_is_unknown_and_not_zero():
    document = spared(house())
    document["object_types"][0]["defaults"] = {
        "occupants": default(2),
        "vulnerability": {"rockfall": {"curve": [[0, 0], [500, 1]], "source": "Synthetic"}},
    }
    alone, together = ratios(document)
    assert alone == {("table", 0, "vulnerability"): None, ("object", 0, "occupants"): None}
    assert together == pytest.approx(8)


@settings(max_examples=25)
@given(strategies.projects())
def test_objects_calculated_together_give_what_each_gives_alone(document):
    for entry in document["object_types"]:
        people = (
            {"occupants": default(3), "presence": default(0.5)} if entry["shape"] == "point" else {}
        )
        entry["defaults"] = {"unit_price": default(777, currency="CHF"), **people}
    project = load_project(document)
    departed = departed_values(project)
    for found, quick in zip(departed, effects(project, departed).alone, strict=True):
        result = assess(with_changes(project, found.undo.items()))
        for figure, slow in zip(quick, result["variants"], strict=True):
            noise = (
                1e-9
                * (assess(project)["baseline"]["risk"] + slow["risk"])
                / (slow["annual_cost"] or 1)
            )
            assert figure == pytest.approx(slow["benefit_cost_ratio"], abs=noise + 1e-9)
