"""Public data sets that are kept outside the repository. Expected figures are from their README."""

import json
from collections import Counter

import pytest
import shapely
from pyogrio import raw

from tests.support.cases import project
from tests.support.files import SHARED, as_layer, reprojected, with_map, with_objects

# Even under RISKWEB_TEST_REQUIRE_ALL, since .ci/run cannot install them. Once the folder is
# there, a file that it lacks fails its test.
pytestmark = pytest.mark.skipif(
    not SHARED.is_dir(), reason="needs the GIS files in ../shared/data, which a clone does not have"
)


@pytest.mark.parametrize("crs", [21781, 2056, 4326, 3857])
def test_balsthal_areas(crs):
    town = shapely.segmentize(shapely.box(618_700, 238_400, 620_900, 241_500), 100)
    geometry = json.loads(shapely.to_geojson(reprojected(town, 21781, crs)))
    item = {"id": "town", "type": "area", "unit_value": 1, "geometry": geometry}
    document = project([item], scenarios=[(30, 1), (100, 1), (300, 1)]) | {"crs": f"EPSG:{crs}"}
    content = (SHARED / "balsthal-rockfall-intensity.gpkg").read_bytes()
    published = {
        30: (39_773, 449_431, 31_554),
        100: (188_474, 339_938, 16_678),
        300: (399_949, 220_311, 3_350),
    }
    merged = with_map(document, content)
    for years, areas in published.items():
        assert merged.classes(years)["town"] == pytest.approx(
            dict(zip(("high", "medium", "low"), areas, strict=True)), rel=0.005
        )
    split = with_map(document, content, columns={"source": "Prozessquelle_Sturz"})
    assert len(split.state.new_hazards) == 18


@pytest.mark.parametrize("crs", [3004, 4326, 3857, 32633])
def test_lazio_roads(crs):
    content = (SHARED / "lazio-roads.gpkg").read_bytes()
    if crs != 3004:
        roads = shapely.force_2d(shapely.from_wkb(raw.read(SHARED / "lazio-roads.gpkg")[2]))
        content = as_layer(reprojected(roads, 3004, crs), f"EPSG:{crs}", id=list(range(len(roads))))
    imported = with_objects(project(), content, fixed={"type": "line", "unit_value": "1"})
    merged = with_map(imported, (SHARED / "lazio-rockfall-energy-kj.tif").read_bytes())
    lengths = sum(map(Counter, merged.classes().values()), Counter())
    assert (len(merged.objects), len(merged.cells())) == (330, 62)
    assert lengths == pytest.approx({"low": 1458.5, "medium": 4505.0, "high": 3325.5}, rel=0.005)
    assert len(merged.notes["partly_outside_read"].listed) == 12
