import json
import math

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from simulations.site import InvalidInput, assess, load_project
from simulations.validation.messages import MESSAGES
from tests.support.cases import MIXED, ROOT, read, table
from tests.support.faults import assert_readable

GONE = object()


def changed(*edits):
    document = read(MIXED)
    for path, value in edits:
        *steps, last = (int(s) if s.isdigit() else s for s in path.split("."))
        node = document
        for step in steps:
            node = node[step]
        if value is GONE:
            del node[last]
        elif last == "+":
            node.append(value)
        else:
            node[last] = value
    return document


def faults_of(document):
    with pytest.raises(InvalidInput) as caught:
        load_project(document)
    return caught.value.faults


CASES = [
    ("objects.3.value", -1, "objects[3].value", "too_small"),
    ("objects.3.value", math.nan, "objects[3].value", "not_finite"),
    ("objects.3.value", math.inf, "objects[3].value", "not_finite"),
    ("objects.3.value", 10**400, "objects[3].value", "not_finite"),
    ("objects.3.value", 1e300, "objects[3].value", "too_large"),
    ("objects.3.value", "650000", "objects[3].value", "not_a_number"),
    ("objects.3.value", True, "objects[3].value", "not_a_number"),
    ("objects.3.value", GONE, "objects[3].value", "required"),
    ("objects.3.presence", 1.5, "objects[3].presence", "too_large"),
    ("objects.3.presence", GONE, "objects[3].presence", "presence_needed"),
    ("objects.3.ocupants", 2, "objects[3].ocupants", "misspelt_key"),
    ("objects.3.xyz", 2, "objects[3].xyz", "unknown_key"),
    ("objects.3.type", "castle", "objects[3].type", "unknown_type"),
    ("objects.3.name", "a\0b", "objects[3].name", "control_characters"),
    ("objects.3.name", "\ud800", "objects[3].name", "control_characters"),
    ("objects.3.unit_value", 1, "objects[3].unit_value", "not_for_point"),
    (
        "objects.3.geometry",
        {"type": "Point", "coordinates": [1]},
        "objects[3].geometry",
        "not_a_geometry",
    ),
    ("objects.0.occupants", 2, "objects[0].occupants", "not_for_line"),
    ("objects.0.traffic.speed_kmh", 0, "objects[0].traffic.speed_kmh", "too_small"),
    ("objects.+", {"id": "rail", "type": "road", "unit_value": 1}, "objects[4].id", "duplicate_id"),
    ("objects.+", {"id": " ", "type": "road", "unit_value": 1}, "objects[4].id", "required"),
    ("objects.+", {"id": 7, "type": "road", "unit_value": 1}, "objects[4].id", "not_text"),
    ("objects.+", "road", "objects[4]", "not_a_mapping"),
    ("objects.2.size_m2", 100, "intensities[3].extent", "extent_exceeds_size"),
    ("hazards.0.process", "meteor", "hazards[0].process", "not_a_choice"),
    (
        "hazards.0.scenarios.0.return_period",
        0,
        "hazards[0].scenarios[0].return_period",
        "too_small",
    ),
    (
        "hazards.0.scenarios.1.spatial_probability",
        2,
        "hazards[0].scenarios[1].spatial_probability",
        "too_large",
    ),
    (
        "hazards.0.scenarios.+",
        {"return_period": 10.0, "spatial_probability": 1},
        "hazards[0].scenarios[2].return_period",
        "duplicate_return_period",
    ),
    ("intensities.4.object", "barn", "intensities[4].object", "unknown_object"),
    ("intensities.4.hazard", "river", "intensities[4].hazard", "unknown_hazard"),
    ("intensities.4.return_period", 30, "intensities[4].return_period", "unknown_scenario"),
    ("intensities.4.intensity", "huge", "intensities[4].intensity", "not_a_choice"),
    ("intensities.4.event_width_m", 1, "intensities[4].event_width_m", "not_for_point"),
    (
        "intensities.0.spatial_probability",
        0.1,
        "intensities[0].event_width_m",
        "probability_and_width",
    ),
    ("intensities.0.return_period", 100, "intensities[1]", "duplicate_intensity"),
    ("intensities.1.extent.hihg", 1, "intensities[1].extent.hihg", "not_a_choice"),
    ("intensities.1.extent", GONE, "intensities[1].extent", "extent_needed"),
    (
        "object_types.2.vulnerability",
        {},
        "object_types[2].vulnerability.rockfall",
        "vulnerability_missing",
    ),
    ("object_types.0.lethality", GONE, "object_types[0].lethality.rockfall", "lethality_missing"),
    (
        "object_types.0.not_assessed",
        {"rockfall": ["lethality"]},
        "object_types[0].lethality.rockfall",
        "table_and_not_assessed",
    ),
    (
        "variants.0.measures.0.lifetime_years",
        0,
        "variants[0].measures[0].lifetime_years",
        "too_small",
    ),
    (
        "variants.0.measures.0.residual_value",
        4e5,
        "variants[0].measures[0].residual_value",
        "residual_above_investment",
    ),
    (
        "variants.0.intensities.0.object",
        "barn",
        "variants[0].intensities[0].object",
        "unknown_object",
    ),
    (
        "variants.1.protections.0.object",
        "barn",
        "variants[1].protections[0].object",
        "unknown_object",
    ),
    ("variants.1.protections.0.traffic", {}, "variants[1].protections[0].traffic", "not_for_point"),
    ("settings.interest_rate", 2, "settings.interest_rate", "too_large"),
    ("settings", GONE, "settings", "required"),
    ("currency", "francs", "currency", "not_a_currency"),
    ("uncertainty", {"return_period_spread": 0.5}, "uncertainty.return_period_spread", "too_small"),
    ("version", 2, "version", "newer_version"),
    ("format", "riskweb-study", "format", "not_a_project"),
]


