"""Random storms: ellipses filled with Gaussian hail cells (Nicolet 2017, tables 9.6 and 9.7)."""

from collections.abc import Iterator, Sequence
from itertools import pairwise
from typing import NamedTuple

import numpy as np
import scipy

from simulations.arrays import Floats, Indices, midpoints, sum_by
from simulations.portfolios.data.grids import GridSpec
from simulations.portfolios.hail.event_set.gaussians import FAINTEST, Ellipses
from simulations.portfolios.hail.event_set.inputs import SMALLEST_CM, Storms
from simulations.portfolios.hail.zones import HailZone
from simulations.validation.faults import Fault, InvalidInput

BLOCKED = np.log(5.0)
"""The depth within which no further cell is centred: where one has 20 % of its peak or more."""
MIN_FREE = 10
_EDGE = 0.5
"""The depth of the contour at one standard deviation, which stands for a storm's outline."""
_LOOKED_AT, _VISITS_AT_ONCE, _MAX_TRIES, _QUANTILES = 20_000, 700_000, 500, 500


class Outlines(NamedTuple):
    """The ellipse of each storm, and its direction in radians."""

    ellipses: Ellipses
    angles: Floats
    heights: Floats
    """The mean peak of each storm's hail cells, in cm."""


class Cells(NamedTuple):
    """The hail cells of some storms, sorted by storm, with their peaks in cm."""

    storm: Indices
    ellipses: Ellipses
    heights: Floats


