"""The PDF, read back as text."""

import io
import json
import os
import subprocess

import pytest
from pypdf import PdfReader

from benchmarks.synthetic import surveyed_village
from riskweb.exchange.importers.merge_state import ScenarioKey
from riskweb.reports import recommendation
from riskweb.reports.files import write_files
from riskweb.reports.pdf import document as pdf_document
from riskweb.reports.pdf import site_maps
from simulations import __version__
from tests.support import cases
from tests.support.cases import CHARDONNE, MIXED, house, read, row, variant
from tests.support.reports import AWKWARD, dossier_of, opened, pages_of, picture
from tests.support.servers import RISKWEB, UNFORKED_RISKWEB


def report(*arguments, cwd, riskweb=RISKWEB):
    env = os.environ | {"RISKWEB_DATA": str(cwd / "data"), "DATABASE_URL": "nonsense"}
    command = [*riskweb, "report", *map(str, arguments)]
    return subprocess.run(command, cwd=cwd, env=env, capture_output=True, text=True)


def pdf_of(document, **more):
    return write_files(dossier_of(document, **more), ["pdf"])


@pytest.fixture(scope="module")
def made(tmp_path_factory):
    folder = tmp_path_factory.mktemp("report")
    (folder / "logo.jpg").write_bytes(picture("JPEG", mode="CMYK"))
    cover = ["--organisation", "Bureau Exemple", "--logo", "logo.jpg"]
    options = ["-o", "r.pdf", "-o", "r.xlsx", "--seed", 7, *cover]
    done = report(CHARDONNE, *options, cwd=folder, riskweb=UNFORKED_RISKWEB)
    assert (done.returncode, done.stderr) == (0, "")
    return folder


@pytest.fixture(scope="module")
def pages(made):
    return pages_of((made / "r.pdf").read_bytes())


def test_the_command_needs_no_database_and_leaves_only_its_files(made):
    assert sorted(path.name for path in made.iterdir()) == ["logo.jpg", "r.pdf", "r.xlsx"]


def test_the_summary_is_one_page_with_the_published_figures(pages):
    for text in (
        "“Rockfall nets” is recommended",
        "removes CHF 259,933 of risk a year for CHF 111,938 a year, a benefit/cost ratio of 2.32",
        "Doing nothing 53,614 206,405 260,019 23",
        "exceeded in 23 places today",
        "Investment CHF 2,160,000",
    ):
        assert text in pages[1]
    assert "Contents" in pages[2]


@pytest.mark.parametrize(
    "published",
    [
        "Doing nothing 53,614.13 206,405.33 260,019.47",
        "Rockfall nets 85.30 1.63 86.93 111,938.13 259,932.54 2.32",
        "Individual house, plot 3572 3,874 44,700 48,574",
        "Individual house, plot 2294 1.79e-3 above the limit",
        "Linear 409,821",
        "Power law 281,343",
        "Log-linear 366,928",
    ],
)
def test_the_published_figures_are_in_the_text(pages, published):
    assert published in " ".join(pages)


def test_every_object_is_in_the_annex(pages):
    annex = " ".join(pages).split("Annex: all inputs")[-1]
    assert [
        o["id"] for o in read(CHARDONNE)["objects"] if f"{o['id']} {o['name']}" not in annex
    ] == []


def test_both_files_name_their_input_seed_and_engine(made, pages):
    input_hash = cases.result_of(read(CHARDONNE))["input_hash"]
    origin = f"{input_hash} Seed 7 Draws 100,000 Engine version Riskweb {__version__}"
    summary = opened((made / "r.xlsx").read_bytes())["Summary"]
    assert origin in pages[0]
    assert origin in " ".join(str(cell) for line in summary.values for cell in line if cell)
    for number, text in enumerate(pages[1:], start=2):
        assert f"Input {input_hash[:12]} · Seed 7" in text
        assert f"Page {number} of {len(pages)}" in text


def test_the_logo_is_the_only_bitmap_and_the_input_is_attached(made, pages):
    reader = PdfReader(made / "r.pdf")
    assert [len(page.images) for page in reader.pages] == [1] + [0] * (len(pages) - 1)
    assert "Bureau Exemple" in pages[0]
    assert "Probability of death a year" in " ".join(pages), "an axis title, as text"
    attached = json.loads(reader.attachments["project.json"][0])
    assert cases.result_of(attached) == cases.result_of(read(CHARDONNE))


def test_names_come_out_as_typed_and_departures_stand_in_one_table():
    document = read(MIXED) | {"name": AWKWARD[2], "commentary": "\n\n".join(AWKWARD)}
    for entry, name in zip([*document["objects"], document["variants"][0]], AWKWARD, strict=True):
        entry["name"] = name
    document["variants"][1]["name"] = "W" * 300
    document["hazards"][0]["name"] = "Private use \U000f0001"
    document["report"] = {"client": AWKWARD[1], "recommendation": "Line\n" * 100}
    table = cases.table(0.01, 0.3, 0.6) | {"source": "Guide A"}
    price = {"value": 500_000, "currency": "CHF", "source": "Guide B"}
    document["object_types"][2] |= {
        "defaults": {"vulnerability": {"rockfall": table}, "unit_price": price},
        "departure_reason": "Timber",
    }
    document["hazards"][0]["scenarios"][1] |= {
        "defaults": {"spatial_probability": {"value": 0.04, "source": "Guide A"}},
        "departure_reason": "Wide front",
    }
    document["variants"][0]["measures"][0]["defaults"] = {
        "lifetime_years": {"value": 100, "source": "Guide A"}
    }
    made = pdf_of(document, organisation=AWKWARD[0])
    pages = pages_of(made.contents["pdf"])
    text = " ".join(pages)

    assert all(name in pages[0] for name in AWKWARD[:3])
    assert " ".join(AWKWARD) in text
    assert all(text.count(name) >= 3 for name in AWKWARD)
    assert made.unprintable == "\U000f0001"
    assert "Private use [U+F0001]" in text
    assert "Contents" in pages[2], "a long recommendation still leaves the summary on one page"
    for departure in (
        "Vulnerability, Rockfall 0.01 / 0.3 / 0.6 [1] 0.03 / 0.3 / 0.6 Timber",
        "100 years Spatial probability 0.04 [1] 0.05 Wide front",
        "of “house” 0.04 [1] 0.1 Wide front",
        "Lifetime 100 [1] 80 none given",
        "=1+1 (house) Value 500,000 [3] 650,000 none given",
        "of “road” 0.02 [2] 0.0125 none given",
        "[1] Guide A [2] The scenario's own value [3] Guide B",
        "Objects of the type “House”: Occupants, Presence",
    ):
        assert departure in text


