"""Three synthetic houses in a flood, whose risk can be told at a glance.

Each is worth 1,000,000. In the 100-year scenario it adds 1,000, 3,000 or 6,000 a year at low,
medium or high intensity. They stand on the diagonal of 3 × 3 cells of 10 m, from the top left.
"""

import json

import shapely

from tests.support.cases import project, result_of, table, variant
from tests.support.files import box, point

PLACES = {"A": point(5, 25), "B": point(15, 15), "C": point(25, 5)}
ALL, TOP, MIDDLE = box(0, 0, 30, 30), box(0, 20, 30, 30), box(0, 10, 30, 20)


def houses(process="flood_static", periods=(100,), **places):
    objects = [
        {"id": key, "type": "point", "value": 1e6, "geometry": json.loads(shapely.to_geojson(at))}
        for key, at in (PLACES | places).items()
    ]
    document = project(objects, scenarios=[(years, 1) for years in periods], variants=[variant()])
    document["hazards"][0]["process"] = process
    for kind in document["object_types"]:
        kind["vulnerability"] = {process: table(0.1, 0.3, 0.6)}
    return document | {"crs": "EPSG:2056"}


def diagonal(a, b, c):
    """A raster's rows, with these values under the houses."""
    return [[a, 0, 0], [0, b, 0], [0, 0, c]]


def risk(merged):
    return round(result_of(merged.document)["baseline"]["risk"], 6)
