"""The distribution of a year's total, from storms that come independently of each other."""

import numpy as np
import scipy

from simulations.arrays import Floats
from simulations.portfolios.tails import Curve

_POINTS = 2**18


def yearly_curve(losses: Floats, frequencies: Floats) -> Curve:
    """The distribution of a year's total loss: a compound Poisson sum, by the Fourier transform.

    `losses` is in money, shape (storms, 1), and `frequencies` holds the storms a year. The curve's
    frequencies are the probabilities of its totals.
    """
    positive, each = losses[losses > 0], frequencies[0] / losses.shape[0]
    # Far enough that next to nothing wraps around.
    highest = (
        each * positive.sum()
        + 10 * np.sqrt(each * (positive**2).sum())
        + 4 * positive.max(initial=1)
    )
    step = highest / (_POINTS - 2)
    # A loss is shared between its two neighbouring points, which keeps the mean.
    below, rest = np.divmod(positive / step, 1)
    index = below.astype(np.intp)
    rates = each * (np.bincount(index, 1 - rest, _POINTS) + np.bincount(index + 1, rest, _POINTS))
    masses = scipy.fft.irfft(np.exp(scipy.fft.rfft(rates) - rates.sum()))
    return Curve(step * np.arange(_POINTS)[::-1], np.maximum(masses[::-1], 0))