class StormGenerator:
    """Draws storms over a grid. `mean_cells` is a storm's mean area in grid cells."""

    def __init__(
        self,
        storms: Storms,
        frame: GridSpec,
        built: Indices,
        zones: Indices,
        laws: Sequence[HailZone],
    ) -> None:
        """`zones` are those of the `built`-up cells. Other cells take the nearest one's."""
        self._storms, self._frame = storms, frame
        self._numbers = np.full(frame.size, -1, dtype=np.int32)
        self._numbers[built] = np.arange(built.size)
        is_open = self._numbers.reshape(frame.rows, frame.columns) < 0
        nearest = scipy.ndimage.distance_transform_edt(
            is_open, return_distances=False, return_indices=True
        )
        self._zones = zones[self._numbers[nearest[0] * frame.columns + nearest[1]]]
        self._n0, self._decay = np.array([(law.n0, law.decay) for law in laws]).T
        self._highest = max(
            laws[zone].frequency(storms.test_size_cm.low) for zone in np.unique(zones)
        )
        lengths, ratios = (
            limits.at(midpoints(_QUANTILES)) for limits in (storms.length_km, storms.elongation)
        )
        self._areas = np.sort(np.outer(lengths**2, 1 / ratios), axis=None)
        self._spill = (
            np.sqrt(2 * FAINTEST) * storms.widest_m * storms.cell_elongation.high / frame.cell_m
        )
        self.mean_cells = float(self._areas.mean() * np.pi / 4 * (1000 / frame.cell_m) ** 2)

    def outlines(self, count: int, rng: np.random.Generator) -> Outlines:
        """The outlines of `count` storms that may reach the grid and that the hazard map keeps."""
        kept, total = [], 0
        for _try in range(_MAX_TRIES):
            kept.append(accepted := self._draw_candidates(2 * count + 100, rng))
            if (total := total + accepted.shape[1]) >= count:
                *shape, angles, heights = np.hstack(kept)[:, :count]
                return Outlines(Ellipses(*shape), angles, heights)
        raise InvalidInput([Fault("storms_all_rejected", ("storms", "test_size_cm"))])

    def _draw_candidates(self, count: int, rng: np.random.Generator) -> Floats:
        """Those of `count` random outlines that are kept, shape (7, kept).

        The rows are the fields of `Ellipses`, the angle and the mean peak.
        """
        storms, frame, uniform = self._storms, self._frame, rng.random((7, count))
        length, ratio = storms.length_km.at(uniform[0]), storms.elongation.at(uniform[1])
        below, upto = (
            np.searchsorted(self._areas, length**2 / ratio, side) for side in ("left", "right")
        )
        magnitude, long = (below + upto) / (2 * self._areas.size), length * 500 / frame.cell_m
        angle = np.radians(rng.normal(storms.angle, storms.angle_deviation, count))
        margin = storms.length_km.high * 500 / frame.cell_m + self._spill
        middle = np.array([[frame.columns - 1], [frame.rows - 1]]) / 2
        centre = middle + (2 * uniform[2:4] - 1) * (middle + margin)
        ellipses = Ellipses.from_axes(centre[0], centre[1], long, long / ratio, angle)
        is_near = (
            np.abs(centre - middle) <= middle + ellipses.half_sizes(_EDGE) + self._spill
        ).all(axis=0)
        # Testing one random point keeps a storm as often as testing the mean over its ellipse.
        point = np.sqrt(uniform[4]) * np.exp(2j * np.pi * uniform[5])
        point = (point.real + 1j * point.imag / ratio) * long * np.exp(1j * angle)
        column, row = (
            np.rint(centre + np.array([point.real, -point.imag]))
            .clip(0, 2 * middle)
            .astype(np.intp)
        )
        zone, size = self._zones[row, column], storms.test_size_cm.at(magnitude)
        is_kept = self._n0[zone] * np.exp(-self._decay[zone] * size) >= uniform[6] * self._highest
        return np.array([*ellipses, angle, storms.height_cm.at(magnitude)])[:, is_near & is_kept]

    def _shapes(self, x: Floats, y: Floats, angles: Floats, rng: np.random.Generator) -> Ellipses:
        storms, count = self._storms, x.size
        width = storms.narrowest_m + storms.extra_width_m * rng.standard_exponential(count)
        short = np.minimum(width, storms.widest_m) / self._frame.cell_m
        turned = angles + np.radians(storms.cell_angle_deviation) * rng.standard_normal(count)
        return Ellipses.from_axes(
            x, y, short * storms.cell_elongation.at(rng.random(count)), short, turned
        )

    def fill(self, outlines: Outlines, rng: np.random.Generator) -> Cells:
        """Hail cells at random free places in each outline, until at most `MIN_FREE` are left.

        All storms get their next cell together, each on a small grid of its own. The first free
        place in a shuffled list of a storm's places is a random free place.
        """
        whole = outlines.ellipses
        across, down = whole.half_sizes(_EDGE)
        left, top = np.floor(whole.x - across), np.floor(whole.y - down)
        columns, rows = (2 * across).astype(np.intp) + 2, (2 * down).astype(np.intp) + 2
        bases = np.append(0, np.cumsum(columns * rows))
        spans = whole._replace(x=whole.x - left, y=whole.y - top).spans(_EDGE, columns, rows)
        places = spans.cells(bases[spans.owner] + spans.row * columns[spans.owner] + spans.first)
        free = np.bincount(spans.owner, spans.length, left.size).astype(np.intp)
        ends, is_free = np.cumsum(free), np.zeros(bases[-1] + 1, dtype=bool)
        is_free[places], looked = True, ends - free
        for first, stop in zip(looked.tolist(), ends.tolist(), strict=True):
            rng.shuffle(places[first:stop])

        # A storm too small to hold a place has one cell, at its centre.
        tiny, active = np.flatnonzero(free == 0), np.flatnonzero(free)
        rounds = [
            (
                tiny,
                self._shapes(
                    (whole.x - left)[tiny], (whole.y - top)[tiny], outlines.angles[tiny], rng
                ),
            )
        ]
        while active.size:
            window = np.arange(min(max(_LOOKED_AT // active.size, 32), 512))
            ahead = places[
                np.minimum(looked[active, np.newaxis] + window, ends[active, np.newaxis] - 1)
            ]
            are_free = is_free[ahead]
            nearest, has_one = are_free.argmax(axis=1), are_free.any(axis=1)
            looked[active] += np.where(has_one, nearest + 1, window.size)
            placing = active[has_one]
            y, x = np.divmod(ahead[has_one, nearest[has_one]] - bases[placing], columns[placing])
            rounds.append(
                (placing, shapes := self._shapes(x * 1.0, y * 1.0, outlines.angles[placing], rng))
            )
            spans = shapes.spans(BLOCKED, columns[placing], rows[placing])
            storm = placing[spans.owner]
            blocked = spans.cells(bases[storm] + spans.row * columns[storm] + spans.first)
            if placing.size:
                counts = np.bincount(spans.owner, spans.length, placing.size).astype(np.intp)
                free[placing] -= np.add.reduceat(
                    is_free[blocked], np.cumsum(counts) - counts, dtype=np.intp
                )
            is_free[blocked] = False
            active = active[free[active] > MIN_FREE]

        storm = np.concatenate([storms for storms, _shapes in rounds])
        order = np.argsort(storm, kind="stable")
        storm = storm[order]
        shapes = Ellipses(*np.hstack([ellipses for _storm, ellipses in rounds])[:, order])
        heights = outlines.heights[storm] * np.maximum(rng.standard_exponential(storm.size), 1e-30)
        return Cells(
            storm, shapes._replace(x=shapes.x + left[storm], y=shapes.y + top[storm]), heights
        )

    def footprints(self, cells: Cells) -> Iterator[tuple[Indices, Indices, Floats]]:
        """The storm, the built-up cell and the size in cm of every hit, a few storms at a time.

        The size is the sum of the storm's Gaussians. Sizes under `SMALLEST_CM` are left out.
        """
        frame, shapes = self._frame, cells.ellipses
        across, down = shapes.half_sizes(FAINTEST)
        firsts = np.flatnonzero(np.diff(cells.storm, prepend=-1))

        def extent(centres: Floats, reach: Floats, size: int) -> tuple[Indices, Indices]:
            low = np.ceil(np.minimum.reduceat(centres - reach, firsts)).clip(0, size)
            high = np.floor(np.maximum.reduceat(centres + reach, firsts)).clip(-1, size - 1)
            return low.astype(np.intp), np.maximum(high - low + 1, 0).astype(np.intp)

        (left, columns) = extent(shapes.x, across, frame.columns)
        (top, rows) = extent(shapes.y, down, frame.rows)
        bases = np.append(0, np.cumsum(columns * rows))
        shapes = shapes._replace(x=shapes.x - left[cells.storm], y=shapes.y - top[cells.storm])
        is_near = (shapes.x + across >= 0) & (shapes.x - across < columns[cells.storm])
        visits = np.add.reduceat(np.pi * FAINTEST / np.sqrt(shapes.curve * shapes.fall), firsts)
        cuts = np.flatnonzero(np.diff((np.cumsum(visits) + bases[1:] / 4) // _VISITS_AT_ONCE)) + 1
        limits = np.append(firsts, cells.storm.size)
        for first, stop in pairwise([0, *cuts.tolist(), firsts.size]):
            near = limits[first] + np.flatnonzero(is_near[limits[first] : limits[stop]])
            storm, nearby = cells.storm[near], shapes.select(near)
            spans = nearby.spans(FAINTEST, columns[storm], rows[storm])
            storm, starts = storm[spans.owner], bases[first : stop + 1] - bases[first]
            places = spans.cells(starts[storm - first] + spans.row * columns[storm] + spans.first)
            sizes = sum_by(places, nearby.values(spans, cells.heights[near]), 0)
            places = np.flatnonzero(sizes >= SMALLEST_CM)
            storm = np.arange(first, stop).repeat(np.diff(np.searchsorted(places, starts)))
            y, x = np.divmod(places - starts[storm - first], columns[storm])
            built = self._numbers[(y + top[storm]) * frame.columns + x + left[storm]]
            hit = np.flatnonzero(built >= 0)
            yield storm[hit], built[hit].astype(np.intp), sizes[places[hit]]

    def hail(
        self, count: int, rng: np.random.Generator
    ) -> Iterator[tuple[Indices, Indices, Floats]]:
        """The `footprints` of `count` new storms."""
        return self.footprints(self.fill(self.outlines(count, rng), rng))
