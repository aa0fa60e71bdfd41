"""Uploads through the pages. The worker's function is called directly."""

import json

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile

from riskweb.imports.models import Import
from riskweb.imports.preview_text import neutral_changes
from riskweb.projects.models import StoredFile
from riskweb.runs.models import Run
from riskweb.runs.tasks import execute_run
from tests.support import village
from tests.support.files import (
    CHARDONNE_TABLE,
    as_csv,
    as_geojson,
    as_xlsx,
    box,
    empty_chardonne,
    point,
)

FORM = "#entry-form"


def worked(page):
    for pk in Run.objects.filter(status="queued").values_list("pk", flat=True):
        execute_run(pk)
    assert not Run.objects.filter(status="failed").exists()
    return page.visitor.get(page.url)


def upload(visitor, url, content, name="file"):
    page = visitor.post(url, {"file": SimpleUploadedFile(name, content)})
    assert page.has("#progress"), page.text()
    return worked(page)


def into(site, kind, content, name="file", query=""):
    return upload(site.visitor, f"{site.url}import/{kind}/{query}", content, name)


def again(page, **typed):
    return worked(page.submit(FORM, button="preview", **typed))


def applied(page):
    done = page.submit(FORM, button="apply")
    assert "The file was imported." in done.text(), done.text()
    return done


def test_a_preview_is_neutral_for_the_api_and_worded_for_the_page(chardonne):
    page = into(chardonne, "objects", b"id,value\n2294,1234.5")
    assert "Value: 650,000 → 1,234.5" in page.text("#changed-entries")
    (entry,) = neutral_changes(json.loads(Import.objects.get().preview_text))["entries"]
    assert (entry["id"], entry["is_new"]) == ("2294", False)
    assert "value: 650000 → 1234.5" in entry["lines"]


def test_a_preview_that_was_stored_as_text_is_still_shown(chardonne):
    page = into(chardonne, "objects", b"id,value\n2294,7")
    cell = {"id": "2294", "hazard": "h", "variant": None, "return_period": 30}
    texts = {
        "entries": [{"id": "2294", "is_new": False, "lines": ["value: 650000 → 7"]}],
        "cells": [cell | {"before": "low", "after": "high; p 0.5"}],
    }
    Import.objects.update(
        preview_text=json.dumps(json.loads(Import.objects.get().preview_text) | texts)
    )
    page = page.visitor.get(page.url)
    assert page.rows("#changed-entries") == [["2294", "changed", "value: 650000 → 7"]]
    assert page.rows("#changed-cells") == [["2294", "h", "–", "30", "low", "high; p 0.5"]]
    assert neutral_changes(texts) == texts


def test_chardonne_is_previewed_and_then_imported(store):
    site = store(empty_chardonne())
    preview = into(site, "objects", CHARDONNE_TABLE.read_bytes())
    assert (preview.text("#added"), preview.text("#cells-added")) == ("33", "121")
    assert site.exported()["objects"] == []
    applied(preview)
    assert site.page("results/").text("#risk-before") == "260,019.47"
    assert [model.objects.count() for model in (Import, StoredFile, Run)] == [0, 0, 0]


def test_a_change_is_shown_with_before_and_after_and_logged(chardonne):
    preview = into(chardonne, "objects", b"id;Wert;T5\n2294;700'000;low\n2316;650000;high")
    assert preview.rows("#changed-entries") == [["2294", "changed", "Value: 650,000 → 700,000"]]
    assert preview.rows("#changed-cells") == [
        ["2294", "Mont Pèlerin slope", "–", "5", "high", "low"]
    ]
    applied(preview)
    row = chardonne.project.siteobject_set.get(key="2294")
    assert (row.details["value"], row.version, row.intensities.count()) == (700_000, 2, 8)
    assert chardonne.project.changes.get(model="siteobject").before["rows"][0]["value"] == 650_000


def test_faults_are_listed_by_cell_and_nothing_can_be_imported(mixed):
    before = mixed.exported()
    page = into(
        mixed,
        "objects",
        as_xlsx([["id", "type", "value"], ["ok", "house", 1], ["bad", "house", -1]]),
    )
    assert page.rows("#faults") == [
        ["Data", "3", 'C "value"', "bad", "Must be at least 0, not -1.", ""]
    ]
    assert not page.has("[name=apply]")
    page.submit(FORM, button="apply")
    assert mixed.exported() == before


def test_a_faulty_row_can_be_left_out_and_a_matched_type_corrected(mixed):
    page = into(mixed, "objects", b"id,type,value,occupants\nx,Garage,k.A.,0\ny,Garage,5,0")
    applied(again(again(page, row__2="skip"), code__0="house"))
    added = {o["id"]: o["type"] for o in mixed.exported()["objects"] if o["id"] in ("x", "y")}
    assert added == {"y": "house"}


def test_the_warning_of_an_outdated_preview_outlasts_the_new_one(mixed):
    page = into(mixed, "objects", b"id,type,value\ny,house,5")
    page = worked(page.submit(FORM, button="apply", fixed__occupants="0"))
    assert "nothing was imported" in page.text()
    assert page.has("[name=apply]")


