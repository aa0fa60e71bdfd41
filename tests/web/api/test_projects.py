"""Projects and their entries."""

import csv
import io

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile
from django.utils import timezone
from pyogrio import raw

from riskweb.projects.models import Project
from tests.support import cases, village
from tests.support.cases import CHARDONNE, MIXED, read, result_of
from tests.web.api.conftest import Api, at, table
from tests.web.conftest import work


def first(api, site, path):
    return api.get(at(site, path))["results"][0]


def test_what_is_read_can_be_sent_back_and_changes_nothing(api, mixed):
    before = mixed.exported()
    for path in ("objects", "hazards", "scenarios", "variants", "measures", "protections"):
        for entry in api.get(at(mixed, f"{path}/"))["results"]:
            assert api("PUT", at(mixed, f"{path}/{entry['pk']}/"), entry, expect=200).body == entry
    api("PATCH", at(mixed), api.get(at(mixed)), expect=200)
    assert mixed.exported() == before


def test_the_forms_rules_hold_and_all_faults_come_at_once(api, mixed):
    house = {"id": "villa", "type": "multi_housing", "quantity": 2}
    assert api.post(at(mixed, "objects/"), house)["value"] == 1_100_000
    faulty = house | {"value": 5, "occupants": 2, "unit_value": 1, "name": 7, "a/b~": 0}
    assert api.pointers("POST", at(mixed, "objects/"), faulty) == {
        "#/name": "not_text",
        "#/a~1b~0": "unknown_key",
        "#/id": "duplicate_id",
        "#/unit_value": "not_for_point",
        "#/presence": "presence_needed",
        "#/departure_reason": "reason_needed",
    }
    assert api.pointers(
        "POST", at(mixed, "hazards/"), {"id": "h", "process": "rockfall", "scenarios": []}
    ) == {"#/scenarios": "unknown_key"}
    assert api.pointers("POST", at(mixed, "measures/"), {"variant": "moat", "investment": -1}) == {
        "#/investment": "too_small",
        "#/variant": "unknown_variant_id",
    }


def test_a_deliberate_zero_never_turns_into_the_catalogues_value(api, store):
    document = read(MIXED)
    document["object_types"][2]["defaults"] = {"occupants": {"value": 4, "source": "Synthetic"}}
    document["objects"][3] |= {"occupants": 0, "departure_reason": "Empty"}
    site = store(document)
    net = {"variant": "dam", "type": "rockfall_net", "investment": 1000, "maintenance_cost": 0}
    (error,) = api.post(at(site, "measures/"), net, 400)["errors"]
    assert error["expected"] == {"maintenance_cost": 20}
    measure = api.post(at(site, "measures/"), net | {"departure_reason": "Done by the commune"})
    before = site.exported()

    api("PUT", at(site, f"measures/{measure['pk']}/"), measure, expect=200)
    api(
        "PATCH", at(site, f"objects/{first(api, site, 'objects/?id=house')['pk']}/"), {}, expect=200
    )
    for objects in (
        api.get(at(site, "objects/"))["results"],
        api.get(at(site, "export/"))["objects"],
        before["objects"],
    ):
        api.post(at(site, "bulk/"), {"objects": objects}, 200)
    site.page(f"measures/{measure['pk']}/edit/").submit()
    site.page(f"objects/{site.project.siteobject_set.get(key='house').pk}/edit/").submit()
    assert site.exported() == before


def test_a_duplicate_has_the_intensities_and_a_figure_has_its_factors(api, mixed):
    """At 100 years the house has its own probability of 0.1, and loses 0.6 of 650,000."""
    house = first(api, mixed, "objects/?id=house")
    api.post(at(mixed, f"objects/?copy_of={house['pk']}"), house | {"id": "twin"})
    rare = api.get(at(mixed, "factors/?object=twin"))["scenarios"][1]
    assert (rare["parts"][0]["spatial_probability"], rare["parts"][0]["vulnerability"]) == (
        0.1,
        0.6,
    )
    assert rare["per_year"]["material"] == pytest.approx(390)


