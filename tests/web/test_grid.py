import pytest
from hypothesis import given
from hypothesis import strategies as st

from riskweb.exchange.parsing.cell_text import CellText
from simulations.site import InvalidInput
from tests.support import cases
from tests.support.strategies import CELLS


@pytest.mark.parametrize(
    ("shape", "typed", "cell"),
    [
        ("point", "h", {"intensity": "high"}),
        ("point", " Très faible ", {"intensity": "very_low"}),
        ("point", "MITTEL; p=0,1", {"intensity": "medium", "spatial_probability": 0.1}),
        ("point", "-", {"intensity": "none"}),
        ("point", "  ", None),
        ("line", "l 20, m 60,5; h70", {"extent": {"low": 20, "medium": 60.5, "high": 70}}),
        ("line", "medium 82 m; width 2 m", {"extent": {"medium": 82}, "event_width_m": 2}),
        ("area", "low-medium: 9'000 m²", {"extent": {"low_medium": 9000}}),
        ("area", "m2", {"extent": {"medium": 2}}),
    ],
)
def test_cells_as_people_type_them(shape, typed, cell):
    assert CellText().read(typed, shape, None) == cell


@pytest.mark.parametrize(
    ("shape", "typed", "code"),
    [
        ("point", "3", "cell_unreadable"),
        ("point", "high?", "cell_unreadable"),
        ("point", ">high", "cell_unreadable"),
        ("point", "high 20", "cell_unreadable"),
        ("point", "low; high", "cell_repeats"),
        ("point", "high; p 1.5", "too_large"),
        ("line", "high", "cell_extent_needed"),
        ("line", "high – 5", "cell_extent_needed"),
        ("line", "high -5", "too_small"),
        ("line", "high 1,500", "ambiguous_number"),
        ("line", "high 5; p 0.1; w 1", "probability_and_width"),
    ],
)
def test_doubtful_cells_are_never_guessed(shape, typed, code):
    with pytest.raises(InvalidInput) as caught:
        CellText().read(typed, shape, None)
    assert [fault.code for fault in caught.value.faults] == [code]


@given(st.sampled_from(list(CELLS)).flatmap(lambda shape: st.tuples(st.just(shape), CELLS[shape])))
def test_a_cells_text_reads_back_the_same(drawn):
    shape, cell = drawn
    assert CellText().read(CellText().write(cell), shape, None) == cell


def test_cells_are_set_changed_and_cleared(mixed):
    answer = mixed.type_cells(mixed.grid(), ("house", 0, "l"), ("road", 1, "h 5"), ("rail", 1, ""))
    assert {row["id"]: row["cells"] for row in answer["rows"]} == {
        "road": ["medium 80; width 1", "high 5"],
        "rail": ["", ""],
        "house": ["low", "high; p 0.1"],
    }
    assert {row["id"]: row["milder"] for row in answer["rows"]} == {
        "road": [1],
        "rail": [],
        "house": [],
    }
    assert mixed.result()["baseline"]["objects"][1]["material"] == 0
    assert len(mixed.project.changes.last().before["rows"]) == 2


def test_one_faulty_cell_keeps_all_from_being_saved(mixed):
    before = mixed.exported()
    answer = mixed.type_cells(
        mixed.grid(), ("house", 0, "l"), ("road", 0, "high"), ("house", 1, "huge")
    )
    assert len(answer["faults"]) == 2
    assert mixed.exported() == before


def test_a_variant_shows_the_baseline_and_an_empty_cell_inherits_it(mixed):
    grid = mixed.grid(f"?variant={mixed.project.variant_set.first().pk}")
    assert grid["rows"]["road"]["cells"] == ["none", "low 50"]
    assert grid["rows"]["road"]["baseline"] == ["medium 80; width 1", "low 20; medium 60; high 70"]
    mixed.type_cells(grid, ("road", 0, ""), ("road", 1, ""))
    assert mixed.result()["variants"][0]["benefit"] == 0


def test_two_people_collide_only_on_the_same_cell(mixed):
    mine, theirs = mixed.grid(), mixed.grid()
    mixed.type_cells(theirs, ("house", 0, "medium"))
    assert "rows" in mixed.type_cells(mine, ("house", 1, "high"))
    (fault,) = mixed.type_cells(mine, ("house", 0, "low"))["faults"]
    assert fault["theirs"] == "medium"
    assert mixed.grid()["rows"]["house"]["cells"] == ["medium", "high"]


@pytest.mark.parametrize("body", ["", "{}", "[[1]]", '[[1, 1, null, ""]]', "[" * 10_000])
def test_a_malformed_request_is_refused(mixed, body):
    assert (
        mixed.visitor.post(mixed.grid()["url"], body, content_type="application/json").status == 400
    )


def test_queries_do_not_grow_with_the_objects(store, django_assert_max_num_queries):
    site = store(cases.project([cases.house(str(n)) for n in range(300)]))
    with django_assert_max_num_queries(25):
        grid = site.grid()
    with django_assert_max_num_queries(25):
        site.type_cells(grid, *((key, 0, "high") for key in grid["rows"]))
    for path in ("objects/", "results/"):
        with django_assert_max_num_queries(30):
            assert site.page(path).status == 200
    assert site.result()["baseline"]["risk"] == pytest.approx(300 * 80)
