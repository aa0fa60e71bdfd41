"""Studies on a deployed worker, which shares only PostgreSQL and Redis with the server."""

import io

import pypdf
import pytest

from tests.deployment.conftest import endings
from tests.support.studies import example, run, small


def added(api, document):
    return f"studies/{api.ask('studies/', document)['id']}/"


def started(api, study):
    return f"runs/{api.ask(f'{study}runs/', method='POST')['id']}/"


def test_a_study_goes_from_an_upload_to_its_report(api, start_worker):
    study = added(api, example("road_network", diversions=None))
    table = b"closed,share\nR1,1\nR2,1\nR3,1"
    assert api.send_file(f"{study}tables/diversions/", table, "diversions.csv")[0] == 200
    waiting = started(api, study)
    assert api.ask(waiting)["lacks_worker"]

    start_worker()
    assert api.result(waiting, "study") == run(api.ask(f"{study}export/"))
    assert endings(api, waiting) == ["done"]

    making = api.ask(f"{study}reports/", method="POST")
    assert api.ended(f"runs/{making['id']}/")["status"] == "done"
    pdf = pypdf.PdfReader(io.BytesIO(api.download(f"reports/{making['report']}/files/pdf/")))
    assert api.ask(study)["name"] in " ".join(pdf.pages[0].extract_text().split())


@pytest.mark.parametrize("kind", ["road_rockfall", "hail_event_set"])
def test_a_study_that_draws_gives_the_figures_of_one_process(api, start_worker, kind):
    start_worker(slots=2)
    document = small(kind)
    assert api.result(started(api, added(api, document)), "study") == run(document)
