"""Errors that services raise, and that the pages and the API both turn into status 409."""

from simulations.validation.faults import InvalidInput


class EditConflict(Exception):
    """Somebody else saved the same thing after this user opened it."""

    def __init__(self, version: int, author: str = "", changes: list[str] | None = None) -> None:
        self.version, self.author, self.changes = version, author, changes or []


class InvalidState(InvalidInput):
    """The request is valid, but the present state of its target does not allow it."""
