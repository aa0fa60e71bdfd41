"""What the reviewer's page puts first."""

import pytest

from riskweb.catalogue.services import save_entry
from tests.support import cases
from tests.support.cases import house, row, variant
from tests.web.conftest import work

pytestmark = pytest.mark.usefixtures("_no_typesetting")


@pytest.fixture
def reviewed(store, agency, examiner):
    return lambda document: examiner.get(store(document).submit(agency).url)


def catalogue_house(**changes):
    """The shipped values: 0.05 × 0.6 × 650,000 / 30 = 650 a year, against a net at 500."""
    net = {
        "type": "rockfall_net",
        "investment": 12_500,
        "lifetime_years": 50,
        "maintenance_cost": 250,
    }
    document = cases.project(
        [{"id": "a", "type": "house", "value": 650_000, **changes}],
        [row("a", "high", 30)],
        [(30, 0.05)],
        [{"id": "v", "measures": [net], "intensities": [row("a", "none", 30)]}],
    )
    document["object_types"] = cases.read(cases.CHARDONNE)["object_types"][:1]
    return document


def effects(page, selector="#departures"):
    return [line[1:5] for line in page.rows(selector)]


def test_chardonne_departs_from_nothing_and_its_nets_leave_little(chardonne, agency):
    page = chardonne.submit(agency)
    assert not page.has("#departures, #fixed-settings, #finding-people, #finding-unknown_types")
    assert "more than 99.9 %" in page.text("#finding-all_risk")
    assert "Multi-housing building" in page.text("#finding-uncompared")
    assert "People still above the limit" in page.text("#clear")


def test_the_yardstick_is_the_agencys_catalogue_and_each_effect_is_given(
    reviewed, agency, director
):
    for table, key, entry, defaults in (
        (
            "spatial-probabilities",
            "rockfall:30",
            {"process": "rockfall", "return_period": 30},
            {"spatial_probability": 0.02},
        ),
        (
            "measure-types",
            "rockfall_net",
            {"id": "rockfall_net"},
            {"lifetime_years": 50, "maintenance_share": 0.04},
        ),
    ):
        sourced = {name: {"value": value, "source": "Canton"} for name, value in defaults.items()}
        save_entry(director.user, agency.pk, table, entry | {"defaults": sourced}, key=key)
    page = reviewed(catalogue_house(value=1_300_000, departure_reason="A villa"))

    assert page.text("#ratio") == "2.60"
    assert effects(page) == [
        ["0.02", "0.05", "1.04", "+1.56"],
        ["650,000", "1,300,000", "1.30", "+1.30"],
        ["500", "250", "1.73", "+0.87"],
    ]
    assert [line[5] for line in page.rows("#departures")] == ["none given", "A villa", "none given"]
    assert page.text("#together") == "0.35"
    assert "2.60, but 0.35 with the agency's values" in page.text("#finding-crossing")
    assert "crosses 1" in page.text(".key-figures")


def test_the_offices_own_catalogue_copy_hides_nothing(reviewed):
    document = catalogue_house(value=900_000)
    own = {"value": 900_000, "currency": "CHF", "source": "The office"}
    document["object_types"][0]["defaults"] = {"unit_price": own}
    assert effects(reviewed(document)) == [["650,000", "900,000", "1.30", "+0.50"]]


def test_a_residual_value_class_limits_and_a_cells_probability_are_departures(reviewed):
    """At 10 kJ the house loses 0.03 and not 0.6; without the residual value the net costs 500."""
    document = catalogue_house()
    document["variants"][0]["measures"][0]["residual_value"] = 12_500
    document["hazards"][0]["class_limits"] = {"medium": 1, "high": 2}
    document["hazards"][0]["scenarios"][0]["return_period"] = 20
    document["intensities"] = [
        {
            "object": "a",
            "hazard": "h",
            "return_period": 20,
            "magnitude": 10,
            "spatial_probability": 0.1,
        }
    ]
    document["variants"][0]["intensities"][0]["return_period"] = 20
    assert effects(reviewed(document)) == [
        ["0 / 30 / 300 kJ", "0 / 1 / 2", "crosses 1 0.39", "+7.41"],
        ["0.05", "0.1", "3.90", "+3.90"],
        ["0", "12,500", "3.90", "+3.90"],
    ]


