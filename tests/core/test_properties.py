import copy
import io
import json

import pytest
from hypothesis import given
from hypothesis import strategies as st

from riskweb.exchange.files.project_file import project_text, read_document
from simulations.site import assess, load_project
from tests.support.cases import result_of
from tests.support.strategies import projects, replace_variants

KINDS = ("material", "human", "fatalities")


def close(value):
    return pytest.approx(value, rel=1e-9, abs=1e-12)


def situations(result):
    return [result["baseline"], *result["variants"]]


def figures(result, kinds=(*KINDS, "individual_risk")):
    return {
        (situation.get("id"), row["id"], kind): row[kind]
        for situation in situations(result)
        for row in situation["objects"]
        for kind in kinds
    }


@given(projects())
def test_rows_sum_to_totals(document):
    result = result_of(document, draws=50)
    json.dumps(result, allow_nan=False)
    for point, drawn in zip(situations(result), situations(result["simulation"]), strict=True):
        scenarios = [row for hazard in point["hazards"] for row in hazard["scenarios"]]
        assert point["risk"] == close(point["material"] + point["human"])
        for kind in KINDS:
            for rows in (point["objects"], point["hazards"], scenarios):
                assert sum(row[kind] for row in rows) == close(point[kind])
            assert sum(row[kind] for row in drawn["objects"]) == close(drawn[kind]["mean"])


@given(projects(), st.randoms(use_true_random=False))
def test_order_of_input_is_irrelevant(document, random):
    def shuffled(node):
        if isinstance(node, list):
            return random.sample([shuffled(part) for part in node], len(node))
        if isinstance(node, dict):
            return {key: shuffled(value) for key, value in reversed(node.items())}
        return node

    first, second = result_of(document, draws=50), result_of(shuffled(document), draws=50)
    assert figures(second) == close(figures(first))
    assert figures(second["simulation"]) == close(figures(first["simulation"]))


@given(projects(), st.sampled_from([0.0, 0.5, 7.0]))
def test_risk_scales_with_value(document, factor):
    scaled = copy.deepcopy(document)
    scaled["settings"]["value_of_life"] *= factor
    for entry in scaled["objects"] + [p for v in scaled["variants"] for p in v["protections"]]:
        entry |= {key: entry[key] * factor for key in ("value", "unit_value") if key in entry}
    before = figures(result_of(document), ("material", "human"))
    expected = {key: factor * value for key, value in before.items()}
    assert figures(result_of(scaled), ("material", "human")) == close(expected)


@given(projects())
def test_export_then_import_changes_nothing(document):
    original = load_project(document)
    written, faults = read_document(io.BytesIO(project_text(original).encode()))
    again = load_project(written, found=faults)
    assert again.model_dump() == original.model_dump()
    assert assess(again, draws=20) == assess(original, draws=20)


@given(projects())
def test_a_variant_that_restates_the_baseline_has_no_benefit(document):
    types = {entry["id"]: entry for entry in document["object_types"]}
    protections = [
        {"object": item["id"], "process": "rockfall"}
        | {name: types[item["type"]][name]["rockfall"] for name in ("vulnerability", "lethality")}
        | {key: item[key] for key in ("occupants", "presence", "traffic") if key in item}
        for item in document["objects"]
    ]
    rows = document["intensities"][::-2]
    replace_variants(document, [{"id": "same", "intensities": rows, "protections": protections}])
    result = result_of(document, draws=50)
    drawn = result["simulation"]["variants"][0]["benefit"]
    assert result["variants"][0]["benefit"] == drawn["p05"] == drawn["p95"] == 0


@given(projects(shapes=("point",)), st.data())
def test_clearing_a_buildings_intensity_never_raises_risk(document, data):
    cleared = [
        r | {"intensity": "none"} for r in document["intensities"] if data.draw(st.booleans())
    ]
    replace_variants(document, [{"id": "cleared", "intensities": cleared}])
    before, after = situations(result_of(document))
    for old, new in zip(before["objects"], after["objects"], strict=True):
        for kind in (*KINDS, "individual_risk"):
            assert new[kind] <= old[kind] * (1 + 1e-12)


@given(projects(rules=("step",), shapes=("line",)), st.data())
def test_cutting_a_route_changes_nothing_under_the_step_rule(document, data):
    whole = document["objects"][0]
    whole.setdefault("route", "x")
    replace_variants(document, [])
    cut = copy.deepcopy(document)
    cut["objects"].append(whole | {"id": "second half"})
    for row in [row for row in cut["intensities"] if row["object"] == whole["id"]]:
        length = sum(row["extent"].values())
        shares = {name: data.draw(st.sampled_from([0, 0.3, 1])) for name in row["extent"]}
        moved = {name: metres * shares[name] for name, metres in row["extent"].items()}
        row["extent"] = {name: metres - moved[name] for name, metres in row["extent"].items()}
        if "event_width_m" in row:
            row["spatial_probability"] = min(row.pop("event_width_m"), length) / length
        cut["intensities"].append(row | {"object": "second half", "extent": moved})
    before, after = result_of(document)["baseline"], result_of(cut)["baseline"]
    assert [after[kind] for kind in KINDS] == close([before[kind] for kind in KINDS])
    along = [[route["individual_risk"] for route in side["routes"]] for side in (before, after)]
    assert along[1] == close(along[0])


@given(projects())
def test_no_spread_gives_the_point_estimate(document):
    document["uncertainty"] = {"return_period_spread": 1, "vary_vulnerability": False}
    result = result_of(document, draws=10)
    assert figures(result["simulation"]) == close(figures(result))
    for point, drawn in zip(situations(result), situations(result["simulation"]), strict=True):
        assert [drawn["risk"][key] for key in ("mean", "p05", "p95")] == close([point["risk"]] * 3)


@given(projects(rules=("step",)))
def test_the_area_under_the_loss_curve_is_the_step_risk(document):
    baseline = result_of(document)["baseline"]
    losses = [0, *(point["loss"] for point in baseline["loss_curve"])]
    steps = zip(losses, baseline["loss_curve"], strict=False)
    assert sum((point["loss"] - left) * point["frequency"] for left, point in steps) == close(
        baseline["risk"]
    )
