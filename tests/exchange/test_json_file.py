"""JSON goes through a fast parser where nothing is to report, and must come out the same."""

import json

import pytest
from hypothesis import given
from hypothesis import strategies as st

from riskweb.exchange.files import size_checks
from riskweb.exchange.files.json_file import read_json

texts = st.text('ab:"\\{]é\n', max_size=3)
scalars = st.none() | st.booleans() | st.floats() | st.integers(-(10**17), 10**17) | texts
values = st.recursive(
    scalars, lambda inner: st.lists(inner, max_size=3) | st.dictionaries(texts, inner, max_size=3)
)


@given(values, st.booleans())
def test_it_reads_what_the_standard_library_wrote(value, as_ascii):
    data, faults = read_json(json.dumps(value, ensure_ascii=as_ascii).encode())
    # Unlike ==, this tells 1 from 1.0 and from True, and finds NaN equal to itself.
    assert repr(data) == repr(value)
    assert faults == []


@given(values, st.sampled_from([1, 2, 150]), st.data())
def test_a_repeated_key_is_found_wherever_it_is(other, count, data):
    entries = [{"id": n, "geometry": {"once": 1}} for n in range(count)]
    index = data.draw(st.integers(0, count - 1))
    entries[index]["geometry"]["twice"] = other
    text = json.dumps({"other": other, "lists": [entries]}).replace('"twice"', '"once"')
    faults = read_json(text.encode())[1]
    assert [fault.path for fault in faults] == [f"lists[0][{index}].geometry.once"]


@pytest.mark.parametrize("padding", range(12))
def test_a_long_integer_becomes_a_float_even_across_two_chunks(monkeypatch, padding):
    monkeypatch.setattr(size_checks, "_CHUNK", 11)
    text = " " * padding + f"[{10**17}, {10**18}]"
    assert repr(read_json(text.encode())[0]) == "[100000000000000000, 1e+18]"
