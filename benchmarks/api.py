"""10,000 objects in one call to a running server. The baseline is one call for each."""

import json
import subprocess
import sys
import time
from functools import partial
from typing import Any
from urllib.request import ProxyHandler, Request, build_opener

from benchmarks.serving import running_server
from benchmarks.synthetic import village
from benchmarks.timing import best_seconds

COUNT, SINGLY = 10_000, 200


def main() -> None:
    document = village(COUNT)
    empty: dict[str, Any] = document | {"objects": [], "intensities": [], "variants": []}
    with running_server() as (link, environment):
        command = ["token", "benchmark", "--organisation", "Benchmark", "--role", "engineer"]
        token = subprocess.check_output(
            [sys.executable, "-m", "riskweb", *command], env=environment, text=True
        )
        headers = {"Authorization": f"Token {token.strip()}", "Content-Type": "application/json"}

        def post(path: str, body: Any) -> Any:
            url = f"{link.split('/sign-in/')[0]}/api/v1/projects/{path}"
            with build_opener(ProxyHandler({})).open(
                Request(url, json.dumps(body).encode(), headers)
            ) as answer:
                return json.load(answer)

        def in_bulk(*keys: str) -> None:
            outcome = post(f"{post('import/', empty)['id']}/bulk/", {k: document[k] for k in keys})
            assert outcome["objects"]["added"] == COUNT

        project, start = post("import/", empty)["id"], time.perf_counter()
        for entry in document["objects"][:SINGLY]:
            post(f"{project}/objects/", entry)
        singly = (time.perf_counter() - start) * COUNT / SINGLY
        cells = len(document["intensities"])
        print(f"{singly:6.1f} s  one call each, scaled up from {SINGLY}")
        for label, work in {
            "one bulk call": partial(in_bulk, "objects"),
            f"one bulk call, with {cells:,} intensities": partial(
                in_bulk, "objects", "intensities"
            ),
            f"a project file, with {2 * cells:,} intensities": partial(post, "import/", document),
        }.items():
            print(f"{best_seconds(work):6.1f} s  {label}")


if __name__ == "__main__":
    main()
