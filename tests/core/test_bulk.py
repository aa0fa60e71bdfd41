"""Pausing the cycle collector."""

import gc
from contextlib import suppress

from simulations import bulk


def test_a_pause_that_begins_as_another_ends_leaves_the_collector_on(monkeypatch):
    first, is_enabled = bulk.collector_paused(), gc.isenabled

    def interrupted():
        """Another thread ends its pause just after this one has looked."""
        seen = is_enabled()
        first.__exit__(None, None, None)
        return seen

    first.__enter__()
    monkeypatch.setattr(gc, "isenabled", interrupted)
    with bulk.collector_paused():
        pass
    is_on = is_enabled()
    gc.enable()
    assert is_on


def test_the_outer_pause_lasts_through_an_inner_one_and_ends_on_an_error():
    with suppress(KeyError), bulk.collector_paused():
        with bulk.collector_paused():
            pass
        assert not gc.isenabled()
        raise KeyError
    assert gc.isenabled()
