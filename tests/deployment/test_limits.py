"""Server and worker may have 1 GB each. benchmarks/refusals.py times the same input."""

import hashlib
import random

import pytest

from benchmarks import oversized

pytestmark = pytest.mark.thorough


@pytest.fixture(scope="module")
def project(agency, api):
    agency.web.kill()
    agency.start_web(*oversized.MEMORY_CAP)
    agency.start_worker(*oversized.MEMORY_CAP)
    return api.add_project(oversized.PROJECT)


@pytest.mark.parametrize("case", oversized.CASES)
def test_input_past_a_limit_is_refused_within_a_gigabyte(api, project, case):
    make, words = oversized.CASES[case]
    assert words in make()(api, project)


def test_the_largest_upload_is_stored_whole_within_a_gigabyte(agency, api, project):
    content = random.Random(1).randbytes(999_999).replace(b"\n", b"").replace(b"\r", b"") * 200
    assert api.upload(project, content, name="largest")[0] == 202
    stored = agency.sql("SELECT md5(content) FROM projects_storedfile WHERE name = 'largest'")
    assert stored == [(hashlib.md5(content).hexdigest(),)]
    assert not agency.sql("SELECT 1 FROM pg_largeobject_metadata")
