from tests.support.cases import MIXED, read


def new_object(site, kind):
    return site.page("objects/").follow("Add an object").choose(type=kind)


def test_a_catalogue_type_brings_its_values_with_their_source(blank):
    form = new_object(blank, "multi_housing")
    assert "table 3.3" in form.text(".from-catalogue")
    form.submit(id="m", quantity="3", occupants="7", presence="0.75")
    exported = blank.exported()
    assert exported["objects"][0]["value"] == 3 * 550_000
    (copied,) = exported["object_types"]
    assert copied["vulnerability"] == {"rockfall": {"low": 0.01, "medium": 0.1, "high": 0.2}}
    assert "table 3.2" in copied["defaults"]["lethality"]["rockfall"]["source"]

    blank.page("objects/").follow("Edit m").submit(quantity="4")
    assert blank.exported()["objects"][0]["value"] == 4 * 550_000


def test_a_departure_needs_a_reason_and_is_marked(blank):
    refused = new_object(blank, "house").submit(id="h", value="900'000", occupants="0")
    assert list(refused.faults) == ["departure_reason"]
    assert blank.exported()["object_types"] == []
    listed = refused.submit(departure_reason="Insured value")
    assert "departs from catalogue" in listed.text("#objects")
    assert blank.exported()["objects"][0]["value"] == 900_000


def test_a_price_in_francs_is_no_default_in_euros(blank):
    blank.page("settings/").submit(currency="EUR")
    assert list(new_object(blank, "house").submit(id="h", occupants="0").faults) == ["value"]


def test_all_faults_at_once_beside_their_fields(mixed):
    typed = {"id": "house", "value": "-5", "occupants": "2", "presence": "", "name": "a\0b"}
    page = new_object(mixed, "house").submit(**typed)
    assert page.status == 400
    assert page.faults == {
        "id": 'The id "house" is already used.',
        "name": "Must not contain control characters.",
        "value": "Must be at least 0, not -5.",
        "presence": "Needed where there are occupants.",
    }
    assert (page.values()["value"], page.values()["occupants"]) == ("-5", "2")


def test_nobody_is_assumed_absent(blank):
    assert new_object(blank, "house").submit(id="h").faults == {
        "occupants": "A value is needed here."
    }


def test_half_given_traffic_names_what_is_missing(blank):
    page = new_object(blank, "road").submit(
        id="r", unit_value="100", traffic__vehicles_per_day="500"
    )
    assert list(page.faults) == [
        "traffic__speed_kmh",
        "traffic__vehicle_length_m",
        "traffic__persons_per_vehicle",
    ]


def test_save_and_add_another_keeps_the_type(blank):
    following = new_object(blank, "garage").submit(id="g", occupants="0", button="another")
    assert (following.values()["type"], following.values()["id"]) == ("garage", "")


def test_renaming_keeps_intensities_protections_and_geometry(store):
    document = read(MIXED) | {"crs": "EPSG:2056"}
    document["objects"][3]["geometry"] = point = {
        "type": "Point",
        "coordinates": [2553000.5, 1147000],
    }
    site = store(document)
    risks = [variant["risk"] for variant in site.result()["variants"]]
    site.page("objects/").follow("Edit house").submit(id="farm")
    site.page("settings/").submit()
    assert [variant["risk"] for variant in site.result()["variants"]] == risks
    assert (site.exported()["objects"][3]["geometry"], site.exported()["crs"]) == (
        point,
        "EPSG:2056",
    )


def test_an_edit_cannot_break_the_rows_that_refer_to_the_object(mixed):
    objects = mixed.page("objects/")
    assert (
        "more than the area's size"
        in objects.follow("Edit meadow").submit(size_m2="10").faults["size_m2"]
    )
    as_area = objects.follow("Edit rail").choose(type="meadow")
    assert "another shape" in as_area.submit().faults["type"]
    assert "cannot change" in objects.follow("Edit Road").submit(shape="area").faults["shape"]

    closure = mixed.page("measures/").follow("Change objects or their use")
    closure.submit(objects=["rail"], traffic__vehicles_per_day="0")
    form = objects.follow("Edit rail")
    emptied = form.submit(**{name: "" for name in form.values() if name.startswith("traffic__")})
    assert (
        emptied.faults["traffic__speed_kmh"] == 'Variant "dam" changes this object and needs this.'
    )


def test_a_gap_links_to_its_field_and_can_be_marked_not_assessed(mixed):
    hazard = mixed.page("hazards/").follow("Edit cliff").choose(process="avalanche")
    hazard.submit(existing_intensities="keep", existing_spatial_probabilities="keep")
    for _ in range(5):
        gaps = mixed.page("results/")
        link = gaps.soup.select_one("#gaps a")["href"]
        form = mixed.visitor.get(link)
        assert form.has("#" + link.split("#")[1])
        table = link.split("#id_")[1].split("__")[0]
        page = form.submit(**{f"skip__avalanche__{table}": "on"})
    assert "Deaths by “Snow avalanche” are not assessed" in page.text("#warnings")


def test_a_type_of_ones_own_needs_whole_tables(blank):
    form = blank.page("objects/").follow("Add a type of your own")
    partial = form.submit(
        id="barn", vulnerability__rockfall__low="0.1", vulnerability__rockfall__high="2"
    )
    assert list(partial.faults) == [
        "vulnerability__rockfall__medium",
        "vulnerability__rockfall__high",
    ]
    listed = partial.submit(
        vulnerability__rockfall__medium="0.5", vulnerability__rockfall__high="1"
    )
    assert listed.rows("#types")[0][:5] == ["barn", "Point", "0", "Rockfall", "none yet"]


def test_saving_unchanged_neither_trims_a_route_nor_adopts_a_price(store):
    document = read(MIXED)
    document["objects"][0]["route"] = "H21 "
    site = store(document)
    before = site.exported()
    for name in ("Edit road", "Edit House"):
        site.page("objects/").follow(name).submit()
    assert site.exported() == before


def test_a_curve_in_place_of_the_catalogues_classes_is_a_departure(blank):
    new_object(blank, "house").submit(id="h", occupants="0")
    form = blank.page("objects/").follow("Edit Individual house")
    both = form.submit(vulnerability__rockfall__curve="0: 0; 500: 1")
    assert "not both" in both.faults["vulnerability__rockfall__curve"]
    curved = both.submit(**{f"vulnerability__rockfall__{k}": "" for k in ("low", "medium", "high")})
    assert list(curved.faults) == ["departure_reason"]
    curved.submit(departure_reason="Synthetic curve")
    assert blank.exported()["object_types"][0]["vulnerability"] == {
        "rockfall": {"curve": [[0, 0], [500, 1]]}
    }


def test_what_was_typed_survives_a_deletion(mixed):
    form = mixed.page("objects/").follow("Edit house")
    mixed.page("objects/").follow("Delete house").submit()
    assert "Occupants 17" in form.submit(occupants="17").text()
