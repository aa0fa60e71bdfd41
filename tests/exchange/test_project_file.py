"""Project files and typed numbers, as people really write them."""

import io
import json

import pytest
from hypothesis import given
from hypothesis import strategies as st

from riskweb.exchange.files import project_file
from riskweb.exchange.parsing.numbers import read_number
from riskweb.formatting import editable
from simulations.site import InvalidInput, assess, load_project
from tests.support.cases import CHARDONNE, read
from tests.support.faults import assert_readable

TEXT = json.dumps(read(CHARDONNE), indent=1, ensure_ascii=False)


def load(content):
    document, faults = project_file.read_document(io.BytesIO(content))
    return load_project(document, found=faults)


def refusal(content):
    with pytest.raises(InvalidInput) as caught:
        load(content)
    return str(caught.value)


@pytest.mark.parametrize(
    "encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32"]
)
@pytest.mark.parametrize("newline", ["\n", "\r\n"])
def test_any_unicode_encoding_gives_the_same_project(encoding, newline):
    project = load(TEXT.replace("\n", newline).encode(encoding))
    assert project.hazards[0].name == "Mont Pèlerin slope"
    assert assess(project)["baseline"]["risk"] == pytest.approx(260_019.47, abs=0.005)


def test_a_code_page_is_named_rather_than_guessed():
    line = TEXT[: TEXT.index("è")].count("\n") + 1
    assert refusal(TEXT.encode("cp1252")).startswith(
        f"Line {line} is not valid UTF-8. Save the file as"
    )


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (b"", "empty"),
        (
            b'{\n "format": "riskweb-project",\n}',
            "not valid JSON at line 3, column 1|line 2, column 29",
        ),
        (TEXT[:500].encode(), "not valid JSON at line"),
        (b"[" * 100_000, "nested"),
        (b"[]", "not a Riskweb project"),
        (b"PK\x03\x04\x14\x00\x06\x00\xff\xfe", "not a text file"),
        (TEXT.replace("650000", "9" * 5000, 1).encode(), r"objects\[0\].value.*finite"),
        (TEXT.replace("650000", "NaN", 1).encode(), r'objects\[0\].value \("2294"\).*not NaN'),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_what_is_no_project_file(content, message):
    with pytest.raises(InvalidInput, match=message):
        load(content)


def test_a_key_written_twice_is_never_settled_silently():
    twice = TEXT.replace('"value": 650000', '"value": 650000, "value": 1', 1)
    assert (
        refusal(twice.encode()) == 'objects[0].value ("2294"): This key is written twice. Keep one.'
    )


def test_a_file_beyond_the_limit_is_refused(monkeypatch):
    monkeypatch.setattr(project_file, "MAX_FILE_BYTES", 100)
    assert "larger than the limit" in refusal(TEXT.encode())


@given(st.integers(0, len(TEXT)), st.binary(min_size=1, max_size=4))
def test_damaged_bytes_never_crash_the_reader(position, noise):
    content = TEXT.encode()
    try:
        damaged = load(content[:position] + noise + content[position:])
    except InvalidInput as error:
        assert_readable(error.faults)
    else:
        assert damaged.name.isprintable()
        assert len(damaged.objects) == len(load(content).objects)


@pytest.mark.parametrize(
    ("typed", "number"),
    [
        ("650'000", 650_000),
        ("650’000.50", 650_000.5),
        ("650\u202f000,5", 650_000.5),
        ("1,234,567.5", 1_234_567.5),
        ("1.234.567,5", 1_234_567.5),
        ("1,234.5", 1234.5),
        ("0,003", 0.003),
        ("1,76", 1.76),
        ("1.234", 1.234),
        (" .5 ", 0.5),
        ("1E-5", 1e-5),
        ("−3", -3),
    ],
)
def test_typed_numbers(typed, number):
    assert read_number(typed) == number


@pytest.mark.parametrize(
    "typed", ["1,234", "650,000", "12 34", "1,23,456", "1_000", "nan", "inf", "1e", "٣", "3 m"]
)
def test_doubtful_numbers_are_never_guessed(typed):
    with pytest.raises(InvalidInput):
        read_number(typed)


@given(st.floats(0, 1e15), st.sampled_from([0, 2]))
def test_a_number_shown_in_a_form_reads_back_exactly(number, power):
    assert read_number(editable(number, power), -power) == number
