"""Pages, numbers, templates and reports in each language; files and the API in none."""

import pytest
from django.utils.translation import gettext
from hypothesis import given
from hypothesis import strategies as st

from riskweb.accounts import local
from riskweb.exchange.files.json_file import read_json
from riskweb.exchange.parsing.cell_text import CellText
from riskweb.exchange.tables.vocabulary import CATALOGUE, INTENSITIES, OBJECTS
from riskweb.formatting import CONVENTIONS, decimal_mark, significant
from riskweb.languages import override_locale
from riskweb.ui.fields import Curve, Money, Number, Percent
from riskweb.ui.labels import fault_text
from riskweb.ui.value_text import cell_words
from simulations.roads.rainfall.classes import class_named
from simulations.site.schema.choices import CLASSES
from simulations.site.schema.class_limits import DEFAULT_LIMITS
from simulations.validation.faults import InvalidInput
from tests.support.cases import project
from tests.support.reports import pages_of
from tests.support.studies import example
from tests.web.api.conftest import Api
from tests.web.conftest import Study, work
from tests.web.test_imports import into

OTHERS = ["fr", "de", "it"]


def speak(visitor, language, numbers=""):
    visitor.get("/account/").submit("#language", language=language, numbers=numbers)


@pytest.mark.parametrize(
    ("asked", "language", "risk"),
    [
        ("de-CH,de;q=0.9", "de", "260’019.47"),
        ("de-DE", "de", "260.019,47"),
        ("fr-CH", "fr", "260 019,47"),
        ("it", "it", "260.019,47"),
        ("ja, *;q=0.1", "en", "260,019.47"),
    ],
)
def test_the_browser_chooses_until_the_account_does(chardonne, asked, language, risk):
    chardonne.visitor.client.defaults["HTTP_ACCEPT_LANGUAGE"] = asked
    page = chardonne.page("results/")
    assert (page.soup.html["lang"], page.text("#risk-before")) == (language, risk)
    assert ("Benefit" in page.text()) == (language == "en")
    speak(chardonne.visitor, "de", "comma_point")
    page = chardonne.page("results/")
    assert page.text("#risk-before") == "260,019.47"
    assert "Nutzen/Kosten-Verhältnis" in page.text()


@pytest.mark.parametrize("numbers", CONVENTIONS)
@given(number=st.one_of(st.floats(0, 1e12), st.integers(0, 10**7).map(lambda n: n / 1000)))
def test_a_number_comes_back_as_shown_or_is_refused(numbers, number):
    with override_locale("en", numbers):
        for field in (Number(""), Money(""), Percent("")):
            assert field.read(field.show(number)) == number
        assert Curve("").read(Curve("").show([[number, 1.234]])) == [[number, 1.234]]
        try:
            assert Number("").read(significant(round(number, 3), 16)) == pytest.approx(
                round(number, 3)
            )
        except InvalidInput as error:
            assert error.faults[0].code == "ambiguous_number"  # noqa: PT017


@pytest.mark.parametrize(
    ("numbers", "own", "other"),
    [("point_comma", "1,234", "1.234"), ("apostrophe_point", "1.234", "1,234")],
)
def test_only_ones_own_mark_is_a_decimal_one_before_three_digits(numbers, own, other):
    with override_locale("en", numbers):
        assert [
            Number("").read(text) for text in (own, "0.125", "0,125", "1.234,5", "1'234.5")
        ] == [1.234, 0.125, 0.125, 1234.5, 1234.5]
        for field, text in ((Number(""), other), (Money(""), own), (Money(""), other)):
            with pytest.raises(InvalidInput):
                field.read(text)


@pytest.mark.parametrize("language", OTHERS)
def test_intensities_are_read_as_they_are_written(language):
    cells = [("point", {"intensity": name, "spatial_probability": 0.125}) for name in CLASSES]
    cells += [
        ("point", {"intensity": "none"}),
        ("line", {"extent": dict.fromkeys(CLASSES, 1.234), "event_width_m": 2.5}),
    ]
    with override_locale(language):
        text = CellText(DEFAULT_LIMITS["flood_static"], cell_words(), decimal_mark())
        assert [text.read(text.write(cell), shape, None) for shape, cell in cells] == [
            cell for _shape, cell in cells
        ]
        measured = {"magnitudes": [[0.3, 20.5], [2.125, 70]]}
        assert text.read(text.write(measured), "line", None)["magnitudes"] == measured["magnitudes"]


