"""What a file's name or title says that it holds, checked against what it is read as."""

import re
from collections.abc import Iterable, Iterator

from riskweb.exchange.issues import FileIssue, file_issue
from riskweb.exchange.options import Options
from riskweb.exchange.parsing.class_names import normalise_text
from riskweb.exchange.parsing.processes import read_processes
from simulations.validation.faults import escape_and_truncate

_PERIOD = re.compile(r"(?i)(?<![a-z])(?:t|tr|h?q|rp)[_ -]?(\d{1,5})(?!\d)")
_MEASURES = r" (den |les |le )?(\w*massnahme|\w*maßnahme|measure|mitigation|mesure|misur|verbauung)"
_AFTER = re.compile(rf"\b(nach|mit|after|with|apres|avec|dopo|con){_MEASURES}")
_BEFORE = re.compile(rf"\b(vor|ohne|before|without|avant|sans|prima( delle)?|senza){_MEASURES}")


def period_in_name(name: str) -> float | None:
    """The return period in a file's name, if it has one and no more.

    >>> period_in_name("Tiefe_HQ100_2024.tif"), period_in_name("T30-T300.tif")
    (100.0, None)
    """
    named = set(map(float, _PERIOD.findall(name)))
    return named.pop() if len(named) == 1 else None


def situation_warnings(captions: Iterable[str], options: Options) -> Iterator[FileIssue]:
    """Warns of a caption that suggests the other situation: "nach Massnahmen" for the baseline."""
    expected, other = (_BEFORE, _AFTER) if options.variant is None else (_AFTER, _BEFORE)
    for caption in captions:
        if other.search(normalise_text(caption)) and not expected.search(normalise_text(caption)):
            yield file_issue("named_other_situation", "variant", name=escape_and_truncate(caption))


def file_name_warnings(name: str, process: str, options: Options) -> Iterator[FileIssue]:
    """Warns if a map's name gives another situation, return period or process than is chosen."""
    yield from situation_warnings([name], options)
    years = period_in_name(name)
    if years and options.return_period and years != options.return_period:
        yield file_issue("named_other_period", "return_period", name=escape_and_truncate(name))
    processes = frozenset[str]().union(*map(read_processes, normalise_text(name).split()))
    # "Wasser" and "water" stand in the names of depths of any kind.
    if (
        processes
        and process not in processes
        and not re.search("wasser|water|eau", normalise_text(name))
    ):
        yield file_issue("named_other_process", "hazard", name=escape_and_truncate(name))
