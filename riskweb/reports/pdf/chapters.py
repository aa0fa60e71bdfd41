"""The chapters on assumptions and results. Each function writes one."""

from dataclasses import replace

from django.utils.translation import gettext as _

from riskweb.formatting import percent, scientific, signed, significant
from riskweb.reports.pdf.document import Document
from riskweb.reports.report_data import ReportData
from riskweb.reports.tables import inputs, results
from riskweb.results import sections, summary_text
from riskweb.ui.data_tables import DataTable
from riskweb.ui.value_text import field_text, quoted
from simulations.site import Project
from simulations.site.departures.collect import objects_without_defaults, without_defaults

MAX_ROWS = 40
"""Of a table of objects in a chapter. The annex has the longer ones whole."""
MAX_DEPARTURES = 150


def assumptions(document: Document, report_data: ReportData) -> None:
    project = report_data.project_data
    document.heading(_("Scenarios and assumptions"))
    document.text(
        _(
            "Each scenario stands for the events between its own return period and the next. Its "
            "spatial probability is the chance that such an event hits a given object within "
            "its reach."
        ),
        leads=True,
    )
    document.table(inputs.scenarios(report_data))
    document.heading(_("Settings"), 2)
    document.facts(inputs.settings(project))
    if warnings := report_data.warnings:
        document.heading(_("Reservations"), 2)
        document.bullets(warnings)


def departures(document: Document, report_data: ReportData) -> None:
    document.heading(_("Departures from the catalogue"))
    uncompared = _uncompared(report_data.project_data)
    if len(report_data.departed) > MAX_DEPARTURES:
        text = _(
            "%(count)s values depart from the catalogue. Annex A lists them with their reasons."
        )
        document.text(text % {"count": significant(len(report_data.departed))})
    elif report_data.departed:
        departures_table(document, report_data)
    elif not uncompared:
        document.text(_("No value departs from the catalogue."))
    if uncompared:
        text = _(
            "These could not be compared, since the project holds no catalogue values for them:"
        )
        document.text(text, leads=True)
        document.bullets(uncompared)
        if not report_data.departed:
            document.text(_("No other value departs from the catalogue."))


def departures_table(document: Document, report_data: ReportData) -> None:
    """The table of departures, with their sources as numbered notes."""
    listing = inputs.departures(report_data)
    # A source is long, and the same for many rows.
    sources = dict.fromkeys(row[-1] for row in listing.rows)
    numbers = {source: f"[{number}]" for number, source in enumerate(sources, start=1)}
    rows = [
        [where, what, f"{default} {numbers[source]}", used, reason]
        for where, what, default, used, reason, source in listing.rows
    ]
    document.table(DataTable(listing.title, listing.columns[:-1], rows))
    notes = [f"{number} {source}" for source, number in numbers.items()]
    if any(departed.kind == "table" for departed in report_data.departed):
        notes.insert(0, _("Three values stand for low / medium / high intensity."))
    document.note("\n".join(notes))


def _uncompared(project: Project) -> list[str]:
    """Sentences on the values for which the project holds no catalogue value."""
    sentences = {
        "object_types": _("Vulnerability or lethality of the types %(names)s"),
        "hazards": _("Spatial probabilities of the hazards %(names)s"),
        "variants": _("Lifetimes and running costs of the variants %(names)s"),
    }
    names = {entry.id: entry.label for entry in project.object_types}
    about_objects = [
        _("Objects of the type “%(type)s”: %(fields)s")
        % {"type": names[key], "fields": ", ".join(field_text((field,)) for field in fields)}
        for key, fields in objects_without_defaults(project).items()
    ]
    return about_objects + [
        sentences[part] % {"names": quoted([entry.label for entry in entries])}
        for part, entries in without_defaults(project).items()
        if entries
    ]


def _variant_note(report_data: ReportData) -> str:
    name = report_data.tables.after_name
    return _("“With the variant” means with “%(variant)s”.") % {"variant": name} if name else ""


def risks(document: Document, report_data: ReportData) -> None:
    tables, project = report_data.tables, report_data.project_data
    before = tables.before
    document.heading(_("Risk by object and hazard"))
    sentence = _(
        "Today's risk is %(risk)s a year: %(material)s of material damage, and %(human)s for "
        "%(deaths)s expected deaths a year."
    ) % {
        "risk": summary_text.money(project, before["risk"]),
        "material": summary_text.money(project, before["material"]),
        "human": summary_text.money(project, before["human"]),
        "deaths": significant(before["fatalities"], 3),
    }
    document.text(f"{sentence} {_variant_note(report_data)}", leads=True)
    if project.objects:
        document.chart(report_data.charts["objects"], _("The objects with the greatest risk."))
    document.table(results.objects(tables, MAX_ROWS))
    if len(project.hazards) > 1:
        _first_rows(document, results.objects_by_hazard(report_data))
    elif len(project.objects) > MAX_ROWS:
        document.note(_("Annex B lists all."))
    if any(hazard.scenarios for hazard in project.hazards):
        document.chart(report_data.charts["scenarios"], _("Risk by scenario."))
    document.table(results.hazards(tables))
    if "losses" in report_data.charts:
        caption = _("How often a loss is reached. Deaths count with the value of a life.")
        document.chart(report_data.charts["losses"], caption)


