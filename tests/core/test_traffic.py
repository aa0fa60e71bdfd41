"""Nicolet (2017), tables 4.1 and 4.2, and routes."""

import pytest

from simulations.site import load_project
from simulations.site.risk.model import build_model
from tests.support.cases import CARS, TRAINS, project, result_of, road, row, variant, warning_codes


def one_metre_event(traffic, method):
    """As in the tables: once in ten years, with a lethality of 0.5."""
    document = project(
        [road(traffic=traffic | {"impact_method": method, "vehicle_width_m": 2})],
        [row("r", {"high": 50}, event_width_m=1)],
    )
    document["hazards"][0] |= {"event_length_m": 1, "event_speed_kmh": 100}
    return document


def vehicles_hit(document):
    return build_model(load_project(document)).situations[0].impacts[0].hits.vehicles[0]


def three_digits(number):
    return float(f"{number:.2e}")


@pytest.mark.parametrize(
    ("method", "cars", "trains", "car_deaths"),
    [
        ("vehicle_length", 1.17e-2, 1.67e-3, 1.03e-3),
        ("event_width", 2.60e-3, 8.33e-6, 2.29e-4),
        ("both", 1.43e-2, 1.675e-3, 1.26e-3),
        ("side_and_front", 2.06e-2, 1.71e-3, 1.81e-3),
    ],
)
def test_impact_methods(method, cars, trains, car_deaths):
    assert three_digits(vehicles_hit(one_metre_event(CARS, method))) == cars
    assert vehicles_hit(one_metre_event(TRAINS, method)) == pytest.approx(trains, rel=2.5e-3)
    figures = result_of(one_metre_event(CARS, method))["baseline"]["objects"][0]
    assert three_digits(figures["fatalities"]) == car_deaths
    assert figures["individual_risk"] == pytest.approx(0.1 * 4 * 5 / (24000 * 80) * 0.5)


def test_only_part_of_a_train_is_hit_unless_it_is_taken_as_a_point():
    as_point = result_of(one_metre_event(TRAINS, "event_width"))["baseline"]["fatalities"]
    assert three_digits(as_point) == 7.29e-5
    both = result_of(one_metre_event(TRAINS, "both"))["baseline"]["fatalities"]
    assert both == pytest.approx(0.1 * 1.675e-3 * (175 * 5 / 200) * 0.5)


@pytest.mark.parametrize(
    ("method", "hit"), [("both", 5000 * 1004.5 / 1_920_000), ("side_and_front", 1)]
)
def test_many_vehicles_may_be_hit_except_under_roberds(method, hit):
    document = one_metre_event(CARS, method)
    document["intensities"] = [row("r", {"high": 1000})]
    assert vehicles_hit(document) == pytest.approx(hit)


def test_an_event_is_no_wider_than_the_stretch_reached():
    wide = result_of(project([road()], [row("r", {"high": 50}, event_width_m=80)]))["baseline"]
    assert wide["material"] == pytest.approx(0.1 * 10 * 0.8 * 50)
    assert wide["fatalities"] == pytest.approx(0.1 * 5000 * 54.5 / 1_920_000 * 1.76 * 0.5)


def test_a_spatial_probability_of_zero_hits_no_vehicle():
    assert (
        result_of(project([road()], [row("r", {"high": 50})], [(10, 0)]))["baseline"]["risk"] == 0
    )


def cut_road(sections, **route):
    keys = [f"r{n}" for n in range(sections)]
    rows = [row(key, {"high": 100 / sections}) for key in keys]
    document = project(
        [road(key, **route) for key in keys], rows, [(10, 0.02)], individual_risk_limit=3e-7
    )
    return result_of(document)["baseline"]


def test_the_vehicle_counts_once_per_route():
    whole = cut_road(1)
    assert cut_road(10)["fatalities"] / whole["fatalities"] == pytest.approx(6.7, abs=0.05)
    assert cut_road(10, route="A1")["fatalities"] == pytest.approx(whole["fatalities"])


def test_a_routes_sections_are_summed_before_they_meet_the_limit():
    cut = cut_road(10, route="A1")
    along_route = 0.1 * 4 * (2 + 4) / 1_920_000 * 0.5
    assert cut["routes"] == [
        {
            "id": "A1",
            "individual_risk": pytest.approx(along_route),
            "has_people": True,
            "above_limit": True,
            "deaths_assessed": True,
        }
    ]
    assert all(r["individual_risk"] < 3e-7 and r["above_limit"] for r in cut["objects"])


def test_each_section_keeps_its_own_traffic():
    slow = CARS | {"speed_kmh": 40}
    document = project(
        [road("a", route="A1"), road("b", slow, route="A1")],
        [row("a", {"low": 30}), row("b", {"high": 10})],
    )
    deaths = [r["fatalities"] for r in result_of(document)["baseline"]["objects"]]
    per_metre = 0.1 * 5000 * 44.5 / 24000 * 1.76
    assert deaths == pytest.approx([per_metre / 80 * 0.75 * 0.01, per_metre / 40 * 0.25 * 0.5])


@pytest.mark.parametrize(("left", "warned"), [({"high": 10}, True), ({"low": 90}, False)])
def test_clearing_only_the_mildest_stretch_is_warned_of(left, warned):
    document = project(
        [road()],
        [row("r", {"low": 90, "high": 10})],
        [(10, 0.02)],
        [variant(intensities=[row("r", left)])],
    )
    result = result_of(document)
    assert (result["variants"][0]["fatalities"] > result["baseline"]["fatalities"]) is warned
    assert ("shorter_stretch_deadlier" in warning_codes(result)) is warned
    assert "direct_hits_only" in warning_codes(result)


def test_a_section_without_traffic_is_warned_of():
    document = project([road("a", route="A1"), road("b", None, route="A1")], [row("a", {"low": 5})])
    assert "route_section_without_traffic" in warning_codes(result_of(document))
