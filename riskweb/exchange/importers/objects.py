"""Merging a table or a layer of objects into a project, by id."""

from collections import Counter
from collections.abc import Mapping
from typing import Any

from riskweb.exchange.importers.intensities import known_ids, merge_period_columns
from riskweb.exchange.importers.merge_state import MergeState
from riskweb.exchange.importers.object_geometries import ObjectGeometries, read_object_geometries
from riskweb.exchange.issues import FileIssue, file_issue, format_names, issues_for_ids
from riskweb.exchange.options import SKIP
from riskweb.exchange.parsing.class_names import normalise_text
from riskweb.exchange.tables.columns import Columns
from riskweb.exchange.tables.totals import drop_totals
from riskweb.exchange.units import quantities
from riskweb.exchange.units.parsing import Unit, read_unit
from riskweb.exchange.units.quantities import Quantity
from simulations.site.checks import entry_rules
from simulations.site.departures.compare import object_proposals
from simulations.site.schema import project as project_schema
from simulations.validation.faults import Fault, InvalidInput, escape_and_truncate, merge_faults
from simulations.validation.paths import JsonDict
from simulations.validation.schema import validate_partial
from simulations.validation.stored import from_stored

_NUMBERS = {
    "value": quantities.MONEY,
    "unit_value": quantities.PRICE,
    "quantity": Quantity("dwellings or m3"),
    "occupants": quantities.PERSONS,
    "presence": quantities.PRESENCE,
    "size_m2": quantities.AREA,
    "vehicles_per_day": quantities.TRAFFIC,
    "speed_kmh": Quantity("km/h"),
    "vehicle_length_m": quantities.LENGTH,
    "persons_per_vehicle": Quantity("persons or persons/vehicle"),
    "passages_per_day": Quantity("passages/day"),
    "vehicle_width_m": quantities.LENGTH,
}
_MISSING_VALUE_CODES = ("required", "presence_needed", "size_needed", "vehicle_width_needed")
_TEXTS = ("name", "departure_reason")
TRAFFIC_FIELDS = tuple(project_schema.Traffic.model_fields)
_SHAPES_OF_FIELD = {
    "value": ("point",),
    "quantity": ("point",),
    "unit_value": ("line", "area"),
    "occupants": ("point", "area"),
    "presence": ("point", "area"),
    "size_m2": ("area",),
    **dict.fromkeys(("route", *TRAFFIC_FIELDS), ("line",)),
}


def merge_objects(
    state: MergeState, columns: Columns, catalogue: Mapping[str, JsonDict], stem: str
) -> None:
    """Merges a table or layer of objects into the state. Raises `InvalidInput` with every fault.

    `catalogue` has the types that the project may take over. Without an id column, the objects are
    numbered after `stem`.
    """
    if not columns.index and columns.table.geometries is None:
        raise InvalidInput([*columns.general_faults, file_issue("no_column_known", "columns")])
    merge = _ObjectMerger(state, columns, catalogue, stem)
    for row in columns.rows_with_progress():
        merge.merge_row(row)
    merge.finish()


def _explain_price_per_extent(faults: list[FileIssue]) -> None:
    """Replaces the fault for a price per metre under "value" with one that names its field."""
    for at, fault in enumerate(faults):
        senses = read_unit(fault.params["unit"]) if fault.code == "other_unit" else []
        if quantities.possible_conversions(senses, quantities.PRICE):
            faults[at] = file_issue("value_is_per_extent", "columns")