def test_a_patch_merges_and_null_removes(api, mixed):
    road = at(mixed, f"objects/{first(api, mixed, 'objects/?id=road')['pk']}/")
    changed = api("PATCH", road, {"traffic": {"speed_kmh": 50}}, expect=200).body
    assert changed["traffic"] == cases.CARS | {"speed_kmh": 50}
    assert "traffic" not in api("PATCH", road, {"traffic": None}, expect=200).body
    line = {"type": "LineString", "coordinates": [[2.6e6, 1.2e6], [2.6e6, 1.21e6]]}
    assert api.pointers("PATCH", road, {"geometry": line}) == {"#/geometry": "geometry_needs_crs"}
    assert api.pointers("PATCH", at(mixed), {"crs": "Mars", "settings": None}) == {
        "#/crs": "crs_unknown",
        "#/settings/value_of_life": "required",
        "#/settings/interest_rate": "required",
    }
    api("PATCH", at(mixed), {"crs": "EPSG:2056"}, expect=200)
    in_degrees = {"type": "LineString", "coordinates": [[7.4, 46.9], [7.5, 46.9]]}
    assert api.pointers("PATCH", road, {"geometry": in_degrees}) == {
        "#/geometry": "coordinates_astray"
    }
    both = [
        {"id": str(n), "type": "road", "unit_value": 1, "geometry": g}
        for n, g in enumerate((line, in_degrees))
    ]
    assert api.pointers("POST", at(mixed, "bulk/"), {"objects": both}) == {
        "#/objects/1/geometry": "coordinates_astray"
    }
    assert api("PATCH", road, {"geometry": line}, expect=200).body["geometry"] == line
    assert "geometry" not in api("PATCH", road, {"geometry": None}, expect=200).body
    assert "stale_intensities" in str(api.get(at(mixed, "assessment/"))["warnings"])
    api.post(at(mixed, "intensities/confirmation/"), None, 204)
    assert "stale_intensities" not in str(api.get(at(mixed, "assessment/"))["warnings"])
    assert "through the API" in mixed.page("history/").rows("#history")[0][0]
    assert first(api, mixed, "history/?ordering=-id")["door"] == "api"


def test_lists_are_paged_filtered_and_ordered(api, chardonne):
    page, ids = api.get(at(chardonne, "objects/?limit=10&ordering=-id&type=house")), []
    while page:
        ids += [entry["id"] for entry in page["results"]]
        page = page["next"] and api.get(page["next"])
    houses = [o["id"] for o in read(CHARDONNE)["objects"] if o["type"] == "house"]
    assert ids == sorted(houses, reverse=True)
    assert api.get(at(chardonne, "objects/?search=GARAGE"))["count"] == 6
    cells = api.get(at(chardonne, "intensities/?object=2294&return_period=5&today=true"))["results"]
    assert [cell["intensity"] for cell in cells] == ["high"]
    errors = api(
        "GET", "projects/?limit=0&serach=x&changed_since=2026-01-01&offset=1&offset=2", expect=400
    ).body["errors"]
    assert {error["parameter"]: error["code"] for error in errors} == {
        "limit": "too_small",
        "serach": "misspelt_key",
        "changed_since": "not_a_time",
        "offset": "repeated_parameter",
    }


def test_changed_since_sees_a_renamed_parent_too(api, mixed):
    since = f"?changed_since={timezone.now().isoformat()}"

    def changed():
        paths = (
            at(mixed, "objects/"),
            at(mixed, "scenarios/"),
            at(mixed, "intensities/"),
            "projects/",
        )
        return [api.get(path + since)["count"] for path in paths]

    assert changed() == [0, 0, 0, 0]
    api("PATCH", at(mixed, f"hazards/{first(api, mixed, 'hazards/')['pk']}/"), {"id": "wall"})
    assert changed() == [0, 2, 7, 1]


