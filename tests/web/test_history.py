"""Who changed what, from what to what."""

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile
from hypothesis import given

from riskweb.diff import ValueChange
from riskweb.exchange.options import Options
from riskweb.imports import services as imports
from riskweb.projects.editors.registry import ENTRY_TYPES
from riskweb.projects.history import log
from riskweb.projects.history.diff import changed_entries, describe_change
from riskweb.projects.services import bulk
from riskweb.projects.services.edit import editing
from simulations.site import load_project
from tests.support import strategies
from tests.web.conftest import work


def latest(site):
    page = site.page("history/")
    lines = page.soup.select("#history tbody")[0].select("tr")
    return [[" ".join(cell.get_text().split()) for cell in line.select("th, td")] for line in lines]


def test_creating_and_the_forms(mixed, admin):
    assert "Added with it: Object × 4, Hazard × 1" in latest(mixed)[0][0]
    admin.get(mixed.url + "settings/").submit(settings__interest_rate="3.5")
    (who,), change = latest(mixed)
    assert who.startswith("admin")
    assert "in the browser" in who
    assert change == ["Project", "Interest rate", "2 %", "3.5 %"]
    scenario = f"scenarios/{mixed.project.scenario_set.first().pk}/"
    mixed.page(scenario + "edit/").submit(spatial_probability="0.03")
    assert latest(mixed)[1] == ["Scenario cliff, 10 years", "Spatial probability", "0.02", "0.03"]
    mixed.page(scenario + "duplicate/").submit(return_period="20")
    assert "A copy of “10 years”" in latest(mixed)[0][0]
    mixed.page(scenario + "delete/").submit()
    (who,), change, *cells = latest(mixed)
    assert "Removed with it: Intensity × 2." in who
    assert cells == [
        ["Intensity road, cliff, 10 years", "", "medium 80; width 1", "none"],
        ["Intensity dam, road, cliff, 10 years", "", "none", "as today"],
    ]
    assert change == ["Scenario cliff, 10 years", "removed", "Spatial probability: 0.03", "–"]


@pytest.mark.parametrize("kind", ENTRY_TYPES)
def test_a_deletion_keeps_the_values_of_all_that_goes_with_it(mixed, kind):
    before = mixed.exported()
    mixed.page(f"{kind}/{ENTRY_TYPES[kind].model.objects.first().pk}/delete/").submit()
    lost = list(changed_entries(before, mixed.exported()))
    logged = log.entry_changes(mixed.project.changes.last())
    assert len(logged) == len(lost)
    assert all(entry in logged for entry in lost)


def test_so_does_a_deletion_in_bulk(mixed):
    before = mixed.exported()
    with editing(mixed.visitor.user, mixed.project) as edit:
        bulk.write(edit, {"delete_objects": ["house", "road"]})
    logged = log.entry_changes(mixed.project.changes.last())
    assert {entry.place[0] for entry in logged} == {"siteobject", "intensity", "protection"}
    assert all(entry in logged for entry in changed_entries(before, mixed.exported()))


def test_a_new_objects_location_comes_after_its_name():
    point = {"type": "Point", "coordinates": [1, 2]}
    entry = {"id": "a", "geometry": point, "name": "Barn"}
    (added,) = describe_change(ValueChange(("siteobject", ""), None, entry))
    assert added.after == "Name: Barn; Location: Point (1 / 2)"


def test_the_grid(mixed):
    mixed.type_cells(mixed.grid(), ("house", 0, "low"), ("house", 1, ""))
    assert sorted(latest(mixed)[1:]) == [
        ["Intensity house, cliff, 10 years", "", "none", "low"],
        ["Intensity house, cliff, 100 years", "", "high; p 0.1", "none"],
    ]


def test_an_import_names_its_file_and_lists_every_row(chardonne, office):
    user, keys = chardonne.visitor.user, [o["id"] for o in chardonne.exported()["objects"]]
    file = SimpleUploadedFile(
        "values.csv", "\n".join(["id,value", *(f"{k},7" for k in keys)]).encode()
    )
    pending = imports.start(user, office.pk, chardonne.project, "objects", [file], Options())
    work()
    pending.refresh_from_db()
    imports.apply(user, pending, pending.run_id)
    assert "From “values.csv”." in latest(chardonne)[0][0]
    rows = chardonne.page("history/").follow("Show all 33 entries").rows("#history")
    assert (len(rows), rows[1]) == (34, ["Object 2294", "Value", "650,000", "7"])


@pytest.mark.usefixtures("_no_typesetting")
def test_the_steps_of_a_review(mixed, agency, examiner):
    page = mixed.submit(agency)
    assert "Submitted revision 1 to Canton." in latest(mixed)[0][0]
    examiner.get(page.url).submit("#decide", button="decision=approved")
    (who,) = latest(mixed)[0]
    assert who.startswith("examiner")
    assert "Approved revision 1, for Canton." in who


@given(strategies.projects(), strategies.projects())
def test_any_change_between_two_projects_can_be_put_in_words(first, second):
    before, after = (load_project(document).as_document() for document in (first, second))
    assert list(changed_entries(before, before)) == []
    changed = list(changed_entries(before, after))
    assert bool(changed) == (before != after)
    for entry in changed:
        assert any(line.before != line.after or line.field for line in describe_change(entry)), (
            entry
        )
