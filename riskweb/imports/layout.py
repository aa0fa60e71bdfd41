"""What a form needs to know of an uploaded table, as data that can be stored."""

from collections.abc import Sequence

from riskweb.exchange.issues import FileIssue
from riskweb.exchange.tables.cells import cell_text, is_blank
from riskweb.exchange.tables.columns import Columns
from simulations.validation.faults import escape_and_truncate
from simulations.validation.paths import JsonDict

MAX_QUESTIONS = 200


def table_layout(columns: Columns | None, issues: Sequence[FileIssue]) -> JsonDict:
    """The sheets, columns and open questions of a table whose last reading gave `issues`."""
    if columns is None:
        sheets = (issue.params["choices"] for issue in issues if "choices" in issue.params)
        return {"sheets": next(sheets, [])}
    table, options = columns.table, columns.options
    fields = {index: field for field, index in columns.index.items()}
    in_question = [*options.units, *(f.params["field"] for f in issues if f.option == "units")]
    doubtful = [*options.ignore, *(f.params["name"] for f in issues if f.option == "ignore")]
    return {
        "sheet": table.sheet,
        "sheets": table.sheets,
        "is_layer": table.geometries is not None,
        "rows": columns.count,
        "has_hidden_rows": bool(table.hidden_rows),
        "columns": [
            {"name": name, "field": fields.get(index, ""), "samples": _samples(cells)}
            for index, (name, cells) in enumerate(zip(table.header, table.columns, strict=True))
        ],
        "are_units_in_question": bool(in_question),
        "unit_columns": {
            field: table.header[columns.index[field]]
            for field in (*in_question, *columns.fields_with_units)
            if field in columns.index
        },
        "doubtful_columns": [name for name in dict.fromkeys(doubtful) if name in table.header],
        "row_choices": [
            {
                "name": table.header[index],
                "is_process": fields.get(index) == "process",
                "values": list(dict.fromkeys([*kept, *columns.labels(index)]))[:MAX_QUESTIONS],
                "kept": kept,
            }
            for index, kept in columns.choices.items()
        ],
    }


def _samples(cells: list[object]) -> list[str]:
    texts = dict.fromkeys(cell_text(cell) for cell in cells[:50] if not is_blank(cell))
    return [escape_and_truncate(text)[:25] for text in texts][:3]
