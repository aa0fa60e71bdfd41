"""A list past its limit is one fault, and what was stored before the limit still calculates."""

import pytest

from simulations.site import Project, assess, load_project
from simulations.validation.faults import InvalidInput
from simulations.validation.stored import from_stored
from tests.support import studies
from tests.support.cases import house, project, row, variant, with_assumptions


def places(document):
    with pytest.raises(InvalidInput) as refusal:
        load_project(document)
    return [fault.path for fault in refusal.value.faults]


def lengthened(entries, count):
    return entries + [entries[0] | {"id": f"more {n}"} for n in range(count - len(entries))]


@pytest.mark.parametrize(
    ("key", "limit"), [("hazards", 500), ("variants", 50), ("object_types", 2000)]
)
def test_one_entry_too_many_is_one_fault(key, limit):
    document = with_assumptions()
    load_project(document | {key: lengthened(document[key], limit)})
    assert places(document | {key: lengthened(document[key], limit + 1)}) == [key]


def test_a_refused_list_hides_no_other_fault():
    document = with_assumptions()
    scenarios = document["hazards"][0]["scenarios"]
    scenarios += [scenarios[0] | {"return_period": 1000 + n} for n in range(1000)]
    document["objects"][0]["type"] = "unheard of"
    assert places(document) == ["hazards[0].scenarios", "objects[0].type"]


def test_too_many_variants_of_a_study_are_one_fault():
    document = studies.example("road_network", [studies.variant(f"v{n}") for n in range(51)])
    assert len(studies.refusals(document | {"report": {"variant": "v0"}})) == 1


def with_measures(*counts):
    """Each costs 10 a year."""
    variants = [variant(f"v{number}") for number in range(len(counts))]
    for entry, count in zip(variants, counts, strict=True):
        entry["measures"] *= count
    return project([house()], [row("a", "high")], variants=variants)


def test_measures_are_limited_over_all_variants():
    load_project(with_measures(5000, 5000))
    assert places(with_measures(10_001)) == ["variants[0].measures"]
    assert places(with_measures(5000, 5001, 7)) == ["variants[1].measures"]


def test_a_stored_project_with_more_measures_still_calculates():
    result = assess(from_stored(Project, with_measures(10_001)))
    assert result["variants"][0]["annual_cost"] == pytest.approx(100_010)


@pytest.mark.parametrize("mistake", [{"intensity": "hefty"}, {"hazard": "unheard of"}])
def test_a_mistake_in_every_row_is_named_for_the_first_rows(monkeypatch, mistake):
    monkeypatch.setattr("simulations.site.loading.MAX_FAULTS", 3)
    keys = "abcde"
    document = project([house(key) for key in keys], [row(key, "high") | mistake for key in keys])
    assert places(document) == [f"intensities[{n}].{next(iter(mistake))}" for n in range(3)]