def test_a_bulk_write_is_keyed_by_ids(api, mixed):
    cell = {"hazard": "cliff", "return_period": 100}
    outcome = api.post(
        at(mixed, "bulk/"),
        {
            "objects": [
                {"id": "a/b", "type": "garage"},
                {"id": "house", "type": "house", "value": 1},
            ],
            "intensities": [
                cell | {"object": "a/b", "magnitude": 400},
                cell | {"object": "house", "intensity": "low"},
                cell | {"object": "a/b", "variant": "dam", "intensity": "none"},
            ],
            "delete_objects": ["rail", "meadow"],
            "delete_intensities": [{"object": "road", "hazard": "cliff", "return_period": 10}],
        },
        200,
    )
    assert outcome == {
        "objects": {"added": 1, "changed": 1, "deleted": 2},
        "intensities": {"added": 2, "changed": 1, "deleted": 1},
    }
    result = api.get(at(mixed, "assessment/"))
    # Linear rule from nothing at 10 years: (0.09 / 2 + 0.01) × 0.05 × 0.9 × 60,000.
    assert result["baseline"]["objects"][-1]["material"] == pytest.approx(148.5)
    assert result["variants"][0]["objects"][-1]["material"] == 0
    assert "spatial_probability" not in first(api, mixed, "intensities/?object=house")


def test_a_faulty_bulk_write_names_every_fault_and_writes_nothing(api, mixed):
    before, cell = mixed.exported(), {"hazard": "cliff", "return_period": 100}
    sent = {
        "objects": [
            {"id": "ok", "type": "garage"},
            {"id": "ok", "type": "garage"},
            {"id": "dear", "type": "garage", "value": 1e6},
            {"id": "road", "type": "garage"},
            {"id": "odd", "type": "garage", "value": "1"},
            7,
        ],
        "intensities": [
            cell | {"object": "house", "extent": {"low": 1}},
            cell | {"object": "nobody", "variant": "moat", "return_period": 3},
            cell | {"object": "odd", "intensity": "low"},
        ],
        "delete_objects": ["rail", "gone"],
        "delete_intensities": [cell | {"object": "ok"}],
    }
    assert api.pointers("POST", at(mixed, "bulk/"), sent) == {
        "#/objects/1/id": "duplicate_id",
        "#/objects/2/departure_reason": "reason_needed",
        "#/objects/3/type": "shape_change_with_rows",
        "#/objects/4/value": "not_a_number",
        "#/objects/5": "not_a_mapping",
        "#/intensities/0/extent": "not_for_point",
        "#/intensities/0/intensity": "required",
        "#/intensities/1/object": "unknown_object",
        "#/intensities/1/variant": "unknown_variant_id",
        "#/intensities/1/return_period": "unknown_scenario",
        "#/delete_objects/1": "unknown_object",
        "#/delete_intensities/0": "no_such_intensity",
    }
    assert mixed.exported() == before


def test_unfinished_work_is_stored_and_its_gaps_are_named(api):
    document = read(MIXED)
    del document["object_types"][1]["vulnerability"]
    path = f"projects/{api.post('projects/import/', document)['id']}/"
    gap = {"#/object_types/1/vulnerability/rockfall": "vulnerability_missing"}
    assert api.pointers("GET", path + "assessment/", None, 409) == gap
    assert api.pointers("POST", path + "runs/", {"draws": 10}, 409) == gap
    assert api.pointers("POST", "assess/", document) == gap


def test_the_stateless_call_stores_nothing(viewer):
    result = Api(viewer.user, may_write=False).post("assess/?draws=1000&seed=3", read(MIXED), 200)
    assert result == result_of(read(MIXED), draws=1000, seed=3)
    assert not Project.objects.exists()


def test_a_user_of_two_organisations_names_one(api, agency):
    agency.memberships.create(user=api.user, role="engineer")
    (error,) = api.post("projects/import/", read(MIXED), 400)["errors"]
    assert (error["parameter"], error["code"]) == ("organisation", "organisation_needed")
    assert (
        api.post(f"projects/import/?organisation={agency.pk}", read(MIXED))["organisation"]
        == agency.pk
    )


