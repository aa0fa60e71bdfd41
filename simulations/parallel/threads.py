"""A `map` on two threads. NumPy releases the GIL, so the second nearly doubles its speed."""

from collections import deque
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import Future, ThreadPoolExecutor
from functools import cache
from typing import TypeVar

from threadpoolctl import ThreadpoolController

T = TypeVar("T")
R = TypeVar("R")

# More would only take the cores of a server's other workers.
_THREADS = 2
_libraries = cache(ThreadpoolController)


def threaded_map(work: Callable[[T], R], items: Iterable[T]) -> Iterator[R]:
    """As `map`, working only a little ahead, so that memory is bounded and a stop is quick.

    >>> list(threaded_map(abs, [-3, 1, -2, 5]))
    [3, 1, 2, 5]
    """
    # The matrix library's own threads would spin on the cores that these need.
    with _libraries().limit(limits=1), ThreadPoolExecutor(_THREADS) as pool:
        ahead: deque[Future[R]] = deque()
        for item in items:
            ahead.append(pool.submit(work, item))
            if len(ahead) > _THREADS:
                yield ahead.popleft().result()
        while ahead:
            yield ahead.popleft().result()
