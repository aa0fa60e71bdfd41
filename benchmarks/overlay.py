"""Synthetic footprints over a synthetic flood raster, beside DamageScanner 1.0.

    python -m benchmarks.overlay PEER_PYTHON

PEER_PYTHON is the Python of an environment with `pip install damagescanner==1.0.*`, which needs
Python 3.12. Both sides start with the footprints in memory and the raster on disk.
"""

import json
import subprocess
import sys
import tempfile
import time
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import numpy as np
import rasterio
import shapely
from pyogrio import raw

from benchmarks.measuring import in_own_process
from riskweb.config.process import raise_gc_threshold
from riskweb.exchange.files.input_file import InputFile
from riskweb.exchange.importers.merge_state import MergeState
from riskweb.exchange.options import Options
from riskweb.exchange.overlay.apply import overlay
from simulations.geo.geometry import to_geojson

CELL_M, WEST, SOUTH = 5, 2_580_000, 1_180_000
_PART = 10_000
SIZES = ((100_000, 2000), (1_000_000, 6325))


def footprints(count: int, cells: int) -> Iterator[np.ndarray]:
    """In parts, so that making them does not count as the job's memory."""
    random = np.random.default_rng(1)
    return (_rectangles(random, _PART, cells) for _ in range(count // _PART))


def _rectangles(random: np.random.Generator, count: int, cells: int) -> np.ndarray:
    """Of 8 to 20 m a side, turned at random."""
    centres = random.uniform(20, cells * CELL_M - 20, (count, 1, 2)) + np.array([WEST, SOUTH])
    corners = np.array([[-1, -1], [1, -1], [1, 1], [-1, 1]]) * random.uniform(4, 10, (count, 1, 2))
    turned = (corners[..., 0] + 1j * corners[..., 1]) * np.exp(
        1j * random.uniform(0, np.pi, (count, 1))
    )
    return np.asarray(
        shapely.polygons((centres + np.stack([turned.real, turned.imag], axis=-1)).round(2))
    )


def write_raster(path: Path, cells: int) -> None:
    """Waves of depth up to 3 m, with about half of the cells dry."""
    steps = np.arange(cells, dtype=np.float32)
    depth = np.maximum(0, 1.5 * (np.sin(steps / 90) + np.cos(steps / 130)[:, np.newaxis]))
    place = rasterio.Affine(CELL_M, 0, WEST, 0, -CELL_M, SOUTH + cells * CELL_M)
    with rasterio.open(
        path, "w", "GTiff", cells, cells, 1, "EPSG:2056", place, "float32"
    ) as raster:
        raster.write(depth, 1)


def project(count: int, cells: int) -> dict[str, Any]:
    shapes = (shape for part in footprints(count, cells) for shape in to_geojson(part))
    scenario = {"return_period": 100.0, "spatial_probability": 1.0}
    return {
        "format": "riskweb-project",
        "version": 1,
        "name": "Synthetic",
        "currency": "CHF",
        "crs": "EPSG:2056",
        "settings": {"value_of_life": 5e6, "interest_rate": 0.02},
        "object_types": [{"id": "house", "shape": "point"}],
        "objects": [
            {"id": str(n), "type": "house", "value": 1.0, "geometry": s}
            for n, s in enumerate(shapes)
        ],
        "hazards": [{"id": "river", "process": "flood_static", "scenarios": [scenario]}],
        "variants": [],
    }


def job(folder: Path, count: int, cells: int) -> None:
    draft = MergeState(project(count, cells))
    start = time.perf_counter()
    overlay(draft, InputFile.open(folder / "depth.tif"), Options())
    seconds = time.perf_counter() - start
    reached = sum(map(len, draft.cells.values()))
    print(json.dumps({"seconds": seconds, "reached": reached}))


def show(name: str, count: int, figures: dict[str, float]) -> None:
    columns = (figures[key] for key in ("reached", "seconds", "gigabytes"))
    print("{:15} {:10,} {:9,} {:8.2f} {:5.2f}".format(name, count, *columns))


def main(peer_python: str) -> None:
    print("                footprints   reached  seconds    GB")
    for count, cells in SIZES:
        with tempfile.TemporaryDirectory() as name:
            folder = Path(name)
            write_raster(folder / "depth.tif", cells)
            ours = in_own_process("benchmarks.overlay", "--job", folder, count, cells)
            show("Riskweb", count, ours)
            if (count, cells) != SIZES[0]:
                continue
            wkb = shapely.to_wkb(np.concatenate(list(footprints(count, cells))))
            raw.write(
                folder / "footprints.gpkg", wkb, [], [], geometry_type="Polygon", crs="EPSG:2056"
            )
            peer = in_own_process("benchmarks.damagescanner_job", folder, python=peer_python)
            show("DamageScanner", count, peer)
            print(f"Riskweb is {peer['seconds'] / ours['seconds']:.1f} times as fast.")
            (folder / "project.json").write_text(json.dumps(project(count, cells)))
            start = time.perf_counter()
            command = [sys.executable, "-m", "riskweb", "overlay", "project.json", "depth.tif"]
            subprocess.run(command, cwd=folder, check=True, stdout=subprocess.DEVNULL)
            print(
                f"`riskweb overlay` as a whole, file to file: {time.perf_counter() - start:.2f} s"
            )


if __name__ == "__main__":
    raise_gc_threshold()
    match sys.argv[1:]:
        case ["--job", folder_name, footprint_count, cell_count]:
            job(Path(folder_name), int(footprint_count), int(cell_count))
        case [python]:
            main(python)
        case _:
            sys.exit(__doc__)