@pytest.mark.parametrize("language", OTHERS)
def test_a_template_is_translated_and_its_headers_are_known(chardonne, office, language):
    paths = {
        f"{chardonne.url}tables/objects.csv": OBJECTS,
        f"{chardonne.url}tables/intensity-list.csv": INTENSITIES,
        f"/organisations/{office.pk}/catalogue/table.csv": CATALOGUE,
    }

    def header(path):
        return (
            chardonne.visitor.get(path)
            .content.decode("utf-8-sig")
            .splitlines()[0]
            .replace(";", ",")
            .split(",")
        )

    neutral = {path: header(path) for path in paths}
    speak(chardonne.visitor, language)
    for path, vocabulary in paths.items():
        translated = header(f"{path}?template")
        assert [vocabulary.match(name)[0] for name in translated] == neutral[path] == header(path)
        assert set(translated) & set(neutral[path]) <= {"x", "y"}


def test_a_form_in_german_keeps_its_values_and_the_api_stays_english(mixed):
    before = mixed.exported()
    speak(mixed.visitor, "de")
    form = mixed.page("settings/")
    assert form.values()["uncertainty__return_period_spread"] == "2,5"
    refused = form.submit(uncertainty__return_period_correlation="1,5")
    assert "1,5" in refused.faults["uncertainty__return_period_correlation"]
    form.submit()
    assert mixed.exported() == before
    answer = Api(mixed.visitor.user)(
        "PATCH",
        f"projects/{mixed.project.pk}/",
        {"settings": {"interest_rate": 1.5}},
        Accept_Language="de",
    )
    assert answer.body["errors"][0]["detail"] == "Must be at most 1, not 1.5."


def test_a_report_has_a_language_of_its_own(mixed):
    speak(mixed.visitor, "de")
    form = mixed.page("report/")
    assert (form.values()["report__language"], form.values()["report__numbers"]) == (
        "de",
        "point_comma",
    )
    form.submit(report__language="fr", report__numbers="apostrophe_point", draws="200")
    work()
    text = " ".join(pages_of(mixed.project.reports.get().read("pdf")))
    assert "temps de retour" in text.lower()
    assert "650’000" in text
    assert "Letalität" not in text


def test_an_import_knows_the_catalogue_by_the_users_words(store):
    site = store(project(scenarios=[(30, 1)]) | {"object_types": []})
    speak(site.visitor, "de")
    preview = into(site, "objects", b"Id;Typ;Wert;Personen\nA;Einfamilienhaus;650000;0")
    preview.submit("#entry-form", button="apply")
    (copied,) = site.exported()["object_types"]
    assert (copied["id"], copied["name"]) == ("house", "Einfamilienhaus")


def test_a_conflict_and_a_deletion_are_told_in_the_users_words(mixed, admin):
    form = mixed.page("objects/").follow("Edit house")
    admin.get(form.url).submit(presence="0.5")
    speak(mixed.visitor, "de")
    assert "Präsenz: 0,75 → 0,5" in form.submit().text(".notice")
    admin.get(form.url.replace("/edit/", "/delete/")).submit()
    assert ["Wert", "650000"] in form.submit().rows("main")


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (b'{"a": }', "ein Wert fehlt"),
        (b'{"a": 1 "b": 2}', "ein Komma oder"),
        (b'{"a" 1}', "ein Doppelpunkt fehlt"),
        (b"{'a': 1}", "ein Schlüssel in doppelten"),
        (b'{"a": "b', "das schliessende Anführungszeichen"),
        (b'{"a": "b\n"}', "Zeilenumbruch"),
        (rb'{"a": "C:\maps"}', "Backslash"),
        (rb'{"a": "C:\users"}', "Backslash"),
        (b"{} {}", "weiterer Text"),
    ],
)
def test_what_breaks_a_json_file_is_translated(content, cause):
    with pytest.raises(InvalidInput) as caught:
        read_json(content)
    with override_locale("de"):
        assert cause in fault_text(caught.value.faults[0])


@pytest.mark.parametrize("language", OTHERS)
def test_a_class_of_slopes_can_be_typed_as_it_is_shown(language):
    with override_locale(language):
        assert [class_named(gettext(name)) for name in ("large", "moderate", "small")] == [
            "large",
            "moderate",
            "small",
        ]


def test_the_first_organisation_is_named_in_its_owners_language(stranger):
    owner, organisation = local.create_owner()
    for language in ("de", "fr"):
        stranger.client.defaults["HTTP_ACCEPT_LANGUAGE"] = language
        stranger.get(f"/sign-in/{local.issue_link(owner)}/")
        organisation.refresh_from_db()
        assert organisation.name == "Meine Organisation"


def test_a_warning_names_a_class_of_slopes_in_the_users_words(engineer, office):
    speak(engineer, "de")
    assert (
        "(«natural, klein»)"
        in Study(engineer, office, example("rainfall_slopes")).calculated().text()
    )
