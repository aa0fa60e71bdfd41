"""What the answers to uploads into projects and into studies share."""

from typing_extensions import TypedDict


class UploadColumn(TypedDict):
    name: str
    field: str
    """What it is read as; empty if it is ignored."""
    samples: list[str]