def previewed(api, answer):
    work()
    run = api.get(answer["Location"])
    return api.get(f"uploads/{run['upload']}/")


def upload(api, site, kind, file, options=""):
    form = {"kind": kind, "file": file} | ({"options": options} if options else {})
    return previewed(api, api("POST", at(site, "uploads/"), form=form, expect=202))


def apply(api, preview, expect=204):
    api.post(f"uploads/{preview['id']}/apply/", {"run": preview["run"]}, expect)


def test_an_upload_asks_is_answered_and_is_applied(api, mixed):
    asking = upload(api, mixed, "objects", table("id,Wert\nshed,5000"))
    assert asking["is_ready"] is False
    assert [f["option"] for f in asking["faults"]] == ["type"]
    apply(api, asking, 409)
    options = f"uploads/{asking['id']}/options/"
    ready = previewed(api, api("PUT", options, {"fixed": {"type": "house"}}, expect=202))
    assert ready["is_ready"] is True
    assert ready["added"] == 1
    apply(api, ready)
    assert first(api, mixed, "objects/?id=shed")["value"] == 5000
    errors = api("POST", at(mixed, "uploads/"), form={"kind": "x", "options": '{"band": 0}'}).body[
        "errors"
    ]
    assert {error["pointer"] for error in errors} == {"#/file", "#/kind", "#/options/band"}


def test_a_layer_and_a_map_give_results_that_gdal_opens(api, store, tmp_path):
    """Six of fifteen houses of 100,000 stand in 1 m of water every 300 years, and lose 40 %."""
    site = store(village.flood_project())

    def file(content):
        return SimpleUploadedFile("upload", content)

    apply(
        api,
        upload(
            api, site, "objects", file(village.houses()), '{"fixed": {"type": "jrc_residential"}}'
        ),
    )
    options = '{"return_period": 300, "values": "measured"}'
    apply(api, upload(api, site, "map", file(village.depths(1.0, 1.0, 0, 0, 0)), options))
    risk = 6 * 40_000 / 300
    assert api.get(at(site, "assessment/"))["baseline"]["risk"] == pytest.approx(risk)
    text = api("GET", at(site, "tables/results.csv"), expect=200, Accept="text/csv").content.decode(
        "utf-8-sig"
    )
    assert sum(float(row["risk"]) for row in csv.DictReader(io.StringIO(text))) == pytest.approx(
        risk
    )
    (path := tmp_path / "results.geojson").write_bytes(
        api("GET", at(site, "tables/results.geojson"), expect=200).content
    )
    meta, _ids, geometries, columns = raw.read(path)
    assert (meta["crs"], len(geometries)) == ("EPSG:4326", 15)
    assert columns[list(meta["fields"]).index("risk")].sum() == pytest.approx(risk)


def test_the_catalogue(admin, office):
    client, path = Api(admin.user), f"organisations/{office.pk}/catalogue/spatial-probabilities/"
    shipped = client("GET", path + "rockfall:30/", expect=200)
    own = shipped.body | {"defaults": {"spatial_probability": {"value": 0.2, "source": "Ours"}}}
    assert client("PUT", path + "rockfall:30/", own, expect=200, If_Match=shipped["ETag"]).body[
        "is_own"
    ]
    client("DELETE", path + "rockfall:30/", expect=412, If_Match=shipped["ETag"])
    assert client.pointers("PUT", path + "rockfall:5/", own) == {"#/return_period": "cannot_change"}
    client("DELETE", path + "rockfall:30/", expect=204)
    assert client.get(path + "rockfall:30/") == shipped.body
    types = f"organisations/{office.pk}/catalogue/measure-types/"
    client.post(types, {"id": "wall/dam é"})
    assert client.get(types + "wall%2Fdam%20%C3%A9/")["id"] == "wall/dam é"
