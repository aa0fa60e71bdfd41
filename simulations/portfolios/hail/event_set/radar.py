"""Gaussians fitted to a radar map, and the storm parameters that follow from them."""

from collections.abc import Callable, Sequence

import numpy as np
import scipy

from simulations.arrays import Floats, Indices
from simulations.portfolios.data.grids import Raster
from simulations.portfolios.hail.event_set.gaussians import FAINTEST, Ellipses
from simulations.portfolios.hail.event_set.inputs import Storms
from simulations.portfolios.inputs import Range
from simulations.validation.faults import Fault, InvalidInput
from simulations.validation.paths import JsonDict

MAX_GAUSSIANS, MAX_VISITS = 500, 5_000_000
PARAMETERS = ("x", "y", "height_cm", "width_m", "elongation", "angle")
# Tables 9.4 to 9.6.
_TOLERANCE, _CUT_OFF_CM, _SHIFT_M, _WIDTHS_M = 2, 0.2, 10_000, (500, 10_000)
_HEIGHT_FACTORS, _MAX_ELONGATED, _SMALLEST_STORMS = (0.1, 2.0), 20, 0.8
_DEVIATIONS_A_WINDOW, _MAX_STEPS = 5, 60


def _maxima(field: Floats, deviation: float) -> Floats:
    """A first guess of a Gaussian at each smoothed maximum, shape (parameters, maxima).

    Lengths are in cells and angles in radians. The shapes follow from the logarithm's curvature.
    """
    smooth = scipy.ndimage.gaussian_filter(field, deviation, mode="constant")
    is_peak = (smooth == scipy.ndimage.maximum_filter(smooth, 2 * _TOLERANCE + 1)) & (
        smooth >= _CUT_OFF_CM
    )
    labels = scipy.ndimage.label(is_peak, np.ones((3, 3)))[0]
    rows, columns = np.unravel_index(np.unique(labels, return_index=True)[1][1:], field.shape)
    log = np.pad(np.log(np.maximum(smooth, 1e-9)), 1, mode="reflect", reflect_type="odd")

    def at(down: int, right: int) -> Floats:
        return log[rows + 1 + down, columns + 1 + right]

    mixed = (at(1, 1) + at(-1, -1) - at(1, -1) - at(-1, 1)) / 4
    bend = [
        [at(0, 1) + at(0, -1) - 2 * at(0, 0), mixed],
        [mixed, at(1, 0) + at(-1, 0) - 2 * at(0, 0)],
    ]
    sharpness, axes = np.linalg.eigh(-np.moveaxis(np.array(bend), -1, 0))
    long, short = np.sqrt(np.maximum(1 / np.maximum(sharpness.T, 1e-3) - deviation**2, 1))
    heights = np.maximum(field[rows, columns], smooth[rows, columns])
    angles = np.arctan2(-axes[:, 1, 0], axes[:, 0, 0])
    return np.array([columns, rows, heights, short, np.minimum(long / short, 5), angles])


def _evaluate(
    point: Floats, shape: tuple[int, ...]
) -> tuple[Indices, Indices, Floats, list[Floats]]:
    """For each Gaussian and cell that it covers: both numbers, the value, and six derivatives.

    The derivatives are those of the value's logarithm, in the order of `PARAMETERS`.
    """
    x, y, height, short, ratio, angle = point.reshape(len(PARAMETERS), -1)
    spans = Ellipses.from_axes(x, y, short * ratio, short, angle).spans(
        FAINTEST, shape[1], shape[0]
    )
    if spans.length.sum() > MAX_VISITS:
        raise InvalidInput([Fault("radar_too_fine")])
    owner, cells = spans.owner.repeat(spans.length), spans.cells(spans.row * shape[1] + spans.first)
    east, south = cells % shape[1] - x[owner], cells // shape[1] - y[owner]
    cos, sin, short, ratio = (
        column[owner] for column in (np.cos(angle), np.sin(angle), short, ratio)
    )
    along, across = (east * cos - south * sin) / (short * ratio), (east * sin + south * cos) / short
    value = height[owner] * np.exp(-(along**2 + across**2) / 2)
    slopes = [
        (along * cos / ratio + across * sin) / short,
        (across * cos - along * sin / ratio) / short,
        1 / height[owner],
        (along**2 + across**2) / short,
        along**2 / ratio,
        along * across * (1 / ratio - ratio),
    ]
    return owner, cells, value, slopes


