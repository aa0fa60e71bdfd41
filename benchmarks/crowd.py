"""Synthetic users who browse, edit and start runs through the pages, and note what happens."""

import random
import re
import time
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import Any
from urllib.error import HTTPError
from urllib.parse import urlencode

from tests.support.pages import Page

PASSWORD = "synthetic pass phrase"
MAKE_USERS = """
from django.contrib.auth.hashers import make_password
password, office = make_password({password!r}), Organisation.objects.get(name="Office")
for number in range({count}):
    user = User.objects.create(username=f"user{{number}}", password=password)
    office.memberships.create(user=user, role="engineer")
"""
_POLL_SECONDS = 0.5


@dataclass
class Tally:
    seconds: dict[str, list[float]] = field(default_factory=lambda: defaultdict(list))
    errors: list[str] = field(default_factory=list)
    saves: list[tuple[str, str, int]] = field(default_factory=list)
    """Those that were accepted: the project, the object's number and the value."""
    conflicts: list[str] = field(default_factory=list)

    def lost_writes(self, api: Any) -> int:
        """A save must be in the history, and the newest one there must be in the object."""
        lost = 0
        for project in {project for project, _, _ in self.saves}:
            history, path = "", f"{project}history/?limit=100"
            while path:
                page = api.ask(path)
                history += repr(page["results"])
                path = (page["next"] or "").partition("/api/v1/")[2]
            own = [(pk, value) for place, pk, value in self.saves if place == project]
            lost += sum(str(value) not in history for _, value in own)
            for pk in dict(own):
                newest = max((v for k, v in own if k == pk), key=lambda v: history.find(str(v)))
                lost += api.ask(f"{project}objects/{pk}/")["value"] != newest
        return lost


class User:
    def __init__(self, number: int, visitor: Any, url: str) -> None:
        self.random, self.visitor, self.url = random.Random(number), visitor, url
        self.tally = Tally()
        page = visitor.get(f"{url}/sign-in/").submit(username=f"user{number}", password=PASSWORD)
        assert page.url.endswith("/projects/"), page.text()

    def act(self, projects: list[str], pause: tuple[float, float], seconds: float) -> None:
        end = time.monotonic() + seconds
        while True:
            for _step in self._sitting(self.random.choice(projects), is_hurried=not pause[1]):
                time.sleep(self.random.uniform(*pause))
                if time.monotonic() > end:
                    return

    def _sitting(self, project: str, *, is_hurried: bool) -> Iterator[object]:
        yield None
        if not is_hurried:
            yield self._open("Project list", f"projects/?page={self.random.randint(1, 20)}")
            if self.random.random() < 0.1:
                yield self._open("Sites", "sites/")
            yield self._open("Results", f"{project}results/")
        objects = self._open("Objects", f"{project}objects/")
        yield objects
        for _ in range(2):
            yield from self._edit(
                project, self.random.choice(re.findall(r"objects/(\d+)/edit", objects))
            )
        if not is_hurried:
            other = self.random.choice(["hazards", "intensities", "measures", "history"])
            yield self._open(other.capitalize(), f"{project}{other}/")
        results = self._open("Results", f"{project}results/")
        yield results
        if self.random.random() < 0.25:
            self._run(project, results)

    def _edit(self, project: str, pk: str) -> Iterator[object]:
        path = f"{project}objects/{pk}/edit/"
        form = self._open("Form", path)
        yield form
        value = self.random.randrange(10**8, 10**9)
        if self._open("Save", path, self._values(form) | {"value": value}):
            self.tally.saves.append((project, pk, value))
        yield None

    def _run(self, project: str, results: str) -> None:
        form = re.findall(r'(?s)<form [^>]*class="[^"]*run-form.*?</form>', results)
        page = (
            self._open("Start a run", f"{project}results/", self._values(form[0])) if form else ""
        )
        for path in re.findall(r'hx-get="/([^"]*progress/[^"]*)"', page)[:1]:
            while "progress-state" in self._open("Progress", path):
                time.sleep(_POLL_SECONDS)

    def _values(self, html: str) -> dict[str, Any]:
        return Page(self.visitor, "", 200, html.rpartition("<main")[2].encode()).values("form")

    def _open(self, name: str, path: str, values: dict[str, Any] | None = None) -> str:
        """A save counts with the page that it leads to."""
        data, start = values and urlencode(values, doseq=True).encode(), time.perf_counter()
        try:
            with self.visitor.opener.open(f"{self.url}/{path}", data, 120) as answer:
                text: str = answer.read().decode()
        except OSError as error:
            is_conflict = isinstance(error, HTTPError) and error.code == 409
            (self.tally.conflicts if is_conflict else self.tally.errors).append(f"{path}: {error}")
            text = ""
        self.tally.seconds[name].append(time.perf_counter() - start)
        return text
