"""A PDF's content, block by block. The blocks hold plain text, never markup."""

from collections.abc import Iterable, Sequence
from contextlib import AbstractContextManager
from typing import Any

from django.utils.translation import get_language
from django.utils.translation import gettext as _

from riskweb.charts.base import Figure
from riskweb.exchange.files.logos import logo_ratio
from riskweb.formatting import MARKS, significant
from riskweb.reports.render import RenderJob, start_render
from riskweb.reports.report_data import CoverInfo
from riskweb.ui.data_tables import DataTable, cell_texts

MAX_ROWS_A_TABLE = 10_000
MAX_CELLS = 350_000

Facts = Sequence[tuple[str, str]]


class Document:
    """Collects the blocks of a PDF in order, and hands them to the renderer."""

    def __init__(self, title: str, cover: CoverInfo, footer: str) -> None:
        self._title, self._cover_info, self._footer = title, cover, footer
        self._blocks: list[dict[str, Any]] = []
        self._summary: list[dict[str, Any]] = []
        self._cover: dict[str, Any] | None = None
        self._files: dict[str, bytes] = {}
        self._attached: list[dict[str, str]] = []
        self._cells_left = MAX_CELLS

    def add(self, kind: str, **content: Any) -> None:
        """Append a block. The kinds are those of templates/reports/document.typ."""
        self._blocks.append({"kind": kind, **content})

    def cover(self, kind: str, facts: Facts, origin: Facts) -> None:
        """Give the document a cover page. `kind` says what sort of report it is."""
        self._cover = {"kind": kind, "facts": facts, "origin": origin}

    def end_summary(self) -> None:
        """Make the blocks so far the summary, which has one page."""
        self._summary, self._blocks = self._blocks, []

    def attach(self, name: str, content: bytes, content_type: str, description: str) -> None:
        """Embed a file in the PDF."""
        self._files[name] = content
        self._attached.append({"name": name, "type": content_type, "description": description})

    def heading(self, text: str, level: int = 1, *, numbered: bool = True) -> None:
        self.add("heading", text=text, level=level, numbered=numbered)

    def text(self, text: str, *, leads: bool = False) -> None:
        """Append paragraphs, split at empty lines. Text that `leads` stays with the next block."""
        for paragraph in filter(str.strip, text.replace("\r\n", "\n").split("\n\n")):
            self.add("text", text=paragraph.strip("\n"), leads=leads)

    def note(self, text: str) -> None:
        """Append a remark in small print."""
        self.add("note", text=text)

    def bullets(self, items: Iterable[str]) -> None:
        if listed := list(items):
            self.add("list", items=listed)

    def facts(self, pairs: Facts, *, small: bool = False) -> None:
        """Append a list of labels and values."""
        self.add("facts", pairs=pairs, small=small)

    def chart(self, figure: Figure, caption: str) -> None:
        self.add("chart", figure=figure, caption=caption)

    def table(
        self, listing: DataTable, *, captioned: bool = True, keeps_empty: bool = False
    ) -> None:
        """Append a table, unless it has no rows. Empty columns go, and a very long one is cut."""
        max_rows = min(MAX_ROWS_A_TABLE, max(self._cells_left // len(listing.columns), 100))
        rows = listing.rows[:max_rows]
        if not rows:
            return
        every = [*rows, *filter(None, [listing.total])]
        columns = [
            (column, cell_texts(cells, column.format))
            for column, cells in zip(listing.columns, zip(*every, strict=True), strict=True)
            if keeps_empty or any(cell is not None for cell in cells)
        ]
        texts = list(zip(*(cells for _column, cells in columns), strict=True))
        self._cells_left -= len(texts) * len(columns)
        self.add(
            "table",
            caption=listing.title if captioned else None,
            columns=[
                {"label": column.label, "unit": column.unit, "is_number": column.is_number}
                for column, _cells in columns
            ],
            rows=texts[: len(rows)],
            total=texts[-1] if listing.total else None,
        )
        if len(rows) < len(listing.rows):
            self.note(
                _("These are the first %(shown)s of %(count)s rows. The workbook has them all.")
                % {"shown": significant(len(rows)), "count": significant(len(listing.rows))}
            )

    def start_render(self) -> AbstractContextManager[RenderJob]:
        """Start typesetting in another process."""
        logo = self._cover_info.logo
        content = {
            "title": self._title,
            "organisation": self._cover_info.organisation,
            "made_at": self._cover_info.made_at.replace(microsecond=0).isoformat(),
            "language": (get_language() or "en")[:2],
            "marks": MARKS.get(),
            "logo": logo and {"file": "logo.png", "ratio": logo_ratio(logo)},
            "footer": self._footer,
            "words": {
                "table": _("Table"),
                "figure": _("Figure"),
                "page": _("Page {page} of {pages}"),
            },
            "attached": self._attached,
            "cover": self._cover,
            "summary": self._summary,
            "blocks": self._blocks,
        }
        return start_render(content, self._files | ({"logo.png": logo} if logo else {}))
