"""What a worker does with an upload: merge it in memory, and note what that would change."""

import json
from collections.abc import Callable, Iterable
from itertools import chain

from riskweb.catalogue.entries import ObjectTypeEntry
from riskweb.catalogue.lookup import Catalogue
from riskweb.catalogue.table import read_catalogue
from riskweb.exchange.files.input_file import InputFile
from riskweb.exchange.importers.intensities import merge_intensities
from riskweb.exchange.importers.merge_state import MergeState
from riskweb.exchange.importers.objects import merge_objects
from riskweb.exchange.issues import FileIssue
from riskweb.exchange.options import Options
from riskweb.exchange.overlay.apply import open_map, overlay
from riskweb.exchange.overlay.raster_map import RasterMap
from riskweb.exchange.overlay.simplify import simplified_maps
from riskweb.exchange.tables import vocabulary
from riskweb.exchange.tables.cells import cell_text
from riskweb.exchange.tables.columns import Columns
from riskweb.exchange.tables.table import read_table
from riskweb.imports import summary
from riskweb.imports.layout import MAX_QUESTIONS, table_layout
from riskweb.imports.models import Import, ImportKind
from riskweb.languages import override_locale
from riskweb.projects.models import StoredFile
from riskweb.projects.services import changeset
from riskweb.projects.storage import serialize
from riskweb.runs.models import Run
from simulations.validation.faults import Fault, InvalidInput
from simulations.validation.paths import JsonDict

VOCABULARIES: dict[str, vocabulary.Vocabulary] = {
    ImportKind.OBJECTS: vocabulary.OBJECTS,
    ImportKind.INTENSITIES: vocabulary.INTENSITIES,
    ImportKind.MAP: vocabulary.MAPS,
    ImportKind.CATALOGUE: vocabulary.CATALOGUE,
}
MAX_FAULTS_KEPT = 2000
_QUESTION_CODES = ("class_unknown", "type_unknown", "period_unknown")


def prepare(run: Run, on_progress: Callable[[float], None]) -> None:
    """Carry out a run of the kind "import": store the preview, and the steps that apply it."""
    pending = Import.objects.defer("steps").get(run=run)
    with override_locale(run.options.get("language")):
        job = _Job(pending, on_progress)
    steps, faults = None, list[Fault]()
    try:
        steps = changeset.pack(
            job.for_catalogue() if pending.project is None else job.for_project()
        )
    except InvalidInput as error:
        faults = error.faults
    notes = map(FileIssue.from_dict, job.preview.get("notes", ()))
    layout = table_layout(job.columns, [*map(FileIssue.of, faults[:MAX_FAULTS_KEPT]), *notes])
    earlier = json.loads(pending.preview_text)
    # The questions about one sheet say nothing of another.
    earlier = earlier if earlier.get("sheet") in (None, layout.get("sheet")) else {}
    preview = job.preview | layout | _findings(faults, earlier, job.matched_types)
    # JSON can spell half a character, which no page can hold.
    text = json.dumps(preview, ensure_ascii=False).encode(errors="replace").decode()
    Import.objects.filter(run=run).update(preview_text=text, steps=steps, based_on=job.based_on)


def _input_file(stored: StoredFile) -> InputFile:
    return InputFile(stored.name, bytes(stored.content))