def test_an_intensity_map_is_drawn_where_the_objects_are_too_many_to_show(monkeypatch):
    monkeypatch.setattr(site_maps, "_MAX_FOOTPRINTS", 5)
    zone = {
        "type": "Polygon",
        "coordinates": [[[6.825, 46.47], [6.83, 46.47], [6.83, 46.48], [6.825, 46.47]]],
    }
    maps = {ScenarioKey(None, "cliff", 300.0): {"perimeter": zone, "zones": {"high": zone}}}
    pages = pages_of(pdf_of(surveyed_village(6), maps=maps).contents["pdf"])
    assert "300 years: Today" in " ".join(pages)


@pytest.mark.thorough
def test_a_large_project_has_maps_repeated_headers_and_says_what_is_cut(monkeypatch):
    monkeypatch.setattr(pdf_document, "MAX_ROWS_A_TABLE", 320)
    zone = {
        "type": "Polygon",
        "coordinates": [[[6.825, 46.47], [6.83, 46.47], [6.83, 46.48], [6.825, 46.47]]],
    }
    maps = {ScenarioKey(None, "cliff", 300.0): {"perimeter": zone, "zones": {"high": zone}}}
    pdf = pdf_of(surveyed_village(330), maps=maps).contents["pdf"]
    pages = pages_of(pdf)
    text = " ".join(pages)
    assert "Risk of each object with “Rockfall nets”" in text
    assert text.count("Intensity at 300 years") == 3
    assert "330 values depart from the catalogue. Annex A lists them" in text
    assert "first 320 of 330 rows" in text
    listing = [page for page in pages if "Insured value" in page]
    assert len(listing) > 3
    assert all("Where What Default Value used Reason" in page for page in listing)
    assert text.count("Insured value") == 320
    assert not any(page.images for page in PdfReader(io.BytesIO(pdf)).pages)


def test_a_project_with_nothing_in_it_still_has_a_report():
    made = write_files(dossier_of(cases.project() | {"hazards": []}))
    assert "The risk is CHF 0 a year" in pages_of(made.contents["pdf"])[1]
    assert opened(made.contents["xlsx"]).sheetnames[0] == "Summary"


@pytest.mark.parametrize(
    ("cost", "chosen", "expected"),
    [
        (80, None, "“v” is recommended. It removes CHF 80.00 of risk a year for CHF 80.00"),
        (100, None, "No variant is worth its cost. The nearest is “v”. It removes CHF 80.00"),
        (100, "v", "“v” is recommended, although it does not pay."),
        (0, None, "No cost is given, so it has no ratio."),
    ],
)
def test_the_recommendation(cost, chosen, expected):
    """The house loses 0.8 × 1,000 every ten years, and the variant spares it."""
    variants = [variant(cost=cost, intensities=[row("a", "none")])]
    document = cases.project([house()], [row("a", "high")], variants=variants)
    said = recommendation.recommendation_text(
        dossier_of(document | {"report": {"variant": chosen}})
    )
    assert expected in said.replace("\u00a0", " ")


def test_if_none_pays_the_nearest_has_the_highest_ratio():
    variants = [
        variant("tiny", 5, intensities=[row("a", "high", spatial_probability=0.999)]),
        variant("net", 100, intensities=[row("a", "none")]),
    ]
    document = cases.project([house()], [row("a", "high")], variants=variants)
    assert "The nearest is “net”" in recommendation.recommendation_text(dossier_of(document))


def test_all_faults_are_named_at_once_and_nothing_is_written(tmp_path):
    (tmp_path / "p.json").write_text(json.dumps(read(MIXED) | {"report": {"variant": "moat"}}))
    (tmp_path / "logo.png").write_text("<svg/>")
    outputs = ["-o", "r.docx", "-o", "nowhere/r.pdf", "-o", "r.pdf"]
    done = report("p.json", *outputs, "--logo", "logo.png", "--draws", 0, cwd=tmp_path)
    assert done.returncode == 2
    assert [line.split(":")[1].strip() for line in done.stderr.splitlines()] == [
        *("--output", "--output", "--logo", "--draws", "report.variant")
    ]
    assert sorted(path.name for path in tmp_path.iterdir()) == ["logo.png", "p.json"]


def test_an_output_that_cannot_be_written_is_named(tmp_path):
    (tmp_path / "taken.xlsx").mkdir()
    done = report(MIXED, "-o", "taken.xlsx", "--draws", 10, cwd=tmp_path)
    assert done.returncode == 2
    assert '"taken.xlsx" cannot be written' in done.stderr
