"""What each of Riskweb's own processes sets as it starts."""

import gc


def raise_gc_threshold() -> None:
    """Make the cycle collector run less often.

    A layer's geometries are millions of small lists. At Python's default of 700, scanning them
    takes a fifth of the time of reading such a project.
    """
    gc.set_threshold(50_000)
