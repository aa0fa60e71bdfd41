"""Each CSV follows its reader in the browser, and nobody in the API."""

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile
from django.test import Client
from django.urls import reverse

from riskweb.studies import tables
from tests.support.cases import house, project
from tests.support.studies import KINDS, small
from tests.web.api.conftest import Api, at
from tests.web.test_imports import upload

BOM = b"\xef\xbb\xbf"


def download(user, url, language):
    browser = Client(headers={"Accept-Language": language})
    browser.force_login(user)
    response = browser.get(url)
    assert response.status_code == 200
    return response.content


@pytest.mark.parametrize(
    ("language", "words"),
    [("en-GB", b",0.75,"), ("de-CH", b";0.75;"), ("de", b";0,75;"), ("fr-CH", b";0,75;")],
)
def test_the_browser_gets_its_readers_csv_and_the_api_always_the_same(store, language, words):
    site = store(project([house(occupants=2, presence=0.75)]))
    user = site.visitor.user
    content = download(
        user, reverse("project-table", args=[site.project.pk, "objects", "csv"]), language
    )
    assert content.startswith(BOM)
    assert words in content

    user.language, user.numbers = "de", "point_comma"
    user.save()
    for_programs = Api(user)("GET", at(site, "tables/objects.csv"), Accept_Language=language)
    assert for_programs.content.startswith(BOM + b"id,name,type,value,")
    assert b",0.75," in for_programs.content


@pytest.mark.parametrize(
    "kind",
    [pytest.param(k, marks=[pytest.mark.thorough] * (k == "rainfall_slopes")) for k in KINDS],
)
def test_a_studys_tables_in_german_read_back_as_the_apis_do(engineer, kind):
    api, document = Api(engineer.user), small(kind)
    number = api.post("studies/", document)["id"]

    def after_uploading(key, content):
        api("PUT", f"studies/{number}/", document, expect=200)
        form = {"file": SimpleUploadedFile("table.csv", content)}
        status = api("POST", f"studies/{number}/tables/{key}/", form=form).status_code
        return status, api.get(f"studies/{number}/export/")

    statuses = set()
    for key in (key for key, table in tables.tables_in(document).items() if not table.is_raster):
        api("PUT", f"studies/{number}/", document, expect=200)
        german = download(engineer.user, reverse("study-table-file", args=[number, key]), "de")
        neutral = api("GET", f"studies/{number}/tables/{key}/", expect=200).content
        assert b"," not in german.splitlines()[0]
        status, stored = after_uploading(key, german)
        assert (status, stored) == after_uploading(key, neutral)
        statuses.add(status)
    # A table that the example leaves empty is refused either way.
    assert 200 in statuses


def test_the_catalogue_in_german_changes_nothing(admin, office):
    url = f"/organisations/{office.pk}/catalogue/"
    admin.user.language = "de"
    admin.user.save()
    content = download(admin.user, f"{url}table.csv", "de")
    assert b";0,0" in content
    page = upload(admin, f"{url}import/", content)
    assert (page.text("#added"), page.text("#changed")) == ("0", "0")
