"""Choosing the rows of one process and one situation, where a file holds several."""

from riskweb.exchange.issues import file_issue, format_names
from riskweb.exchange.options import SKIP
from riskweb.exchange.parsing.captions import situation_warnings
from riskweb.exchange.parsing.class_names import normalise_text, read_class, word_set
from riskweb.exchange.parsing.processes import read_processes
from riskweb.exchange.tables.columns import Columns

MAX_CHOICES = 30
"""A column with more values than this names things, and does not sort them into kinds."""
_SITUATIONS = word_set(
    "variant variante situation situazione zustand massnahme massnahmen measure measures mesure "
    "mesures misura misure mitigation"
)
_BEFORE = word_set(
    "before without today current vor vorher ohne ist heute avant sans actuel prima senza"
)
_AFTER = word_set("after with planned nach nachher mit projekt apres avec projet dopo con")


def values_in(columns: Columns, index: int) -> list[str]:
    """The distinct values of the rows that are still to be read."""
    labels = columns.labels(index)
    return list(dict.fromkeys(labels[row] for row in columns.rows()))


def ask_which(columns: Columns, index: int, code: str) -> None:
    """Asks which of a column's values to read, and drops every row until that is answered."""
    name, names = columns.table.header[index], format_names(values_in(columns, index))
    columns.choices[index] = []
    columns.general_faults.append(file_issue(code, "where", name=name, names=names))
    columns.dropped.update(range(columns.count))


def choose_process(columns: Columns, process: str) -> None:
    """Keeps the rows of that process. Asks unless every name in the column is known."""
    if columns.is_guessed("process") and _is_misnamed(columns, columns.index["process"]):
        del columns.index["process"]
    index = columns.index.get("process")
    if index is None and columns.options.columns.get("process") is None:
        index = next((i for i in columns.unused if _names_processes(columns, i)), None)
    if index is None or index in columns.choices:
        return
    columns.index["process"], codes = index, columns.options.codes
    values = [value for value in values_in(columns, index) if codes.get(value) != SKIP]
    meant = {value: read_processes(codes.get(value, value)) for value in values}
    kept = [value for value in values if process in meant[value]]
    if len(values) == 1 and not meant[values[0]]:
        columns.keep_only(index, values)
    elif kept and all(meant.values()):
        columns.keep_only(index, kept)
    elif values:
        ask_which(columns, index, "process_needed")


def _is_misnamed(columns: Columns, index: int) -> bool:
    """Whether a column such as hazard_level only begins like a column of processes."""
    values = values_in(columns, index)
    is_exact = columns.vocabulary.is_name_of(columns.table.header[index], "process")
    return not any(map(read_processes, values)) and (not is_exact or all(map(read_class, values)))


def _names_processes(columns: Columns, index: int) -> bool:
    values = values_in(columns, index)
    meant = {read_processes(value) for value in values[: MAX_CHOICES + 1]} - {frozenset()}
    return len(values) <= MAX_CHOICES and len(meant) > (len(values) > 1)


def is_situation_column(columns: Columns, index: int) -> bool:
    """Whether the column sorts the rows into those before and after measures."""
    values = list(dict.fromkeys(columns.labels(index)))
    if not 1 < len(values) <= MAX_CHOICES:
        return False
    words = set(normalise_text(" ".join(values)).split())
    return _names_situation(columns, index) or bool(words & _BEFORE and words & _AFTER)


def ask_about_situations(columns: Columns) -> None:
    """Asks which situation to read, and warns if the rows seem to belong to the other one."""
    for index in columns.unused:
        if is_situation_column(columns, index) and len(values_in(columns, index)) > 1:
            ask_which(columns, index, "situation_needed")
    labels = (
        values_in(columns, index) for index in columns.unused if _names_situation(columns, index)
    )
    captions = [*columns.table.titles, *(values[0] for values in labels if len(values) == 1)]
    columns.notes += situation_warnings(captions, columns.options)
    is_baseline = columns.options.variant is None
    expected, other = (_BEFORE, _AFTER) if is_baseline else (_AFTER, _BEFORE)
    for index, values in columns.choices.items():
        words = set(normalise_text(" ".join(values)).split())
        if words & other and not words & expected:
            name = columns.table.header[index]
            columns.notes.append(
                file_issue("situation_doubtful", "variant", name=name, names=format_names(values))
            )


def _names_situation(columns: Columns, index: int) -> bool:
    return bool(_SITUATIONS.intersection(normalise_text(columns.table.header[index]).split()))
