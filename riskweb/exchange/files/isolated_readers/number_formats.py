"""What an Excel number format says about the unit of a cell."""

import re
from functools import cache

from riskweb.exchange.tables.sheets import Format, unit_among

_PIECE = re.compile(
    r'"(?P<quoted>[^"]*)"|\\(?P<escaped>.)|\[\$(?P<currency>[^\]-]*)[^\]]*\]'
    r"|\[[^\]]*\]|[_*].|(?i:general)|(?P<bare>.)"
)
_DIGITS = "0#?"
BUILT_IN = {9: "0%", 10: "0.00%"}
"""By id, the built-in formats whose unit is the same in every country."""


@cache
def read_format(code: str) -> Format | None:
    """The unit and scale of an Excel format code; None if it has no unit and does not scale.

    >>> read_format('#,##0, "kCHF"'), read_format("[$€-407] 0.00;[Red]-0.00")
    (Format(unit='kCHF', power_of_ten=-3), Format(unit='€', power_of_ten=0))
    >>> read_format("#,##0.00"), read_format("dd.mm.yyyy")
    (None, None)
    """
    words, bare = "", ""
    for piece in _PIECE.finditer(code):
        if piece["bare"] == ";":
            break
        bare += piece["bare"] or ""
        if piece["bare"] and piece["bare"] in "%$€£¥":
            words += piece["bare"]
        else:
            words += piece["quoted"] or piece["escaped"] or piece["currency"] or " "
    if re.search(r"[dmyhs@]", bare, re.IGNORECASE):
        return None
    # Each comma after the last digit shows the number a thousand times smaller.
    commas = re.search(rf"[{_DIGITS}](,+)(?![,{_DIGITS}])", bare)
    power = 2 * ("%" in bare) - 3 * (len(commas[1]) if commas else 0)
    unit = unit_among(words)
    return Format(unit, power) if unit or power else None
