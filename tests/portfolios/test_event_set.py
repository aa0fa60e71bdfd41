import numpy as np
import pytest
from scipy import stats

from benchmarks.plain_portfolios import storm_field
from simulations.portfolios.data.grids import GridSpec, Raster
from simulations.portfolios.hail.event_set import radar
from simulations.portfolios.hail.event_set.gaussians import Ellipses
from simulations.portfolios.hail.event_set.inputs import Storms
from simulations.portfolios.hail.event_set.storms import Outlines, StormGenerator
from simulations.portfolios.hail.zones import HailZone
from tests.support.portfolios import between, grid, placed, vulnerability
from tests.support.studies import example, refusals, run, small, warned

STORMS = example("hail_event_set")["inputs"]["storms"]
AARGAU = HailZone(id="AG", n0=4.49, decay=1.52)
MILD = vulnerability((0.5,), (0.01,), shape=0.5, scale=0.05, scale_per_cm=0)


def weather(frame, zones=None, laws=(AARGAU,), **storms):
    zones = np.zeros(frame.size, int) if zones is None else zones
    return StormGenerator(Storms(**STORMS | storms), frame, np.arange(frame.size), zones, laws)


def gaussian(x, y, east, north, height, width, elongation, degrees):
    turned = (x - east + 1j * (y - north)) * np.exp(-1j * np.radians(degrees))
    return height * np.exp(-((turned.real / elongation) ** 2 + turned.imag**2) / (2 * width**2))


def test_storms_are_those_of_the_plain_simulation():
    """The same outline each time. It reaches beyond the grid that holds the buildings."""
    count, frame, rng = 700, GridSpec(0, 0, 500, 20, 24), np.random.default_rng(1)
    one = Ellipses.from_axes(
        *(np.full(count, own) for own in (14.3, 11.6, 14.0, 5.0, np.radians(30)))
    )
    sky = weather(frame)
    cells = sky.fill(Outlines(one, np.full(count, np.radians(30)), np.full(count, 1.2)), rng)
    ours = np.zeros((count, frame.size))
    for storm, cell, size in sky.footprints(cells):
        ours[storm, cell] = size
    x, y = GridSpec(0, 0, 500, 32, 24).centres()
    fields, counts = zip(
        *(storm_field(rng, x, y, (7400, -6050, 7000, 2500, 30), 1.2, STORMS) for _ in range(count)),
        strict=True,
    )
    plain = np.array(fields)[:, x < 10_000]
    plain[plain < 0.5] = 0
    assert stats.ttest_ind(np.bincount(cells.storm), counts).pvalue > 0.01
    for figure in (
        lambda own: own.max(axis=1),
        lambda own: (own**3).sum(axis=1),
        lambda own: (own > 0).sum(axis=1),
    ):
        assert stats.ks_2samp(figure(ours), figure(plain)).pvalue > 0.01
    assert ours.mean(axis=0) == pytest.approx(plain.mean(axis=0), abs=0.3)


def test_outlines_are_kept_as_often_as_their_zone_has_hail():
    frame, rare = GridSpec(0, 0, 5000, 100, 100), HailZone(id="B", n0=4.49 / 4, decay=1.52)
    sky = weather(
        frame, np.arange(frame.size) % 100 // 50, (AARGAU, rare), length_km=between(1, 11)
    )
    outlines = sky.outlines(20_000, np.random.default_rng(1))
    assert np.mean(outlines.ellipses.x < 49.5) == pytest.approx(0.8, abs=0.012)
    assert np.degrees([outlines.angles.mean(), outlines.angles.std()]) == pytest.approx(
        [45, 20], abs=0.5
    )
    areas = np.pi * 25 / (2 * np.sqrt(outlines.ellipses.curve * outlines.ellipses.fall))
    assert areas.mean() == pytest.approx(np.pi / 4 * (36 + 100 / 12) * np.log(5) / 8, rel=0.03)
    assert stats.spearmanr(areas, outlines.heights).statistic > 0.999
    assert outlines.heights.mean() == pytest.approx(0.9 * 1.2533, rel=3e-3)


def test_a_fit_recovers_overlapping_gaussians():
    true = np.array(
        [
            (8000, -20_000, 3.0, 1500, 2.5, 40),
            (17_000, -15_000, 1.5, 1200, 1.8, 55),
            (24_000, -7000, 4.0, 1000, 3, 25),
        ]
    )
    frame = GridSpec(0, 0, 500, 70, 60)
    field = sum(gaussian(*frame.centres(), *own) for own in true)
    fit = radar.fit(Raster(frame, field.round(1)), 10)
    found = np.array(sorted(zip(*fit["gaussians"].values(), strict=True)))
    assert found == pytest.approx(true, rel=0.02)
    storms = radar.storms_from([fit], Storms(**STORMS))
    assert (storms.height_cm.high, storms.extra_width_m) == pytest.approx(
        (8.5 / 3, 3700 / 3 - 500), rel=0.02
    )
    assert 25 < storms.angle < 40
    assert refusals(
        small(
            "hail_event_set",
            radar=[{"hail": grid([[0.1, 0]])}],
            buildings=placed([1], [1], value=[1], zone=["West"]),
        )
    ) == {"radar[0].hail": "radar_without_maxima"}


def study(zones, **inputs):
    east, south = (
        own.ravel()
        for own in np.meshgrid(np.arange(250, 80_000, 1000), np.arange(250, 50_000, 1000))
    )
    names = [zones[int(own) * len(zones) // 80_000]["id"] for own in east]
    houses = placed(east, south, value=[1e6] * east.size, zone=names)
    storms = STORMS | {"length_km": between(1, 20)}
    typed = {
        "buildings": houses,
        "zones": zones,
        "vulnerability": MILD,
        "terms": None,
        "radar": None,
        "storms": storms,
    }
    return small("hail_event_set", [], **typed | inputs)


def test_the_set_reproduces_its_laws_and_their_mean_loss(monkeypatch):
    """Half of the storms are not used in the matching.

    From 0.5 cm up, d² has a yearly sum of n(0.5) · (0.25 + 1 / λ + 2 / λ²).
    """
    monkeypatch.setattr("simulations.portfolios.hail.event_set.study.MAX_CALIBRATED", 30_000)
    zones = [AARGAU.model_dump(), {"id": "B", "n0": 2, "decay": 1.1}]
    result = run(study(zones, events=60_000))
    for law, found in zip(zones, result["details"]["laws"], strict=True):
        assert (found["simulated_n0"], found["simulated_decay"]) == pytest.approx(
            (law["n0"], law["decay"]), rel=0.1
        )
        assert found["simulated_decay"] == pytest.approx(law["decay"], rel=0.03)
    squares = sum(
        z["n0"] * np.exp(-z["decay"] / 2) * (0.25 + 1 / z["decay"] + 2 / z["decay"] ** 2)
        for z in zones
    )
    today = result["baseline"]
    assert today["risk"] == pytest.approx(
        squares * 2000 * 0.5 * 0.01 * 1e6 / 11, abs=3 * today["standard_error"]
    )
    assert today["standard_error"] < 0.045 * today["risk"]
    for year, storm in zip(today["years"]["tail"], today["tail"], strict=True):
        assert year["tail_mean"] > year["loss"] > storm["loss"] > 0


def test_scaling_alone_meets_n0_and_warns_of_the_rest():
    result = run(study([AARGAU.model_dump() | {"decay": 3.0}], calibration="scaled", events=2000))
    (law,) = result["details"]["laws"]
    assert law["simulated_n0"] == pytest.approx(4.49)
    assert "law_not_met" in warned(result)
