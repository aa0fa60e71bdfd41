"""Each kind of portfolio study, from its uploads to charts and a ratio."""

import numpy as np
import pytest
from playwright.sync_api import expect
from rasterio import Affine

from tests.browser.actions import click
from tests.browser.study_actions import add_variant, inputs, preview, ratio, rows, start, upload
from tests.support.files import as_csv, as_layer, as_raster
from tests.support.portfolios import NORTH, WEST, box

CORNER = Affine(1000, 0, WEST, 0, -1000, NORTH)
HOUSES = [
    ["EGID", "E", "N", "Versicherungswert", "Gemeinde", "EPSG"],
    *(
        [n + 1, WEST + 250 + n % 4 * 500, NORTH - 250 - n // 4 * 500, "1'000'000", "Bex", 2056]
        for n in range(8)
    ),
]


def mild_hail(page):
    """A building then loses 0.001 d² / 11 of its value on average."""
    typed = {
        "alpha_slope__low": "0.1",
        "alpha_slope__high": "0.1",
        "beta_slope__low": "0.01",
        "beta_slope__high": "0.01",
    }
    typed |= {"shape": "0.5", "scale": "0.05", "scale_per_cm": "0"}
    inputs(page, **{f"vulnerability__{name}": text for name, text in typed.items()})


@pytest.mark.thorough
def test_sinkhole_portfolio(page):
    start(page, "Sinkholes under a portfolio")
    upload(page, "buildings", as_csv(HOUSES, ";"))
    upload(page, "events", b"Commune;Jahr\nBex;2003\nBex;2007")
    rows(page, "archives", ["Bex", "2001", "2010"])
    page.locator("#id_inputs__ratios__source").select_option("typed")
    inputs(
        page,
        ratios__total_loss_share="100",
        ratios__shape="0.5",
        ratios__scale="0.05",
        ratios__sample_size="13",
        ratios__roof="1000000",
    )
    add_variant(page, "110000", banned_share="100")
    assert ratio(page, 5) == 0.2 * 2.75 * 1e6 / 110_000


def test_landslide_event(page):
    start(page, "Landslides after heavy rain")
    upload(page, "buildings", as_layer([box(200, 200, 800, 600)], id=["hall"]))
    upload(page, "lithology", as_layer([box(0, 0, 2000, 1000)], Lithologie=["MM"]))
    upload(page, "rain-1", as_raster([[230, 120]], transform=CORNER))
    inputs(page, rainfalls__0__return_period="10")
    add_variant(page, "100", damage_factor="0")
    assert ratio(page, 6) == pytest.approx(2.220 * 0.4714 * 7211 / 10 / 100, abs=0.015)


def test_hail_event(page):
    start(page, "One hailstorm")
    upload(page, "buildings", as_csv(HOUSES))
    preview(page, "hail", as_raster([[0, 40]], transform=CORNER))
    page.get_by_label("Unit").select_option("mm")
    click(page, "Update the preview")
    click(page, "Import")
    expect(page.locator("#table-hail")).to_contain_text("with up to 4 cm")
    page.get_by_label("Fitted to claims").select_option("nothing")
    mild_hail(page)
    inputs(page, return_period="10")
    add_variant(page, "100", loss_factor="50")
    assert ratio(page, 4) == pytest.approx(4e6 * 0.016 / 11 / 10 / 2 / 100, abs=0.005)
    with page.expect_download() as download:
        click(page, "Map as GeoTIFF")
    assert download.value.suggested_filename.endswith(".tif")


def zoned(page, title):
    start(page, title)
    upload(page, "buildings", as_csv(HOUSES))
    rows(page, "zones", ["Bex", "4.49", "1.52"])
    mild_hail(page)


@pytest.mark.thorough
def test_hail_annual_risk(page):
    zoned(page, "Yearly hail risk")
    inputs(page, runs="20")
    add_variant(page, "100", banned_share="100")
    sizes = np.log(4.49) / 1.52 + 0.1 * np.arange(47)
    squares = -np.diff(4.49 * np.exp(-1.52 * sizes), append=0) @ sizes**2
    assert ratio(page, 5) == pytest.approx(8e6 * 0.001 * squares / 11 / 100, abs=0.005)


@pytest.mark.thorough
def test_hail_event_set(page):
    zoned(page, "A set of hailstorms")
    east, south = np.meshgrid(np.arange(15) - 7, np.arange(15) - 7)
    upload(
        page,
        "radar-1",
        as_raster((2 * np.exp(-(east**2 + south**2) / 4)).round(1), transform=CORNER),
    )
    inputs(
        page,
        events="60000",
        smoothing="5",
        storms__length_km__high="10",
        vulnerability__alpha_slope__low="5",
        vulnerability__alpha_slope__high="5",
    )
    add_variant(page, "10000", banned_share="100")
    expect(page.locator("#method")).to_contain_text("a mean peak of 2")
    squares = 4.49 * np.exp(-0.76) * (0.25 + 1 / 1.52 + 2 / 1.52**2)
    assert ratio(page, 5) == pytest.approx(8e6 * 0.05 * squares / 11 / 10_000, rel=0.3)
