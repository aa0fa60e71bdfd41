"""Rows under a table that are no entries: totals and notes."""

import math
import re
from collections.abc import Container, Sequence

from riskweb.exchange.issues import FileIssue
from riskweb.exchange.parsing.class_names import normalise_text
from riskweb.exchange.tables.cells import is_blank
from riskweb.exchange.tables.columns import Columns
from simulations.validation.faults import escape_and_truncate

_TOTAL = re.compile(
    r"((grand|sub|sous) ?)?(total|totals|totale|totaux|totali|sum|summe|somme|somma|σ|insgesamt"
    r"|(gesamt|zwischen)(summe|total|wert|ergebnis|betrag)?)\b"
    r"( \(.*\)| general\w*| complessivo| chf| eur)?:?"
)
_STATISTIC = re.compile(r"(average|mean|mittelwert|durchschnitt|moyenne|media):?$")
# Excel writes these after the name of a group.
_SUBTOTAL = re.compile(r"\S (ergebnis|summe|total|totale)$")
_ROWS_AT_THE_END = 5


def _sounds_like_a_total(label: str) -> bool:
    text = normalise_text(label)
    return bool(_TOTAL.match(text) or _STATISTIC.match(text) or _SUBTOTAL.search(text))


def drop_totals(
    columns: Columns, id_field: str, known: Container[str], amounts: Sequence[float | None] = ()
) -> None:
    """Drops the rows that are surely totals, with a warning, and asks about those that may be.

    A row whose id is in `known` is never a total. `amounts` is the column that a total would add
    up.
    """
    table = columns.table
    if table.geometries is not None:
        return
    labels = [
        table.columns[columns.index[f]] for f in (id_field, "name", "type") if f in columns.index
    ]
    labels = labels or table.columns[:1]
    suspects = {
        row
        for column in labels
        for row, cell in enumerate(column)
        if isinstance(cell, str)
        and len(cell) < 80
        and not cell.isdigit()
        and _sounds_like_a_total(cell)
    }
    last = range(max(0, columns.count - _ROWS_AT_THE_END), columns.count)
    above = math.fsum(filter(None, amounts[: last.start]))
    sums = set()
    for row in last if amounts else ():
        if row > 1 and above and math.isclose(amounts[row] or 0, above, rel_tol=1e-6):
            sums.add(row)
        above += amounts[row] or 0

    def filled(row: int) -> int:
        return sum(not is_blank(column[row]) for column in table.columns)

    for row in sorted(suspects | set(last)):
        if (
            row in columns.dropped
            or table.row_numbers[row] in columns.options.keep_rows
            or str(labels[0][row]) in known
        ):
            continue
        has_id, has_type = columns.is_given(row, id_field), columns.is_given(row, "type")
        lacks_type = "type" in columns.index and not has_type
        is_named_total = row in suspects and (
            not has_id or _sounds_like_a_total(str(labels[0][row]))
        )
        # "Total station" and "Total zone A" look alike; only the bare word leaves no doubt.
        is_bare = any(_TOTAL.fullmatch(normalise_text(str(column[row]))) for column in labels)
        names_a_type = has_type and not _TOTAL.match(normalise_text(str(columns.cell(row, "type"))))
        if (is_named_total and (row in sums or (is_bare and not names_a_type))) or (
            row in sums and not has_id and id_field in columns.index
        ):
            columns.dropped.add(row)
            columns.note(row, "totals_row_skipped")
        elif (
            is_named_total
            or str(labels[0][row]).strip().endswith(":")
            or (row in sums and row == columns.count - 1 > 2 and not has_type)
            or (row in sums and (lacks_type or row in suspects or filled(row) < filled(0)))
            or (
                row == columns.count - 1
                and filled(row) == 1
                and filled(0) > 2
                and " " in str(labels[0][row])
            )
        ):
            label = escape_and_truncate(str(labels[0][row]).strip()) or None
            columns.question_row(row, FileIssue("totals_row_suspected", item=label, option="rows"))
