"""A fault's code has one text, whichever packages are loaded."""

import runpy

import pytest

from simulations.validation.messages import MESSAGES, register
from tests.support.cases import ROOT


def test_a_code_that_is_taken_is_refused():
    before = dict(MESSAGES)
    with pytest.raises(ValueError, match="have a text already: required"):
        register({"brand_new": "New.", "required": "Another text."})
    assert before == MESSAGES


def test_no_two_packages_share_a_code():
    files = [
        path for top in ("simulations", "riskweb") for path in (ROOT / top).rglob("messages.py")
    ]
    codes = [code for path in files for code in runpy.run_path(str(path))["MESSAGES"]]
    assert len(files) >= 6
    assert sorted({code for code in codes if codes.count(code) > 1}) == []
