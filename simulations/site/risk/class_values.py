"""From a three-class table to all seven classes and their ranges (Nicolet 2017, eq. 5.7)."""

import numpy as np

from simulations.arrays import Floats


def class_triangles(tables: Floats) -> tuple[Floats, Floats, Floats]:
    """The triangular distributions of all seven classes, from tables of three.

    `tables` is (tables, 3): the shares at low, medium and high intensity. The lower bounds, modes
    and upper bounds are each (tables, 7), in the order of `CLASSES`. A main class ranges between
    its neighbours on the ladder 0, low, medium, high, min(1, 2 · high), and the other classes
    between the ladder's midpoints. The mode is the value used in the point estimate.

    >>> lower, mode, upper = class_triangles(np.array([[0.25, 0.5, 0.75]]))
    >>> mode.tolist()
    [[0.125, 0.25, 0.375, 0.5, 0.625, 0.75, 0.875]]
    >>> lower[0, 3].item(), upper[0, 3].item()
    (0.25, 0.75)
    """
    floor = np.zeros((len(tables), 1))
    ceiling = np.minimum(1, 2 * tables[:, 2:])
    ladder = np.hstack([floor, tables, ceiling])
    midpoints = np.hstack([floor, (ladder[:, :-1] + ladder[:, 1:]) / 2, ceiling])

    # Axis 0 is the rung below, the class's own rung and the rung above.
    rungs = np.empty((3, len(tables), 7))
    for offset in range(3):
        rungs[offset, :, 1::2] = ladder[:, offset : offset + 3]
        rungs[offset, :, 0::2] = midpoints[:, offset : offset + 4]
    # A table need not rise from low to high.
    return rungs.min(axis=0), rungs[1], rungs.max(axis=0)
