"""The process that sets a PDF."""

from contextlib import suppress

import pytest
from matplotlib.figure import Figure

from riskweb.reports import render
from riskweb.reports.render import charts


def test_a_trace_that_cannot_be_drawn_is_not_dropped_in_silence():
    with pytest.raises(ValueError, match="violin"):
        charts.draw(Figure(), {"data": [{"type": "violin"}], "layout": {"height": 300}})


def test_a_preloaded_process_that_gets_no_document_is_ended():
    with suppress(KeyError), render.preload_renderer():
        job = render._preloaded.get()
        assert job.process.poll() is None
        raise KeyError
    assert job.process.poll() is not None
    assert not job.folder.exists()
