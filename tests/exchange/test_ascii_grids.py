"""The values of an ASCII grid, as programs really write them."""

import numpy as np
import pytest

from riskweb.exchange.files.input_file import InputFile
from riskweb.exchange.files.isolation import read_isolated
from riskweb.exchange.options import Options
from riskweb.exchange.overlay.raster_values import mask_nodata
from tests.support.files import (
    X,
    Y,
    codes_of,
    refusals,
)


def ascii_grid(values, nodata=None):
    header = f"ncols 2\nnrows 2\nxllcorner {X}\nyllcorner {Y}\ncellsize 10\n"
    return (header + (f"NODATA_value {nodata}\n" if nodata else "") + values).encode()


def grid_values(content):
    read = read_isolated(InputFile("grid", content), "asc", band=None)
    return mask_nodata(read["values"], read, Options(), notes := []).ravel(), codes_of(notes)


@pytest.mark.parametrize("word", ["NA", "null", "*", "-", "NaN"])
def test_a_word_in_an_ascii_grid_is_no_data_rather_than_zero(word):
    for nodata, notes in ((None, ["nan_cells"]), (word, [])):
        values, found = grid_values(ascii_grid(f"{word} 0\r\n50 {word}", nodata))
        np.testing.assert_array_equal(values, [np.nan, 0, 50, np.nan])
        assert found == notes


def test_an_ascii_grid_keeps_its_numbers_however_they_are_written():
    values, notes = grid_values(ascii_grid(" +.5\t1,5\n2E1\n-9999 \n\x1a", -9999))
    np.testing.assert_array_equal(values, [0.5, 1.5, 20, np.nan])
    assert notes == []


@pytest.mark.parametrize("nodata", [None, -9999])
def test_whole_numbers_in_an_ascii_grid_do_not_wrap_around(nodata):
    values, notes = grid_values(ascii_grid(f"{2**31} {2**32 + 5}\n0 7", nodata))
    np.testing.assert_array_equal(values, [2**31, 2**32 + 5, 0, 7])
    assert notes == []


@pytest.mark.parametrize("values", ["1 2 3\n4 5 6\n", "1 2\n3\n"])
def test_an_ascii_grid_must_have_the_size_that_it_states(values):
    assert codes_of(refusals(grid_values, ascii_grid(values))) == ["grid_miscounted"]
