"""Intensities are held and checked as columns, and must behave as a list of rows would."""

import copy
import hashlib
import json
import pickle

import pytest
from hypothesis import given
from hypothesis import strategies as st

from simulations.site import InvalidInput, Project, assess, load_project
from simulations.site.checks.entry_rules import cell_faults
from simulations.site.schema.class_limits import DEFAULT_LIMITS
from simulations.site.schema.intensity import Intensity
from tests.support.cases import MIXED, house, project, read, road, row, variant
from tests.support.strategies import projects

FIELD = {"id": "f", "type": "area", "unit_value": 1, "size_m2": 100}
SHAPES = {"a": "point", "r": "line", "f": "area"}
amounts = st.sampled_from([0, 1, 30, 60.5, 100, 100.05, 301])
any_cell = st.fixed_dictionaries(
    {},
    optional={
        "intensity": st.sampled_from(["none", "low", "medium", "high"]),
        "extent": st.dictionaries(st.sampled_from(["low", "medium", "high"]), amounts, max_size=2),
        "magnitude": amounts,
        "magnitudes": st.lists(st.lists(amounts, min_size=2, max_size=2), max_size=2),
        "spatial_probability": st.just(0.5),
        "event_width_m": amounts,
    },
)


def faults_of(document):
    try:
        load_project(document)
    except InvalidInput as error:
        return [(fault.path, fault.code) for fault in error.faults]
    return []


@given(st.lists(st.tuples(st.sampled_from("arf"), any_cell), min_size=20, max_size=20))
def test_the_columns_let_no_row_pass_that_the_rule_for_one_cell_refuses(cells):
    rows = [
        {"object": key, "hazard": "h", "return_period": years, **cell}
        for years, (key, cell) in enumerate(cells, 1)
    ]
    scenarios = [(entry["return_period"], 1) for entry in rows]
    expected = [
        (f"intensities[{index}].{fault.path}", fault.code)
        for index, entry in enumerate(rows)
        for fault in cell_faults(
            Intensity(**entry),
            SHAPES[entry["object"]],
            100 if entry["object"] == "f" else None,
            DEFAULT_LIMITS["rockfall"],
        )
    ]
    assert faults_of(project([house(), road(), FIELD], rows, scenarios)) == expected


@pytest.mark.parametrize(
    ("change", "path", "code"),
    [
        ({"return_period": True}, ".return_period", "not_a_number"),
        ({"return_period": 20}, ".return_period", "unknown_scenario"),
        ({"spatial_probability": 1.5}, ".spatial_probability", "too_large"),
        ({"object": ["c"]}, ".object", "not_text"),
        ({"object": "d"}, ".object", "unknown_object"),
        ({"object": "a"}, "", "duplicate_intensity"),
        ({"hazard": "g"}, ".hazard", "unknown_hazard"),
        ({"intensty": "low"}, ".intensty", "misspelt_key"),
        ({"magnitude": 1}, ".magnitude", "class_contradicts_magnitude"),
    ],
)
def test_a_fault_names_its_row_and_key(change, path, code):
    houses, rows = [house(key) for key in "abc"], [row(key, "high", years=1) for key in "abc"]
    rows[2] |= change
    document = project(houses, [], [(1, 1)], [variant(intensities=rows)])
    assert faults_of(document) == [(f"variants[0].intensities[2]{path}", code)]


@given(projects(), st.randoms(use_true_random=False))
def test_the_fingerprint_is_that_of_the_sorted_file(document, random):
    """Stored runs and reports carry it, so its definition is spelt out here."""
    document["name"] = 'é "intensities": []'
    random.shuffle(document["intensities"])
    loaded = load_project(document)
    written = loaded.as_document()
    for holder in (written, *written["variants"]):
        rows = holder.get("intensities", [])
        rows.sort(key=lambda entry: (entry["hazard"], entry["object"], entry["return_period"]))
    text = json.dumps(written, sort_keys=True)
    assert loaded.fingerprint() == hashlib.sha256(text.encode()).hexdigest()


def test_the_fingerprint_does_not_depend_on_how_many_rows_are_hashed_at_once(monkeypatch):
    loaded = load_project(read(MIXED))
    at_once = loaded.fingerprint()
    monkeypatch.setattr("simulations.site.schema.intensity_table._ROWS_AT_ONCE", 2)
    assert loaded.fingerprint() == at_once


def test_a_program_can_use_the_intensities_as_a_list():
    rows = [row("a", "high"), row("r", {"low": 20.0}, event_width_m=5.0)]
    loaded = load_project(project([house(), road()], rows))
    as_models = [Intensity(**entry) for entry in rows]

    assert loaded.intensities == as_models
    assert loaded.intensities[-1].extent == {"low": 20}
    assert loaded.intensities[:1] == as_models[:1]
    assert loaded.model_dump(exclude_none=True)["intensities"] == rows
    assert Project.model_validate_json(loaded.model_dump_json()) == loaded
    assert pickle.loads(pickle.dumps(loaded)) == loaded
    assert copy.deepcopy(loaded) == loaded
    with pytest.raises(IndexError):
        loaded.intensities[2]

    # The house alone: 0.1 a year × 0.8 × 1000.
    shorter = loaded.model_copy(update={"intensities": as_models[:1]})
    assert assess(shorter)["baseline"]["material"] == pytest.approx(80)


def test_a_project_shares_no_row_with_the_files_that_it_reads_and_writes():
    document = project([road()], [row("r", {"low": 20})])
    loaded = load_project(document)
    document["intensities"][0]["extent"]["low"] = 1
    loaded.as_document()["intensities"][0]["extent"]["low"] = 2
    assert loaded.intensities[0].extent == {"low": 20}
