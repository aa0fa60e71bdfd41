"""Generated input for the readers of numbers and tables, and for the quick measures of a file."""

import json
import math
import re
from contextlib import suppress
from decimal import Decimal

import pytest
from hypothesis import given
from hypothesis import strategies as st

from riskweb.exchange.files import input_file, size_checks
from riskweb.exchange.parsing.cell_text import CellText
from riskweb.exchange.parsing.curve_text import read_curve
from riskweb.exchange.parsing.numbers import read_number
from riskweb.exchange.tables.number_text import detect_decimal_mark, read_number_text, strip_units
from simulations.site import InvalidInput
from tests.support.faults import assert_readable
from tests.support.files import as_csv, as_ods, as_xlsx, codes_of, refusals, with_objects
from tests.support.tables import EMPTY

_PIECES = [
    *"0123456789.,'’ \u00a0eE+-−%;:@\n\r\t\0٣²",
    "000",
    "e999",
    "CHF",
    ".–",
    "high",
    "at",
    "p",
]
typed = st.lists(st.sampled_from(_PIECES) | st.characters(), max_size=12).map("".join)


@given(typed)
def test_any_text_gives_a_value_or_a_fault(text):
    for read in (
        read_number,
        read_curve,
        lambda text: read_number_text(strip_units(text), detect_decimal_mark([text])),
        lambda text: CellText().read(text, "point", None),
        lambda text: CellText().read(text, "line", None),
    ):
        try:
            value = read(text)
        except InvalidInput as error:
            assert_readable(error.faults)
            assert "NaN" not in str(error)  # noqa: PT017
        else:
            assert not re.search("NaN|Infinity", json.dumps(value))


@given(
    st.decimals(-(10**12), 10**12, places=2),
    st.sampled_from(["", "'", "’", " ", "\u00a0", "\u202f", ".", ","]),
    st.sampled_from(".,"),
    st.sampled_from(["{}", "CHF {}", "{} €", " {} "]),
)
def test_an_amount_reads_the_same_however_it_is_written(amount, thousands, mark, dress):
    thousands = "" if thousands == mark else thousands
    text = dress.format(f"{amount:,}".translate({ord(","): thousands, ord("."): mark}))
    assert read_number_text(strip_units(text), detect_decimal_mark([text])) == float(amount)


@given(st.text("0123456789.,' ", max_size=10))
def test_a_number_that_is_taken_keeps_its_digits(text):
    with suppress(InvalidInput):
        number = read_number(text)
        assert math.isfinite(number)
        digits = "".join(map(str, Decimal(repr(number)).as_tuple().digits))
        assert digits.strip("0") == "".join(filter(str.isdigit, text)).strip("0")


@given(
    st.lists(st.sampled_from([*b'a1,;\t"\r\n\0\xff\xc3\xa9 ']).map(lambda byte: bytes([byte]))),
    st.sampled_from([b"", b"id,type,value\n", b"\xff\xfe", b"\xef\xbb\xbf", b"sep=;\n", b"{"]),
)
def test_any_bytes_give_objects_or_a_fault(noise, start):
    try:
        merged = with_objects(EMPTY, start + b"".join(noise))
    except InvalidInput as error:
        assert_readable(error.faults)
    else:
        assert merged.objects, "a table without objects must be refused"


_TRICKY = st.text('"\\[]{},\n', max_size=4)
_JSON = st.recursive(
    _TRICKY, lambda inner: st.lists(inner) | st.dictionaries(_TRICKY, inner), max_leaves=8
)


def depth_of(node):
    parts = node.values() if isinstance(node, dict) else node
    return 0 if isinstance(node, str) else 1 + max(map(depth_of, parts), default=0)


@given(
    st.lists(st.dictionaries(_TRICKY, _JSON, max_size=2), min_size=1, max_size=4),
    _JSON,
    st.integers(1, 40),
)
def test_the_measures_of_json_agree_with_parsing_it(monkeypatch, entries, other, chunk):
    monkeypatch.setattr(size_checks, "_CHUNK", chunk)
    document = {"before": other, "objects": entries, "after": other}
    content, depth = json.dumps(document).encode(), depth_of(document)
    assert size_checks.measure_json(content, depth).depth == depth
    found = [size_checks.has_more_entries(content, "objects", len(entries) - n) for n in (0, 1)]
    assert found == [False, True]


@given(st.lists(st.tuples(_TRICKY, st.just("a")), min_size=2), st.integers(1, 40))
def test_the_count_of_lines_agrees_with_parsing_them(monkeypatch, rows, chunk):
    monkeypatch.setattr(size_checks, "_CHUNK", chunk)
    content = as_csv(rows)
    assert [size_checks.has_more_lines(content, len(rows) - n) for n in (0, 1)] == [False, True]


@pytest.mark.parametrize("written", [as_xlsx, as_ods])
def test_a_sheet_is_refused_from_one_row_past_the_limit(monkeypatch, written):
    content = written([["id", "type", "value"], *([f"a{n}", "point", 1] for n in range(299))])
    monkeypatch.setattr(input_file, "MAX_SHEET_ROWS", 300)
    assert len(with_objects(EMPTY, content).objects) == 299
    monkeypatch.setattr(input_file, "MAX_SHEET_ROWS", 299)
    assert codes_of(refusals(with_objects, EMPTY, content)) == ["too_many_rows"]


def test_empty_rows_to_the_end_of_a_sheet_do_not_count():
    content = b"id;type;value;name\r\na;point;1;\r\n" + b";;;\r\n" * 1_048_574
    merged = with_objects(EMPTY, content)
    assert (list(merged.objects), merged.notes.get("rows_too_short")) == (["a"], None)
