"""What must hold for the faults of any input, however damaged."""

import re

_UNFILLED_OR_HALF_A_CHARACTER = re.compile(r"%\(\w+\)|[\ud800-\udfff]")


def assert_readable(faults):
    """There is at least one fault, and each can be put into words and printed."""
    assert faults
    for fault in faults:
        # Wording raises if the code is unknown or a parameter is missing.
        assert not _UNFILLED_OR_HALF_A_CHARACTER.search(str(fault)), ascii(fault)
