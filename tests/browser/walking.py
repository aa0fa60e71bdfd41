"""Every page that links lead to, once for each route."""

from collections import deque
from urllib.parse import urlsplit

from django.urls import Resolver404, resolve

_KINDS_APART = (
    "import-new",
    "entry-new",
    "entry-edit",
    "catalogue-edit",
    "question",
    "assumption-new",
)

# They redirect, take only posts, or give a file or a piece of another page.
NO_PAGES = set(
    """
    home sign-in-link sign-out user-change member-change organisation-rename logo logo-change
    invite invitation-withdraw project-table catalogue-table import-progress map-place
    map-confirm first-catalogue project project-export project-duplicate intensities-save
    run-progress run-cancel run-input run-result what-if report-progress report-cancel
    report-file study study-table-file study-result-file study-export study-duplicate
    submission-decide submission-comment submission-withdraw submission-check
    submission-recalculate submission-progress submission-file submission-map submission-record
    report-submit first-overview token-revoke
    """.split()  # noqa: SIM905
)
_LEADING_ON = ("home", "project", "study", "first-catalogue", "first-overview")


def route_of(url):
    """Its name, and which kind of entry or question it is of."""
    try:
        found = resolve(urlsplit(url).path)
    except Resolver404:
        return "unknown", ()
    kinds = tuple(held for held in found.kwargs.values() if isinstance(held, str))
    return found.url_name, kinds if found.url_name in _KINDS_APART else ()


def walk(page, starts, key=route_of):
    """Gives each page's route while the browser shows it, with its charts drawn."""
    waiting, seen = deque(starts), set()
    while waiting:
        url = waiting.popleft()
        if url not in starts and key(url) in seen:
            continue
        seen.add(key(url))
        if (name := route_of(url)[0]) in NO_PAGES and name not in _LEADING_ON:
            continue
        page.goto(url)
        page.wait_for_function("() => !document.querySelector('.chart > script')")
        seen.add(key(page.url))
        links = page.eval_on_selector_all(
            "a[href^='/'], a[href^='?']", "links => links.map(link => link.href)"
        )
        waiting.extend(link.partition("#")[0] for link in links if "/api/" not in link)
        yield route_of(page.url)[0]
