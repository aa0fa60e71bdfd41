"""The process that reads untrusted files knows no secret, and its answer runs no code."""

import datetime as dt
import subprocess
import sys

import numpy as np
import pytest

from riskweb.exchange.files import plain_data
from riskweb.exchange.files.isolation import module_command


def test_the_reader_gets_none_of_the_servers_settings(monkeypatch):
    for name in ("RISKWEB_SECRET_KEY", "DATABASE_URL", "REDIS_URL", "PGPASSWORD", "ANY_TOKEN"):
        monkeypatch.setenv(name, "synthetic secret")
    command = [sys.executable, "-c", "import os, riskweb; print(os.environ)"]
    seen = subprocess.check_output(command, env=module_command("any")[1], text=True)
    assert "PYTHONPATH" in seen
    assert "synthetic secret" not in seen


def test_cells_and_arrays_come_back_as_they_were(tmp_path):
    moments = [
        dt.datetime(2004, 10, 20, 14),
        dt.date(2004, 1, 2),
        dt.time(3),
        dt.timedelta(hours=25),
    ]
    cells = [None, True, 1, 0.1, float("inf"), "ü\0", b"\xff", *moments]
    plain_data.dump({"cells": cells, "values": np.eye(2, dtype="f4")}, tmp_path)
    answer = plain_data.load(tmp_path)
    assert [(type(cell), cell) for cell in answer["cells"]] == [(type(c), c) for c in cells]
    assert (answer["values"].dtype, answer["values"].tolist()) == ("f4", [[1, 0], [0, 1]])


def test_an_answer_that_holds_pickled_objects_is_not_loaded(tmp_path):
    plain_data.dump(np.zeros(1), tmp_path)
    np.save(tmp_path / "answer-0.npy", np.array([object()]), allow_pickle=True)
    with pytest.raises(ValueError, match="allow_pickle"):
        plain_data.load(tmp_path)
