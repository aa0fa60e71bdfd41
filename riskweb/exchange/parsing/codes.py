"""What a file's own words for classes and return periods mean. Unknown ones are asked about."""

import re
from collections import Counter
from dataclasses import replace

from riskweb.exchange.issues import FileIssue, format_names
from riskweb.exchange.options import SKIP, Options
from riskweb.exchange.parsing.class_names import read_class
from riskweb.exchange.parsing.periods import read_period
from simulations.site.schema.project import Hazard
from simulations.validation.faults import format_number


class Codes:
    """Translates a file's words for classes and return periods, and collects the unknown ones."""

    def __init__(self, options: Options) -> None:
        self.given = options.codes
        self.values = options.values or ("measured" if options.unit else None)
        self.are_measured = self.values == "measured"
        self._open: dict[tuple[str, str], FileIssue] = {}
        self._counts: Counter[tuple[str, str]] = Counter()

    def intensity_class(self, text: str) -> str | None:
        """The class, "none", `SKIP`, or None while it is unknown."""
        meant = self.given.get(text, text)
        return SKIP if meant == SKIP else read_class(meant)

    def note_class(self, text: str | None, row: int | None, column: str, count: int = 1) -> None:
        """Keeps a question about the text, if it is no known class."""
        if text is not None and self.intensity_class(text) is None:
            self._ask("class_unknown", text, row, column, count)

    def return_period(
        self, text: str | None, hazard: Hazard, row: int, column: str
    ) -> float | None:
        """The hazard's return period that the text means; None if it is skipped or unknown."""
        meant = self.given.get(text or "", text or "")
        periods = [scenario.return_period for scenario in hazard.sorted_scenarios]
        if (years := read_period(meant)) in periods:
            return years
        if meant != SKIP:
            self._ask(
                "period_unknown",
                text or "",
                row,
                column,
                1,
                names=", ".join(map(format_number, periods)),
            )
        return None

    def questions(self, sheet: str = "") -> list[FileIssue]:
        """A question on each unknown word.

        Unknown numbers share one question while it is open whether they are measured or codes.
        """
        asked = [
            replace(f, params={**f.params, "count": self._counts[key]}, option="codes", sheet=sheet)
            for key, f in self._open.items()
        ]
        numeric = [
            f
            for f in asked
            if f.code == "class_unknown" and re.fullmatch(r"[-+\d.,'’eE]+", f.params["value"])
        ]
        if numeric and self.values is None and not any(read_class(v) for v in self.given.values()):
            params = {"names": format_names([f.params["value"] for f in numeric], 8)}
            meaning = replace(
                numeric[0], code="numbers_need_meaning", params=params, option="values"
            )
            explained = set(map(id, numeric))
            return [meaning, *(f for f in asked if id(f) not in explained)]
        return asked

    def _ask(
        self, code: str, text: str, row: int | None, column: str, count: int, **params: str
    ) -> None:
        self._counts[code, text] += count
        if (code, text) not in self._open:
            self._open[code, text] = FileIssue(
                code, (), {"value": text[:200], **params}, row=row, column=column
            )
