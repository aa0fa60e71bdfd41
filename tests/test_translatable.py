"""Every text must reach the translators, and come back compiled."""

import gettext
import io
import re
import shutil
import subprocess

import pytest
from bs4 import BeautifulSoup

from riskweb.languages import LANGUAGES, LOCALE
from scripts.translations import extract
from simulations.validation.messages import MESSAGES
from tests.support.cases import ROOT
from tests.support.servers import skip_for_lack_of

_MARKED = re.compile(r"{% blocktranslate.*?endblocktranslate %}|{%.*?%}|{{.*?}}|{#.*?#}", re.DOTALL)


def test_no_template_holds_unmarked_words():
    unmarked = {}
    for path in (ROOT / "templates").rglob("*.html"):
        source = re.sub(r"{% block width %}\w+", "", path.read_text(encoding="utf-8"))
        # This block's text goes inside a tag of the parent template.
        source = re.sub(r"(?m)^{% block attributes %}(.*){% endblock %}", r"<a \1></a>", source)
        soup = BeautifulSoup(f"<div>{_MARKED.sub(' ', source)}</div>", "html.parser")
        spoken = [
            tag.get(name, "") for tag in soup() for name in ("aria-label", "placeholder", "title")
        ]
        if words := set(re.findall(r"[A-Za-z]{3,}", " ".join([soup.get_text(" "), *spoken]))) - {
            "Riskweb"
        }:
            unmarked[path.name] = words
    assert unmarked == {}


@pytest.fixture(scope="module")
def template(tmp_path_factory):
    if not shutil.which("xgettext"):
        skip_for_lack_of("GNU gettext")
    return extract(tmp_path_factory.mktemp("texts"))


def entries(compiled):
    return gettext.GNUTranslations(io.BytesIO(compiled))._catalog


@pytest.mark.parametrize("language", sorted(LANGUAGES.keys() - {"en"}))
def test_no_translation_is_missing_or_uncompiled(language, template):
    source = LOCALE / language / "LC_MESSAGES" / "django.po"
    compared = subprocess.run(["msgcmp", source, template], capture_output=True, text=True)
    assert compared.returncode == 0, compared.stderr[-3000:]
    fresh = subprocess.check_output(["msgfmt", "--check-format", "--output-file=-", source])
    shipped = entries(source.with_suffix(".mo").read_bytes())
    assert shipped == entries(fresh)
    assert set(MESSAGES.values()) | {"Individual house"} <= shipped.keys()
    marks = re.compile(r"%\(\w+\)\w|%%|\{\w+\}|</?\w+[^>]*>")
    single = {
        english: own for english, own in shipped.items() if english and isinstance(english, str)
    }
    assert [
        key for key, own in single.items() if set(marks.findall(key)) != set(marks.findall(own))
    ] == []
