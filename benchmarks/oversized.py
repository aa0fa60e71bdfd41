"""Synthetic input just past each limit, with rows as wide as real ones."""

import io
import json
import zipfile
from collections.abc import Callable, Iterable, Iterator
from functools import partial
from typing import Any

import rasterio

from benchmarks.synthetic import surveyed_village

ROWS = 1_000_200
MEMORY_CAP = ["prlimit", "--as=1000000000"]
Send = Callable[[Any, str], str]
"""Sends it with an API client and a project's path, and gives the refusal."""


def _zipped(members: dict[str, Iterable[bytes]]) -> bytes:
    content = io.BytesIO()
    with zipfile.ZipFile(content, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as archive:
        for name, chunks in members.items():
            with archive.open(name, "w") as member:
                for chunk in chunks:
                    member.write(chunk)
    return content.getvalue()


def _rows(row: bytes) -> Iterator[bytes]:
    """Each # becomes the row's number."""
    for start in range(1, ROWS, 100):
        yield b"".join(row.replace(b"#", b"%d" % n) for n in range(start, start + 100))


def _xlsx() -> bytes:
    cells = b"".join(b'<c r="%c#" s="1"><v>#</v></c>' % column for column in b"ABCDEF")
    sheet = _rows(b'<row r="#" spans="1:6">%s</row>' % cells)
    return _zipped({"xl/workbook.xml": [], "xl/worksheets/sheet1.xml": sheet})


def _ods() -> bytes:
    cell = b'<table:table-cell office:value-type="float" office:value="#"><text:p>#</text:p>'
    row = b"<table:table-row>%s</table:table-row>" % ((cell + b"</table:table-cell>") * 4)
    return _zipped({"content.xml": _rows(row)})


def _listed(start: bytes, entry: bytes) -> bytes:
    return b"".join([start, *_rows(entry + b",\n"), entry, b"]}"])


def _with_measures() -> bytes:
    start = b'{"format": "riskweb-project", "version": 1, "variants": [{"id": "v", "measures": ['
    return _listed(start, b'{"name": "Net #", "investment": 650000, "lifetime_years": 50}') + b"]}"


def _geotiff() -> bytes:
    """Its cells are so small that all of them lie near the project's objects."""
    place = rasterio.Affine(0.001, 0, 2_553_000, 0, -0.001, 1_147_010)
    with rasterio.MemoryFile() as memory:
        shape = {"width": 10_001, "height": 10_000, "count": 1, "dtype": "float32"}
        memory.open("GTiff", **shape, crs="EPSG:2056", transform=place, sparse_ok=True).close()
        return bytes(memory.read())


def uploading(content: bytes, kind: str = "objects", **options: Any) -> Send:
    def send(api: Any, project: str) -> str:
        status, answer, _headers = api.upload(project, content, kind, **options)
        if status == 202:
            api.ended(f"runs/{answer['id']}/")
            answer = api.ask(f"uploads/{answer['upload']}/")["faults"]
        return json.dumps(answer)

    return send


def _posting(path: str, body: Any) -> Send:
    return lambda api, project: json.dumps(api.call(path.format(project), body)[1])


_FEATURE = (
    b'{"type": "Feature", "properties": {"id": "b#", "value": 650000}, '
    b'"geometry": {"type": "Point", "coordinates": [2600000.5, 1200000.5]}}'
)
_OBJECT = b'{"id": "b#", "type": "house", "value": 650000, "occupants": 3, "presence": 0.75}'
_PROJECT = b'{"format": "riskweb-project", "version": 1, "objects": ['
_GRID = b"ncols 10001\nnrows 10000\nxllcorner 0\nyllcorner 0\ncellsize 1\n"
_import = partial(_posting, "projects/import/")

_EACH = {"input": "value", "distribution": "uniform", "low": 0.5, "high": 1.5, "drawn": "each"}
PROJECT = surveyed_village(5000) | {"uncertainty": {"inputs": [_EACH]}}
CASES: dict[str, tuple[Callable[[], Send], str]] = {
    "Upload of 201 MB": (lambda: uploading(bytes(201_000_000)), "200 MB"),
    "Zip that unpacks to 1,001 MB": (
        lambda: uploading(_zipped({"a.gpkg": [bytes(1_000_000)] * 1001})),
        "unpacks_too_large",
    ),
    "Rows in CSV": (
        lambda: uploading(b"".join(_rows(b'b#;house;"Rue du Lac #; Vevey";650000;3;0.75\r\n'))),
        "too_many_rows",
    ),
    "Rows in XLSX": (lambda: uploading(_xlsx()), "too_many_rows"),
    "Rows in ODS": (lambda: uploading(_ods()), "too_many_rows"),
    "Features in GeoJSON": (
        lambda: uploading(_listed(b'{"type": "FeatureCollection", "features": [', _FEATURE)),
        "too_many_rows",
    ),
    "Objects in a project file": (lambda: _import(_listed(_PROJECT, _OBJECT)), "too_many"),
    "Measures in a project file": (lambda: _import(_with_measures()), "too_many_measures"),
    "Body of assess/": (lambda: _posting("assess/", bytes(199_000_000)), "20 MB"),
    "Cells in a GeoTIFF": (
        lambda: uploading(_geotiff(), "map", return_period=30),
        "too_many_cells",
    ),
    "Cells in an ASCII grid": (
        lambda: uploading(_GRID + b"0 " * 20_000_000, "map", return_period=30),
        "too_many_cells",
    ),
    "JSON nested 33 levels deep": (lambda: _import(b"[" * 33 + b"]" * 33), "body_too_deep"),
    "JSON nested 100 million deep": (lambda: _import(b"[" * 100_000_000), "body_too_deep"),
    "10 million draws × 5,000 objects": (
        lambda: _posting("{}runs/", {"draws": 10_000_000}),
        "/draws",
    ),
}
"""How to make each, and words of its refusal."""