def test_what_cannot_be_compared_is_named_with_its_weight(reviewed):
    document = catalogue_house(type="multi_housing", value=11e6, occupants=40, presence=1)
    document["object_types"][0] |= {
        "id": "multi_housing",
        "name": "Flats",
        "priced_per": "dwelling",
    }
    assert (
        "“Flats”, with 100.0 % of today's risk: Value (11,000,000 in all), "
        "Occupants (40 in all), Presence."
    ) in reviewed(document).text("#finding-uncompared")


def test_raising_the_limit_clears_nobody(reviewed):
    document = cases.read(cases.CHARDONNE)
    document["settings"]["individual_risk_limit"] = 1
    document["variants"][0]["intensities"] = []
    assert "1.00e-5 is exceeded in 23 places" in reviewed(document).text("#finding-people")


def test_findings_show_before_the_worker_has_their_effects(store, agency):
    form = store(catalogue_house(value=1)).report().follow("Submit for review…")
    page = form.submit(agency=agency.pk)
    assert page.has("#findings #progress")
    assert effects(page) == [["650,000", "1", "…", "–"]]


def test_fixed_settings_are_named_before_and_after_submitting(store, agency, director, examiner):
    rules = director.get(f"/organisations/{agency.pk}/review-rules/")
    assert list(rules.submit(fixed__value_of_life="1e6", fixed__interest_rate="200").faults) == [
        "fixed__currency",
        "fixed__interest_rate",
    ]
    rules.submit(
        fixed__value_of_life="1e6",
        fixed__currency="CHF",
        fixed__interest_rate="4",
        fixed__cost_method="annuity",
    )
    assert rules.submit().status == 409
    form = store(catalogue_house()).report().follow("Submit for review…")
    assert "Interest rate: 0 % instead of 4 %" in form.text("#departed")
    url = form.submit().url
    work()
    # At 4 % over 50 years, the annuity is 0.04655 × 12,500 = 581.88; 650 / 831.88 = 0.78.
    assert effects(examiner.get(url), "#fixed-settings") == [
        ["4 %", "0 %", "crosses 1 0.78", "+0.52"]
    ]
    assert "departs from fixed settings" in examiner.get("/reviews/").text("#queue")

    director.get(rules.url).submit(fixed__interest_rate="", fixed__currency="EUR")
    assert examiner.get(url).has("#fixed-settings")
    again = examiner.get(url).submit("#findings form")
    assert not again.has("#fixed-settings")
    assert "asks for EUR" in again.text("#finding-currency")


def test_each_other_finding(reviewed):
    objects = [house("a", occupants=2, presence=1), {"id": "m", "type": "area", "unit_value": 1}]
    cells = [
        row("a", "high"),
        row("a", "low", 100),
        row("m", {"low": 5}),
        row("m", {"low": 5}, 100),
    ]
    gone = [row("a", "none"), row("a", "none", 100)]
    variants = [
        variant("all", 93_000, intensities=gone),
        variant("little", 10, intensities=gone[1:]),
    ]
    document = cases.project(objects, cells, [(10, 1), (100, 1)], variants)
    document["object_types"][2] |= {
        "vulnerability": {},
        "not_assessed": {"rockfall": ["vulnerability"]},
    }
    document["uncertainty"] = {"return_period_spread": 2}
    page = reviewed(document)

    assert "“point”. Objects: 1, with 100.0 % of today's risk" in page.text(
        "#finding-unknown_types"
    )
    assert "“line”" not in page.text("#finding-unknown_types")
    assert 'not assessed for "m"' in page.text("#finding-not_assessed")
    assert 'more frequent one for "a"' in page.text("#finding-milder")
    assert page.text("#finding-all_risk li").startswith("“all” leaves no risk at all")
    assert (
        "With “little”, the limit of 1.00e-5 is exceeded in 1 place: “a”. "
        "The highest risk is 4.50e-2" in page.text("#finding-people")
    )
    assert "“all”" not in page.text("#finding-people")
    assert "“all” has a ratio of 0.97, but nine draws" in page.text("#finding-crossing")
    assert "only 2,000 draws" in page.text("#finding-narrowed")
    assert "Spread of return periods: 2, where" in page.text("#finding-narrowed")


def test_a_ratio_that_crosses_one_under_another_rule(reviewed):
    """At 300,000 a year, Chardonne's nets pay only under the linear and log-linear rules."""
    document = cases.read(cases.CHARDONNE)
    document["variants"][0]["measures"] = [
        {"investment": 0, "lifetime_years": 1, "repair_cost": 3e5}
    ]
    assert "0.87, but under other integration rules: Linear 1.37, Log-linear 1.22." in reviewed(
        document
    ).text("#finding-crossing")