def test_questions_are_answered_and_the_mapping_corrected(blank):
    content = as_csv(
        [
            ["Parzelle", "Art", "GVZ", "value", "x", "y"],
            ["7", "EFH", "1,234", "9", "2600000", "1200000"],
        ],
        ";",
    )
    page = into(blank, "objects", content)
    assert page.values(FORM)["column__3"] == "value"
    assert "already holds" in page.submit(FORM, column__2="value").faults["column__3"]
    page = again(page, column__0="id", column__2="value", column__3="", code__0="house", crs="LV95")
    assert page.soup.select_one("#faults a")["href"] == "#id_decimal"
    applied(again(page, decimal="point"))
    (item,) = blank.exported()["objects"]
    assert (item["id"], item["type"], item["value"], item["geometry"]["type"]) == (
        "7",
        "house",
        1234,
        "Point",
    )


def test_only_what_was_previewed_is_applied(mixed):
    preview = into(mixed, "objects", b"id,value\nhouse,1")
    changed = preview.submit(FORM, button="apply", fixed__occupants="9")
    assert "nothing was imported" in changed.text()
    preview = worked(changed)
    mixed.page("objects/").follow("Edit house").submit(name="Farm")
    overtaken = preview.submit(FORM, button="apply")
    assert mixed.exported()["objects"][3]["value"] == 650_000
    applied(worked(overtaken))
    assert {"name": "Farm", "value": 1, "occupants": 9}.items() <= mixed.exported()["objects"][
        3
    ].items()


def test_a_discarded_upload_leaves_nothing(mixed):
    into(mixed, "intensities", b"id,T10\nhouse,low").submit(FORM, button="discard")
    assert (Import.objects.count(), StoredFile.objects.count()) == (0, 0)


@pytest.mark.parametrize("kind", ["objects", "intensities", "map"])
@pytest.mark.parametrize(
    "content",
    [
        b"\xff\xfe\0",
        b'{"features":[{"properties":{"\\u0000\\ud800":"\\ud800"}}]}',
        b"id,ty\0pe\n<b>,1",
    ],
)
def test_junk_gets_a_page_with_faults(mixed, kind, content):
    page = into(mixed, kind, content, "<b>.csv")
    assert page.has("#faults")
    assert again(page).has("#faults")


@pytest.mark.parametrize("table", ["objects", "intensities", "intensity-list"])
def test_what_is_downloaded_changes_nothing_when_uploaded(mixed, table):
    content = mixed.page(f"tables/{table}.xlsx").content
    assert "changes no value" in into(mixed, table.replace("y-list", "ies"), content).text(
        "#changes"
    )
    assert mixed.page(f"tables/{table}.csv?template").content.count(b"\n") == 1


class TestCatalogue:
    @pytest.fixture
    def load(self, admin, office):
        self.url = f"/organisations/{office.pk}/catalogue/"
        return lambda content: upload(admin, self.url + "import/", content)

    def test_an_agencys_table_serves_its_projects(self, load, admin, blank):
        rows = [
            [
                "Typ",
                "Name",
                "Form",
                "Preis",
                "Prozess",
                *(f"Schadenempfindlichkeit {w}" for w in ("schwach", "mittel", "stark")),
                "Wiederkehrperiode",
                "Ps",
                "Lebensdauer",
            ],
            ["barn", "Scheune", "Punkt", "80'000", "Lawine", "10 %", "0,5", "1", "", "", ""],
            ["", "", "", "", "Murgang", "", "", "", "30", "0,6", ""],
            ["dam", "Damm", "", "", "", "", "", "", "", "", "80"],
        ]
        page = load(as_csv(rows, ";"))
        assert '"Source"' in page.text("#faults")
        page = again(page, fixed__source="Synthetic guideline", fixed__currency="CHF")
        assert page.text("#added") == "3"
        assert "Debris flow, 30 years own 0.6" in applied(page).text()
        applied(into(blank, "objects", b"id,type\na,Scheune"))
        exported = blank.exported()
        assert exported["objects"][0]["value"] == 80_000
        assert exported["object_types"][0]["defaults"]["vulnerability"]["avalanche"] == {
            "low": 0.1,
            "medium": 0.5,
            "high": 1,
            "source": "Synthetic guideline",
        }

    @pytest.mark.parametrize("suffix", ["csv", "xlsx"])
    def test_its_export_changes_nothing(self, load, admin, suffix):
        page = load(admin.get(f"{self.url}table.{suffix}").content)
        assert (page.text("#added"), page.text("#changed")) == ("0", "0")

    def test_faults_name_their_cells(self, load):
        table = "id,shape,process,lethality_low,presence,source\n"
        table += "house,line,,,,S\nb,point,rockfall,2,,S\nc,point,,,0.5,"
        assert [row[1:3] for row in load(table.encode()).rows("#faults")] == [
            ["2", 'B "shape"'],
            ["3", 'D "lethality_low"'],
            ["3", '"lethality_medium"'],
            ["3", '"lethality_high"'],
            ["4", 'F "source"'],
        ]


