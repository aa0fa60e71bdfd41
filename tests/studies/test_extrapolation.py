"""Blocks that are smaller than any that the evidence tells of. All data are synthetic."""

import pytest

from riskweb.studies.presentation import StudyResultView
from tests.support.studies import example, run, variant, warned

CERTAIN = {"linear": 0, "constant": 1}
INVENTORY = {
    "source": "inventory",
    "threshold_m3": 0.1,
    "years": 20,
    "blocks": [{"volume_m3": 0.1 * ((n + 0.5) / 200) ** -2} for n in range(200)],
}


def road(frequency, **inputs):
    """Every block does the same harm, so shares of the risk are shares of the blocks."""
    alike = {"impact": CERTAIN, "lethality": CERTAIN, "years": 4000, "largest_m3": 1e9}
    alike["width_factor"] = {"distribution": "fixed", "centre": 0}
    net = variant(cost=1e6, stops_up_to_m3=1, stopped_share=0.5)
    return example("road_rockfall", [net], frequency=frequency, **alike | inputs)


def typed(volume):
    return {"source": "typed", "blocks_per_year": 10, "volume_m3": volume, "exponent": 0.5}


def test_the_extrapolated_share_and_the_ratio_without_it_by_hand():
    """A year has 100 blocks above 0.001 m³, 10 above 0.1 m³ and 3.162 above 1 m³."""
    result = run(road(typed(0.1)))
    found, ratio = result["details"]["extrapolation"], result["variants"][0]["benefit_cost_ratio"]
    assert (found["below_m3"], found["share"]) == (0.1, pytest.approx(0.9, abs=0.003))
    assert found["ratios_without"]["v"] / ratio == pytest.approx(6.838 / 96.838, rel=0.03)
    assert "blocks_extrapolated" in warned(result)


def test_nothing_is_extrapolated_where_the_evidence_reaches_the_smallest_block():
    result = run(road(INVENTORY, smallest_m3=0.1))
    assert "extrapolation" not in result["details"]
    assert "blocks_extrapolated" not in warned(result)


def test_the_text_says_what_the_calculation_does_with_blocks_below_an_inventory():
    document = road(INVENTORY | {"blocks": [*INVENTORY["blocks"], {"volume_m3": 0.01}]})
    shown = StudyResultView(document, run(document))
    said = " ".join([*shown.answer.sentences, *shown.warnings])
    assert shown.result["details"]["extrapolation"]["share"] == pytest.approx(0.9, abs=0.02)
    assert "Blocks below 0.1 m³ are extrapolated from the law, and make 90." in said
    assert "Without them, “v” has a ratio of" in said
    assert "(1) are not used to fit the law" in said
    assert "left out" not in said


def test_a_frequency_study_without_them_is_the_study_that_starts_at_its_evidence():
    rows = [{"from_m3": 0.01, "deaths": 0.01}, {"from_m3": 1, "deaths": 0.03}]
    wider, narrow = (
        run(example("rockfall_frequency", consequences=rows)),
        run(example("rockfall_frequency")),
    )
    found = wider["details"]["extrapolation"]
    assert "extrapolation" not in narrow["details"]
    assert found["share"] == pytest.approx(
        1 - narrow["baseline"]["risk"] / wider["baseline"]["risk"]
    )
    ratios = {own["id"]: own["benefit_cost_ratio"] for own in narrow["variants"]}
    assert found["ratios_without"] == pytest.approx(ratios)


@pytest.mark.parametrize(("volume", "share"), [(1e-6, 0), (1e9, 1)])
def test_a_structure_fails_by_extrapolated_blocks_if_its_law_starts_above_all(volume, share):
    law = typed(volume) | {"blocks_per_year": volume**-0.5}
    found = run(example("structure_reliability", frequency=law))["details"]["extrapolation"]
    assert found["share"] == pytest.approx(share, abs=0.01)
