"""The section on societal risk: how often many people could die at once."""

import math
from collections.abc import Iterator
from itertools import compress

from django.utils.translation import gettext as _

from riskweb.analyses.section import AnalysisSection
from riskweb.charts import questions as charts
from riskweb.formatting import ratio, scientific, significant
from riskweb.results.tables import ResultTables
from riskweb.ui.data_tables import Column, DataTable
from riskweb.ui.labels import fault_text
from simulations.site.analyses.choice import count_unjudged
from simulations.site.analyses.societal.risk import (
    CurvePoint,
    SocietalRisk,
    SocietalSituation,
    societal_risk,
)
from simulations.site.risk.model import build_model
from simulations.site.schema.societal import Societal
from simulations.validation.faults import InvalidInput

_DECADES_SHOWN = 6
_MAX_LISTED = 12
_NOTICEABLY = 0.02


def build_section(tables: ResultTables) -> AnalysisSection:
    given = tables.project.societal or Societal()
    try:
        risk = societal_risk(build_model(tables.project), tables.result)
    except InvalidInput as error:
        return AnalysisSection(list(map(fault_text, error.faults)))
    sides = [(_("Today"), risk["baseline"])]
    if after := next((v for v in risk["variants"] if v["id"] == tables.after_id), None):
        sides.append((str(tables.after_name), after))
    section = AnalysisSection(
        list(_sentences(sides)), notes=list(_assumptions(tables, given, risk["baseline"]))
    )
    section.sheets[_("F-N curves")] = _every_point(tables, risk)
    if tables.project.settings.integration != "step" and risk["baseline"]["curve"]:
        sentence = _(
            "These figures use the step rule, which gives %(step)s deaths a year; the project's "
            "own rule gives %(own)s."
        )
        deaths = {
            "step": risk["baseline"]["fatalities_as_entered"],
            "own": tables.before["fatalities"],
        }
        section.sentences.insert(1, sentence % {key: scientific(n) for key, n in deaths.items()})
    if starts := [
        situation["curve"][0]["frequency"] for _name, situation in sides if situation["curve"]
    ]:
        floor = 10.0 ** min(
            math.ceil(math.log10(max(starts))) - _DECADES_SHOWN,
            math.floor(math.log10(min(starts))) - 1,
        )
        curves = [(name, situation["curve"]) for name, situation in sides]
        section.charts = [
            (charts.fn_curves(curves, given.acceptance_lines, floor), _("The F-N curve."))
        ]
        section.listings = [_frequencies(curves, floor)]
    if given.acceptance_lines:
        section.listings.append(_against_lines(tables, risk))
        section.sheets[_("Against the lines")] = section.listings[-1]
    if given.aversion_exponent or given.closures:
        section.listings.append(_extended_table(tables, given, risk))
        section.sheets[_("Aversion and closures")] = section.listings[-1]
        if tables.after and after and after["extended_ratio"] is not None:
            section.sentences.append(
                _(
                    "With what is shown apart below, the ratio would be %(extended)s instead of "
                    "%(ratio)s."
                )
                % {
                    "extended": ratio(after["extended_ratio"]),
                    "ratio": ratio(tables.after["benefit_cost_ratio"]),
                }
            )
    return section


def _sentences(sides: list[tuple[str, SocietalSituation]]) -> Iterator[str]:
    for number, (name, situation) in enumerate(sides):
        years = situation["curve"] and significant(
            float(f"{1 / situation['curve'][0]['frequency']:.2g}")
        )
        figures = {"variant": name, "years": years}
        if not number:
            yield (
                _("Today, a fatal accident is to be expected once in %(years)s years.") % figures
                if years
                else _("No fatal accident is found today.")
            )
        else:
            yield (
                _("With “%(variant)s”, a fatal accident comes once in %(years)s years.") % figures
                if years
                else _("With “%(variant)s”, no fatal accident is found.") % figures
            )
    for baseline, *others in zip(*(situation["lines"] for _name, situation in sides), strict=True):
        figures = {
            "line": baseline["name"],
            "factor": significant(baseline["factor"], 2),
            "deaths": baseline["deaths"],
        }
        if baseline["is_exceeded"]:
            yield (
                _("Today's curve lies above “%(line)s”: up to %(factor)s times, at N = %(deaths)s.")
                % figures
            )
        else:
            yield _("Today's curve stays under “%(line)s”.") % figures
        for after in others:
            if after["is_exceeded"]:
                yield _("With the variant, it lies up to %(factor)s times above.") % {
                    "factor": significant(after["factor"], 2)
                }
            elif baseline["is_exceeded"]:
                yield _("With the variant, it stays under.")


