"""Column widths for a table, found here because Typst would set every cell twice to find them."""

from collections.abc import Iterator
from itertools import groupby, pairwise
from typing import Any

from riskweb.reports.render.fonts import FontSet

Block = dict[str, Any]

_PAGE_PT, _SIZE_PT, _GUTTER_PT = 476.0, 8.5, 9.0
"""As in document.typ."""
_SPARE = 1.05
"""For semibold headers and totals."""
_NARROWEST_TEXT_PT = 62.0
_INDENT_PT = 8.0
"""Of text that would otherwise touch the figures to its left."""
_LONG_TABLE, _ROWS_A_GROUP = 300, 10
_LONG_CELL = 250
"""Characters. In a narrow column, such a text may be taller than a page."""


def lay_out_table(table: Block, fonts: FontSet) -> list[Block]:
    """The table with its column widths in points.

    One that is too wide for the page becomes several, each with the first column.
    """

    def points(text: str) -> float:
        return max(map(fonts.width, text.split("\n"))) * _SIZE_PT * _SPARE + _GUTTER_PT

    rows = table["rows"]
    every = [*rows, *filter(None, [table["total"]])]
    cell_widths = [
        {text: points(text) for text in set(cells)} for cells in zip(*every, strict=True)
    ]
    wanted, least = [], []
    for column, needed in zip(table["columns"], cell_widths, strict=True):
        head = [points(word) for word in (*column["label"].split(), *column["unit"].split(), "")]
        widest = max(needed.values())
        if column["is_number"]:
            least.append(max(widest, min(max(head), _NARROWEST_TEXT_PT)))
        else:
            least.append(min(max(widest, *head), _NARROWEST_TEXT_PT))
        whole_head = max(points(column["label"]), points(column["unit"]))
        wanted.append(max(widest, least[-1], min(whole_head, _NARROWEST_TEXT_PT)))

    are_numbers = [False, *(column["is_number"] for column in table["columns"])]
    follows_number = [before and not own for before, own in pairwise(are_numbers)]
    parts: list[Block] = []
    for chosen in _fitting(least):
        widths = _shared([wanted[n] for n in chosen], [least[n] for n in chosen])
        indents = [
            _INDENT_PT * (width >= wanted[n] + _INDENT_PT and follows_number[n])
            for n, width in zip(chosen, widths, strict=True)
        ]
        cells = [[row[n] for n in chosen] for row in rows]
        if len(rows) > _LONG_TABLE:
            cells = list(_grouped(cells, [cell_widths[n] for n in chosen], widths))
        too_long = {
            text
            for n, width in zip(chosen, widths, strict=True)
            for text, needed in cell_widths[n].items()
            if needed > width and max(map(points, text.split() or [""])) > width
        }
        parts.append(
            table
            | {
                "columns": [table["columns"][n] for n in chosen],
                "widths": widths,
                "indents": indents,
                "rows": cells,
                "rows_with_long_words": [n for n, row in enumerate(cells) if too_long & set(row)],
                "may_break_rows": any(len(text) > _LONG_CELL for c in cell_widths for text in c),
                "total": table["total"] and [table["total"][n] for n in chosen],
                "is_continued": bool(parts),
            }
        )
    return parts


def _fitting(least: list[float]) -> Iterator[list[int]]:
    chosen = [0]
    for index in range(1, len(least)):
        if len(chosen) > 1 and sum(least[n] for n in chosen) + least[index] > _PAGE_PT:
            yield chosen
            chosen = [0]
        chosen.append(index)
    yield chosen


def _shared(wanted: list[float], least: list[float]) -> list[float]:
    """Spare room goes to all columns alike; where it lacks, the widest give way first."""
    spare = _PAGE_PT - sum(wanted)
    if spare >= 0:
        return [width + spare / len(wanted) for width in wanted]

    def capped(cap: float) -> list[float]:
        return [max(low, min(high, cap)) for low, high in zip(least, wanted, strict=True)]

    cap = next((cap for cap in range(int(_PAGE_PT), 0, -1) if sum(capped(cap)) <= _PAGE_PT), 0)
    return capped(cap)


def _grouped(
    rows: list[list[str]], cell_widths: list[dict[str, float]], widths: list[float]
) -> Iterator[list[str]]:
    """Rows of one line share their cells by tens, which is four times as quick to set."""

    def is_one_line(row: list[str]) -> bool:
        cells = zip(row, cell_widths, widths, strict=True)
        return all(needed[text] <= room and _is_plain(text) for text, needed, room in cells)

    for fits, found in groupby(rows, is_one_line):
        run, step = list(found), _ROWS_A_GROUP if fits else 1
        for start in range(0, len(run), step):
            lines = zip(*run[start : start + step], strict=True)
            yield ["\n".join(text or "\u00a0" for text in cell) for cell in lines]


def _is_plain(text: str) -> bool:
    """No line break, and no script whose font could make its line taller than the others."""
    return "\n" not in text and (text.isascii() or max(text) < "\u0530" or text == "–")
