"""Turns blocks.json, in the working folder, into out.pdf."""

import json
import shutil
from datetime import datetime
from pathlib import Path
from typing import Any

import typst

from riskweb.config.paths import RESOURCES
from riskweb.config.process import raise_gc_threshold
from riskweb.formatting import MARKS, Marks
from riskweb.reports.render.fonts import FontSet
from riskweb.reports.render.table_layout import lay_out_table

_MAX_TAGGED_ROWS = 3000
"""Tags for screen readers make a long table twenty times as large."""


def prepare_block(block: dict[str, Any], number: int, fonts: FontSet) -> list[dict[str, Any]]:
    if block["kind"] == "table":
        return lay_out_table(block, fonts)
    if block["kind"] in ("chart", "map"):
        # Importing Matplotlib takes as long as setting a short document.
        from riskweb.reports.render import drawing

        drawing.save(block["kind"], block["figure"], Path(f"{number}.svg"))
        return [{"kind": "figure", "file": f"{number}.svg", "caption": block["caption"]}]
    return [block]


def main() -> None:
    raise_gc_threshold()
    fonts = FontSet()
    document = fonts.printable(json.loads(Path("blocks.json").read_bytes()))
    MARKS.set(Marks(*document["marks"]))
    rows, number = 0, 0
    for part in ("summary", "blocks"):
        given, document[part] = document[part], []
        for block in given:
            rows, number = rows + len(block.get("rows", ())), number + 1
            document[part] += prepare_block(block, number, fonts)
            with Path("progress").open("ab") as progress:
                progress.write(b".")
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
