"""The raster arithmetic against GEOS, cell by cell."""

from collections import Counter

import numpy as np
import pytest
import shapely
from hypothesis import given
from hypothesis import strategies as st

from simulations.geo import raster_coverage
from simulations.geo.geometry import make_valid

SIZE = 8
GRID = {(r, c): shapely.box(c, r, c + 1, r + 1) for r in range(SIZE) for c in range(SIZE)}
# Quarters, so that many vertices and edges fall exactly on grid lines.
vertices = st.lists(
    st.tuples(*[st.integers(0, 4 * SIZE).map(lambda n: n / 4)] * 2), min_size=3, max_size=7
)


def covered(geometries):
    found = Counter()
    for cover in raster_coverage.cell_coverage(np.array(geometries)):
        amounts = cover.share if cover.vector is None else np.hypot(*cover.vector.T)
        for owner, row, column, amount in zip(
            cover.owner, cover.row, cover.column, amounts, strict=True
        ):
            found[owner, row, column] += amount
    return found


@given(
    st.lists(st.tuples(vertices, vertices), min_size=1, max_size=3), st.sampled_from([5, 300_000])
)
def test_polygons_with_holes_and_parts(monkeypatch, rings, batch):
    monkeypatch.setattr(raster_coverage, "_CELLS_AT_ONCE", batch)
    outer, inner = (
        make_valid(np.array([shapely.Polygon(pair[n]) for pair in rings]))[0] for n in (0, 1)
    )
    polygons = np.where(shapely.is_missing(inner), outer, shapely.difference(outer, inner))
    expected = {
        (owner, *place): area
        for owner, polygon in enumerate(polygons)
        for place, cell in GRID.items()
        if (area := shapely.area(shapely.intersection(polygon, cell))) > 1e-7
    }
    assert covered(polygons) == pytest.approx(expected, abs=1e-7)


@given(vertices)
def test_lines(points):
    points = np.array(points) * 0.97 + 0.013
    expected = Counter()
    for segment in shapely.linestrings(np.stack([points[:-1], points[1:]], axis=1)):
        expected.update(
            {(0, *place): segment.intersection(cell).length for place, cell in GRID.items()}
        )
    assert covered([shapely.LineString(points)]) == pytest.approx(
        {k: v for k, v in expected.items() if v > 1e-7}
    )


def test_a_line_along_a_grid_line_counts_once():
    assert sum(covered([shapely.LineString([(0, 2), (5, 2), (5, 6)])]).values()) == 9
