"""Markup in every text that a user can type, and then every page and download."""

import json
import re

import pytest
from bs4 import BeautifulSoup
from django.apps import apps

from benchmarks.synthetic import surveyed_village
from riskweb.accounts.models import Organisation, User
from riskweb.api import tokens
from riskweb.catalogue.services import save_entry
from riskweb.reviews import services as reviews
from riskweb.reviews.models import Submission
from tests.support.cases import with_assumptions
from tests.support.studies import example
from tests.web.conftest import Study, work
from tests.web.test_access import PUBLIC, make_addresses

MARKUP = """'"></script></textarea></title><x-mark x-mark=1>{{7}}"""
_TYPED = {
    "accounts.User": ["first_name", "last_name"],
    "accounts.Invitation": ["invitee"],
    "projects.StoredFile": ["name"],
    "reviews.Submission": ["message"],
}


@pytest.fixture
def office():
    return Organisation.objects.create(name=MARKUP)


@pytest.fixture
def mixed(store):
    text = json.dumps(with_assumptions())
    for name in ("rail", "meadow", "cliff", "wall", "People", "Feast", "Upper line"):
        text = text.replace(f'"{name}"', json.dumps(name + MARKUP))
    document = json.loads(text) | {"name": MARKUP, "commentary": MARKUP}
    document["report"] = dict.fromkeys(["client", "author", "reference", "recommendation"], MARKUP)
    measures = [measure for variant in document["variants"] for measure in variant["measures"]]
    for entry in (*measures, *document["objects"], *document["object_types"]):
        entry |= {"name": MARKUP, "departure_reason": MARKUP}
    document["variants"][0]["name"] = document["objects"][0]["route"] = MARKUP
    document["object_types"][2]["defaults"] = {"occupants": {"value": 2, "source": MARKUP}}
    return store(document)


@pytest.fixture
def study(engineer, office):
    document = example("rockfall_frequency") | {"name": MARKUP, "description": MARKUP}
    document["inputs"]["evidence"]["experts"][0]["name"] = MARKUP
    for variant in document["variants"]:
        variant["name"] = variant["measures"][0]["name"] = MARKUP
    return Study(engineer, office, document)


def labels(figure):
    if isinstance(figure, dict | list):
        for part in figure.values() if isinstance(figure, dict) else figure:
            yield from labels(part)
    elif isinstance(figure, str):
        yield figure


@pytest.fixture
def addresses(mixed, office, admin, agency, study, _no_typesetting):
    return make_addresses(mixed, office, admin, agency, study)


def test_it_stays_text_in_pages_chart_labels_and_file_names(addresses, admin, office, examiner):
    for model, fields in _TYPED.items():
        apps.get_model(model).objects.update(**dict.fromkeys(fields, MARKUP))
    for user in (admin.user, examiner.user):
        user.refresh_from_db()
    User.objects.filter(pk=admin.user.pk).update(is_superuser=True)
    tokens.issue(admin.user, {"name": MARKUP})
    save_entry(admin.user, office.pk, "measure-types", {"id": MARKUP, "name": MARKUP})
    reviews.comment(examiner.user, Submission.objects.get(), {"text": MARKUP})
    reviews.decide(
        examiner.user, Submission.objects.get(), {"decision": "approved", "reason": MARKUP}
    )
    work()

    pages = charts = files = 0
    for url in (url for name, url in addresses if name not in PUBLIC):
        answer = admin.client.get(url)
        assert answer.status_code < 500, url
        if disposition := answer.get("Content-Disposition"):
            assert re.fullmatch(r'\w+; filename="[\w.-]+"', disposition), url
            files += 1
        elif answer["Content-Type"].startswith("text/html"):
            page = BeautifulSoup(answer.content.decode(), "html.parser")
            assert not page.select("x-mark, [x-mark]"), url
            pages += MARKUP in " ".join(part.get_text() for part in page.select("main"))
            for chart in page.select(".chart > script"):
                texts = [text for text in labels(json.loads(chart.string)) if "x-mark" in text]
                assert not [text for text in texts if "<x-mark" in text], url
                charts += bool(texts)
    assert pages > 40, (pages, charts, files)
    assert charts > 10, (pages, charts, files)
    assert files > 8, (pages, charts, files)


@pytest.mark.parametrize(
    ("kind", "texts"),
    [
        ("road_network", ["R1", "minutes"]),
        ("rainfall_slopes", ["S083", "cut", "North", "angle", "steep"]),
    ],
)
def test_it_stays_text_in_a_studys_tables_and_charts(engineer, office, kind, texts):
    text = json.dumps(example(kind))
    for name in texts:
        text = text.replace(f'"{name}"', json.dumps(name + MARKUP))
    study = Study(engineer, office, json.loads(text))
    results = study.calculated()
    for page in (results, study.page("inputs/"), study.page("variants/")):
        assert not page.has("x-mark, [x-mark]")
    charted = " ".join(
        t for c in results.soup.select(".chart > script") for t in labels(json.loads(c.string))
    )
    assert MARKUP in results.text()
    assert "&lt;x-mark" in charted
    assert "<x-mark" not in charted


def test_it_stays_text_in_a_maps_labels(store):
    document = surveyed_village(3)
    for entry in document["objects"]:
        entry["name"] = MARKUP
    page = store(document | {"name": MARKUP}).page("map/")
    traces = json.loads(page.soup.select_one("#map-data").string)["data"]
    hovers = [text for trace in traces for text in trace.get("hovertext", ())]
    assert [("&lt;" in text, "<" in text) for text in hovers] == [(True, False)] * 3
    assert not page.has("x-mark, [x-mark]")