def _frequencies(curves: list[tuple[str, list[CurvePoint]]], floor: float) -> DataTable:
    """The curves' frequencies, at numbers of deaths that each has a point for or ends before."""
    by_deaths = [
        {point["deaths"]: point["frequency"] for point in curve} for _name, curve in curves
    ]
    deaths = sorted(
        n
        for n in set().union(*by_deaths)
        if all(n in frequencies or n > max(frequencies, default=0) for frequencies in by_deaths)
        and any(frequencies.get(n, 0) >= floor for frequencies in by_deaths)
    )
    if len(deaths) > _MAX_LISTED:
        targets = (deaths[-1] ** (step / (_MAX_LISTED - 1)) for step in range(_MAX_LISTED))
        deaths = sorted({min(deaths, key=lambda n: abs(n - near)) for near in targets})
    columns = [
        Column(_("Deaths, at least")),
        *(Column(name, "scientific", _("a year")) for name, _curve in curves),
    ]
    rows = [
        [significant(n), *(frequencies.get(n, 0.0) for frequencies in by_deaths)] for n in deaths
    ]
    return DataTable(_("How often accidents of each size happen (0 is under 1e-14)"), columns, rows)


def _named(tables: ResultTables, risk: SocietalRisk) -> list[tuple[str, SocietalSituation]]:
    return [
        (_("Today"), risk["baseline"]),
        *zip(tables.variant_names.values(), risk["variants"], strict=True),
    ]


def _every_point(tables: ResultTables, risk: SocietalRisk) -> DataTable:
    columns = [
        Column(_("Variant")),
        Column(_("Deaths, at least"), "figure"),
        Column(_("Accidents"), "scientific", _("a year")),
    ]
    rows = [
        [name, point["deaths"], point["frequency"]]
        for name, situation in _named(tables, risk)
        for point in situation["curve"]
    ]
    return DataTable("", columns, rows)


def _against_lines(tables: ResultTables, risk: SocietalRisk) -> DataTable:
    columns = [
        Column(_("Variant")),
        Column(_("Line")),
        Column(_("Curve over line, at most"), "rough"),
        Column(_("At N"), "figure"),
        Column(_("Standing")),
    ]
    rows = [
        [
            name,
            line["name"],
            line["factor"],
            line["deaths"],
            _("above") if line["is_exceeded"] else _("under"),
        ]
        for name, situation in _named(tables, risk)
        for line in situation["lines"]
    ]
    return DataTable(_("Against the acceptance lines"), columns, rows)


def _extended_table(tables: ResultTables, given: Societal, risk: SocietalRisk) -> DataTable:
    """Risk aversion and closures, as far as the project has them, and the ratio with them."""
    is_given = bool(given.aversion_exponent), bool(given.closures)
    extras = _("Risk aversion"), _("Indirect costs")
    columns = [
        Column(_("Variant")),
        Column(_("Risk"), "money", tables.money),
        *(Column(label, "money", tables.money) for label in compress(extras, is_given)),
        Column(_("Ratio"), "ratio"),
        Column(_("Ratio with these"), "ratio"),
    ]

    def amounts(situation: SocietalSituation) -> Iterator[float]:
        return compress((situation["aversion"], situation["indirect"]), is_given)

    rows = [[_("Today"), tables.before["risk"], *amounts(risk["baseline"]), None, None]]
    rows += [
        [
            row["name"],
            row["risk"],
            *amounts(situation),
            row["benefit_cost_ratio"],
            situation["extended_ratio"],
        ]
        for row, situation in zip(tables.variants(), risk["variants"], strict=True)
    ]
    return DataTable(_("Shown apart: these count in no other figure"), columns, rows)


def _assumptions(
    tables: ResultTables, given: Societal, baseline: SocietalSituation
) -> Iterator[str]:
    yield _(
        "Each scenario stands for its band of frequencies, as under the step rule. Hazards never "
        "strike at once. A place's occupants are there all together or not at all, each dies on "
        "their own with the lethality, and vehicles arrive at random."
    )
    if given.hits == "together":
        yield _("An event that hits one place also hits all that are at least as likely to be hit.")
    else:
        yield _("An event hits each place on its own, with its spatial probability.")
    deaths = {
        "curve": scientific(baseline["fatalities"]),
        "entered": scientific(baseline["fatalities_as_entered"]),
    }
    if math.isclose(baseline["fatalities"], baseline["fatalities_as_entered"], rel_tol=_NOTICEABLY):
        yield (
            _(
                "The area under today's curve is the expected deaths under the step rule: "
                "%(curve)s a year."
            )
            % deaths
        )
    else:
        yield (
            _(
                "The occupancy situations come to %(curve)s deaths a year, but the yearly means "
                "under Objects to %(entered)s. The ratio rests on the latter, so check that they "
                "agree."
            )
            % deaths
        )
    if given.situations and any(variant.protections for variant in tables.project.variants):
        yield _(
            "A variant that changes occupants, presence or traffic does so by the same factor in "
            "every occupancy situation."
        )
    if given.aversion_exponent:
        yield _(
            "With risk aversion, N deaths in one accident weigh N^%(power)s. The table has what "
            "that adds."
        ) % {"power": significant(given.aversion_exponent)}
    if count_unjudged(tables.before):
        yield _("Objects whose lethality is not assessed are left out.")
