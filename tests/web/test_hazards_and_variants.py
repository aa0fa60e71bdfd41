import pytest


def test_a_new_hazard_leads_to_its_scenarios(blank):
    form = blank.page("hazards/").follow("Add a hazard").submit(id="cliff", process="rockfall")
    form = form.submit(return_period="100", button="another")
    assert form.submit(return_period="50").faults == {
        "spatial_probability": "A value is needed here."
    }
    assert "already has" in form.submit(return_period="100.0").faults["return_period"]
    assert list(form.submit(return_period="30", spatial_probability="0.5").faults) == [
        "departure_reason"
    ]
    listed = form.submit(return_period="50", spatial_probability="0.2")
    assert [row[:2] for row in listed.rows("table")] == [["50 years", "0.2"], ["100 years", "0.04"]]


def test_another_process_drops_the_old_defaults(blank):
    form = blank.page("hazards/").follow("Add a hazard").submit(id="h", process="rockfall")
    edit = form.submit(return_period="30").follow("Edit h").choose(process="avalanche")
    edit.submit(existing_spatial_probabilities="keep")
    assert blank.exported()["hazards"][0]["scenarios"] == [
        {"return_period": 30, "spatial_probability": 0.05}
    ]


def test_changing_a_return_period_keeps_its_intensities(mixed):
    mixed.page("hazards/").follow("Edit 10 years").submit(return_period="20")
    assert mixed.exported()["intensities"][0]["return_period"] == 20


def test_a_measure_type_brings_lifetime_and_running_costs(blank):
    blank.page("settings/").submit(settings__interest_rate="2")
    form = (
        blank.page("measures/")
        .follow("Add a variant")
        .submit(id="nets")
        .choose(type="rockfall_net")
    )
    listed = form.submit(name="Net", investment="2'160'000")
    assert listed.rows("table")[0][1:5] == ["2,160,000", "50", "43,200.00", "111,938.13"]
    halved = listed.follow("Edit Net").submit(investment="1080000")
    assert halved.rows("table")[0][3] == "21,600.00"


def test_no_maintenance_is_a_departure_that_survives_another_edit(blank):
    form = (
        blank.page("measures/")
        .follow("Add a variant")
        .submit(id="nets")
        .choose(type="rockfall_net")
    )
    refused = form.submit(name="Net", investment="1000", maintenance_cost="0")
    listed = refused.submit(departure_reason="The owner maintains it").follow("Edit Net").submit()
    assert listed.rows("table")[0][3] == "0.00"


def test_one_change_for_many_objects(chardonne):
    form = chardonne.page("measures/").follow("Change objects or their use")
    assert "objects" in form.submit(presence="0").faults
    assert "at least one value" in form.submit(objects=["2294"]).text(".notice.error")
    form.submit(objects=["2294", "2316"], presence="0")
    assert chardonne.result()["variants"][0]["human"] == pytest.approx(1.625 - 2 * 0.05)


def test_evacuation_and_closure_are_entered_together(mixed):
    form, both = mixed.page("measures/").follow("Change objects or their use"), ["house", "road"]
    assert "one shape" in form.submit(objects=both, value="100").faults["value"]
    assert form.submit(objects=["road"], presence="0.1").faults == {
        "presence": "Does not apply to a line."
    }
    assert mixed.project.protection_set.count() == 1
    listed = form.submit(objects=both, presence="0.1", traffic__vehicles_per_day="0").text()
    assert "Presence 0.75 → 0.1" in listed
    assert "Traffic 5,000 → 0" in listed


def test_money_with_a_point_before_three_digits_is_not_guessed(mixed):
    refused = mixed.page("measures/").follow("Edit Wall").submit(investment="450.000")
    assert "could mean 450 or 450000" in refused.faults["investment"]


@pytest.mark.parametrize(("typed", "stored"), [("", "0.00"), ("20", "20.00")])
def test_another_measure_type_stores_the_running_costs_that_are_shown(blank, typed, stored):
    form = blank.page("variants/new/").submit(id="v").choose(type="rockfall_net")
    edit = form.submit(name="Net", investment="1000").follow("Edit Net").choose(type="")
    assert edit.values()["maintenance_cost"] == ""
    assert "Until now 20 CHF" in edit.text("#id_maintenance_cost_helptext")
    assert edit.submit(lifetime_years="50", maintenance_cost=typed).rows("table")[0][3] == stored


def test_another_return_period_never_changes_the_probability_unseen(blank):
    listed = (
        blank.page("hazards/new/").submit(id="h", process="rockfall").submit(return_period="30")
    )
    assert list(listed.follow("Edit 30 years").submit(return_period="100").faults) == [
        "departure_reason"
    ]


def test_new_class_limits_class_measured_intensities_again(mixed):
    mixed.type_cells(mixed.grid(), ("house", 0, "at 200"), ("road", 1, "20 at 10; 5 at 200"))
    form = mixed.page("hazards/").follow("Edit cliff")
    kept = {"existing_intensities": "keep", "existing_spatial_probabilities": "keep"}
    refused = form.choose(process="debris_flow").submit(**kept)
    assert "class limits" in refused.faults["class_limits__medium"]
    form.submit(class_limits__high="100", level_matrix__0__low="red")
    assert mixed.grid()["rows"]["house"]["cells"][0] == "high; at 200"
    hazard = mixed.exported()["hazards"][0]
    assert hazard["class_limits"] == {"medium": 30, "high": 100, "unit": "kJ"}
    assert [column["low"] for column in hazard["level_matrix"]] == ["red", "blue", "yellow"]
    assert {"low": 20, "high": 5} in [row.get("extent") for row in mixed.exported()["intensities"]]


def test_a_measure_without_a_name_takes_its_types(mixed):
    form = mixed.page(f"measures/new/?parent={mixed.project.variant_set.first().pk}")
    assert "name" in form.submit(investment="1000", lifetime_years="10").faults
    form.choose(type="rockfall_net").submit(investment="1000")
    assert mixed.exported()["variants"][0]["measures"][-1]["name"] == "Rockfall net"
