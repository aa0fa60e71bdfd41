"""The fonts of a document: which characters they have, and how wide a text is."""

import unicodedata
from functools import cached_property
from importlib.util import find_spec
from pathlib import Path
from typing import Any

import font_source_sans_pro
import typst
from fontTools.ttLib import TTFont, TTLibError

FAMILY = "Source Sans Pro"
_OWN = Path(font_source_sans_pro.font_directory)
_MATPLOTLIB_DATA = Path(str(getattr(find_spec("matplotlib"), "origin", ""))).parent / "mpl-data"
FILES = [
    *(_OWN / f"SourceSansPro-{style}.ttf" for style in ("Regular", "Semibold", "It")),
    *(_MATPLOTLIB_DATA / "fonts" / "ttf" / f"DejaVuSans{style}.ttf" for style in ("", "-Bold")),
]
_WIDEST_EM = 1.1
_UNSEEN = ("Cf", "Zs", "Zl", "Zp")


class FontSet:
    """The fonts that one document uses.

    Two families ship with Riskweb. The computer's own fonts fill in for other scripts.
    """

    def __init__(self) -> None:
        self.families = [FAMILY, "DejaVu Sans"]
        self.unprintable: set[str] = set()
        self._borrowed: dict[str, str] = {}
        font = TTFont(FILES[0])
        em, advances = font["head"].unitsPerEm, font["hmtx"]
        self._widths = {chr(c): advances[name][0] / em for c, name in font.getBestCmap().items()}
        self._known = {*self._widths, *map(chr, TTFont(FILES[3]).getBestCmap()), "\n"}

    def width(self, text: str) -> float:
        """The width of a text in em, without kerning."""
        return sum([self._widths.get(char, _WIDEST_EM) for char in text])

    def printable(self, node: Any) -> Any:
        """The data with each character that no font has replaced by its Unicode number.

        Typst would print a box for it, and say nothing.
        """
        if isinstance(node, str):
            if self._known.issuperset(node):
                return node
            return "".join(map(self._character, unicodedata.normalize("NFC", node)))
        if isinstance(node, list):
            return [self.printable(part) for part in node]
        if isinstance(node, dict):
            return {key: self.printable(part) for key, part in node.items()}
        return node

    def for_typst(self) -> typst.Fonts:
        folders = {str(path.parent) for path in [*FILES, *map(Path, self._borrowed.values())]}
        return typst.Fonts(include_system_fonts=False, font_paths=sorted(folders))

    def _character(self, char: str) -> str:
        if char in "\t\r":
            return " " if char == "\t" else ""
        is_selector = "VARIATION SELECTOR" in unicodedata.name(char, "")
        if char in self._known or is_selector or unicodedata.category(char) in _UNSEEN:
            return char
        if char not in self.unprintable:
            for family, path, characters in self._installed:
                if ord(char) in characters:
                    if family not in self.families:
                        self.families.append(family)
                    self._borrowed[family] = path
                    self._known.add(char)
                    return char
        self.unprintable.add(char)
        return f"[U+{ord(char):04X}]"

    @cached_property
    def _installed(self) -> list[tuple[str, str, Any]]:
        by_family: dict[str, tuple[str, str, Any]] = {}
        fonts = typst.Fonts(include_embedded_fonts=False).fonts()
        for font in sorted(fonts, key=lambda f: (f.style != "normal", abs(f.weight - 400))):
            # A last-resort font has a box for every character.
            if font.path and font.family not in by_family and "resort" not in font.family.lower():
                try:
                    characters = TTFont(font.path, fontNumber=font.index, lazy=True).getBestCmap()
                except (TTLibError, OSError, KeyError):
                    continue
                by_family[font.family] = (font.family, font.path, characters or {})
        return sorted(by_family.values(), key=lambda entry: ("Sans" not in entry[0], entry[0]))
