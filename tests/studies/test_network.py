"""road_network, against an independent recomputation and the sum over every set of closures."""

import math
from itertools import product

import pytest
from hypothesis import given
from hypothesis import strategies as st

from benchmarks.synthetic_roads import network_study
from tests.support.studies import example, refusals, run, variant


def enumerated(inputs):
    """The paper's eqs. 2 and 4, term by term: {closed roads: (social, economic)}."""
    roads, terms = {road["id"]: road for road in inputs["roads"]}, {}

    def while_closed(key):
        traffic = {other: road["vehicles_per_day"] for other, road in roads.items() if other != key}
        for row in inputs["diversions"]:
            if row["closed"] == key and row.get("to"):
                traffic[row["to"]] += row["share"] * roads[key]["vehicles_per_day"]
        return sum(
            roads[k]["annual_risk"] * n / roads[k]["vehicles_per_day"] for k, n in traffic.items()
        )

    for flags in product((False, True), repeat=len(roads)):
        closed = [key for key, is_closed in zip(roads, flags, strict=True) if is_closed]
        odds = math.prod(
            r["closure_probability"] if k in closed else 1 - r["closure_probability"]
            for k, r in roads.items()
        )
        shares = {key: roads[key]["closure_days"] / 365.25 for key in closed}
        social = sum(road["annual_risk"] for road in roads.values()) * (1 - sum(shares.values()))
        social += sum(share * while_closed(key) for key, share in shares.items())
        cost = sum(roads[key]["detour_cost"] + roads[key].get("repair_cost", 0) for key in closed)
        terms[" ".join(closed)] = odds * social, odds * cost
    return terms


def totals(inputs):
    return [sum(column) for column in zip(*enumerated(inputs).values(), strict=True)]


def test_the_recomputed_example():
    document = example("road_network")
    printed = {
        "": 43.3,
        "R1": 4.71,
        "R2": 29.2,
        "R3": 18.7,
        "R1 R2": 3.17,
        "R1 R3": 2.03,
        "R2 R3": 12.6,
        "R1 R2 R3": 1.37,
    }
    terms = {
        key: float(f"{social * 1e8:.3g}")
        for key, (social, _) in enumerated(document["inputs"]).items()
    }
    result = run(document)
    assert terms == printed
    assert result["summary"]["social_risk"] == pytest.approx(115.09e-8, abs=0.005e-8)
    assert result["summary"]["economic_risk"] == pytest.approx(30.96)
    assert result["baseline"]["material"] == pytest.approx(30.96 * 36_525)
    assert [road["id"] for road in result["details"]["roads"]] == ["R2", "R3", "R1"]


@given(st.integers(2, 6), st.integers(1, 5), st.integers(0, 10**6), st.booleans())
def test_the_formula_equals_full_enumeration(roads, neighbours, seed, gives_up):
    document = network_study(roads, neighbours, seed)
    inputs = document["inputs"]
    if gives_up:
        del inputs["diversions"][0]["to"]
    result = run(document)
    social, economic = totals(inputs)
    assert [result["summary"][k] for k in ("social_risk", "economic_risk")] == pytest.approx(
        [social, economic], rel=1e-9
    )
    listed = result["details"]["roads"]
    assert sum(road["share"] for road in listed) == pytest.approx(1)
    for road in listed:
        safe = {"annual_risk": 0, "closure_probability": 0}
        after = totals(
            inputs | {"roads": [r | safe if r["id"] == road["id"] else r for r in inputs["roads"]]}
        )
        assert road["benefit_if_protected"] == pytest.approx(
            5e6 * (social - after[0]) + economic - after[1], rel=1e-9
        )


def test_spreading_by_traffic_equals_listing_those_shares():
    document = network_study(4, 3)
    traffic = {road["id"]: road["vehicles_per_day"] for road in document["inputs"]["roads"]}
    rows = document["inputs"]["diversions"]
    spread = [
        r | {"share": traffic[r["to"]] / (sum(traffic.values()) - traffic[r["closed"]])}
        for r in rows[3:]
    ]
    expected = totals(document["inputs"] | {"diversions": rows[:3] + spread})[0]
    document["inputs"] |= {"diversions": rows[:3], "unlisted": "by_traffic"}
    assert run(document)["summary"]["social_risk"] == pytest.approx(expected, rel=1e-9)


def test_one_road_by_its_blocks_with_a_net_and_quicker_repair():
    road = {"id": "A", "vehicles_per_day": 1, "blocks_per_year": 2, "death_probability": 0.1}
    road |= {
        "closure_probability": 0.75,
        "closure_days": 36.525,
        "detour_cost": 100,
        "repair_cost": 20,
    }
    variants = [
        variant("net", roads=[{"road": "A", "stopped_share": 0.5}]),
        variant("crew", roads=[{"road": "A", "closure_days": 3.6525}]),
    ]
    unit = {"cost_unit": None, "money_per_cost_unit": None}
    result = run(example("road_network", variants, roads=[road], diversions=[], **unit))
    found = [
        (own["fatalities"], own["material"]) for own in (result["baseline"], *result["variants"])
    ]
    expected = [(0.19 * (1 - 0.075), 90), (0.1 * (1 - 0.05), 60), (0.19 * (1 - 0.0075), 22.5)]
    assert found == [pytest.approx(pair) for pair in expected]


@pytest.mark.parametrize(("share", "is_taken"), [(0.333, True), (0.33, False), (0.34, False)])
def test_diverted_shares_must_add_up(share, is_taken):
    document = network_study(4, 3)
    for row in document["inputs"]["diversions"][:3]:
        row["share"] = share
    if is_taken:
        thirds = [row | {"share": 1 / 3} for row in document["inputs"]["diversions"][:3]]
        inputs = document["inputs"] | {"diversions": thirds + document["inputs"]["diversions"][3:]}
        assert run(document)["summary"]["social_risk"] == pytest.approx(totals(inputs)[0], rel=1e-9)
    else:
        assert refusals(document) == {"diversions[2].share": "shares_do_not_add_up"}


def test_all_faults_of_a_network_come_at_once():
    rows = [{"closed": "R1", "to": to, "share": 0.25} for to in ("R1", "R2", "R2", "R9")]
    document = example(
        "road_network", [variant(roads=[{"road": "R8"}])], diversions=rows, cost_unit=None
    )
    document["inputs"]["roads"][2]["blocks_per_year"] = 1
    assert refusals(document) == {
        "roads[2].annual_risk": "risk_and_blocks",
        "cost_unit": "required",
        "diversions[0].to": "diverted_to_itself",
        "diversions[2].to": "diversion_twice",
        "diversions[3].to": "unknown_road",
        "diversions": "diversions_needed",
        "variants[0].changes.roads[0].road": "unknown_road",
    }


def test_a_certain_closure_stays_certain_and_says_so():
    """1 − (1 − 1)^0.01 is 1."""
    document = example("road_network", [variant(roads=[{"road": "R2", "stopped_share": 0.99}])])
    document["inputs"]["roads"][1]["closure_probability"] = 1
    result = run(document)
    assert result["variants"][0]["material"] == result["baseline"]["material"]
    assert [warning["code"] for warning in result["warnings"]] == ["closure_certain"]