class TestMapPage:
    @pytest.fixture
    def site(self, store):
        site = store(village.flood_project())
        applied(again(into(site, "objects", village.houses()), fixed__type="jrc_residential"))
        applied(into(site, "map", village.depths(1, 0.5, 0, 0, 0), "depth_T30.tif"))
        applied(into(site, "map", village.depths(3, 1, 0.25, 0, 0), "HQ300.tif"))
        preview = into(site, "map", village.depths(0, 0, 0), "dam_T30.tif", "?variant=dam")
        assert "no longer reaches" in preview.text("#notes")
        applied(preview)
        return site

    def data(self, page):
        return json.loads(page.soup.select_one("#map-data").string)

    def test_each_theme_counts_its_objects(self, site):
        """Per house, (V30 × 0.03 + V300 / 300) × 100,000 is 1,450, 883 or 42."""
        assert site.page("results/").text("#risk-before") == "7,125.00"
        legend = site.page("map/").text("#legend")
        assert "≥ 1,000 3 100 – 1,000 3 10 – 100 3 none 6" in legend
        assert legend.endswith("Intensity at 300 years high medium low")
        assert "≥ 1,000 3 100 – 1,000 3 none 9" in site.page("map/?theme=benefit").text("#legend")
        assert self.data(site.page("map/?theme=individual"))["objects"][0][2:] == [
            "b0",
            "b0",
            "1,450.00",
            "0",
        ]
        assert site.page("results/").has(".curves .chart")

    def test_hazard_levels_and_protected_areas_follow_the_matrix(self, site):
        assert "lack of a hazard-level matrix" in site.page("map/?theme=levels").text()
        matrix = [("30", "blue", "red", "red"), ("300", "yellow", "yellow", "blue")]
        typed = {
            f"level_matrix__{n}__{k}": v
            for n, row in enumerate(matrix)
            for k, v in zip(("up_to_years", "low", "medium", "high"), row, strict=True)
        }
        site.page("hazards/").follow("Edit h").submit(**typed)
        assert "Red 6 Yellow 3 none 6 Hazard level today Red Yellow" in site.page(
            "map/?theme=levels"
        ).text("#legend")
        legend = site.page("map/?theme=protected").text("#legend")
        assert legend.endswith(
            "Hazard level today Red Yellow Symbols: the level with the variant Blue Yellow"
        )

    def test_a_base_map_opens_the_policy_for_its_host_alone(self, site):
        def policy(query):
            return site.visitor.client.get(f"{site.url}map/{query}")["Content-Security-Policy"]

        assert "http" not in policy("") + policy("?base=elsewhere") + json.dumps(
            self.data(site.page("map/"))
        )
        assert policy("?base=osm").endswith("; connect-src 'self' https://tile.openstreetmap.org")

    def test_a_moved_object_is_stale_until_confirmed(self, site):
        pk, version = self.data(site.page("map/"))["objects"][0][:2]
        place = {
            "object": pk,
            "version": version,
            "longitude": "7.4386324",
            "latitude": "46.9510828",
        }
        moved = site.page("map/").submit("#place", **place)
        assert site.exported()["objects"][0]["geometry"]["coordinates"][0][0] == pytest.approx(
            [2_600_010, 1_199_992.5], abs=0.1
        )
        assert "were added or moved after" in site.page("results/").text("#warnings")
        assert "meanwhile" in moved.submit("#place", **place).text()
        assert not moved.submit("#stale").has("#stale")

    def test_maps_go_with_a_duplicate_and_their_files_with_the_last_project(self, site):
        copy = site.visitor.post(site.url + "duplicate/")
        site.page("delete/").submit()
        assert "Intensity at 300 years" in site.visitor.get(
            copy.url.replace("settings", "map")
        ).text("#legend")
        site.visitor.get(copy.url.replace("settings", "delete")).submit()
        assert not StoredFile.objects.exists()

    def test_sources_become_hazards(self, mixed):
        applied(into(mixed, "objects", as_geojson([point(5, 5)], id=["house"])))
        layer = as_geojson(
            [box(0, 0, 9, 9)] * 2,
            Intensitaet_Sturz=["stark", "mittel"],
            Wiederkehrperiode=[100, 100],
            Prozessquelle=["a", "b"],
        )
        page = again(into(mixed, "map", layer), column__2="source")
        assert "risk counts twice" in page.text("#notes")
        applied(page)
        assert [hazard["id"] for hazard in mixed.result()["baseline"]["hazards"]] == [
            "cliff",
            "cliff-a",
            "cliff-b",
        ]
        assert "Red" in mixed.page("map/?theme=levels").text("#legend")


def test_a_preview_is_in_the_users_words_and_numbers(mixed):
    mixed.visitor.client.defaults["HTTP_ACCEPT_LANGUAGE"] = "de-DE"
    page = into(mixed, "objects", b"id,type,value,occupants,T10\nx,garage,1234.5,0,low; p 0.5")
    assert page.rows("#changed-entries") == [["x", "neu", "Typ: Garage · Wert: 1.234,5"]]
    assert page.rows("#changed-cells")[0][-1] == "schwach; p 0,5"
