import pytest

from riskweb.catalogue.default_sources import sourced_values
from riskweb.catalogue.shipped import SHIPPED
from tests.support.cases import CHARDONNE, read


@pytest.fixture
def catalogue(admin, office):
    return lambda path="": admin.get(f"/organisations/{office.pk}/catalogue/{path}")


def test_every_shipped_value_is_the_thesis_s(blank):
    assert all(
        "(2017)" in v["source"] for e in SHIPPED for _, v in sourced_values(e.defaults.as_entry())
    )
    for key in ("house", "multi_housing", "garage"):
        form = blank.page(f"objects/new/?type={key}")
        form.submit(
            id=key, occupants="0", **({"quantity": "2"} if "quantity" in form.values() else {})
        )
    exported, published = blank.exported(), read(CHARDONNE)
    for ours, theirs in zip(exported["object_types"], published["object_types"], strict=True):
        assert theirs.items() <= ours.items()
    assert {o["type"]: o["value"] for o in exported["objects"]} == {
        o["type"]: o["value"] for o in published["objects"]
    }


def test_a_missing_value_is_kept_on_the_spot_for_this_organisation_alone(
    blank, store, catalogue, outsider
):
    form = blank.page("objects/new/?type=road")
    assert list(form.submit(id="r", unit_value="2300", keep=["unit_price"]).faults) == [
        "keep_source"
    ]
    form.submit(id="r", unit_value="2300", keep=["unit_price"], keep_source="Synthetic survey")
    assert "CHF 2,300" in catalogue().text()
    assert "Synthetic survey" in catalogue().text("ol")
    assert "2,300" not in outsider.get("/catalogue/").text()
    blank.page("objects/new/?type=road").submit(id="second")
    assert [item["unit_value"] for item in blank.exported()["objects"]] == [2300, 2300]


def test_keeping_tables_probabilities_and_measure_types(blank, catalogue):
    keep = {"keep_source": "Synthetic study"}
    scenario = blank.page("hazards/new/").submit(id="river", process="flood_static")
    scenario.submit(
        return_period="30", spatial_probability="0.9", keep=["spatial_probability"], **keep
    )
    blank.page("objects/new/?type=house").submit(id="h", occupants="0")
    levels = {
        f"vulnerability__flood_static__{k}": v
        for k, v in {"low": "0.1", "medium": "0.2", "high": "0.3"}.items()
    }
    blank.page("objects/").follow("Edit Individual house").submit(**levels, keep=["tables"], **keep)
    measure = blank.page("variants/new/").submit(id="v")
    shares = ["lifetime_years", "repair_share"]
    measure.submit(
        name="Dam", investment="1000", lifetime_years="80", repair_cost="5", keep=shares, **keep
    )
    text = catalogue().text()
    assert all(
        part in text
        for part in ("Static flood, 30 years own 0.9", "0.1 / 0.2 / 0.3", "Dam own 80", "0.5 %")
    )
    assert "0.03 / 0.3 / 0.6" in text


def test_keeping_never_replaces_a_value(mixed, catalogue):
    form = mixed.page("objects/").follow("Edit house")
    refused = form.submit(value="900000", keep=["unit_price"], keep_source="Synthetic")
    assert "already has another value" in refused.faults["keep"]
    assert "900,000" not in catalogue().text()


def test_a_shipped_value_cannot_vanish_without_a_word(catalogue):
    blanks = {f"defaults__unit_price__{name}": "" for name in ("value", "currency", "source")}
    assert "not removed" in catalogue("object-types/edit/?key=house").submit(**blanks).text(
        ".fault"
    )
    assert catalogue("object-types/edit/?key=").status == 200


def test_a_catalogue_change_alters_no_project(blank, catalogue):
    blank.page("objects/new/?type=house").submit(id="before", occupants="0")
    exported = blank.exported()
    form = catalogue("object-types/edit/?key=house")
    refused = form.submit(defaults__unit_price__value="800000")
    assert "Name the source of yours" in refused.faults["defaults__unit_price__source"]
    assert "CHF 800,000" in refused.submit(defaults__unit_price__source="Synthetic index").text()
    assert blank.exported() == exported
    blank.page("objects/new/?type=house").submit(id="after", occupants="0")
    assert blank.exported()["objects"][1]["value"] == 650_000
    assert "CHF 650,000" in catalogue().follow("Reset").submit().text()


def test_own_entries_are_added_duplicated_and_deleted(catalogue):
    form = catalogue().follow("Add a measure type")
    refused = form.submit(
        id="rockfall_net", defaults__lifetime_years__value="0", defaults__repair_share__value="1"
    )
    assert list(refused.faults) == [
        "id",
        "defaults__lifetime_years__value",
        "defaults__lifetime_years__source",
        "defaults__repair_share__source",
    ]
    form.submit(
        id="dam/1", defaults__repair_share__value="1", defaults__repair_share__source="Synthetic"
    )
    catalogue("measure-types/edit/?copy=dam/1").submit(id="dyke")
    text = catalogue().follow("Delete").submit().text()
    assert "dam/1" not in text
    assert "dyke own – – – 1 %" in text


def test_two_administrators_do_not_overwrite_each_other(catalogue):
    first, second = (catalogue("measure-types/edit/?key=rockfall_net") for _ in range(2))
    first.submit(name="Net")
    assert second.submit(name="Fence").status == 409


@pytest.mark.parametrize("table", ["object-types", "spatial-probabilities", "measure-types"])
@pytest.mark.parametrize("junk", ["\0", "-1", "1"])
def test_junk_in_every_field_is_no_server_error(catalogue, table, junk):
    form = catalogue(f"{table}/edit/")
    typed = [name for name in form.values() if name not in ("version", "csrfmiddlewaretoken")]
    assert form.submit(**dict.fromkeys(typed, junk)).status in (200, 400)
    assert catalogue().status == 200
