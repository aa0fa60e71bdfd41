import gc
from collections.abc import Iterator
from contextlib import contextmanager


def collect_seldom() -> None:
    """For a whole process. The collector would otherwise take a third of the time to start."""
    gc.set_threshold(20_000)


@contextmanager
def collector_paused() -> Iterator[None]:
    """For making millions of small objects, which the cycle collector would keep rescanning.

    Only who will switch it on again switches it off, so no order of threads leaves it off.
    """
    if not gc.isenabled():
        yield
        return
    try:
        gc.disable()
        yield
    finally:
        gc.enable()
