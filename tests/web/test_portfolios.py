"""What a portfolio's large inputs add to a study's pages, history and review."""

import io

import pytest
import rasterio

from riskweb.reviews.services import save_rules
from tests.support.files import as_raster
from tests.support.studies import small
from tests.web.api.conftest import Api
from tests.web.conftest import Study, work


def upload(page, key, content, name="rain.tif"):
    form = page.submit(button=f"then=upload:{key}")
    file = io.BytesIO(content)
    file.name = name
    return form.visitor.post(form.url, {"file": file})


def test_rainfalls_are_added_and_removed_and_the_history_names_their_files(engineer, office):
    study = Study(engineer, office, small("landslide_event"))
    page = upload(study.page("inputs/"), "rain-2", as_raster([[150] * 40] * 40), "<b>.tif")
    assert page.text("#table-rain-2 .summary").startswith(
        "40 by 40 cells of 10 m, with up to 150 mm."
    )
    assert page.has("#table-rain-3")
    assert "inputs__rainfalls__1__return_period" in page.submit(button="then=calculate").faults
    page = study.page("inputs/").submit(inputs__rainfalls__1__return_period="5")
    page.submit(button="then=clear:rain-1", inputs__rainfalls__0__return_period="")
    assert [
        (own["return_period"], own["rain"]["file"])
        for own in study.exported()["inputs"]["rainfalls"]
    ] == [(5, "<b>.tif")]
    history = study.page("history/").text("#history")
    assert "<b>.tif #" in history
    assert "u1:" not in history


def test_the_map_holds_the_yearly_risk(engineer, office):
    study, api = Study(engineer, office, small("hail_event")), Api(engineer.user)
    content = study.calculated().follow("Map as GeoTIFF").content
    path = f"studies/{study.project.pk}/result/"
    assert api("GET", f"{path}map/", expect=200).content == content
    with rasterio.open(io.BytesIO(content)) as raster:
        assert (raster.crs.to_epsg(), raster.res) == (2056, (500, 500))
        assert raster.read(1).sum() == pytest.approx(api.get(path)["summary"]["risk"])


@pytest.mark.usefixtures("_no_typesetting")
def test_an_agencys_value_of_life_is_no_departure_where_no_deaths_count(
    engineer, office, agency, director, examiner
):
    fixed = {"currency": "CHF", "value_of_life": 6_600_000, "interest_rate": 0.03}
    save_rules(
        director.user, agency, {"is_agency": True, "fixed": fixed}, agency.review_rules.version
    )
    url = Study(engineer, office, small("sinkhole_portfolio")).submit(agency).url
    work()
    page = examiner.get(url)
    assert page.text("#fixed-settings ul") == "Interest rate: 2 % instead of 3 %"
    assert "synthetic data" in page.text("#warnings")
    assert "Synthetic, from seed 1" in page.follow("Results").text("#inputs")
