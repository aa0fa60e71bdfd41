"""A form stores the catalogue's values that it showed, and no others."""

import pytest

from riskweb.accounts.models import Organisation, Role
from riskweb.catalogue.entries import SpatialEntry
from riskweb.projects.models import ObjectType, Project
from tests.web.api.conftest import Api

TABLE = {"low": 0.1, "medium": 0.2, "high": 0.3}


@pytest.fixture
def second_office(engineer):
    """Its catalogue has 0.5 for rockfall at 30 years, where the shipped one has 0.05."""
    office = Organisation.objects.create(name="Second")
    office.memberships.create(user=engineer.user, role=Role.ADMINISTRATOR)
    key = SpatialEntry(process="rockfall", return_period=30).key
    url = f"/organisations/{office.pk}/catalogue/spatial-probabilities/edit/?key={key}"
    engineer.get(url).submit(
        defaults__spatial_probability__value="0.5",
        defaults__spatial_probability__source="Synthetic",
    )
    return office


def grey(form):
    return form.soup.select_one("#id_scenarios__30")["placeholder"]


def test_a_new_project_shows_the_chosen_organisations_defaults(engineer, second_office):
    form = engineer.get("/projects/new/").choose(process="rockfall")
    assert form.has("select[name=organisation][hx-post]")
    theirs = form.choose(organisation=second_office.pk)
    assert (grey(form), grey(theirs)) == ("0.05", "0.5")
    theirs.submit(name="Mine")
    assert Project.objects.get().scenario_set.first().details["spatial_probability"] == 0.5


def test_defaults_that_were_not_shown_are_shown_before_they_are_stored(engineer, second_office):
    form = engineer.get("/projects/new/").choose(process="rockfall")
    refused = form.submit(name="Mine", organisation=second_office.pk)
    assert (refused.status, grey(refused), Project.objects.count()) == (400, "0.5", 0)
    refused.submit()
    assert Project.objects.get().organisation == second_office


@pytest.fixture
def old_type(blank, admin, office):
    """The type of a house, copied before the catalogue had its table for avalanches."""
    blank.page("objects/new/?type=house").submit(id="h", occupants="0")
    form = admin.get(f"/organisations/{office.pk}/catalogue/object-types/edit/?key=house")
    typed = TABLE | {"source": "Synthetic"}
    form.submit(**{f"defaults__vulnerability__avalanche__{k}": v for k, v in typed.items()})
    return blank.page("objects/").follow("Edit Individual house")


def test_an_old_type_saved_untouched_does_not_change(blank, old_type):
    before, logged = blank.exported(), blank.project.changes.count()
    assert not old_type.has("#id_vulnerability__avalanche__low[placeholder]")
    assert old_type.submit().status == 200
    api, path = Api(blank.visitor.user), f"projects/{blank.project.pk}/object-types/"
    path += f"{ObjectType.objects.get().pk}/"
    api("PUT", path, api("GET", path).body, expect=200)
    api("PATCH", path, {}, expect=200)
    assert (blank.exported(), blank.project.changes.count()) == (before, logged)


@pytest.mark.parametrize("door", ["form", "api"])
def test_the_catalogues_newer_tables_are_taken_on_request(blank, old_type, door):
    if door == "form":
        assert "lacks: Vulnerability, Snow avalanche." in old_type.text()
        form = old_type.choose(take_newer_tables="on")
        assert form.has("#id_vulnerability__avalanche__low[placeholder='0.1']")
        form.submit()
    else:
        path = f"projects/{blank.project.pk}/object-types/{ObjectType.objects.get().pk}/"
        Api(blank.visitor.user)("PATCH", path, {"take_newer_tables": True}, expect=200)
    (stored,) = blank.exported()["object_types"]
    assert stored["vulnerability"]["avalanche"] == TABLE
    assert stored["defaults"]["vulnerability"]["avalanche"]["source"] == "Synthetic"
