"""A fixed cast: one member of each role in an office, and an outsider who runs another."""

import json
from contextlib import contextmanager
from types import SimpleNamespace
from unittest import mock

import pytest
from django.db import transaction
from django.db.models import F
from django.test import Client

from riskweb.accounts.models import Organisation, Role, User
from riskweb.config.mail_url import mail_settings
from riskweb.projects.models import Project, StoredFile
from riskweb.projects.services.projects import import_project
from riskweb.reports.files import FILE_TYPES, ReportFiles
from riskweb.reviews.models import Rules
from riskweb.runs.models import Run
from riskweb.runs.tasks import execute_run
from riskweb.studies import services as studies
from simulations.site import load_project
from tests.support import cases
from tests.support.mail import Postbox
from tests.support.pages import Visitor
from tests.support.reports import rough_sensitivity
from tests.support.studies import example


@pytest.fixture(autouse=True)
def _plain_rendering(monkeypatch):
    """The test client would copy the context of every template, which no test looks at."""
    monkeypatch.setattr("django.test.client.store_rendered_templates", lambda *_, **__: None)


@pytest.fixture(autouse=True)
def _database(db):
    pass


@pytest.fixture
def office():
    return Organisation.objects.get_or_create(name="Office")[0]


def member(name, organisation, role):
    """A new browser of that member, who is added unless a module's fixture has done so."""
    if not (user := User.objects.filter(username=name).first()):
        user = User.objects.create_user(name)
        organisation.memberships.create(user=user, role=role)
    client = Client()
    client.force_login(user)
    return Visitor(client, user)


@pytest.fixture
def admin(office):
    return member("admin", office, Role.ADMINISTRATOR)


@pytest.fixture
def engineer(office):
    return member("engineer", office, Role.ENGINEER)


@pytest.fixture
def reviewer(office):
    return member("reviewer", office, Role.REVIEWER)


@pytest.fixture
def viewer(office):
    return member("viewer", office, Role.VIEWER)


@pytest.fixture
def outsider():
    return member("outsider", Organisation.objects.create(name="Elsewhere"), Role.ADMINISTRATOR)


@pytest.fixture
def stranger():
    return Visitor(Client())


def the_agency():
    organisation = Organisation.objects.get_or_create(name="Canton")[0]
    Rules.objects.get_or_create(organisation=organisation, is_agency=True)
    return organisation


@pytest.fixture
def agency():
    return the_agency()


@pytest.fixture
def examiner(agency):
    """The agency's reviewer."""
    return member("examiner", agency, Role.REVIEWER)


@pytest.fixture
def director(agency):
    """The agency's administrator."""
    return member("director", agency, Role.ADMINISTRATOR)


@contextmanager
def no_typesetting():
    """A real PDF takes seconds, and the tests of a review do not read it."""

    def stand_ins(report_data, *_sender, **_options):
        return ReportFiles(
            {kind: f"{kind} {report_data.result['input_hash']}".encode() for kind in FILE_TYPES}
        )

    with (
        rough_sensitivity(),
        mock.patch("riskweb.reports.services.write_files", stand_ins),
        mock.patch("riskweb.studies.runs.write_files", stand_ins),
    ):
        yield


@pytest.fixture
def _no_typesetting():
    with no_typesetting():
        yield


@pytest.fixture
def postbox(settings, examiner, director):
    box = Postbox()
    for name, value in mail_settings(box.url, "riskweb@example.invalid").items():
        setattr(settings, name, value)
    settings.EMAIL_BACKEND = "django.core.mail.backends.smtp.EmailBackend"
    settings.SENDS_MAIL, settings.SITE_URL = True, "https://riskweb.example.invalid"
    for name in ("examiner", "director"):
        User.objects.filter(username=name).update(email=f"{name}@example.invalid")
    yield box
    if box.server.server:
        box.server.stop()


def work():
    """What a worker would do."""
    for pk in Run.objects.filter(status="queued").values_list("pk", flat=True):
        execute_run(pk)


def with_map(project, name="map.tif", content=b"synthetic"):
    """As if a map had been uploaded for the first scenario."""
    file = StoredFile.objects.create(organisation=project.organisation, name=name, content=content)
    project.intensitymap_set.all().delete()
    project.intensitymap_set.create(
        scenario=project.scenario_set.first(), file=file, details={"perimeter": None, "zones": {}}
    )
    Project.objects.filter(pk=project.pk).update(edit_count=F("edit_count") + 1)


class Site:
    """A stored project, as its engineer reaches it."""

    def __init__(self, visitor, project):
        self.visitor, self.project = visitor, project
        self.url = f"/projects/{project.pk}/"

    def page(self, path):
        return self.visitor.get(self.url + path)

    def exported(self):
        return self.page("export/").json()

    def result(self):
        return cases.result_of(self.exported())

    def report(self, **typed):
        self.page("report/").submit(**({"draws": "2000"} | typed))
        work()
        return self.page("report/")

    def submit(self, agency, **typed):
        """Gives the submission's page."""
        form = self.report(**typed).follow("Submit for review…")
        url = form.submit(agency=agency.pk).url
        work()
        return self.visitor.get(url)

    def grid(self, query=""):
        page = self.page(f"intensities/{query}")
        data = json.loads(page.soup.select_one("#grid-data").string)
        data["url"] = page.soup.select_one("#grid-app")["data-save-url"]
        data["rows"] = {row["id"]: row for row in data["rows"]}
        return data

    def type_cells(self, grid, *cells):
        """Each cell is (object id, column, text)."""
        body = [
            [
                grid["rows"][key]["pk"],
                grid["scenarios"][column]["pk"],
                text,
                grid["rows"][key]["cells"][column],
            ]
            for key, column, text in cells
        ]
        return self.visitor.post(grid["url"], body, content_type="application/json").json()


def stored_site(visitor, organisation, document):
    project_data = load_project(document, allow_gaps=True)
    return Site(visitor, import_project(visitor.user, organisation.pk, project_data))


@pytest.fixture
def store(engineer, office):
    return lambda document: stored_site(engineer, office, document)


@pytest.fixture(scope="module")
def shared(django_db_setup, django_db_blocker):
    """The cast and a site, for a costly fixture that all the tests of a module use.

    What is written here is rolled back after the module, and what a test writes after that test.
    """
    with django_db_blocker.unblock(), transaction.atomic(), no_typesetting():
        office = Organisation.objects.create(name="Office")
        engineer = member("engineer", office, Role.ENGINEER)
        yield SimpleNamespace(
            office=office,
            agency=the_agency(),
            admin=member("admin", office, Role.ADMINISTRATOR),
            site=stored_site(engineer, office, cases.read(cases.MIXED)),
        )
        transaction.set_rollback(True)


class Study(Site):
    def __init__(self, visitor, organisation, document):
        super().__init__(visitor, studies.create(visitor.user, organisation.pk, document))
        self.url = f"/studies/{self.project.pk}/"

    def calculated(self):
        self.page("results/").submit()
        work()
        return self.page("results/")

    def report(self, **typed):
        self.page("report/").submit(**typed)
        work()
        return self.page("report/")


@pytest.fixture
def network(engineer, office):
    return Study(engineer, office, example("road_network"))


@pytest.fixture
def chardonne(store):
    return store(cases.read(cases.CHARDONNE))


@pytest.fixture
def mixed(store):
    return store(cases.read(cases.MIXED))


@pytest.fixture
def blank(store):
    return store(cases.project() | {"object_types": [], "hazards": []})
