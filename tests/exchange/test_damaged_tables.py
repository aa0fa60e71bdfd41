import pytest
from hypothesis import example, given
from hypothesis import strategies as st

from riskweb.exchange.files import input_file
from riskweb.exchange.tables import delimited
from simulations.site import InvalidInput
from tests.support.faults import assert_readable
from tests.support.files import (
    CHARDONNE_TABLE,
    codes_of,
    empty_chardonne,
    refusals,
    with_intensities,
    with_objects,
    zipped,
)
from tests.support.tables import EMPTY, SITE, objects


def test_limits_refuse(monkeypatch):
    monkeypatch.setattr(delimited, "MAX_SHEET_ROWS", 10)
    monkeypatch.setattr(input_file, "MAX_UNPACKED_MB", 1)
    assert codes_of(refusals(objects, "id\n" + "a\n" * 200)) == ["too_many_rows"]
    bomb = zipped({"xl/workbook.xml": bytes(2_000_000)})
    assert codes_of(refusals(with_objects, EMPTY, bomb)) == ["unpacks_too_large"]


@pytest.mark.parametrize(
    "content",
    [
        b"%PDF-1.7\0\0\xff",
        b"PK\x03\x04junk",
        b"\xd0\xcf\x11\xe0junk",
        b"SQLite format 3\0junk",
        b'{"features": 3}',
        zipped({"a.txt": "x"}),
    ],
    ids=["pdf", "zip", "xls", "gpkg", "json", "empty zip"],
)
def test_a_damaged_or_foreign_file_gets_a_message(content):
    assert codes_of(refusals(with_objects, EMPTY, content))[0] in (
        "file_damaged",
        "file_kind_unknown",
        "zip_without_map",
        "not_a_text_table",
    )


_CELLS = st.sampled_from(
    [
        "",
        "a",
        "r",
        "point",
        "line",
        "0",
        "1,234",
        "-1",
        "1e999",
        "high",
        "h 5",
        "5 at 1",
        "10",
        "v",
        "h",
        '"',
        "Total",
        "\0",
        "POINT(1 2)",
    ]
)
_HEADERS = st.sampled_from(
    [
        "id",
        "type",
        "value",
        "unit_value",
        "occupants",
        "T10",
        "x",
        "y",
        "wkt",
        "period",
        "intensity",
        "extent",
        "depth",
        "variant",
        "speed",
        "ps",
        "low",
        "",
    ]
)


@given(
    st.lists(_HEADERS, max_size=5),
    st.lists(st.lists(_CELLS, max_size=7), max_size=4),
    st.sampled_from([None, "measured"]),
)
def test_any_table_gives_faults_or_a_sound_project(header, rows, meaning):
    content = "\n".join(";".join(cells) for cells in [["id", *header], *rows]).encode()
    for merge in (with_objects, with_intensities):
        try:
            merged = merge(SITE, content, values=meaning)
        except InvalidInput as error:
            assert_readable(error.faults)
        else:
            # A table adds and changes objects, and removes none.
            assert merged.objects.keys() >= {item["id"] for item in SITE["objects"]}


@given(st.integers(0, 2400), st.binary(min_size=1, max_size=3))
@example(0, b"6")
def test_damaged_bytes_never_crash_the_reader(position, noise):
    content = CHARDONNE_TABLE.read_bytes()
    try:
        merged = with_objects(empty_chardonne(), content[:position] + noise + content[position:])
    except InvalidInput as error:
        assert_readable(error.faults)
    else:
        sound = with_objects(empty_chardonne(), content)
        if "ids_made_up" in merged.notes:
            # Only noise in the header "id" can hide the ids, and then no row is harmed.
            assert position <= len("id")
            assert len(merged.objects) == len(sound.objects)
        else:
            # The noise lies in one row, so every other is there.
            assert len(sound.objects.keys() - merged.objects.keys()) <= 1
