"""The questions that an uploaded table raises, and the options that their answers make."""

from collections.abc import Sequence

from django.http import QueryDict
from django.utils.translation import gettext as _

from riskweb.exchange.issues import FileIssue
from riskweb.exchange.tables.records.rows import RecordOptions
from riskweb.exchange.tables.records.times import PARTS
from riskweb.imports.table_questions import add_table_questions
from riskweb.studies.layout import TableSpec, Time
from riskweb.ui.fields import CHOOSE, Choice, EntryField, Text
from riskweb.ui.forms import EntryForm
from riskweb.ui.query import whole_number
from simulations.validation.paths import JsonDict
from simulations.validation.schema import validate_or_raise

_NO_COLUMN = "\t"
_TEXT_OPTIONS = (
    *("sheet", "encoding", "decimal", "date_order", "absent_hours"),
    *("crs", "nodata", "nodata_means", "unit", "hidden_rows"),
)


def read_options(data: QueryDict, table: TableSpec) -> RecordOptions:
    """The options for reading an upload, from the answers to a `QuestionsForm`."""
    given: JsonDict = {name: data[name] for name in _TEXT_OPTIONS if data.get(name)}
    given |= {"append": "append" in data, "swap_axes": data.get("swap_axes") == "yes"}
    given |= {"band": whole_number(data.get("band")), "ignore": data.getlist("ignore")}
    chosen = {key: data.get(f"column_{key}") for key in table.columns}
    given["columns"] = {key: name.strip(_NO_COLUMN) for key, name in chosen.items() if name}
    units = {key: data.get(f"units__{key}", "").strip() for key in table.columns}
    given["units"] = {key: unit for key, unit in units.items() if unit}
    for name, answer in data.items():
        if name.startswith("row_") and answer in ("skip", "keep"):
            given.setdefault(f"{answer}_rows", []).append(whole_number(name[4:]))
    return validate_or_raise(RecordOptions, given, ())


class QuestionsForm(EntryForm):
    """The questions that the last reading raised, and those that were answered before."""

    def build_fields(self, table: TableSpec, layout: JsonDict, issues: Sequence[FileIssue]) -> None:
        self._questions(layout["sheets"], issues)
        add_table_questions(self, layout)
        if layout.get("columns") and table.columns:
            self._mapping(table, layout["columns"])

    def _questions(self, sheets: list[str], issues: Sequence[FileIssue]) -> None:
        def choice(label: str, choices: dict[str, str]) -> EntryField:
            return Choice(label, choices, blank=CHOOSE)

        asked = {issue.option for issue in issues} | {key for key in self.data if self.data[key]}
        questions = {
            "sheet": choice(_("Sheet"), {name: name for name in sheets})
            if sheets
            else Text(_("Sheet")),
            "encoding": Text(_("Encoding"), _("Such as cp1250 or shift_jis.")),
            "decimal": choice(
                _("Decimal mark"), {"point": _("Point: 1,234.5"), "comma": _("Comma: 1.234,5")}
            ),
            "date_order": choice(
                _("Dates"), {"day_first": _("Day first"), "month_first": _("Month first")}
            ),
            "absent_hours": choice(
                _("Hours that are not listed"),
                {"dry": _("Were dry"), "missing": _("Were not measured")},
            ),
            "crs": Text(_("Coordinate system"), _("Such as EPSG:2056.")),
            "swap_axes": choice(_("Axes"), {"yes": _("Swap them"), "no": _("Leave them")}),
            "band": Text(_("Band"), _("Counted from 1.")),
            "nodata": Text(_("Value for no data"), _("Or “none”.")),
            "nodata_means": choice(
                _("Cells with no data"),
                {"unreached": _("Had no hail"), "unknown": _("Are unknown")},
            ),
            "unit": choice(
                _("Unit"), {"cm": _("Centimetres"), "mm": _("Millimetres"), "in": _("Inches")}
            ),
        }
        fields = {name: field for name, field in questions.items() if name in asked}
        rows = {f"row_{issue.row}" for issue in issues if issue.option == "rows"}
        for name in sorted(
            rows | {name for name in asked if name.startswith("row_") and whole_number(name[4:])}
        ):
            label = _("Row %(number)s") % {"number": name[4:]}
            fields[name] = choice(label, {"skip": _("Leave it out"), "keep": _("Keep it")})
        if fields:
            self.row(**fields)

    def _mapping(self, table: TableSpec, columns: list[JsonDict]) -> None:
        headers = {source["name"]: source["name"] for source in columns} | {_NO_COLUMN: _("None")}
        fields = {}
        for key, column in table.columns.items():
            name = f"column_{key}"
            # A time may come in parts, such as a date and an hour.
            parts = (key, *PARTS) if isinstance(column, Time) else (key,)
            read = [source for source in columns if source["field"] in parts]
            guess = ", ".join(source["name"] for source in read) or _("None")
            fields[name] = Choice(
                str(column.label),
                headers,
                ", ".join(read[0]["samples"]) if read else "",
                blank=_("By its header")
                if self.data.get(name)
                else _("%(name)s (by its header)") % {"name": guess},
            )
        self.section(_("Which column holds what"))
        self.row(**fields)
