"""What several commands print."""

import sys
from collections.abc import Sequence
from typing import Any

from riskweb.exchange.files.project_file import document_text


def print_document(document: dict[str, Any]) -> None:
    """Print a project or study file, in UTF-8 whatever the console's code page."""
    sys.stdout.flush()
    sys.stdout.buffer.write(document_text(document).encode())


def text_table(header: Sequence[str], rows: Sequence[Sequence[str]]) -> str:
    """A plain-text table, with the first column aligned left and the others right."""
    widths = [max(map(len, column)) for column in zip(header, *rows, strict=True)]

    def line(cells: Sequence[str]) -> str:
        figures = map(str.rjust, cells[1:], widths[1:])
        return "  ".join([cells[0].ljust(widths[0]), *figures]).rstrip()

    return "\n".join(map(line, [header, ["-" * width for width in widths], *rows]))
