"""The tables of a project's inputs, with where each came from."""

from collections import Counter, defaultdict
from collections.abc import Iterator
from itertools import compress
from typing import Any

from django.utils.translation import gettext as _

from riskweb.exchange.exporters.rows import intensity_list
from riskweb.reports.report_data import ReportData
from riskweb.results.departure_text import departure_text, measure_name, source_text
from riskweb.ui import labels
from riskweb.ui.data_tables import Column, DataTable, field
from riskweb.ui.value_text import cell_words, cell_writer, curve_text, field_text, value_text
from simulations.site import Project
from simulations.site.risk.costs import measure_cost
from simulations.site.schema.choices import MAIN_CLASSES, PROCESSES, TABLE_NAMES, Process, TableName
from simulations.site.schema.project import Protection, SiteObject
from simulations.validation.paths import leaves, value_at

_TRAFFIC_UNITS = {
    "vehicles_per_day": "",
    "speed_kmh": "km/h",
    "vehicle_length_m": "m",
    "vehicle_width_m": "m",
    "persons_per_vehicle": "",
    "passages_per_day": "",
}
_RUNNING_COSTS = ("operation_cost", "maintenance_cost", "repair_cost")


def settings(project: Project) -> list[tuple[str, str]]:
    """The settings as labels and values."""
    facts = []
    for key, value in (*project.settings, *project.uncertainty, ("crs", project.crs)):
        currency = f"{project.currency}\u00a0" if key == "value_of_life" else ""
        if value is not None and key != "inputs":
            facts.append((field_text((key,)), currency + value_text(key, value)[:200]))
    return facts


def _source(default: Any, departs: bool) -> str:
    if default is None:
        return _("Entered in this project")
    return _("Departs from the catalogue") if departs else str(default.source)


def table_places(project: Project) -> list[tuple[int, TableName, Process]]:
    """The type's index, the table and the process of each row of `object_types`."""
    return [
        (index, name, process)
        for index, entry in enumerate(project.object_types)
        for name in TABLE_NAMES
        for process in PROCESSES
        if entry.table(name, process) or entry.skips(name, process)
    ]


def object_types(report_data: ReportData) -> DataTable:
    """The vulnerabilities and lethalities of every type, with their sources."""
    departed = {(d.entry[1], *d.key) for d in report_data.departed if d.kind == "table"}
    rows: list[list[Any]] = []
    for index, name, process in table_places(report_data.project_data):
        entry, source = report_data.project_data.object_types[index], _("Not assessed")
        if table := entry.table(name, process):
            default = value_at(entry.defaults, (name, process))
            source = _source(default, (index, name, process) in departed)
        curve = table and table.curve and curve_text(table.curve)
        class_values = [getattr(table, level, None) for level in MAIN_CLASSES]
        rows.append([entry.label, field_text((name, process)), *class_values, curve, source])
    levels = [Column(str(labels.CLASSES[c]).capitalize(), "figure", key=c) for c in MAIN_CLASSES]
    columns = [field("type", "text"), Column(_("Table")), *levels, field("curve", "text")]
    return DataTable(_("Vulnerability and lethality"), [*columns, Column(_("Source"))], rows)


def objects(project: Project) -> DataTable:
    types = {entry.id: entry for entry in project.object_types}
    columns = [
        *(field(key, "text") for key in ("id", "name", "type")),
        field("quantity"),
        field("value", unit=project.currency),
        Column(_("Per")),
        field("occupants"),
        field("presence"),
        field("size_m2", unit="m²"),
        field("route", "text"),
    ]
    rows = [
        [
            item.id,
            item.name,
            types[item.type].label,
            item.quantity,
            item.unit_value if item.value is None else item.value,
            labels.EXTENT_UNITS[types[item.type].shape] or None,
            None if types[item.type].shape == "line" else item.occupants,
            item.presence,
            item.size_m2,
            item.route,
        ]
        for item in project.objects
    ]
    return DataTable(_("Objects"), columns, rows)


def traffic(project: Project) -> DataTable:
    figures = [field(key, unit=unit) for key, unit in _TRAFFIC_UNITS.items()]
    rows = [
        [
            item.id,
            *(getattr(item.traffic, key) for key in _TRAFFIC_UNITS),
            value_text("impact_method", item.traffic.impact_method),
        ]
        for item in project.objects
        if item.traffic
    ]
    columns = [field("object", "text"), *figures, field("impact_method", "text")]
    return DataTable(_("Traffic"), columns, rows)


def hazards(project: Project) -> DataTable:
    columns = [
        field("hazard", "text"),
        field("process", "text"),
        Column(_("Reached above"), "figure"),
        Column(_("Medium from"), "figure"),
        Column(_("High above"), "figure"),
        field("unit", "text"),
        field("event_length_m", unit="m"),
        field("event_speed_kmh", unit="km/h"),
        field("level_matrix", "text"),
    ]
    rows = [
        [
            hazard.label,
            value_text("process", hazard.process),
            *(getattr(hazard.limits, key, None) for key in ("floor", "medium", "high", "unit")),
            hazard.event_length_m,
            hazard.event_speed_kmh,
            hazard.level_matrix and value_text("level_matrix", hazard.as_entry()["level_matrix"]),
        ]
        for hazard in project.hazards
    ]
    return DataTable(_("Hazards"), columns, rows)