class _ObjectMerger:
    def __init__(
        self, state: MergeState, columns: Columns, catalogue: Mapping[str, JsonDict], stem: str
    ) -> None:
        self.state, self.columns = state, columns
        self.values: dict[str, list[Any]] = {
            f: columns.numbers(f, unit) for f, unit in _NUMBERS.items() if columns.has(f)
        }
        for name in filter(columns.has, (*_TEXTS, "route", "impact_method")):
            self.values[name] = (columns.ids if name == "route" else columns.texts)(name)
        self.units: dict[str, Unit] = {
            name: columns.number_reader(name, _NUMBERS[name]).conversion.unit
            for name in ("unit_value", "quantity")
            if name in columns.index and any(self.values[name])
        }
        _explain_price_per_extent(columns.number_reader("value", quantities.MONEY).faults)
        drop_totals(
            columns,
            "id",
            state.objects,
            self.values.get("value") or self.values.get("unit_value", []),
        )
        self.ids = self._ids(stem)
        self.types = self._types(catalogue)
        self.models = {
            key: from_stored(project_schema.ObjectType, entry) for key, entry in state.types.items()
        }
        self.placement: ObjectGeometries | None = read_object_geometries(
            state, columns, self.ids, self.types
        )
        self.seen: set[str] = set()
        self.merged: dict[int, str] = {}
        self.moved: list[str] = []
        self.defaults_used: Counter[str] = Counter()
        self.is_value_far: Counter[bool] = Counter()
        self.unoccupied = 0
        self.unread = [] if columns.period_fields else state.unread_scopes()
        self.lacking: dict[str, list[str]] = {}

    def merge_row(self, row: int) -> None:
        key, columns = self.ids[row], self.columns
        if key is None or key in self.seen:
            columns.blame(row, "id", Fault("duplicate_id" if key else "required", (), {"id": key}))
            self._check_other_cells(row)
            return
        self.seen.add(key)
        before = self.state.objects.get(key)
        type_id = self.types[row] or (before and before["type"])
        if not type_id:
            if not self._is_type_in_question(row):
                columns.blame(row, "type", Fault("required"), item=escape_and_truncate(key))
            return
        object_type = self.models[type_id]
        entry = self._entry(row, before, object_type)
        for field in self.units:
            if self.columns.is_given(row, field) and not self._unit_fits_type(field, object_type):
                misfit = Fault("unit_of_other_type", (), {"type": escape_and_truncate(type_id)})
                columns.blame(row, field, misfit, item=escape_and_truncate(key))
        item, faults = validate_partial(project_schema.SiteObject, entry)
        faults = merge_faults(faults, entry_rules.object_faults(item, object_type.shape))
        for fault in faults or (self.state.dependent_faults(item, before) if before else ()):
            field = str(fault.place[-1]) if fault.place else "type"
            if fault.code in _MISSING_VALUE_CODES and not columns.has(field):
                self.lacking.setdefault(field, []).append(key)
            else:
                columns.blame(row, field, fault, item=escape_and_truncate(key))
        if not faults:
            self._store(row, item, entry)

    def _unit_fits_type(self, field: str, object_type: project_schema.ObjectType) -> bool:
        """Whether the column's unit, if it names one, is what that type is measured in."""
        unit = self.units[field]
        if field == "unit_value":
            return len(unit.bottom) in (0, {"line": 1, "area": 2}.get(object_type.shape))
        if field == "quantity" and unit.top and object_type.priced_per in ("m3", "dwelling"):
            return ("length" in unit.top) == (object_type.priced_per == "m3")
        return True

    def _check_other_cells(self, row: int) -> None:
        """Checks the rest of a row with a faulty id, so that mending it brings no new faults."""
        if type_id := self.types[row]:
            entry = self._entry(row, {}, self.models[type_id])
            for fault in validate_partial(project_schema.SiteObject, entry)[1]:
                if fault.place and (field := str(fault.place[-1])) in self.values:
                    self.columns.blame(row, field, fault)

    def _is_type_in_question(self, row: int) -> bool:
        """Whether a question has already been asked that would settle this row's type."""
        return (
            self.columns.is_given(row, "type")
            or not self.columns.has("type")
            or "type" in self.columns.fixed
        )

    def finish(self) -> None:
        columns, notes = self.columns, self.columns.notes
        if columns.period_fields:
            try:
                merge_period_columns(self.state, columns, self.merged)
            except InvalidInput as error:
                columns.general_faults += map(FileIssue.of, error.faults)
        for field, keys in self.lacking.items():
            columns.general_faults += issues_for_ids("field_lacking", keys, "fixed", field=field)
        columns.general_faults += self.state.size_faults()
        columns.finish()
        notes += issues_for_ids("objects_moved", self.moved)
        notes += [
            file_issue("defaults_used", field=name, count=n)
            for name, n in self.defaults_used.items()
        ]
        if self.is_value_far[True] > self.is_value_far[False] and "value" in columns.index:
            notes.append(file_issue("values_unlike_catalogue", "units", field="value"))
        if self.unoccupied:
            notes.append(file_issue("occupants_assumed_none", "fixed", count=self.unoccupied))
        self.state.notes += notes

    def _ids(self, stem: str) -> list[str | None]:
        if "id" in self.columns.index:
            return known_ids(self.state, self.columns, "id")
        ids: list[str | None] = [
            f"{stem[:100]}-{number + 1}" for number in range(self.columns.count)
        ]
        self.columns.notes.append(
            file_issue("ids_made_up", "columns", id=escape_and_truncate(ids[0] or ""))
        )
        return ids

    def _types(self, catalogue: Mapping[str, JsonDict]) -> list[str | None]:
        """Each row's type id, found by id or name. A catalogue's type is copied to the project."""
        state, columns = self.state, self.columns
        known = {**catalogue, **state.types}
        ranked = [*catalogue.values(), *state.types.values()]
        by_name = {
            normalise_text(entry.get(key, "")): entry["id"]
            for key in ("name", "id")
            for entry in ranked
        }
        written = columns.ids("type")
        meanings: dict[str | None, str | None] = {None: None}
        codes, asked = columns.options.codes, set[str]()
        in_any_case = {text.casefold(): meant for text, meant in codes.items()}
        for text, count in Counter(written[row] for row in columns.rows()).items():
            if text is None:
                continue
            meant = codes.get(text) or (
                text if text in known else in_any_case.get(text.casefold(), text)
            )
            meanings[text] = meant if meant in known else by_name.get(normalise_text(meant))
            if meant == SKIP and meant not in known:
                columns.dropped |= {row for row, other in enumerate(written) if other == text}
            elif (type_id := meanings[text]) is None:
                if text.casefold() in asked:
                    continue
                asked.add(text.casefold())
                params = {"value": text, "count": count, "names": format_names(list(known))}
                option = "type" if text == columns.fixed.get("type") else "codes"
                columns.general_faults.append(FileIssue("type_unknown", (), params, option=option))
            elif type_id not in state.types:
                state.add_type(known[type_id])
        if not columns.has("type") and any(
            self.ids[row] not in state.objects for row in columns.rows()
        ):
            columns.general_faults.append(file_issue("type_needed", "type"))
        return [meanings.get(text) for text in written]

    def _entry(
        self, row: int, before: JsonDict | None, object_type: project_schema.ObjectType
    ) -> JsonDict:
        """The row as an object. An empty cell keeps the old value, or takes the catalogue's."""
        entry: JsonDict = {"id": self.ids[row], **(before or {}), "type": object_type.id}
        for name, values in self.values.items():
            value = values[row]
            # A value set for all rows is meant for those that it applies to.
            applies = object_type.shape in _SHAPES_OF_FIELD.get(name, (object_type.shape,))
            if value is None or not (applies or (value and self.columns.is_given(row, name))):
                continue
            if name in TRAFFIC_FIELDS:
                entry["traffic"] = entry.get("traffic", {}) | {name: value}
            else:
                entry[name] = value
        if before is None:
            quantity = entry.get("quantity")
            for (key,), proposal in object_proposals(
                object_type, quantity, self.state.currency
            ).items():
                if key not in entry:
                    entry[str(key)] = proposal.value
                    self.defaults_used[str(key)] += 1
                elif key == "value" and proposal.value and entry[key]:
                    self.is_value_far[not 0.01 < entry[key] / proposal.value < 100] += 1
            self.unoccupied += object_type.shape == "point" and "occupants" not in entry
        if self.placement:
            self.placement.add_to(entry, row, object_type.shape)
        return entry

    def _store(self, row: int, item: project_schema.SiteObject, entry: JsonDict) -> None:
        if self.state.put_checked(item, entry.get("geometry"), self.unread):
            self.moved.append(item.id)
        self.merged[row] = item.id
