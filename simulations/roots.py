"""Root finding without SciPy, which takes long to import."""

from collections.abc import Callable


def bisect(function: Callable[[float], float], low: float, high: float) -> float:
    """The point between `low` and `high` where the function changes its sign, to the last bit.

    >>> round(bisect(lambda x: x * x - 2, 0.0, 2.0), 12)
    1.414213562373
    """
    starts_below = function(low) < 0
    for _ in range(200):
        middle = (low + high) / 2
        if middle in (low, high):
            break
        low, high = (middle, high) if (function(middle) < 0) == starts_below else (low, middle)
    return high
