"""A study's table through the API, previewed before it is stored."""

import json

from tests.support.studies import example
from tests.web.api.conftest import table
from tests.web.api.test_studies import created


def test_a_preview_tells_the_columns_and_stores_nothing(api):
    study = created(api, document := example("rockfall_frequency"))

    def upload(**options):
        form = {"file": table("Nr,Kubatur\n1,500\n2,20"), "options": json.dumps(options)}
        return api("POST", f"{study}tables/blocks/", form=form, expect=200).body

    answer = upload(preview=True)
    assert [(own["name"], own["field"]) for own in answer["columns"]] == [
        ("Nr", ""),
        ("Kubatur", "volume_m3"),
    ]
    assert (answer["rows"], api.get(f"{study}export/")) == (2, document)
    upload(units={"volume_m3": "l"})
    blocks = api.get(f"{study}export/")["inputs"]["evidence"]["blocks"]
    assert blocks == [{"volume_m3": 0.5}, {"volume_m3": 0.02}]
