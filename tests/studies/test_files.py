"""Study files, whatever is in them, and `riskweb study`."""

import io
import json
import math
import subprocess

import pytest
from hypothesis import given
from hypothesis import strategies as st

from riskweb.cli import main
from riskweb.studies.presentation import StudyResultView
from simulations.studies import InvalidInput, load_study
from simulations.studies.loading import load_partial_study
from tests.support.cases import ROOT
from tests.support.faults import assert_readable
from tests.support.reports import opened, pages_of
from tests.support.servers import RISKWEB
from tests.support.studies import KINDS, example, refusals, run, small, variant

SUMMARIES = {
    "road_rockfall": {"mean_annual_risk", "median_annual_risk", "class_based_risk"},
    "rockfall_frequency": {"annual_risk"},
    "structure_reliability": {"a", "b", "annual_failure_probability"},
    "rainfall_slopes": {"average_annual_loss"},
    "road_network": {"social_risk", "economic_risk"},
    "sinkhole_portfolio": {"average_annual_loss"},
    "landslide_event": {"mean_loss"},
    "hail_event": {"mean_loss"},
    "hail_annual_risk": {"average_annual_loss"},
    "hail_event_set": {"average_annual_loss"},
}


def riskweb(*arguments):
    done = subprocess.run([*RISKWEB, "study", *map(str, arguments)], capture_output=True, text=True)
    assert "Traceback" not in done.stderr, done.stderr
    return done


@pytest.mark.parametrize("kind", KINDS)
@pytest.mark.parametrize("made", [small, pytest.param(example, marks=pytest.mark.thorough)])
def test_each_example_gives_its_summary_its_pdf_and_its_workbook(kind, made, tmp_path, capsys):
    pdf, xlsx = tmp_path / "r.pdf", tmp_path / "r.xlsx"
    (path := tmp_path / "s.json").write_text(json.dumps(made(kind)))
    assert main(["study", *map(str, (path, "--json", "--seed", 7, "-o", pdf, "-o", xlsx))]) == 0
    result = json.loads(capsys.readouterr().out)
    assert (result["seed"], SUMMARIES[kind] - result["summary"].keys()) == (7, set())
    ratio = f"a ratio of {result['summary']['benefit_cost_ratio']:.2f}"
    assert ratio in " ".join(pages_of(pdf.read_bytes())[1].split())
    assert ratio in opened(xlsx.read_bytes()).worksheets[0]["B3"].value


def test_a_variants_cost_is_an_annuity():
    measure = {"investment": 1000, "lifetime_years": 2, "operation_cost": 5}
    economics = {"currency": "CHF", "value_of_life": 0, "interest_rate": 0.1}
    document = example(
        "road_network", [{"id": "v", "measures": [measure]}, {"id": "w"}], economics=economics
    )
    paid, free = run(document)["variants"]
    assert paid["annual_cost"] == pytest.approx(1000 * 0.1 * 1.21 / 0.21 + 5)
    assert (paid["benefit_cost_ratio"], free["benefit_cost_ratio"]) == (0, None)


def test_the_command_merges_a_table_and_a_posterior(tmp_path):
    (table := tmp_path / "c.csv").write_text("Up to (m3);Width;Pp;Lethality\n;0,6;100 %;1\n")
    frequency = ROOT / "examples/rockfall_frequency.json"
    merging = (
        ROOT / "examples/road_rockfall.json",
        "--frequency",
        frequency,
        "--table",
        f"classes={table}",
    )
    document = json.loads(riskweb(*merging, "--print-file").stdout)
    document["inputs"] |= {"smallest_m3": 0.1, "years": 100}
    assert run(document)["summary"]["class_based_risk"] == pytest.approx(
        0.5 * 6.62 * 5000 * 6 / 80 / 24_000, rel=1e-3
    )
    assert "R2" in riskweb(ROOT / "examples/road_network.json").stdout


def test_the_command_adds_buildings_while_it_replaces_claims(tmp_path, capsys):
    tables = []
    for number in (1, 2):
        for key, text in (
            ("buildings", "id,x,y,value\nb{},2600000,1200000,9"),
            ("claims", "building,loss\nb{},1"),
        ):
            (path := tmp_path / f"{key}{number}.csv").write_text(text.format(number))
            tables += ["--table", f"{key}={path}"]
    command = ["study", str(ROOT / "examples/hail_event.json"), "--append", "--print-file"]
    assert main([*command, "--crs", "EPSG:2056", *tables]) == 0
    inputs = json.loads(capsys.readouterr().out)["inputs"]
    assert (inputs["buildings"]["id"], inputs["claims"]["loss"]) == (["b1", "b2"], [1])


def test_the_printed_file_is_utf_8_on_any_console(tmp_path, monkeypatch):
    document = json.loads((ROOT / "examples/road_network.json").read_bytes())
    (tmp_path / "s.json").write_text(json.dumps(document | {"name": "Zürich"}))
    monkeypatch.setattr("sys.stdout", io.TextIOWrapper(printed := io.BytesIO(), "cp1252"))
    assert main(["study", str(tmp_path / "s.json"), "--print-file"]) == 0
    assert json.loads(printed.getvalue().decode("utf-8"))["name"] == "Zürich"


def test_the_command_names_every_fault(tmp_path):
    document = example("road_network", [variant(), variant()])
    document["inputs"]["roads"][1] |= {"closure_days": -1, "clsure": 1}
    (path := tmp_path / "s.json").write_text(json.dumps(document))
    done = riskweb(path)
    assert (done.returncode, done.stdout, len(done.stderr.splitlines())) == (2, "", 3)
    assert 'inputs.roads[1].closure_days ("R2"): Must be at least 0' in done.stderr
    assert "not a Riskweb study file" in riskweb(ROOT / "examples/chardonne.json").stderr
    assert refusals(document | {"version": 2}) == {"version": "newer_version"}


def quick(kind):
    if kind == "rainfall_slopes":
        document = example(kind, rainfall_law={"median_mm": 200, "log_deviation": 0.3})
        document["inputs"]["rain"]["mm"][40_000:] = []
        return document
    return small(kind)


def places(node, place=()):
    yield place
    if isinstance(node, dict | list):
        for step in list(node) if isinstance(node, dict) else range(min(len(node), 2)):
            yield from places(node[step], (*place, step))


JUNK = [
    None,
    "",
    " ",
    "x",
    "\0",
    True,
    -1,
    0,
    1e-6,
    0.5,
    1,
    3,
    1e9,
    1e15,
    1e300,
    math.nan,
    [],
    {},
    [None],
    [{}],
    {"x": 1},
]


@pytest.mark.parametrize("kind", KINDS)
@given(data=st.data())
def test_any_file_gives_faults_or_a_result_that_can_be_shown(kind, data):
    document = quick(kind)
    for _ in range(data.draw(st.integers(1, 2))):
        *way, last = data.draw(st.sampled_from(list(places(document))[1:]))
        holder = document
        for step in way:
            holder = holder[step]
        holder[last] = json.loads(json.dumps(data.draw(st.sampled_from(JUNK))))
    try:
        load_partial_study(document)
        result = run(document)
    except InvalidInput as error:
        assert_readable(error.faults)
    else:
        shown = StudyResultView(load_study(document).as_document(), result)
        assert all(listing.shown() for listing in shown.answer.listings)
        json.dumps([shown.answer.charts, shown.verdict, shown.warnings], allow_nan=False)
