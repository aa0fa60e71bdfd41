import json
import os
import subprocess

import pytest

from tests.support.cases import CHARDONNE, MIXED, read, result_of
from tests.support.servers import RISKWEB, UNFORKED_RISKWEB


def assess(*arguments, **env):
    # A fork would not heed the interpreter's own variables.
    command = [*(UNFORKED_RISKWEB if env else RISKWEB), "assess", *map(str, arguments)]
    return subprocess.run(command, capture_output=True, text=True, env=os.environ | env)


def test_the_table_is_readable_and_no_database_is_touched(tmp_path):
    done = assess(CHARDONNE, RISKWEB_DATA=str(tmp_path / "data"))
    lines = [" ".join(line.split()) for line in done.stdout.splitlines()]
    assert {
        "Total risk 260,019.47 86.93",
        "Annual cost 111,938.13",
        "Benefit/cost ratio 2.32",
    } <= set(lines)
    assert done.returncode == 0
    assert done.stderr == ""
    assert "draws" not in done.stdout
    assert not (tmp_path / "data").exists()


def test_json_is_the_cores_result_and_warnings_stay_out_of_it():
    done = assess(MIXED, "--json", "--draws", 1000, "--seed", 5)
    assert json.loads(done.stdout) == result_of(read(MIXED), draws=1000, seed=5)
    assert done.stderr.startswith("warning: Only direct hits")


def test_every_fault_goes_to_standard_error_with_status_two(tmp_path):
    document = read(CHARDONNE)
    document["objects"][3]["value"] = -1
    document["settings"]["integraton"] = "step"
    (tmp_path / "bad.json").write_text(json.dumps(document))
    done = assess(tmp_path / "bad.json", "--draws", 0)
    assert (done.returncode, done.stdout) == (2, "")
    assert done.stderr.splitlines() == [
        "error: --draws: Must be at least 1, not 0.",
        'error: settings.integraton: Unknown key. Did you mean "integration"?',
        'error: objects[3].value ("2392"): Must be at least 0, not -1.',
    ]


@pytest.mark.parametrize("name", ["missing.json", "."])
def test_a_file_that_cannot_be_read(tmp_path, name):
    done = assess(tmp_path / name)
    assert done.returncode == 2
    assert "cannot be read" in done.stderr


def test_a_console_that_lacks_a_letter_gets_no_traceback(tmp_path):
    (tmp_path / "p.json").write_text(json.dumps(read(CHARDONNE) | {"name": "Łęk"}))
    assert assess(tmp_path / "p.json", PYTHONIOENCODING="cp1252").returncode == 0
