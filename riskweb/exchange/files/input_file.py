"""An uploaded or named file, and what its first bytes say that it is."""

import io
import re
import zipfile
import zlib
from collections.abc import Mapping
from contextlib import suppress
from dataclasses import dataclass, field
from pathlib import Path, PurePosixPath
from typing import Literal

from riskweb.exchange.files.size_checks import has_longer_sheet, has_more_entries, has_more_lines
from riskweb.exchange.issues import file_error, format_names
from simulations.validation.faults import InvalidInput

MAX_FILE_MB = 200
MAX_FILE_BYTES = MAX_FILE_MB * 1_000_000
MAX_UNPACKED_MB = 1000
MAX_ROWS = 1_000_000
MAX_SHEET_ROWS = MAX_ROWS + 100
"""With room for a title and a header."""
OWN_LAYERS = {0: "points", 1: "lines", 2: "polygons", -1: "without_geometry"}
"""The layers of an exported GeoPackage, by dimension."""
MAX_COLUMNS = 1000
MAX_RASTER_CELLS = 100_000_000
TILE_SIDE = 256
"""In cells, of the parts in which a large raster is read."""

FileType = Literal[
    "text", "xlsx", "xls", "ods", "gpkg", "shp", "geojson", "tif", "asc", "zip", "other"
]

_GRID_SIDE = re.compile(rb"(?i)\bn(?:cols|rows)\s+(\d{1,12})\b")
_SIDECARS = ("shx", "dbf", "prj", "cpg", "tfw", "tifw", "wld")
# These follow the main file's whole name, as in depth.tif.aux.xml.
_APPENDED = (".aux.xml", ".msk", "-wal", "-journal")
# XML, KML, HTML, PDF, RTF, DXF and INTERLIS 1 would all pass for tables of one column.
_OTHER_TEXT = re.compile(
    rb"<[?!]?[a-z][^>]*>|%pdf|\{\\rtf|(999\s*\n.*\s*)?0\s*\n\s*section\s|scnt\s*\n"
)
_GRID_START = re.compile(rb"n(cols|rows)\s+\d")
_MAP_SUFFIXES = ("shp", "gpkg", "tif", "tiff", "asc", "geojson")
_MAGIC: dict[bytes, FileType] = {
    b"SQLite format 3\0": "gpkg",
    b"\xd0\xcf\x11\xe0": "xls",
    b"\0\0\x27\x0a": "shp",
    b"II*\0": "tif",
    b"MM\0*": "tif",
    b"II+\0": "tif",
    b"MM\0+": "tif",
}
_ZIP_ERRORS = (
    zipfile.BadZipFile,
    zlib.error,
    EOFError,
    NotImplementedError,
    RuntimeError,
    ValueError,
)