class _Job:
    """One reading of an upload. It keeps what it has learnt even if the reading fails."""

    def __init__(self, pending: Import, on_progress: Callable[[float], None]) -> None:
        self.pending, self.on_progress = pending, on_progress
        self.file, self.options = _input_file(pending.file), Options.model_validate(pending.options)
        self.catalogue = Catalogue(pending.organisation_id)
        self.columns: Columns | None = None
        self.based_on: int | None = None
        self.preview: JsonDict = {}
        self.matched_types: list[str] = []

    def _read_columns(self, currency: str | None) -> Columns:
        words = VOCABULARIES[self.pending.kind]
        self.columns = Columns(
            read_table(self.file, self.options, words), words, self.options, currency
        )
        self.columns.progress = lambda share: self.on_progress(0.2 + 0.6 * share)
        self.on_progress(0.2)
        return self.columns

    def for_catalogue(self) -> Iterable[JsonDict]:
        """The steps that would load the file into the catalogue."""
        columns, self.based_on = self._read_columns(None), self.catalogue.state
        entries = read_catalogue(columns, self.catalogue.find)
        changed = [(self.catalogue.find(e.table, e.key), e) for e in entries]
        changed = [(before, after) for before, after in changed if before != after]
        self.preview = summary.summarise_catalogue(changed) | summary.summarise_warnings(
            columns.notes
        )
        return [{"table": entry.table, "entry": entry.as_entry()} for _, entry in changed]

    def for_project(self) -> Iterable[JsonDict]:
        """The steps that would merge the file into the project."""
        pending, options = self.pending, self.options
        assert pending.project is not None, "only a catalogue's import has no project"
        document, self.based_on = serialize.load_document(pending.project)
        state, drawn = MergeState(document), list[JsonDict]()
        del document
        if pending.kind == ImportKind.MAP:
            opened = open_map(self.file, options)
            self.columns = opened if isinstance(opened, Columns) else None
            self.preview["is_raster"] = self.columns is None
            perimeter = _input_file(pending.perimeter) if pending.perimeter else None
            overlaid = overlay(
                state, opened, options, perimeter, lambda share: self.on_progress(0.8 * share)
            )
            if isinstance(raster := overlaid.source, RasterMap) and (limits := raster.limits):
                self.preview["scale"] = {
                    "highest": float(f"{raster.highest:.4g}"),
                    "unit": limits.unit or "",
                    "medium": limits.medium,
                    "high": limits.high,
                }
            for scope, details in simplified_maps(overlaid):
                drawn.append({"kind": "drawing", "scope": scope, "details": details})
                self.on_progress(0.85)
        elif pending.kind == ImportKind.OBJECTS:
            types = {
                entry.id: entry.for_project() for entry in self.catalogue.table(ObjectTypeEntry)
            }
            columns, known_types = self._read_columns(state.currency), set(state.types)
            merge_objects(state, columns, types, self.file.stem)
            if "type" in columns.index and state.new_types:
                # A match in the catalogue is a guess too: "House" may be meant for another process.
                cells = columns.table.columns[columns.index["type"]]
                given = dict.fromkeys(cell_text(cells[row] or "") for row in columns.rows())
                self.matched_types = [text for text in given if text and text not in known_types]
        else:
            merge_intensities(state, self._read_columns(state.currency))
        self.on_progress(0.9)
        self.preview |= summary.summarise_merge(state) | summary.summarise_warnings(state.notes)
        return chain(changeset.build_steps(state), drawn)


def _findings(faults: list[Fault], earlier: JsonDict, matched_types: list[str]) -> JsonDict:
    """The faults and questions of a preview. Answered questions stay, so answers can change."""
    issues = [FileIssue.of(fault) for fault in faults[:MAX_FAULTS_KEPT]]
    codes = earlier.get("codes", {}) | {
        f.params["value"]: f.code
        for f in issues
        if f.code in _QUESTION_CODES and f.option == "codes"
    }
    codes |= {text: "type_matched" for text in matched_types if text not in codes}
    faulty = [*earlier.get("faulty_rows", []), *(f.row for f in issues if f.row and not f.option)]
    rows = [*earlier.get("doubtful_rows", []), *(f.row for f in issues if f.option == "rows")]
    return {
        "faults": [fault.as_dict() for fault in issues],
        "fault_count": len(faults),
        "codes": dict(list(codes.items())[:MAX_QUESTIONS]),
        "doubtful_rows": list(dict.fromkeys(rows))[:MAX_QUESTIONS],
        "faulty_rows": [n for n in dict.fromkeys(faulty) if n not in rows][:MAX_QUESTIONS],
    }
