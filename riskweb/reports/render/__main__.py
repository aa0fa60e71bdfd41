"""Turns blocks.json, in the working folder, into out.pdf, once its standard input is closed."""

import json
import os
import shutil
import sys
from datetime import datetime
from importlib import import_module
from itertools import chain, count
from pathlib import Path
from typing import Any

import typst

from riskweb.config.paths import RESOURCES
from riskweb.config.process import raise_gc_threshold
from riskweb.formatting import MARKS, Marks
from riskweb.reports.render.fonts import FontSet
from riskweb.reports.render.table_layout import Block, lay_out_table

_FIGURES = ("chart", "map")
_FIGURES_WORTH_A_FORK = 4
_MAX_TAGGED_ROWS = 3000
"""Tags for screen readers make a long table twenty times as large."""


def prepare_block(block: Block, number: int, fonts: FontSet) -> list[Block]:
    """The blocks that the Typst template gets for this one."""
    if block["kind"] in _FIGURES:
        return [{"kind": "figure", "file": f"{number}.svg", "caption": block["caption"]}]
    laid_out = lay_out_table(block, fonts) if block["kind"] == "table" else [block]
    _count_block()
    return laid_out


def _count_block() -> None:
    with Path("progress").open("ab") as progress:
        progress.write(b".")


def _draw(figures: list[tuple[int, Block]]) -> None:
    for number, block in figures:
        _drawing().save(block["kind"], block["figure"], Path(f"{number}.svg"))
        _count_block()


def _drawing() -> Any:
    # Importing Matplotlib takes as long as setting a short document, which may have no chart.
    return import_module("riskweb.reports.render.drawing")


def draw_figures(blocks: list[Block]) -> None:
    """Write each chart and map as `<position>.svg`. On Linux, a fork draws every other one."""
    figures = [(number, block) for number, block in enumerate(blocks) if block["kind"] in _FIGURES]
    if sys.platform != "linux" or len(figures) < _FIGURES_WORTH_A_FORK:
        _draw(figures)
        return
    _drawing()
    if not (child := os.fork()):
        try:
            _draw(figures[1::2])
            os._exit(0)
        finally:
            os._exit(1)
    _draw(figures[::2])
    if os.waitpid(child, 0)[1]:
        # What stopped the fork is then reported from here.
        _draw(figures[1::2])


def main() -> None:
    raise_gc_threshold()
    fonts = FontSet()
    if "--preload" in sys.argv:
        _drawing().warm_up()
    sys.stdin.read()
    document = fonts.printable(json.loads(Path("blocks.json").read_bytes()))
    MARKS.set(Marks(*document["marks"]))
    blocks, numbers = document["summary"] + document["blocks"], count()
    rows = sum(len(block.get("rows", ())) for block in blocks)
    draw_figures(blocks)
    for part in ("summary", "blocks"):
        prepared = [prepare_block(block, next(numbers), fonts) for block in document[part]]
        document[part] = list(chain.from_iterable(prepared))
    document["fonts"] = fonts.families
    # Users' text reaches the template as data only, so that none of it is read as markup.
    Path("document.json").write_text(json.dumps(document), encoding="ascii")
    shutil.copy(RESOURCES / "templates" / "reports" / "document.typ", "document.typ")
    typst.compile(
        Path("document.typ"),
        Path("out.pdf"),
        font_paths=fonts.for_typst(),
        timestamp=datetime.fromisoformat(document["made_at"]),
        pdf_tags=rows <= _MAX_TAGGED_ROWS,
    )
    Path("unprintable.json").write_text(json.dumps("".join(sorted(fonts.unprintable))))


if __name__ == "__main__":
    main()
    # Python would take a tenth of a second to free what Matplotlib holds.
    os._exit(0)