def fit(hail: Raster, window: int, check_cancelled: Callable[[], None] = lambda: None) -> JsonDict:
    """The Gaussians that fit a map of hailstone sizes in cm, and the error of the fit.

    They start at the maxima of the map, smoothed over `window` cells, and are fitted by least
    squares within the bounds of table 9.5 in Nicolet (2017). The result has positions and widths in
    m, heights in cm, and angles in degrees from east towards north.
    """
    frame, cell = hail.frame, hail.frame.cell_m
    whole = hail.values.reshape(frame.rows, frame.columns)
    if not (boxes := scipy.ndimage.find_objects((whole > 0).astype(np.uint8))):
        raise InvalidInput([Fault("radar_without_maxima")])
    box = tuple(slice(max(span.start - window, 0), span.stop + window) for span in boxes[0])
    field, is_known = np.nan_to_num(whole[box]), ~np.isnan(whole[box]).ravel()
    start = _maxima(field, window / _DEVIATIONS_A_WINDOW)
    if not (count := start.shape[1]):
        raise InvalidInput([Fault("radar_without_maxima")])
    if count > MAX_GAUSSIANS:
        raise InvalidInput([Fault("radar_too_fine")])
    low, high = (
        np.array(
            np.broadcast_arrays(
                *start[:2] + sign * _SHIFT_M / cell,
                start[2] * factor,
                width / cell,
                ratio,
                sign * np.inf,
            )
        )
        for sign, factor, width, ratio in zip(
            (-1, 1), _HEIGHT_FACTORS, _WIDTHS_M, (1, _MAX_ELONGATED), strict=True
        )
    )

    def residuals(point: Floats) -> Floats:
        check_cancelled()
        _owner, cells, value, _slopes = _evaluate(point, field.shape)
        return (np.bincount(cells, value, field.size) - field.ravel()) * is_known

    def jacobian(point: Floats) -> object:
        owner, cells, value, slopes = _evaluate(point, field.shape)
        places = (
            np.tile(cells, len(slopes)),
            np.concatenate([owner + n * count for n in range(len(slopes))]),
        )
        entries = np.concatenate([slope * value * is_known[cells] for slope in slopes])
        return scipy.sparse.csr_array((entries, places), shape=(field.size, point.size))

    bounds = low.ravel(), high.ravel()
    solution = scipy.optimize.least_squares(
        residuals,
        start.ravel().clip(*bounds),
        jacobian,
        bounds,
        x_scale="jac",
        ftol=1e-5,
        max_nfev=_MAX_STEPS,
    )
    x, y, height, short, ratio, angle = solution.x.reshape(len(PARAMETERS), -1)
    east = frame.west + (x + box[1].start + 0.5) * cell
    north = frame.north - (y + box[0].start + 0.5) * cell
    under_hail = field.ravel() > 0
    return {
        "gaussians": dict(
            zip(
                PARAMETERS,
                (east, north, height, short * cell, ratio, np.degrees(angle) % 180),
                strict=True,
            )
        ),
        "count": count,
        "error_cm": float(np.sqrt(np.mean(solution.fun[under_hail] ** 2))),
        "explained": float(1 - (solution.fun**2).sum() / (field**2).sum()),
    }


def storms_from(fits: Sequence[JsonDict], given: Storms) -> Storms:
    """The given storms, with the direction, peak and added width that the radar fits show.

    Heights (Nicolet 2017, eq. 9.7) and widths are exponential, so their means are their fits.
    """
    height, width, ratio, angle = (
        np.concatenate([fitted["gaussians"][key] for fitted in fits]) for key in PARAMETERS[2:]
    )
    # A round cell has no direction, and a direction is the same after half a turn.
    direction = np.angle((height * (1 - 1 / ratio)) @ np.exp(2j * np.radians(angle)), deg=True) / 2
    mean = float(height.mean())
    return given.model_copy(
        update={
            "angle": float(direction % 180),
            "height_cm": Range(low=_SMALLEST_STORMS * mean, high=mean),
            "extra_width_m": max(float(width.mean()) - given.narrowest_m, 0.0),
        }
    )
