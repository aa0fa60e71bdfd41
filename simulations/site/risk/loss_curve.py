"""The loss-frequency curve of a site."""

import numpy as np

from simulations.arrays import Floats, sum_by


def exceedance(losses: Floats, frequencies: Floats) -> tuple[Floats, Floats]:
    """The distinct losses above 0 in rising order, and how often a year each is reached.

    `losses` is money per event and `frequencies` events a year in that scenario's band. Both are
    one-dimensional, over the scenarios of all hazards, which are taken to strike independently. The
    area under the steps is the risk under the step rule.

    >>> curve = exceedance(np.array([10.0, 0.0, 4.0]), np.array([0.125, 0.5, 0.25]))
    >>> [axis.tolist() for axis in curve]
    [[4.0, 10.0], [0.375, 0.125]]
    """
    levels, level = np.unique(losses[losses > 0], return_inverse=True)
    return levels, sum_by(level, frequencies[losses > 0], levels.size)[::-1].cumsum()[::-1]