@pytest.mark.parametrize(
    ("path", "value", "place", "code"), CASES, ids=[f"{c[0]}-{c[3]}" for c in CASES]
)
def test_one_mistake_gives_one_fault_at_its_place(path, value, place, code):
    (fault,) = faults_of(changed((path, value)))
    assert (fault.path, fault.code) == (place, code)
    assert str(fault).encode().startswith(place.encode())


def test_faults_of_every_kind_come_at_once_and_name_the_object():
    document = changed(
        ("objects.3.value", -1),
        ("objects.0.traffic.speed", 80),
        ("intensities.2.object", "tram"),
        ("object_types.1.vulnerability", {}),
    )
    assert sorted(map(str, faults_of(document))) == [
        'intensities[2].object ("tram"): There is no object "tram".',
        'object_types[1].vulnerability.rockfall ("meadow"): Type "meadow" has no vulnerability for '
        'rockfall, which reaches "meadow". Enter it, or mark it "not assessed".',
        'objects[0].traffic.speed ("road"): Unknown key. Did you mean "speed_kmh"?',
        'objects[3].value ("house"): Must be at least 0, not -1.',
    ]


def test_a_table_is_needed_only_where_it_is_used():
    document = changed(("object_types.2.lethality", GONE), ("objects.3.occupants", 0))
    assert assess(load_project(document))["baseline"]["objects"][3]["fatalities"] == 0
    document["variants"][0]["protections"] = [
        {"object": "house", "process": "rockfall", "occupants": 1}
    ]
    assert [fault.code for fault in faults_of(document)] == ["lethality_missing"]
    document["variants"][0]["protections"][0]["lethality"] = table(0, 0, 1)
    assert assess(load_project(document))["variants"][0]["objects"][3]["fatalities"] > 0


def test_side_and_front_needs_its_parameters():
    document = changed(("objects.0.traffic.impact_method", "side_and_front"))
    assert [(fault.path, fault.code) for fault in faults_of(document)] == [
        ("objects[0].traffic.vehicle_width_m", "vehicle_width_needed"),
        ("hazards[0].event_length_m", "event_motion_missing"),
    ]


def test_unfinished_work_can_be_loaded_but_never_assessed():
    unfinished = load_project(changed(("object_types.2.vulnerability", {})), allow_gaps=True)
    with pytest.raises(InvalidInput, match="no vulnerability"):
        assess(unfinished)


def test_a_project_beyond_the_size_limit_is_refused():
    scenarios = [{"return_period": n + 1, "spatial_probability": 1} for n in range(1000)]
    document = changed(
        ("hazards.0.scenarios", scenarios),
        ("variants", [{"id": str(n)} for n in range(50)]),
        ("objects", [{"id": str(n), "type": "house", "value": 1} for n in range(1000)]),
    )
    assert [fault.code for fault in faults_of(document)] == ["project_too_large"]


def paths(node, path=()):
    yield ".".join(map(str, path))
    if isinstance(node, dict | list):
        for step, child in node.items() if isinstance(node, dict) else enumerate(node):
            yield from paths(child, (*path, step))


junk = st.recursive(
    st.none()
    | st.booleans()
    | st.floats()
    | st.integers()
    | st.sampled_from([0, 1e-6, 1e15, 5e-324, "road", "house", "point", "none", "rockfall", "low"])
    | st.text(max_size=3),
    lambda inner: (
        st.lists(inner, max_size=2)
        | st.dictionaries(
            st.sampled_from(["id", "low", "rockfall", "object", "[key]", "\ud800"]),
            inner,
            max_size=2,
        )
    ),
    max_leaves=3,
)


@settings(max_examples=20 * settings().max_examples)
@given(
    st.lists(
        st.tuples(st.sampled_from(list(paths(read(MIXED)))[1:]), junk | st.just(GONE)),
        min_size=1,
        max_size=3,
    )
)
def test_any_damage_gives_faults_or_a_finite_result(edits):
    try:
        document = changed(*edits)
    except (LookupError, TypeError):
        return
    try:
        result = assess(load_project(document), draws=3)
    except InvalidInput as error:
        assert_readable(error.faults)
    else:
        json.dumps(result, allow_nan=False, ensure_ascii=False).encode()
        baseline = result["baseline"]
        by_object = [item["material"] + item["human"] for item in baseline["objects"]]
        assert baseline["risk"] == pytest.approx(sum(by_object))


def test_every_message_belongs_to_a_code_in_use():
    source = "".join(
        path.read_text(encoding="utf-8")
        for package in ("simulations", "riskweb")
        for path in (ROOT / package).rglob("*.py")
        if path.name != "messages.py"
    )
    composed = ("assumption_of_unknown_", "not_for_", "vulnerability_", "lethality_")
    assert [c for c in MESSAGES if f'"{c}"' not in source and not c.startswith(composed)] == []
