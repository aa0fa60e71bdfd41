"""The section on sensitivity: which uncertain inputs the result depends on most."""

from collections.abc import Callable, Iterator

from django.utils.translation import gettext as _

from riskweb.analyses.section import AnalysisSection
from riskweb.charts import influence as charts
from riskweb.charts.influence import InputRow
from riskweb.formatting import brief, fixed, rate, ratio, significant
from riskweb.results.tables import ResultTables
from riskweb.ui import labels
from riskweb.ui.data_tables import Column, DataTable
from riskweb.ui.value_text import quoted
from simulations.sampling.sobol_indices import Index
from simulations.site.monte_carlo.summary import is_precise_enough
from simulations.site.result_types import Influences, Sensitivity
from simulations.verdicts import crosses_one

_MAX_CHARTED = 15
_NEGLIGIBLE, _ROUNDING = 0.01, 1e-18


def build_section(tables: ResultTables) -> AnalysisSection:
    if not (run := tables.result.get("sensitivity")):
        return AnalysisSection(
            [
                _("It has not been worked out what this result hangs on."),
                _(
                    "That takes a run of its own, which a report makes by itself unless the "
                    "project is very large."
                ),
            ]
        )
    output = next(
        (variant for variant in run["variants"] if variant["id"] == tables.after_id),
        run["baseline"],
    )
    subject, title = _names(tables, output)
    rows = list(_varying_inputs(output))
    if not rows:
        return AnalysisSection(
            [_("No uncertain input changes %(subject)s.") % {"subject": subject}]
        )
    rows.sort(key=lambda row: -row.total["value"])
    charted, is_ratio = rows[:_MAX_CHARTED], output["figure"] == "ratio"
    table = _table(rows, title, is_ratio)
    return AnalysisSection(
        list(_sentences(output, rows, subject, ratio if is_ratio else brief)),
        [
            (
                charts.tornado(charted, output["as_entered"], title, is_ratio),
                _("Each input varied alone: nine draws out of ten."),
            ),
            (
                charts.sobol_indices(charted),
                # xgettext: no-python-format
                _("Each input's share of the variance, with 95 % confidence intervals."),
            ),
        ],
        [table],
        list(_notes(run)),
        {_("What matters"): table},
    )


def _names(tables: ResultTables, output: Influences) -> tuple[str, str]:
    """The name of the studied figure within a sentence, and on an axis."""
    params = {"variant": tables.after_name, "money": tables.money}
    return {
        "ratio": (_("the ratio of “%(variant)s”") % params, _("Benefit/cost ratio")),
        "benefit": (_("the benefit of “%(variant)s”") % params, _("Benefit, %(money)s") % params),
        "risk": (_("today's risk"), _("Risk today, %(money)s") % params),
    }[output["figure"]]


def _varying_inputs(output: Influences) -> Iterator[InputRow]:
    """The groups of inputs that move the figure by more than rounding does."""
    for entry in output["inputs"]:
        first_order, total = entry["first_order"], entry["total"]
        if first_order and total and total["high"] > _ROUNDING:
            name = entry["group"] or str(labels.DRAWN_GROUPS[entry["input"] or ""])
            yield InputRow(name, entry["low"], entry["high"], first_order, total)


def _sentences(
    output: Influences, rows: list[InputRow], subject: str, show: Callable[[float], str]
) -> Iterator[str]:
    top = rows[0]
    leading = [row.name for row in rows if row.total["high"] + _NEGLIGIBLE >= top.total["low"]]
    figures = {
        "names": quoted(leading),
        "input": top.name,
        "subject": subject,
        "share": fixed(100 * top.total["value"], 0),
        "low": show(top.low),
        "high": show(top.high),
        "least": show(output["low"]),
        "most": show(output["high"]),
    }
    if len(leading) > 1:
        yield _("These matter most to %(subject)s, and about equally: %(names)s.") % figures
    else:
        yield (
            _("“%(input)s” matters most to %(subject)s, and drives %(share)s %% of its variance.")
            % figures
        )
    yield (
        _(
            "“%(input)s” alone moves it between %(low)s and %(high)s; all inputs together, "
            "between %(least)s and %(most)s."
        )
        % figures
    )
    if output["figure"] == "ratio":
        if deciding := [row.name for row in rows if crosses_one([row.low, row.high])]:
            yield _("Each of these can alone decide whether it pays: %(names)s.") % {
                "names": ", ".join(deciding)
            }
        else:
            yield _("Within those ranges, no input alone decides whether it pays.")
    if idle := [row.name for row in rows if row.total["high"] < _NEGLIGIBLE]:
        yield _("Knowing these better would change next to nothing: %(names)s.") % {
            "names": ", ".join(idle)
        }


def _table(rows: list[InputRow], title: str, is_ratio: bool) -> DataTable:
    def interval(index: Index) -> list[object]:
        return [
            index["value"],
            f"{fixed(100 * index['low'], 1)} – {fixed(100 * index['high'], 1)}\u00a0%",
        ]

    columns = [
        Column(_("Input")),
        *(
            Column(head, "ratio" if is_ratio else "money")
            for head in (_("Alone, 5 %"), _("Alone, 95 %"))
        ),
        Column(_("First-order index"), "percent"),
        Column(_("Its interval")),
        Column(_("Total index"), "percent"),
        Column(_("Its interval")),
    ]
    cells = [
        [
            row.name,
            row.low,
            row.high,
            *interval(row.first_order),
            *interval(row.total),
        ]
        for row in rows
    ]
    return DataTable(_("%(figure)s, by uncertain input") % {"figure": title}, columns, cells)


def _notes(run: Sensitivity) -> Iterator[str]:
    yield _(
        "A first-order index is the share of the variance that would go, on average, if the input "
        "were known. A total index adds what it causes together with others, so these sum to more "
        "than 100 %."
    )
    yield _(
        "A range holds all other inputs as entered, while the indices vary them too. So the two "
        "can put the inputs in different orders."
    )
    yield _(
        "%(draws)s scrambled Sobol points for each input, from the seed %(seed)s. Every index is "
        "known to within ± %(margin)s."
    ) % {
        "draws": significant(run["draws"]),
        "seed": run["seed"],
        "margin": rate(float(f"{run['precision']:.2g}")),
    }
    if not is_precise_enough(run):
        yield _("The draws ran out first. More would narrow the intervals.")