def scenarios(report_data: ReportData) -> DataTable:
    """The scenarios in the order of the result: by hazard, the most frequent first."""
    project = report_data.project_data
    cells = compress(project.intensities.row_keys(), project.intensities.is_reached)
    reached = Counter((hazard, period) for _object, hazard, period in cells)
    departed = {d.entry[1::2] for d in report_data.departed if d.kind == "scenario"}
    rows = []
    for index, hazard in enumerate(project.hazards):
        figures = report_data.result["baseline"]["hazards"][index]["scenarios"]
        ranked = sorted(enumerate(hazard.scenarios), key=lambda pair: pair[1].return_period)
        rows += [
            [
                hazard.label,
                scenario.return_period,
                row["band_frequency"],
                scenario.spatial_probability,
                reached[hazard.id, scenario.return_period],
                _source(scenario.defaults.spatial_probability, (index, number) in departed),
            ]
            for (number, scenario), row in zip(ranked, figures, strict=True)
        ]
    columns = [
        field("hazard", "text"),
        field("return_period", unit=_("years")),
        Column(_("Frequency of its band"), "scientific", _("a year"), "band"),
        field("spatial_probability"),
        Column(_("Objects reached today"), "figure"),
        Column(_("Source of the spatial probability")),
    ]
    return DataTable(_("Scenarios"), columns, rows)


def failures(project: Project) -> DataTable:
    """The probability that a variant fails, for each scenario that has one."""
    rows = [
        [variant.label, hazard.label, scenario.return_period, share]
        for variant in project.variants
        for hazard in project.hazards
        for scenario in hazard.sorted_scenarios
        if (share := scenario.failure_probability.get(variant.id))
    ]
    columns = [
        Column(_("Variant")),
        field("hazard", "text"),
        field("return_period", unit=_("years")),
        field("failure_probability"),
    ]
    return DataTable(
        _("Events in which a variant fails, and leaves today's consequences"), columns, rows
    )


def intensity_grids(project: Project) -> Iterator[DataTable]:
    """A table of intensities for each hazard and situation, with a column per scenario."""
    write, order = cell_writer(), {o.id: n for n, o in enumerate(project.objects)}
    holders = [(_("Today"), project.intensities)]
    holders += [(variant.label, variant.intensities) for variant in project.variants]
    for situation, cells in holders:
        written: dict[str, dict[str, dict[float, str]]] = defaultdict(lambda: defaultdict(dict))
        for cell in cells.entries():
            written[cell["hazard"]][cell["object"]][cell["return_period"]] = write(cell)
        for hazard in project.hazards:
            periods = [scenario.return_period for scenario in hazard.sorted_scenarios]
            rows = [
                [key, *map(written[hazard.id][key].get, periods)]
                for key in sorted(written[hazard.id], key=order.__getitem__)
            ]
            columns = [field("object", "text"), *(Column(labels.years(t)) for t in periods)]
            yield DataTable(f"{hazard.label}: {situation}", columns, rows)


def intensities(project: Project) -> DataTable:
    """All intensities in one table, with a row per class or measured intensity."""
    columns = [
        field("object", "text"),
        field("hazard", "text"),
        Column(_("Variant")),
        field("return_period", unit=_("years")),
        field("intensity", "text"),
        Column(_("Measured intensity"), "figure"),
        Column(_("Extent"), "figure", _("m or m²")),
        field("spatial_probability"),
        field("event_width_m", unit="m"),
    ]
    words = cell_words()
    rows = [[*row[:4], words.get(row[4]), *row[5:]] for row in intensity_list(project).rows]
    return DataTable(_("Intensities"), columns, rows)


def measures(project: Project) -> DataTable:
    a_year = labels.a_year(project.currency)
    columns = [
        Column(_("Variant")),
        Column(_("Measure")),
        field("investment", "money", project.currency),
        field("lifetime_years", unit=_("years")),
        field("residual_value", "money", project.currency),
        *(field(key, "money", a_year) for key in _RUNNING_COSTS),
        Column(_("Annual cost"), "money", a_year, "annual_cost"),
    ]
    rows = [
        [
            variant.label,
            measure_name(measure),
            measure.investment,
            measure.lifetime_years,
            *(getattr(measure, key) or None for key in ("residual_value", *_RUNNING_COSTS)),
            measure_cost(measure, project.settings),
        ]
        for variant in project.variants
        for measure in variant.measures
    ]
    return DataTable(_("Measures"), columns, rows)


def protections(project: Project) -> DataTable:
    """What each variant changes in objects, with the value before and after."""
    items = {item.id: item for item in project.objects}
    types = {entry.id: entry for entry in project.object_types}

    def changes(entry: Protection, item: SiteObject) -> Iterator[tuple[str, str, str]]:
        for name in TABLE_NAMES:
            if table := entry.table(name):
                unprotected = types[item.type].table(name, entry.process)
                yield field_text((name,)), value_text(name, unprotected), value_text(name, table)
        figures = entry.model_dump(exclude={"object", "process", *TABLE_NAMES}, exclude_none=True)
        for place, value in leaves(figures):
            is_unit_value = place == ("value",) and item.value is None
            before = item.unit_value if is_unit_value else value_at(item, place)
            yield field_text(place), value_text(place[-1], before), value_text(place[-1], value)

    rows = [
        [variant.label, entry.object, value_text("process", entry.process), *change]
        for variant in project.variants
        for entry in variant.protections
        for change in changes(entry, items[entry.object])
    ]
    heads = (_("Variant"), _("Object"), _("Process"), _("What"), _("Today"), _("With the variant"))
    return DataTable(_("Changes to objects"), list(map(Column, heads)), rows)


def departures(report_data: ReportData) -> DataTable:
    rows = [
        [
            *departure_text(report_data.project_data, departed),
            departed.reason or _("none given"),
            source_text(departed),
        ]
        for departed in report_data.departed
    ]
    heads = (_("Where"), _("What"), _("Default"), _("Value used"), _("Reason"))
    columns = [*map(Column, heads), Column(_("Source of the default"))]
    return DataTable(_("Departures from the catalogue"), columns, rows)
