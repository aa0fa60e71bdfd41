"""Whether a study is stored hangs on its file, and not on what History would show of it."""

import pytest

from tests.support.studies import example, small
from tests.web.api.conftest import Api
from tests.web.conftest import Study


def put(study, document):
    answer = Api(study.visitor.user)("PUT", f"studies/{study.project.pk}/", document)
    assert answer.status_code == 200, answer.body


def test_variants_in_another_order_are_stored_and_logged(engineer, office):
    study = Study(engineer, office, document := example("rockfall_frequency"))
    put(study, document | {"variants": document["variants"][::-1]})
    assert [own["id"] for own in study.exported()["variants"]] == ["scaling", "net"]
    assert "Order net, scaling scaling, net" in study.page("history/").text()


def test_what_history_passes_over_is_stored_too(engineer, office):
    study = Study(engineer, office, document := example("rockfall_frequency"))
    document["inputs"]["return_periods"].append({})
    put(study, document)
    assert study.exported()["inputs"]["return_periods"][-1] == {}
    assert study.page("history/").status == 200


@pytest.mark.parametrize("kind", ["road_rockfall", "road_network", "hail_event"])
def test_saving_untouched_changes_nothing(engineer, office, kind):
    study = Study(engineer, office, small(kind))
    # The first time, the form writes the defaults of its choices out.
    study.page("").submit()
    version = study.page("").values()["version"]
    study.page("").submit()
    put(study, study.exported())
    assert study.page("").values()["version"] == version
