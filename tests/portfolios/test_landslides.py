import numpy as np
import pytest
import shapely
from hypothesis import given
from hypothesis import strategies as st

from benchmarks.plain_portfolios import landslide_run
from simulations.portfolios.data.datasets import Buildings
from simulations.portfolios.data.grids import GridSpec
from simulations.portfolios.data.layers import Shapes
from simulations.portfolios.data.load import load_buildings
from simulations.portfolios.landslides.laws import Law
from simulations.portfolios.landslides.runs import RainfallSampler
from simulations.portfolios.landslides.terrain import hit_probabilities
from tests.support.portfolios import (
    NORTH,
    WEST,
    areas,
    assert_means_meet,
    assert_same_tail,
    box,
    grid,
    periods,
    placed,
)
from tests.support.studies import refusals, run, small, variant, warned

DISC = np.pi / 100


def study(rain, variants=(), **inputs):
    plain = {
        "buildings": placed([500], [500]),
        "rainfalls": [{"return_period": 1, "rain": grid(rain)}],
        "lithology": areas(("MM", box(0, 0, 1e5, 1e5))),
        "susceptible": None,
    }
    return small("landslide_event", list(variants), **plain | inputs)


@pytest.mark.parametrize(("lithology", "mean"), [("MM", 2.220), ("FLMC", 1.194), ("LF", 0.798)])
def test_the_floored_gamma_has_its_mean(lithology, mean):
    result = run(study([[220]], lithology=areas((lithology, box(0, 0, 1000, 1000))), runs=100_000))
    assert result["summary"]["mean_landslides"] == pytest.approx(mean, abs=5e-4)
    assert result["summary"]["mean_loss"] == pytest.approx(mean * DISC * 7211, rel=5e-3)
    drawn = result["details"]["events"][0]["landslides"]
    assert drawn["simulated_mean"] == pytest.approx(mean, abs=4 * drawn["standard_error"])
    assert_means_meet(result)


def test_runs_are_those_of_the_plain_simulation():
    """Three cells: MM and LF at 230 mm; 40 % of FLMC at 170 mm; MM below the lowest class."""
    lithology = areas(
        ("MM", box(0, 0, 300, 1000)),
        ("LF", box(300, 0, 1000, 1000)),
        ("FLMC", box(1000, 0, 1400, 1000)),
        ("mm", box(2000, 0, 3000, 1000)),
    )
    houses = placed([500, 1500, 2500], [500] * 3, group=["a", "b", "b"])
    inputs = {
        "reach_m": 400,
        "terms": {"deductible": 1000, "limit": 20_000},
        "return_periods": periods(10, 50, 300),
    }
    result = run(
        study(
            [[230, 170, 99]],
            [variant(group="a", banned_share=1)],
            buildings=houses,
            lithology=lithology,
            runs=200_000,
            **inputs,
        )
    )
    rng, shares = np.random.default_rng(1), np.array([[0.3, 0.7], [0.4, 0]])
    laws = np.array([[0.566, 0.108], [0.159, 0]]), np.array([[4.653, 8.846], [2.421, 0]])
    runs = [landslide_run(rng, shares, *laws, np.full(2, 16 * DISC), 7211) for _ in range(30_000)]
    assert_same_tail(
        result["baseline"],
        np.array([(costs - 1000).clip(0, 20_000).sum() for _count, costs in runs]),
    )
    counts = result["details"]["events"][0]["landslides"]
    assert [counts["p95"], counts["p99"]] == pytest.approx(
        np.quantile([count for count, _ in runs], [0.95, 0.99]), abs=1
    )
    paid = 7211 * (np.exp(-1000 / 7211) - np.exp(-21_000 / 7211))
    assert result["variants"][0]["benefit"] == pytest.approx(
        (0.3 * 2.220 + 0.7 * 0.798) * 16 * DISC * paid, rel=5e-3
    )
    assert_means_meet(result)


def probabilities(geometries, susceptible=None):
    geometries = np.array(geometries)
    x, y = shapely.get_coordinates(shapely.centroid(geometries)).T
    shapes = Shapes.among(geometries)
    footprints = {"footprints": shapes.packed()} if shapes.rows.size else {}
    stock = load_buildings(
        Buildings(x=x.tolist(), y=y.tolist(), **footprints), with_footprints=True
    )
    prone = susceptible and Shapes.among(np.array([susceptible]))
    return hit_probabilities(
        GridSpec(WEST, NORTH, 1000, 2, 2), stock, [np.ones(x.size, bool)], prone, 100
    )[0]


def test_buffers_are_cut_into_cells_and_overlaps_count_once():
    twice = [shapely.Point(WEST + 1000, NORTH - 1000)] * 2
    assert probabilities(twice) == pytest.approx([DISC / 4] * 4, rel=5e-3)
    hall = 600 * 400 + 2 * 100 * (600 + 400) + np.pi * 100**2
    assert probabilities([box(200, 200, 800, 600)]) == pytest.approx(
        [hall / 1e6, 0, 0, 0], abs=2e-4
    )
    # Only the first cell has susceptible ground, and a quarter of the disc lies on it.
    assert probabilities(twice, box(500, 500, 1000, 1000)) == pytest.approx(
        [DISC, *[DISC / 4] * 3], rel=5e-3
    )


