"""The questions about an uploaded file. Only those that can matter for it are put."""

from django.http import QueryDict
from django.utils.translation import gettext as _

from riskweb.catalogue.entries import ObjectTypeEntry
from riskweb.catalogue.lookup import Catalogue
from riskweb.exchange.issues import FileIssue
from riskweb.exchange.options import SKIP, Options
from riskweb.exchange.tables.vocabulary import period_field
from riskweb.formatting import editable, significant
from riskweb.imports.labels import field_label
from riskweb.imports.models import Import, ImportKind
from riskweb.imports.preview import VOCABULARIES
from riskweb.imports.table_questions import add_table_questions, field_for
from riskweb.ui import labels
from riskweb.ui.fields import (
    CHOOSE,
    Checkbox,
    Choice,
    Choices,
    EntryField,
    Number,
    Text,
    WholeNumber,
)
from riskweb.ui.forms import EntryForm
from simulations.validation.faults import Fault, InvalidInput, merge_faults
from simulations.validation.paths import JsonDict
from simulations.validation.schema import validate_partial

_FIXED_FIELDS: dict[str, tuple[str, ...]] = {
    ImportKind.OBJECTS: (
        "value",
        "occupants",
        "presence",
        "unit_value",
        "vehicles_per_day",
        "speed_kmh",
        "vehicle_length_m",
        "persons_per_vehicle",
        "departure_reason",
    ),
    ImportKind.CATALOGUE: ("source", "currency"),
}
_FIELD_OF_OPTION = {"type": "fixed__type"}


