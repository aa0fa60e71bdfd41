"""A cure for a habit of CPython that costs the tests of pages an eighth of their time."""

_SLOTS = 70_000


def reserve_stack(function):
    """Makes the calls under `function` share one large block of the interpreter's stack.

    CPython keeps frames in blocks of 16 kB, which it maps and unmaps whenever a call crosses the
    end of one. Django's deep calls do that thousands of times a second. A frame of 560 kB gets a
    block of 1 MB, and all frames below it fit into the rest.
    """
    function.__code__ = function.__code__.replace(co_stacksize=_SLOTS)