def _first_rows(document: Document, listing: DataTable) -> None:
    """The table's first `MAX_ROWS` rows, with a pointer to the annex if it has more."""
    is_cut = len(listing.rows) > MAX_ROWS
    total = None if is_cut else listing.total
    document.table(replace(listing, rows=listing.rows[:MAX_ROWS], total=total))
    if is_cut:
        document.note(_("Annex B lists all."))


def people(document: Document, report_data: ReportData) -> None:
    """Write the chapter on individual risk."""
    project, tables = report_data.project_data, report_data.tables
    document.heading(_("Individual risk"))
    if "people" not in report_data.charts:
        document.text(
            _("No object has occupants or traffic, so nobody is judged against the limit.")
        )
        return
    rule = _("Only objects with people are judged, and a route's sections are added up first.")
    remarks = summary_text.people_remarks(project, report_data.result, tables.after)
    document.text(" ".join([*remarks, rule]), leads=True)
    caption = _(
        "The most exposed people, against the limit of %(limit)s. A risk of 0 has no point."
    )
    limit = scientific(project.settings.individual_risk_limit)
    document.chart(report_data.charts["people"], caption % {"limit": limit})
    _first_rows(document, results.people(tables))


def variants(document: Document, report_data: ReportData) -> None:
    project, tables = report_data.project_data, report_data.tables
    document.heading(_("Variants, costs and ratios"))
    if not project.variants:
        document.text(_("No protective measure has been assessed."))
        return
    document.text(
        _(
            "A variant's benefit is the yearly risk that it removes. It pays if that is at least "
            "its annual cost, which is a ratio of 1."
        ),
        leads=True,
    )
    document.table(inputs.measures(project))
    document.table(inputs.failures(project))
    document.table(results.variants(tables))
    document.chart(report_data.charts["benefit"], _("Benefit against cost."))


def uncertainty(document: Document, report_data: ReportData) -> None:
    tables, simulation = report_data.tables, report_data.simulation
    drawn = sections.simulation_section(tables, simulation)
    document.heading(_("Uncertainty"))
    text = _(
        "The calculation was repeated %(draws)s times with other plausible inputs, from the seed "
        "%(seed)s."
    ) % {"draws": significant(simulation["draws"]), "seed": simulation["seed"]}
    if drawn["compared"] and drawn["compared"]["benefit_cost_ratio"]:
        text += " " + _("“%(variant)s” pays in %(share)s of these draws.") % {
            "variant": tables.after_name,
            "share": percent(drawn["compared"]["probability_efficient"]),
        }
    if drawn["mean_distance"] >= 1:
        text += " " + _(
            "The mean risk differs from the point estimate by %(shift)s %%, because the ranges "
            "around the likeliest inputs are lopsided."
        ) % {"shift": signed(drawn["mean_shift"], 0)}
    document.text(text, leads=True)
    document.table(results.risk_spread(report_data))
    document.table(results.ratio_spread(report_data))
    document.chart(drawn["charts"]["risk"], _("Distribution of the risk today."))
    if "ratio" in drawn["charts"]:
        document.chart(drawn["charts"]["ratio"], _("Distribution of the benefit/cost ratio."))
    document.text(_("The result also hangs on what is assumed between two scenarios."), leads=True)
    document.table(results.rules(tables))


def questions(document: Document, report_data: ReportData) -> None:
    """Write the chapter with the analyses."""
    document.heading(
        _("Behind the ratio") if report_data.project_data.variants else _("Behind the risk")
    )
    for title, answer in report_data.answers.items():
        document.heading(title, 2)
        document.text(" ".join(answer.sentences), leads=bool(answer.listings))
        for listing in answer.listings:
            document.table(listing)
        if answer.notes:
            document.note(" ".join(answer.notes))
        for figure, caption in answer.charts:
            has_rows = "tickvals" in figure["layout"]["yaxis"]
            height = 0.8 * figure["layout"]["height"] if has_rows else 300
            document.chart(figure | {"layout": figure["layout"] | {"height": height}}, caption)


def commentary(document: Document, report_data: ReportData) -> None:
    if text := (report_data.project_data.commentary or "").strip():
        document.heading(_("The engineer's commentary"))
        document.text(text)