class OptionsForm(EntryForm):
    """The options for reading an upload, laid out from its latest preview."""

    def __init__(self, data: QueryDict | None, pending: Import, preview: JsonDict) -> None:
        self.pending, self.preview, self.kind = pending, preview, pending.kind
        self.project, self.columns = pending.project, preview.get("columns", [])
        self.codes = list(preview.get("codes", {}).items())
        scenarios = self.project.scenario_set.all() if self.project else ()
        self.periods = sorted({scenario.return_period for scenario in scenarios})
        self.row_choices = preview.get("row_choices", [])
        options = self.previous = Options.model_validate(pending.options)
        stored = options.model_dump() | {
            "sheet": options.sheet or preview.get("sheet") or None,
            "where": {
                n: [str(at) for at, value in enumerate(choice["values"]) if value in choice["kept"]]
                for n, choice in enumerate(self.row_choices)
            },
            "return_period": options.return_period and editable(options.return_period),
            "column": [column["field"] for column in self.columns],
            "code": [options.codes.get(value) for value, _code in self.codes],
            "row": dict.fromkeys(options.skip_rows, "skip")
            | dict.fromkeys(options.keep_rows, "keep"),
        }
        super().__init__(data, stored)

    def build_fields(self) -> None:
        self._target()
        self._row_choices()
        self._questions()
        add_table_questions(self, self.preview)
        if self.columns:
            self._mapping()
        if fixed := _FIXED_FIELDS.get(self.kind):
            self.section(
                _("Values for the rows that give none"),
                folded=self.kind == ImportKind.OBJECTS and not self.preview.get("faults"),
            )
            self.row(**{f"fixed__{name}": Text(field_label(name), size="column") for name in fixed})
        self._reading()
        self._faulty_rows()

    def types(self) -> dict[str, str]:
        """The names of the project's and the catalogue's object types, by id."""
        catalogue = Catalogue(self.pending.organisation_id).table(ObjectTypeEntry)
        in_project = (
            {row.key: str(row) for row in self.project.objecttype_set.all()} if self.project else {}
        )
        return in_project | {
            entry.id: entry.name or entry.id for entry in catalogue if entry.id not in in_project
        }

    def _target(self) -> None:
        fields: dict[str, EntryField] = {}
        if len(sheets := self.preview.get("sheets", [])) > 1:
            fields["sheet"] = Choice(
                _("Sheet or layer"), {name: name for name in sheets}, blank=CHOOSE
            )
        if self.kind == ImportKind.OBJECTS:
            fields["fixed__type"] = Choice(
                _("Type, where the file gives none"), self.types(), blank=""
            )
        has_intensities = self.kind != ImportKind.OBJECTS or any(
            c["field"].startswith("T") for c in self.columns
        )
        if self.project and has_intensities:
            hazards = {row.key: str(row) for row in self.project.hazard_set.all()}
            fields["hazard"] = Choice(
                _("Hazard"), hazards, blank=CHOOSE if len(hazards) > 1 else None
            )
            variants = {row.key: str(row) for row in self.project.variant_set.all()}
            fields["variant"] = Choice(_("Situation"), variants, blank=_("Today (baseline)"))
        if self.kind in (ImportKind.MAP, ImportKind.INTENSITIES):
            blank = CHOOSE if self.preview.get("is_raster") else _("As the file says")
            fields["return_period"] = Choice(
                _("Return period"), self._period_choices(), blank=blank
            )
        if self.project and has_intensities:
            meanings = {"measured": _("Measured values"), "codes": _("Codes for classes")}
            fields["values"] = Choice(_("Numeric intensities are"), meanings, blank="")
            fields["unit"] = Text(
                _("Unit of the intensities"),
                _("Such as cm, ft or Pa. Empty: the file's own."),
                size="column",
            )
        if fields:
            self.row(**fields)

    def _row_choices(self) -> None:
        if self.row_choices:
            self.section(_("Which part of the file to read"))
        for number, column in enumerate(self.row_choices):
            values = [(str(at), text or _("(empty)")) for at, text in enumerate(column["values"])]
            self.row(**{f"where__{number}": Choices(column["name"], values)})

    def _period_choices(self) -> dict[str, str]:
        return {editable(years): labels.years(years) for years in self.periods}

    def _questions(self) -> None:
        skip = {SKIP: _("(leave out)")}
        meanings = {
            "class_unknown": labels.CLASSES,
            "period_unknown": self._period_choices(),
            **dict.fromkeys(("type_unknown", "type_matched"), self.types()),
        }
        fields: dict[str, EntryField] = {
            f"code__{n}": Choice(
                _("“%(name)s”") % {"name": value},
                {**meanings[code], **skip},
                blank=_("As recognised") if code == "type_matched" else CHOOSE,
                size="column",
            )
            for n, (value, code) in enumerate(self.codes)
        }
        for number in self.preview.get("doubtful_rows", []):
            choices = {"skip": _("Leave it out"), "keep": _("Import it")}
            fields[f"row__{number}"] = Choice(
                _("Row %(number)s") % {"number": number}, choices, blank=CHOOSE, size="column"
            )
        if fields:
            self.section(_("What do these mean?"))
            self.row(**fields)

    def _faulty_rows(self) -> None:
        if numbers := self.preview.get("faulty_rows"):
            self.section(_("Leave out faulty rows"), folded=True)
            choices = {"skip": _("Leave it out")}
            self.row(
                **{
                    f"row__{n}": Choice(
                        _("Row %(number)s") % {"number": n}, choices, blank="", size="column"
                    )
                    for n in numbers
                }
            )

    def _mapping(self) -> None:
        vocabulary = VOCABULARIES[self.kind]
        choices = {field: field_label(field) for field in vocabulary.fields}
        if vocabulary.has_period_columns:
            choices |= {
                period_field(y): _("Intensity at %(years)s years") % {"years": significant(y)}
                for y in self.periods
            }
        choices |= {
            c["field"]: c["field"] for c in self.columns if c["field"] and c["field"] not in choices
        }
        intro = (
            _("Choosing a source column makes each source a hazard of its own.")
            if self.kind == ImportKind.MAP
            else ""
        )
        self.section(_("What each column holds"), intro)
        choosing = {column["name"] for column in self.row_choices}
        self.row(
            **{
                f"column__{n}": Choice(
                    column["name"],
                    choices,
                    ", ".join(column["samples"]),
                    blank=_("(chooses what is read)")
                    if column["name"] in choosing
                    else _("(ignore)"),
                    size="column",
                )
                for n, column in enumerate(self.columns)
            }
        )

    def _reading(self) -> None:
        fields: dict[str, EntryField] = {}
        if self.kind in (ImportKind.OBJECTS, ImportKind.MAP):
            fields["crs"] = Text(
                _("Coordinate system"), _("Such as EPSG:2056, LV95 or LV03. Empty: the file's own.")
            )
            fields["swap_axes"] = Checkbox(_("Swap the axes"), size="column")
        if self.kind == ImportKind.OBJECTS:
            fields["join_routes"] = Checkbox(_("Join touching lines into routes"))
        if self.kind == ImportKind.MAP:
            fields["buffer_m"] = Number(
                _("Buffer"), _("Around buildings that lie in holes."), unit="m", size="column"
            )
        if self.preview.get("is_raster"):
            meanings = {"unreached": _("Not reached"), "unknown": _("Unknown: outside the map")}
            fields["nodata"] = Text(_("Further nodata value"), size="column")
            fields["nodata_means"] = Choice(_("Cells with no data are"), meanings, blank="")
            fields["band"] = WholeNumber(_("Band"))
        elif self.kind == ImportKind.MAP:
            meanings = {"unreached": _("Not reached")}
            fields["nodata_means"] = Choice(
                _("Buildings in holes are"), meanings, blank=_("Left as they are"), size="column"
            )
        if not (self.preview.get("is_raster") or self.preview.get("is_layer")):
            marks = {"point": _("Point: 1,234.5"), "comma": _("Comma: 1.234,5")}
            fields["decimal"] = Choice(_("Decimal mark"), marks, blank=_("As the file shows"))
        if not self.preview.get("is_raster"):
            fields["encoding"] = Text(_("Text encoding"), _("Such as cp1250."), size="column")
        if fields:
            self.section(_("How to read the file"))
            self.row(**fields)

    def options(self) -> Options:
        """The options that were submitted. Raises `InvalidInput`."""
        entry, faults = self.read()
        is_same_sheet = entry.get("sheet") in (None, self.stored["sheet"])
        if is_same_sheet:
            entry["sheet"] = self.previous.sheet
        entry["columns"] = self._columns_chosen(entry.pop("column", {}), faults)
        entry["where"] = self._rows_chosen(entry.get("where", {}), entry.get("hazard"))
        answers = entry.pop("row", {})
        if not is_same_sheet:
            # Corrections of columns go by name and may hold there too. The other answers do not.
            answers = {}
            for option in ("where", "hidden_rows", "ignore", "units"):
                entry.pop(option, None)
        entry["codes"] = {
            self.codes[int(n)][0]: meaning for n, meaning in entry.pop("code", {}).items()
        }
        for name, answer in (("skip_rows", "skip"), ("keep_rows", "keep")):
            entry[name] = [int(number) for number, given in answers.items() if given == answer]
        if years := entry.get("return_period"):
            entry["return_period"] = next((y for y in self.periods if editable(y) == years), years)
        options, more = validate_partial(Options, entry)
        if faults := merge_faults(faults, more):
            raise InvalidInput(faults)
        return options

    def _columns_chosen(self, chosen: dict[str, str], faults: list[Fault]) -> dict[str, str]:
        """The earlier corrections that still apply, and those just made. The rest is guessed."""
        names = [column["name"] for column in self.columns]
        before = {column["field"]: column["name"] for column in self.columns if column["field"]}
        now: dict[str, str] = {}
        for number, field in chosen.items():
            if field in now:
                faults.append(Fault("field_twice", ("column", number)))
            now[field] = names[int(number)]
        kept = {f: n for f, n in self.previous.columns.items() if not (names and n) or n in names}
        return kept | {f: now.get(f, "") for f in before | now if before.get(f) != now.get(f)}

    def _rows_chosen(
        self, ticked: dict[str, list[str]], hazard: str | None
    ) -> dict[str, list[str]]:
        """The ticked values by column. Untouched ticks are left out, so they follow the hazard."""
        where = {}
        for number, column in enumerate(self.row_choices):
            positions = ticked.get(str(number), [])
            values = [value for at, value in enumerate(column["values"]) if str(at) in positions]
            is_outdated = column["is_process"] and self.previous.hazard not in (None, hazard)
            is_users = column["name"] in self.previous.where and not is_outdated
            if values and (is_users or set(values) != set(column["kept"])):
                where[column["name"]] = values
        return where

    def as_shown(self) -> Options:
        """What this unbound form would give if it were submitted untouched."""
        data = QueryDict(mutable=True)
        for bound in self:
            value, choices = bound.value(), getattr(bound.field.widget, "choices", None)
            if isinstance(bound.field, Choices):
                data.setlist(
                    bound.name, [item for item in value or () if item in dict(choices or ())]
                )
                continue
            if choices and value not in dict(choices):
                value = choices[0][0]
            if value not in (None, False):
                data[bound.name] = str(value)
        return OptionsForm(data, self.pending, self.preview).options()

    def field_answering(self, fault: FileIssue) -> str | None:
        """The name of the field whose answer would mend the fault, if the form has one."""
        name = _FIELD_OF_OPTION.get(fault.option) or field_for(fault)
        if fault.option == "codes":
            values = [value for value, _code in self.codes]
            name = (
                f"code__{values.index(fault.params['value'])}"
                if fault.params["value"] in values
                else ""
            )
        elif fault.option == "fixed":
            name = f"fixed__{fault.params.get('field', 'occupants')}"
        elif fault.option == "where":
            names = [column["name"] for column in self.row_choices]
            name = (
                f"where__{names.index(header)}" if (header := fault.params["name"]) in names else ""
            )
        elif fault.option == "rows":
            name = f"row__{fault.row}"
        elif fault.option == "columns" or fault.option.endswith("_field"):
            name = "column__0"
        return name if name in self.fields else None