@dataclass(frozen=True)
class InputFile:
    """A user's file in memory, with its sidecars such as a Shapefile's .dbf."""

    name: str
    content: bytes = field(repr=False)
    sidecars: Mapping[str, bytes] = field(default_factory=dict, repr=False)
    """The files that belong with it: by suffix, or by what they add to its name, like "-wal"."""

    @classmethod
    def open(cls, path: Path) -> "InputFile":
        """Reads a file from disk, and the sidecars that lie beside it."""
        names = _sidecar_names(path.name) if path.name else {}
        sidecars = {}
        for name, key in names.items():
            # A name can be too long to exist.
            with suppress(OSError):
                if (beside := path.with_name(name)).is_file():
                    sidecars[key] = _read(beside)
        return cls(path.name, _read(path), sidecars)

    @property
    def stem(self) -> str:
        return PurePosixPath(self.name).stem

    def kind(self) -> FileType:
        """The file's type, judged by its content.

        The name is never used, since GDAL would open a file of any name as what it really is.
        """
        for magic, kind in _MAGIC.items():
            if self.content.startswith(magic):
                return kind
        if self.content.startswith(b"PK\x03\x04"):
            names = self.archive().namelist()
            return (
                "xlsx" if "xl/workbook.xml" in names else "ods" if "content.xml" in names else "zip"
            )
        start = (
            self.content[:200].replace(b"\0", b"").lstrip(b"\xef\xbb\xbf\xff\xfe \t\r\n").lower()
        )
        if _OTHER_TEXT.match(start):
            return "other"
        return (
            "geojson" if start.startswith(b"{") else "asc" if _GRID_START.match(start) else "text"
        )

    def write_into(self, folder: Path, kind: FileType) -> None:
        """Writes it and its sidecars under the name "input"."""
        (folder / f"input.{kind}").write_bytes(self.content)
        for key, content in self.sidecars.items():
            # GDAL would open a mask of any kind, and some kinds name other files.
            if key != ".msk" or InputFile(key, content).kind() == "tif":
                ending = kind + key if key in _APPENDED else key
                (folder / f"input.{ending}").write_bytes(content)

    def lacks_wal_file(self) -> bool:
        """Whether this GeoPackage was copied while open, without the file of its latest edits."""
        is_open = self.kind() == "gpkg" and self.content[18:19] == b"\x02"
        return is_open and "-wal" not in self.sidecars

    def archive(self) -> zipfile.ZipFile:
        """The file opened as a zip. Raises `InvalidInput` if it is damaged or too large."""
        try:
            archive = zipfile.ZipFile(io.BytesIO(self.content))
        except _ZIP_ERRORS as error:
            raise file_error("file_damaged", cause=str(error)) from None
        # Reading never yields more than the declared size.
        if sum(member.file_size for member in archive.infolist()) > MAX_UNPACKED_MB * 1_000_000:
            raise file_error("unpacks_too_large", limit=MAX_UNPACKED_MB)
        return archive

    def require_few_rows(self) -> None:
        """Raises `InvalidInput` if a quick count finds too many rows or raster cells.

        A file that passes may still be refused when it is read.
        """
        try:
            kind = self.kind()
            is_too_long = (
                (kind == "text" and has_more_lines(self.content, MAX_SHEET_ROWS))
                or (kind == "geojson" and has_more_entries(self.content, "features", MAX_ROWS))
                or (kind in ("xlsx", "ods") and has_longer_sheet(self.archive(), MAX_SHEET_ROWS))
            )
        except (InvalidInput, *_ZIP_ERRORS):
            return
        if is_too_long:
            raise file_error("too_many_rows", limit=MAX_ROWS)
        sides = _GRID_SIDE.findall(self.content[:1000]) if kind == "asc" else ()
        if len(sides) == 2 and int(sides[0]) * int(sides[1]) > MAX_RASTER_CELLS:
            raise file_error("too_many_cells", limit=MAX_RASTER_CELLS)

    def unpacked(self, sheet: str | None) -> tuple["InputFile", list[str]]:
        """The layer or raster inside a zip, and the names of all those that the zip holds.

        `sheet` chooses among several. A file that is no zip is returned as it is, with no names.
        """
        if self.kind() != "zip":
            return self, []
        archive = self.archive()
        paths = {n: PurePosixPath(n.replace("\\", "/")) for n in archive.namelist()}
        paths = {n: path for n, path in paths.items() if not path.name.startswith("._")}
        mains = {
            str(p.with_suffix("")): n
            for n, p in paths.items()
            if p.suffix[1:].lower() in _MAP_SUFFIXES
        }
        if not mains:
            raise file_error("zip_without_map")
        stem = choose_sheet(list(mains), sheet) if len(mains) > 1 else next(iter(mains))
        main = paths[mains[stem]]
        suffixes = {name.lower(): suffix for name, suffix in _sidecar_names(main.name).items()}
        try:
            sidecars = {
                suffixes[path.name.lower()]: archive.read(name)
                for name, path in paths.items()
                if path.parent == main.parent and path.name.lower() in suffixes
            }
            inner = InputFile(main.name, archive.read(mains[stem]), sidecars)
        except _ZIP_ERRORS as error:
            raise file_error("file_damaged", cause=str(error)) from None
        return inner, list(mains)


def choose_sheet(names: list[str], chosen: str | None) -> str:
    """The `chosen` sheet or layer, or the only one. Otherwise `InvalidInput` asks which."""
    if chosen is None and len(names) > 1:
        raise file_error("sheet_needed", "sheet", names=format_names(names), choices=names)
    if chosen is not None and chosen not in names:
        raise file_error(
            "unknown_sheet", "sheet", name=chosen, names=format_names(names), choices=names
        )
    return chosen or names[0]


def _sidecar_names(name: str) -> dict[str, str]:
    """The names of the files that may belong with one, and for each its key in `sidecars`."""
    stem = PurePosixPath(name).stem
    names = {f"{stem}.{ext}": suffix for suffix in _SIDECARS for ext in (suffix, suffix.upper())}
    return names | {name + ending: ending for ending in _APPENDED}


def _read(path: Path) -> bytes:
    try:
        with path.open("rb") as file:
            content = file.read(MAX_FILE_BYTES + 1)
    except OSError as error:
        raise file_error("file_unreadable", cause=f"{path.name}: {error.strerror}") from None
    if len(content) > MAX_FILE_BYTES:
        raise file_error("file_too_large", limit=MAX_FILE_MB)
    return content
