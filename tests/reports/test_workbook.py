"""The workbook's formulas, worked out by LibreOffice."""

import io

import pytest
from hypothesis import given, settings
from python_calamine import CalamineWorkbook

from riskweb.languages import override_locale
from riskweb.reports.workbook import report, sheets
from riskweb.reports.workbook.report import write_workbook
from tests.support import cases, strategies
from tests.support.cases import CHARDONNE, MIXED, house, read, result_of, road, row
from tests.support.reports import AWKWARD, dossier_of, opened, recalculated


def workbook_of(document):
    return write_workbook(dossier_of(document))


def totals(workbook):
    """Risk, cost, benefit, ratio, the engine's risk and the difference, per situation."""
    lines = list(workbook["Summary"].values)
    start = next(n for n, line in enumerate(lines) if "workbook's formulas" in str(line[0])) + 2
    end = next(n for n, line in enumerate(lines) if str(line[0]).startswith("These totals"))
    return [line[1:7] for line in lines[start:end]]


def with_curves():
    document = cases.project(
        [house("a"), house("b"), house("c"), road()],
        [
            *(
                {"object": key, "hazard": "h", "return_period": 10, "magnitude": size}
                for key, size in (("a", 5), ("b", 150), ("c", 900))
            ),
            {"object": "r", "hazard": "h", "return_period": 10, "magnitudes": [[20, 7], [100, 3]]},
        ],
    )
    for entry in document["object_types"]:
        entry["vulnerability"]["rockfall"] = {"curve": [[10, 1e-5], [100, 0.5], [300, 0.4]]}
    document["object_types"][1] |= {"lethality": {}, "not_assessed": {"rockfall": ["lethality"]}}
    return document


def edited(workbook, document):
    """The same five changes, to the workbook and to the project."""
    _sheet, cell = next(workbook.defined_names["value_of_life"].destinations)
    workbook["Summary"][cell.replace("$", "")] = document["settings"]["value_of_life"] = 6.6e6
    workbook["Objects"]["E2"] = document["objects"][0]["value"] = 2e6
    workbook["Scenarios"]["B3"] = 20
    document["hazards"][0]["scenarios"][1]["return_period"] = 20
    for holder in (document, *document["variants"]):
        for cell in holder["intensities"]:
            cell["return_period"] = 20 if cell["return_period"] == 30 else cell["return_period"]
    workbook["Types"]["E2"] = document["object_types"][0]["vulnerability"]["rockfall"]["high"] = 0.7
    workbook["Measures"]["C2"] = document["variants"][0]["measures"][0]["investment"] = 3e6
    return workbook, document


@pytest.fixture(scope="module")
def worked_out(tmp_path_factory):
    """Each is a project, its workbook as written, and the workbook recalculated."""
    documents = [read(CHARDONNE), read(MIXED), with_curves(), cases.with_assumptions()]
    documents[1]["settings"]["cost_method"] = "linear"

    @settings(max_examples=6)
    @given(strategies.projects())
    def collect(document):
        documents.append(document)

    collect()
    written = [workbook_of(document) for document in documents]
    changed, changed_document = edited(opened(written[0]), read(CHARDONNE))
    fresh = recalculated([*map(opened, written), changed], tmp_path_factory.mktemp("workbooks"))
    return list(zip([*documents, changed_document], [*written, None], fresh, strict=True))


def test_chardonne_gives_the_published_totals(worked_out):
    today, nets = totals(worked_out[0][2])
    assert today[0] == pytest.approx(260_019.47, abs=0.0051)
    assert nets[:4] == pytest.approx((86.93, 111_938.13, 259_932.54, 2.32), abs=0.0051)


def test_the_formulas_give_the_engines_step_rule_for_every_object(worked_out):
    for document, _written, workbook in worked_out:
        result = result_of(document | {"settings": document["settings"] | {"integration": "step"}})
        situations = [result["baseline"], *result["variants"]]
        rows = list(workbook["Risk by object"].values)[1:]
        assert [figure for line in rows for figure in line[3:6]] == pytest.approx(
            [
                o[k]
                for s in situations
                for o in s["objects"]
                for k in ("material", "human", "individual_risk")
            ],
            rel=1e-9,
        )
        for line, situation in zip(totals(workbook), situations, strict=True):
            assert (line[0], line[1] or 0) == pytest.approx(
                (situation["risk"], situation.get("annual_cost", 0)), rel=1e-9
            )


def test_an_edited_input_shows_as_a_difference_from_the_engine(worked_out):
    assert {line[5] for _, _, book in worked_out[:3] for line in totals(book)} == {0}
    assert totals(worked_out[-1][2])[0][5] > 10_000


def test_the_stored_results_are_those_of_the_formulas(worked_out):
    for _document, written, workbook in worked_out[:-1]:
        stored = opened(written, data_only=True)
        for name in {"Risk by object", "Calculation", "Scenarios", "Measures"} & {
            *stored.sheetnames
        }:
            for before, after in zip(stored[name].values, workbook[name].values, strict=True):
                numbers = [
                    (a, b) for a, b in zip(before, after, strict=True) if isinstance(a, float)
                ]
                assert [a for a, _ in numbers] == pytest.approx([b for _, b in numbers], rel=1e-9)


def test_names_stay_text():
    names = [*AWKWARD, "<r>x</r>", "{=1}", "https://example.invalid", "\ufffe"]
    objects = [house(name, name=name) for name in names]
    document = cases.project(objects, [row(name, "high") for name in names])
    document |= {"name": "=2+2", "commentary": "=3+3", "variants": [cases.variant("=4+4")]}
    written = workbook_of(document)
    texts = {"=1+1", "=2+2", "=3+3", "=4+4", "{=1}"}
    cells = [c for sheet in opened(written) for line in sheet for c in line if c.value in texts]
    assert {cell.value for cell in cells} == texts
    assert {cell.data_type for cell in cells} == {"s"}
    sheet = CalamineWorkbook.from_filelike(io.BytesIO(written)).get_sheet_by_name("Objects")
    assert [line[0] for line in sheet.to_python()[1:-1]] == names[:-1]


def test_a_project_past_the_limits_keeps_every_value(monkeypatch):
    monkeypatch.setattr(report, "MAX_FORMULA_ROWS", 100)
    monkeypatch.setattr(sheets, "MAX_ROWS", 200)
    document = read(CHARDONNE)
    workbook = opened(workbook_of(document))
    cells = len(document["intensities"]) + len(document["variants"][0]["intensities"])
    assert "Calculation" not in workbook.sheetnames
    assert any("too large" in str(line[0]) for line in workbook["Summary"].values)
    assert sum(workbook[name].max_row - 1 for name in ("Intensities", "Intensities 2")) == cells


@pytest.mark.thorough
def test_the_formulas_find_their_sheets_in_every_language(tmp_path):
    written, document = [], cases.with_assumptions()
    document["settings"]["integration"] = "step"
    for language in ("fr", "de", "it"):
        with override_locale(language):
            written.append(workbook_of(document))
    risk = result_of(document)["baseline"]["risk"]
    for workbook in recalculated(list(map(opened, written)), tmp_path):
        cells = [cell for sheet in workbook for line in sheet.values for cell in line]
        assert not [cell for cell in cells if str(cell).startswith(("#REF", "#NAME", "Err:"))]
        assert "Summary" not in workbook.sheetnames
        summary = [cell for line in workbook.worksheets[0].values for cell in line]
        # Once by the formulas, and once by the engine.
        assert summary.count(pytest.approx(risk)) >= 2