@given(st.integers(0, 10_000))
def test_hit_probabilities_are_shapelys(seed):
    rng = np.random.default_rng(seed)
    centres = shapely.points(rng.uniform(-200, 2200, (12, 2)) + np.array([WEST, NORTH - 2000]))
    corners = shapely.get_coordinates(centres)[:6, np.newaxis] + rng.normal(0, 90, (6, 5, 2))
    yard = centres[6].buffer(400).difference(centres[6].buffer(300))
    buildings = [*shapely.convex_hull(shapely.multipoints(corners)), yard, *centres[7:]]
    prone = (
        shapely.Point(WEST + 1000, NORTH - 1000)
        .buffer(rng.uniform(600, 1300))
        .difference(centres[7].buffer(150))
    )
    near = shapely.union_all(shapely.buffer(buildings, 100, quad_segs=32))
    cells = shapely.intersection(
        [box(x, y, x + 1000, y + 1000) for y in (0, 1000) for x in (0, 1000)], prone
    )
    exact = shapely.area(shapely.intersection(cells, near)) / shapely.area(cells)
    assert probabilities(buildings, prone) == pytest.approx(exact, abs=4e-3)


def test_several_maps_give_a_yearly_risk_by_the_step_rule():
    fine = grid([[200, 240], [230, 210]], cell=500)
    maps = [
        {"return_period": 100, "rain": fine},
        {"return_period": 10, "rain": grid([[50]])},
        {"return_period": 20, "rain": grid([[230]])},
    ]
    result = run(study([[0]], rainfalls=maps))
    assert result["summary"]["average_annual_loss"] == pytest.approx(
        2.220 * DISC * 7211 / 20, rel=5e-3
    )


@pytest.mark.parametrize("law", ["fitted_gamma", "empirical"])
def test_a_fit_recovers_the_laws_of_mixed_cells(law):
    """Columns of cells hold A, half of each, B, and A on a third of their ground."""
    rng, rows = np.random.default_rng(1), 5000
    shares = np.tile([[1, 0], [0.5, 0.5], [0, 1], [0.3, 0]], (rows, 1))
    drawn = (rng.random(4 * rows)[:, np.newaxis] >= shares.cumsum(axis=1)).sum(axis=1)
    counts = rng.gamma(
        np.array([0.566, 0.29, 0])[drawn], np.array([4.653, 5.133, 0])[drawn]
    ).astype(int)
    row, column = np.divmod(np.repeat(np.arange(4 * rows), counts), 4)
    lithology = areas(
        ("A", box(0, 0, 1500, 5e6)), ("B", box(1500, 0, 3000, 5e6)), ("A", box(3000, 0, 3300, 5e6))
    )
    inventory = placed([*1000 * column + 10, -5], [*1000 * row + 10, 0])
    result = run(
        study([[230] * 4] * rows, law=law, inventory=inventory, lithology=lithology, runs=10)
    )
    first, second = result["details"]["laws"]
    assert (first["mean"], second["mean"]) == pytest.approx((2.220, 1.194), rel=0.06)
    if law == "fitted_gamma":
        found = [own[key] for own in (first, second) for key in ("alpha", "beta")]
        assert found == pytest.approx([0.566, 4.653, 0.29, 5.133], rel=0.08)
    assert result["details"]["inventory"] == pytest.approx(
        {"observed": counts.sum(), "modelled": counts.sum()}, rel=0.01
    )
    assert "landslides_left_out" in warned(result)


def test_nothing_is_silently_taken_as_safe():
    assert refusals(study([[200]], lithology=areas(("Gneiss", box(0, 0, 1000, 1000))))) == {
        "laws": "laws_lacking"
    }
    assert refusals(study([[200]], buildings=placed([5000], [0]))) == {
        "rainfalls[0].rain": "no_building_inside"
    }
    assert refusals(study([[200]], lithology=areas(("MM", box(2000, 0, 3000, 1000))))) == {
        "lithology": "lithology_elsewhere"
    }
    assert "buildings_off_the_map" in warned(
        run(study([[200, np.nan]], buildings=placed([1, 1500], [1, 1])))
    )


def test_laws_without_landslides_give_none():
    laws = [{"lithology": "MM", "from_mm": 220, "alpha": 0, "beta": 0}]
    result = run(study([[230]], laws=laws))
    assert (result["summary"]["mean_landslides"], result["baseline"]["simulated_mean"]) == (0, 0)
    # An inventory gives such a law to a lithology that never slid. It must not spoil the others.
    fitted = {(0, 0): Law(np.zeros(8)), (0, 1): Law(np.array([1, 0.5]))}
    with np.errstate(invalid="raise"):
        rainfall = RainfallSampler(np.zeros(2, int), np.eye(2), fitted, np.zeros(2))
    assert rainfall.landslides.tolist() == [0, 1.5]


def test_absurd_laws_are_refused_before_they_fill_the_memory():
    laws = [{"lithology": "MM", "from_mm": 220, "alpha": 100, "beta": 100}]
    assert refusals(study([[230] * 30] * 30, laws=laws)) == {"laws": "too_many_landslides"}
