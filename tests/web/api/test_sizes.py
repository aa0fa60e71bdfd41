"""Requests that would be too large to answer while the caller waits."""

import csv

from benchmarks.synthetic import valley
from riskweb.projects.models import Measure
from riskweb.projects.storage import serialize
from tests.web.api.conftest import at


def test_assess_refuses_a_large_body_and_a_large_result(api):
    padded = valley(1, 1, 1) | {"commentary": " " * 20_000_000}
    assert "20 MB" in api.post("assess/", padded, 413)["detail"]
    assert api.post("assess/", valley(5000, 1, 50), 413)["code"] == "too_large_at_once"


def test_a_vast_grid_of_intensities_is_exported_without_its_empty_rows(api, store):
    """400 objects × 300 hazards × 11 situations would be 1.32 million rows."""
    site = store(valley(400, 300, 10))
    content = api("GET", at(site, "tables/intensities.csv"), expect=200).content
    header, *rows = csv.reader(content.decode("utf-8-sig").splitlines())
    assert header == ["object", "hazard", "variant", "T30", "T300"]
    today = [[f"b{n}", f"h{n % 300}", "", "", "high"] for n in range(400)]
    protected = [[f"b{n}", f"h{n % 300}", f"v{n % 10}", "", "none"] for n in range(400)]
    assert sorted(rows) == sorted(today + protected)


def test_a_stored_project_with_too_many_measures_opens(api, chardonne):
    measure = Measure.objects.first()
    held = {"project": chardonne.project, "variant": measure.variant, "details": measure.details}
    Measure.objects.bulk_create(Measure(**held) for _ in range(10_000))
    count = len(serialize.load_from_db(chardonne.project).variants[0].measures)
    assert count > 10_000
    assert len(api.get(at(chardonne, "assessment/"))["variants"][0]["measures"]) == count
    assert len(chardonne.page("export/").json()["variants"][0]["measures"]) == count
    assert chardonne.page("results/").text("#risk-before") == "260,019.47"
