"""Takes a project file to an approved report, with nothing but Python's own library.

Usage: python api_client.py PROJECT_FILE REPORT_PDF
It reads RISKWEB_URL, ENGINEER_TOKEN and REVIEWER_TOKEN from the environment.
"""

import json
import os
import sys
import time
import uuid
from pathlib import Path
from typing import Any
from urllib.error import HTTPError
from urllib.request import Request, urlopen


class Riskweb:
    def __init__(self, token: str) -> None:
        self.root = os.environ["RISKWEB_URL"].rstrip("/") + "/api/v1/"
        self.headers = {"Authorization": f"Token {token}", "Content-Type": "application/json"}

    def fetch(self, path: str, body: Any = None) -> bytes:
        """A GET or, with a body, a POST. The key makes it safe to send a POST again."""
        headers = self.headers | {"Idempotency-Key": str(uuid.uuid4())}
        request = Request(
            self.root + path, None if body is None else json.dumps(body).encode(), headers
        )
        while True:
            try:
                with urlopen(request, timeout=120) as response:
                    return response.read()
            except HTTPError as error:
                if error.code != 429:
                    problem = json.load(error)
                    faults = [f"{e.get('pointer', '')}: {e['detail']}" for e in problem["errors"]]
                    sys.exit("\n".join([f"{error.code} {problem['detail']}", *faults]))
                time.sleep(int(error.headers["Retry-After"]))

    def __call__(self, path: str, body: Any = None) -> Any:
        return json.loads(self.fetch(path, body))

    def finished(self, run: dict[str, Any]) -> dict[str, Any]:
        while run["status"] in ("queued", "running"):
            time.sleep(0.5)
            run = self(f"runs/{run['id']}/")
        if run["status"] != "done":
            sys.exit(f"The run is {run['status']}. {run['failure'] or ''}")
        return run


def main(project_file: str, report_file: str) -> None:
    engineer, reviewer = (Riskweb(os.environ[f"{who}_TOKEN"]) for who in ("ENGINEER", "REVIEWER"))
    project = engineer("projects/import/", json.loads(Path(project_file).read_bytes()))["id"]
    for variant in engineer(f"projects/{project}/assessment/")["variants"]:
        print(f"{variant['id']}: ratio {variant['benefit_cost_ratio']}")

    report = engineer.finished(engineer(f"projects/{project}/reports/", {"draws": 100_000}))[
        "report"
    ]
    agency = reviewer("me/")["organisations"][0]["id"]
    number = engineer(f"projects/{project}/submissions/", {"report": report, "agency": agency})[
        "id"
    ]

    submission = f"submissions/{number}/"
    for finding in reviewer(submission + "findings/")["findings"]:
        for text in finding["texts"]:
            print(f"{finding['title']}: {text}")
    print(reviewer(submission + "decision/", {"decision": "approved"})["state"])
    Path(report_file).write_bytes(reviewer.fetch(submission + "files/pdf/"))


if __name__ == "__main__":
    main(*sys.argv[1:]) if len(sys.argv) == 3 else sys.exit(__doc__)
