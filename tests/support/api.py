"""A program that calls the API of a running server."""

import json
import urllib.request
import uuid
from urllib.error import HTTPError

from tests.support.servers import wait_for


class Api:
    def __init__(self, url, token, *handlers):
        self.url, self.token = url, token
        self.opener = urllib.request.build_opener(urllib.request.ProxyHandler({}), *handlers)

    def call(self, path, body=None, method=None, token=None, **headers):
        """The status, the answer and its headers. A body of bytes goes as it is."""
        headers = {
            "Authorization": f"Token {token or self.token}",
            "Content-Type": "application/json",
        } | {name.replace("_", "-"): value for name, value in headers.items()}
        data = body if body is None or isinstance(body, bytes) else json.dumps(body).encode()
        request = urllib.request.Request(f"{self.url}/api/v1/{path}", data, headers, method=method)
        try:
            response = self.opener.open(request, timeout=300)
        except HTTPError as error:
            response = error
        with response:
            content, is_json = response.read(), "json" in response.headers.get("Content-Type", "")
            return (
                response.status,
                json.loads(content) if is_json and content else content,
                response.headers,
            )

    def ask(self, path, body=None, method=None):
        """The answer of a call that must succeed."""
        status, answer, _headers = self.call(path, body, method)
        assert status < 300, answer
        return answer

    def add_project(self, document):
        """Gives its path."""
        return f"projects/{self.ask('projects/import/', document)['id']}/"

    def start(self, project, kind="runs", **options):
        """Gives the run's path."""
        return f"runs/{self.ask(f'{project}{kind}/', options)['id']}/"

    def download(self, path):
        headers = {"Authorization": f"Token {self.token}"}
        with self.opener.open(
            urllib.request.Request(f"{self.url}/api/v1/{path}", None, headers)
        ) as file:
            return file.read()

    def send_file(self, path, content, name="synthetic", **fields):
        mark = uuid.uuid4().hex
        part = f"--{mark}\r\nContent-Disposition: form-data; name="
        head = "".join(f'{part}"{key}"\r\n\r\n{text}\r\n' for key, text in fields.items())
        head += f'{part}"file"; filename="{name}"\r\n\r\n'
        body = b"".join([head.encode(), content, f"\r\n--{mark}--\r\n".encode()])
        return self.call(path, body, Content_Type=f"multipart/form-data; boundary={mark}")

    def upload(self, project, content, kind="objects", name="table.csv", **options):
        return self.send_file(
            f"{project}uploads/", content, name, kind=kind, options=json.dumps(options)
        )

    def when(self, run, condition, seconds=120):
        return wait_for(lambda: condition(state := self.ask(run)) and state, seconds)

    def ended(self, run, seconds=120):
        return self.when(run, lambda state: state["finished_at"], seconds)

    def result(self, run, part="result"):
        state = self.ended(run)
        assert state["status"] == "done", state
        return self.ask(f"{run}{part}/")
