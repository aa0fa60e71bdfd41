"""Using the pages as a browser without scripts would: only what a form really offers is sent."""

import json
import urllib.error
import urllib.request
from functools import cached_property
from http.cookiejar import CookieJar
from urllib.parse import urlencode, urljoin

from bs4 import BeautifulSoup


class Page:
    def __init__(self, visitor, url, status, content):
        self.visitor, self.url, self.status, self.content = visitor, url, status, content

    @cached_property
    def soup(self):
        is_binary = self.content.startswith((b"%PDF", b"PK", b"\x89PNG"))
        return BeautifulSoup(b"" if is_binary else self.content, "html.parser")

    def text(self, selector="main"):
        found = self.soup.select(selector)
        assert found, f"no {selector} in: {self.soup.get_text(' ', strip=True)[:600]}"
        return " ".join(" ".join(part.get_text(" ") for part in found).split())

    def has(self, selector):
        return bool(self.soup.select(selector))

    def rows(self, selector):
        return [
            [" ".join(cell.get_text().split()) for cell in row.select("th, td")]
            for row in self.soup.select(f"{selector} tbody tr")
        ]

    def follow(self, label):
        """The first link with this text, accessible name or id."""
        for link in self.soup.select("a[href]"):
            if label in (link.get_text(strip=True), link.get("aria-label"), link.get("id")):
                return self.visitor.get(urljoin(self.url, link["href"]))
        raise AssertionError(f"no link {label!r} in: {self.text()[:600]}")

    def values(self, selector="main form[method=post]"):
        values = {}
        for field in self.soup.select_one(selector).select("input[name], select, textarea"):
            name = field["name"]
            if field.name == "select":
                option = field.select_one("option[selected]") or field.select_one("option")
                values[name] = option["value"]
            elif field.name == "textarea":
                values[name] = field.get_text().removeprefix("\n")
            elif field.get("type") == "checkbox":
                ticked = [field.get("value", "on")] if field.has_attr("checked") else []
                values[name] = values.get(name, []) + ticked
            else:
                values[name] = field.get("value", "")
        return values

    def submit(self, selector="main form[method=post]", /, button=None, headers=None, **typed):
        values = self.values(selector)
        assert typed.keys() <= values.keys(), f"no such fields: {typed.keys() - values.keys()}"
        url = urljoin(self.url, self.soup.select_one(selector).get("action", ""))
        pressed = dict([button.partition("=")[::2]]) if button else {}
        return self.visitor.post(url, values | typed | pressed, headers)

    def choose(self, **typed):
        """Change a field that has the form laid out again."""
        return self.submit(headers={"HX-Request": "true"}, **typed)

    @property
    def faults(self):
        """The message beside each faulty field."""
        return {
            box["id"].removeprefix("id_").removesuffix("_error"): box.get_text(" ", strip=True)
            for box in self.soup.select(".field .fault")
        }

    def json(self):
        return json.loads(self.content)


class Visitor:
    """Goes through Django's test client."""

    def __init__(self, client, user=None):
        self.client, self.user = client, user

    def _page(self, url, response):
        for target, _status in response.redirect_chain:
            url = urljoin(url, target)
        return Page(self, url.split("#")[0], response.status_code, response.content)

    def get(self, url):
        return self._page(url, self.client.get(url.split("#")[0], follow=True))

    def post(self, url, data=None, headers=None, **options):
        url = url.split("#")[0]
        return self._page(url, self.client.post(url, data, follow=True, headers=headers, **options))


class HttpVisitor:
    """Goes to a running server."""

    def __init__(self, *handlers):
        self.opener = urllib.request.build_opener(
            urllib.request.ProxyHandler({}),
            urllib.request.HTTPCookieProcessor(CookieJar()),
            *handlers,
        )

    def get(self, url):
        return self._open(urllib.request.Request(url))

    def post(self, url, data, headers=None):
        return self._open(
            urllib.request.Request(url, urlencode(data, doseq=True).encode(), headers or {})
        )

    def _open(self, request):
        try:
            response = self.opener.open(request, timeout=60)
        except urllib.error.HTTPError as error:
            response = error
        with response:
            return Page(self, response.url.split("#")[0], response.status, response.read())
