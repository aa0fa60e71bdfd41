"""Invented buildings and maps, for examples and benchmarks. They describe no real place."""

import numpy as np
import shapely

from simulations.arrays import Floats
from simulations.portfolios.data.datasets import Synthetic
from simulations.portfolios.data.grids import GridSpec, Raster
from simulations.portfolios.data.layers import BuildingArrays, Labels, Regions, Shapes
from simulations.portfolios.data.rules import SYNTHETIC_CRS
from simulations.sampling.streams import generator

_CENTRE = np.array([2_660_000.0, 1_190_000.0])
_ZONES = ["West", "Middle", "East"]
_GROUPS = {"old": 0.35, "recent": 0.6, "planned": 0.05}
_LITHOLOGIES = ["LF", "CF", "FLMC", "MM"]


def _corner(spec: Synthetic) -> Floats:
    return _CENTRE - spec.size_km // 2 * 1000


def _frame(spec: Synthetic, cell_m: int) -> GridSpec:
    (west, south), side = _corner(spec).tolist(), spec.size_km * 1000
    return GridSpec(west, south + side, cell_m, side // cell_m, side // cell_m)


def buildings(spec: Synthetic) -> BuildingArrays:
    """Buildings in towns of very unequal size, with farms between them."""
    rng, side, count = generator(spec.seed, "buildings"), spec.size_km * 1000, spec.count
    sizes = rng.lognormal(0, 1, max(3, spec.size_km**2 // 16))
    town = rng.choice(sizes.size, count, p=sizes / sizes.sum())
    spread = np.where(rng.random(count) < 0.1, 3000, 300 * np.sqrt(sizes[town]))
    xy = rng.uniform(0, side, (2, sizes.size))[:, town] + spread * rng.standard_normal((2, count))
    x, y = np.floor(xy % side) + 0.5
    group = rng.choice(len(_GROUPS), count, p=list(_GROUPS.values()))
    built = np.choose(
        group, [rng.integers(1900, 1980, count), rng.integers(1980, 2020, count), 2020]
    )
    west, south = _corner(spec)
    return BuildingArrays(
        x + west,
        y + south,
        rng.lognormal(np.log(600_000), 0.7, count).round(-3),
        built.astype(float),
        Labels(_ZONES, (x / side * len(_ZONES)).astype(np.intp)),
        Labels(list(_GROUPS), group),
        SYNTHETIC_CRS,
    )


def _bumps(
    spec: Synthetic, frame: GridSpec, centres: Floats, widths: Floats, base: float
) -> Raster:
    """A raster of Gaussians that are stretched from the south-west to the north-east.

    `centres` are in metres from the south-west corner.
    """
    x, y = (np.array(frame.centres()).T - _corner(spec)).T
    heights = generator(spec.seed, "heights").uniform(0.4, 1, widths.size)
    field = np.full(frame.size, base)
    for (east, north), width, height in zip(centres, widths, heights, strict=True):
        along, across = (x - east + y - north) / 2.0, (y - north - x + east)
        field += height * np.exp(-(along**2 + across**2) / (4 * width**2))
    return Raster(frame, field * spec.peak / field.max())


def hail(spec: Synthetic) -> Raster:
    """Hailstone sizes in cm on a 500 m grid: one swath across the square."""
    rng, side, count = generator(spec.seed, "hail"), spec.size_km * 1000, spec.size_km // 3 + 2
    centres = rng.uniform(0.1, 0.9, (count, 1)) * side + rng.normal(0, side / 9, (count, 2))
    swath = _bumps(spec, _frame(spec, 500), centres, rng.uniform(900, 2000, count), 0.0)
    return Raster(swath.frame, swath.values.round(1))


def rain(spec: Synthetic) -> Raster:
    """Rainfall in mm on a 1 km grid."""
    rng, side = generator(spec.seed, "rain"), spec.size_km * 1000
    centres, widths = rng.uniform(0.1, 0.9, (5, 2)) * side, rng.uniform(0.08, 0.2, 5) * side
    field = _bumps(spec, _frame(spec, 1000), centres, widths, 0.6)
    return Raster(field.frame, field.values.round())


def _patches(spec: Synthetic, purpose: str, km2_each: float) -> Shapes:
    side, corner = spec.size_km * 1000, _corner(spec)
    count = max(8, int(spec.size_km**2 / km2_each))
    seeds = corner + generator(spec.seed, purpose).uniform(0, side, (count, 2))
    square = shapely.box(*corner, *(corner + side))
    cells = shapely.voronoi_polygons(shapely.MultiPoint(seeds), extend_to=square, ordered=True)
    return Shapes.among(shapely.intersection(shapely.get_parts(cells), square))


def lithology(spec: Synthetic) -> Regions:
    """Patches of four lithologies that fill the square."""
    shapes = _patches(spec, "lithology", 8)
    return Regions(shapes, Labels(_LITHOLOGIES, shapes.rows % len(_LITHOLOGIES)))


def susceptible(spec: Synthetic) -> Regions:
    """Patches that cover about a third of the square."""
    polygons = _patches(spec, "susceptible", 2).polygons[::3]
    return Regions(Shapes.among(polygons), Labels.from_texts([""] * polygons.size))


def zones(spec: Synthetic) -> Regions:
    """Three strips from west to east, which match the zones of the synthetic buildings."""
    (west, south), side = _corner(spec), spec.size_km * 1000
    edges = np.linspace(west, west + side, len(_ZONES) + 1)
    return Regions(
        Shapes.among(shapely.box(edges[:-1], south, edges[1:], south + side)),
        Labels.from_texts(_ZONES),
    )
