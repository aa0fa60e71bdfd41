"""The steps of saving or deleting one entry of a project."""

from collections.abc import Iterable, Iterator, Sequence
from copy import deepcopy
from dataclasses import dataclass
from typing import Any, ClassVar, Generic, TypeVar

from django.db.models import QuerySet
from django.http import Http404

from riskweb.catalogue import services as catalogue_services
from riskweb.catalogue.default_sources import merge_defaults, nest_values
from riskweb.catalogue.entries import SCHEMAS
from riskweb.projects.models import KeyedEntryModel, ProjectEntryModel
from riskweb.projects.services import references
from riskweb.projects.services.edit import Edit
from simulations.site.departures.compare import Proposals, reason_faults
from simulations.validation.faults import Fault, InvalidInput, merge_faults
from simulations.validation.paths import JsonDict, KeyPath, set_at, value_at
from simulations.validation.schema import Schema, Source, validate_partial

R = TypeVar("R", bound=ProjectEntryModel)
E = TypeVar("E", bound=Schema)


class SaveToCatalogue(Schema):
    """Which of the entry's values to add to the catalogue, which lacks them, and their source."""

    keep: list[str]
    keep_source: Source


@dataclass(frozen=True)
class CatalogueValues:
    """Values to add to the catalogue: the table and head of their entry, and each by its place."""

    table: str
    head: JsonDict
    values: dict[KeyPath, JsonDict]


class Editor(Generic[R, E]):
    """Edits one row, which may be new. Subclasses fill in the steps that apply to their kind."""

    schema: type[E]
    limit: ClassVar[int | None] = None
    answers_schema: ClassVar[type[Schema]] = Schema
    """What the user decides while saving. It comes with the entry's keys, and is not stored."""
    answers: Any

    def __init__(self, edit: Edit, row: R) -> None:
        self.edit, self.project, self.row = edit, edit.project, row

    def save(
        self,
        data: JsonDict,
        version: int,
        prior_faults: Sequence[Fault] = (),
        original: R | None = None,
    ) -> R:
        """Validate and store the entry, or raise `InvalidInput` with all its faults.

        Empty values take the catalogue's. `version` is the row's version that the user saw, and
        `original` is the row that this one duplicates.
        """
        if self.row.pk:
            self.edit.check_version(self.row, version)
        self._check_parents_exist()
        data = dict(data)
        keep_data = {key: data.pop(key) for key in SaveToCatalogue.model_fields if key in data}
        given = {key: data.pop(key) for key in self.answers_schema.model_fields if key in data}
        self.answers, answer_faults = validate_partial(self.answers_schema, given)
        prior_faults = merge_faults(list(prior_faults), answer_faults)
        entry, faults = self._fill_defaults(data, self.row if self.row.pk else original)
        faults = merge_faults([f for f in prior_faults if not self._is_filled(f, entry)], faults)
        faults = merge_faults(faults, self._all_faults(entry))
        keep, keep_faults = (
            validate_partial(SaveToCatalogue, keep_data) if "keep" in keep_data else (None, [])
        )
        if faults := faults + keep_faults:
            raise InvalidInput(faults)
        if original:
            self.edit.about["copy_of"] = str(original)
        old_key = self.row.key if isinstance(self.row, KeyedEntryModel) and self.row.pk else None
        self.edit.save_entry(self.row, self._save_to_catalogue(entry, keep), **self.columns(entry))
        if isinstance(self.row, KeyedEntryModel) and old_key not in (None, self.row.key):
            references.follow_rename(self.edit, self.row, str(old_key))
        if isinstance(self.row, KeyedEntryModel) and isinstance(original, KeyedEntryModel):
            references.follow_copy(self.edit, self.row, original)
        self.after_saving(entry)
        if original:
            self.copy_children(original)
        return self.row

    def delete(self, version: int) -> None:
        """Delete the row, and the assumptions that refer to it."""
        self.edit.check_version(self.row, version)
        with references.cascade_deletions(self.edit):
            self.edit.delete(self.row)

    def prepare(self, data: JsonDict, submitted: E, previous: R | None) -> None:
        """Add to `data` what no form shows, such as the copy of the catalogue's defaults.

        `submitted` is `data` as a model, with None for faulty values. `previous` is the stored row,
        or the one that is being duplicated.
        """

    def proposals(self, entry: E) -> Proposals:
        """The catalogue's values for the entry's fields."""
        return {}

    def faults(self, entry: E) -> Iterable[Fault]:
        """The faults that are particular to this type of entry."""
        return ()

    def columns(self, entry: E) -> dict[str, Any]:
        """The row's fields that are stored outside its `details`."""
        return {"key": value_at(entry, ["id"])} if isinstance(self.row, KeyedEntryModel) else {}

    def catalogue_values(self, entry: E, names: list[str]) -> CatalogueValues | None:
        """The values among `names` that the entry can add to the catalogue."""
        return None

    def update_defaults(self, entry: JsonDict, defaults: JsonDict) -> None:
        """Add to the project's copy of the defaults what has just been saved to the catalogue."""
        entry["defaults"] = merge_defaults(defaults, entry.get("defaults", {}))

    def after_saving(self, entry: E) -> None:
        pass

    def copy_children(self, original: R) -> None:
        """Copy the rows that belong to `original`, once its duplicate is saved."""
        pass

    def siblings(self) -> QuerySet[Any]:
        """The other rows among which this one must be unique, and which count towards `limit`."""
        return type(self.row)._default_manager.filter(project=self.project).exclude(pk=self.row.pk)

    def _check_parents_exist(self) -> None:
        for name in ("hazard", "variant"):
            parent = getattr(self.row, name, None)
            if parent and not type(parent).objects.filter(pk=parent.pk).exists():
                raise Http404

    def _fill_defaults(self, data: JsonDict, previous: R | None) -> tuple[E, list[Fault]]:
        self.prepare(data, validate_partial(self.schema, data)[0], previous)
        submitted = deepcopy(data)
        for place, proposal in self.proposals(validate_partial(self.schema, data)[0]).items():
            # A table is taken whole or not at all.
            if value_at(submitted, place[:2] if len(place) == 3 else place) is None:
                set_at(data, place, proposal.value)
        return validate_partial(self.schema, data)

    def _is_filled(self, fault: Fault, entry: E) -> bool:
        return fault.code == "required" and fault.place in self.proposals(entry)

    def _all_faults(self, entry: E) -> Iterator[Fault]:
        if self.limit and not self.row.pk and self.siblings().count() >= self.limit:
            yield Fault("too_many", (), {"limit": self.limit})
        key = value_at(entry, ["id"])
        if key and self.siblings().filter(key=key).exists():
            yield Fault("duplicate_id", ("id",), {"id": key})
        yield from self.faults(entry)
        yield from reason_faults(entry, self.proposals(entry))

    def _save_to_catalogue(self, entry: E, keep: SaveToCatalogue | None) -> JsonDict:
        """Add any values that the user chose to the catalogue, and return the entry to store."""
        stored = entry.as_entry()
        if keep is None:
            return stored
        offer = self.catalogue_values(entry, keep.keep)
        if offer is None or not offer.values:
            raise InvalidInput([Fault("nothing_to_keep", ("keep",))])
        source = {"source": keep.keep_source}
        defaults = nest_values({place: value | source for place, value in offer.values.items()})
        offered, faults = validate_partial(
            SCHEMAS[offer.table], offer.head | {"defaults": defaults}
        )
        if faults:
            raise InvalidInput([Fault("nothing_to_keep", ("keep",))])
        catalogue_services.add_missing_values(self.edit.user, self.project.organisation_id, offered)
        self.update_defaults(stored, defaults)
        return stored


def per_unit(total: float | None, units: float | None) -> float | None:
    return None if total is None or not units else total / units


def copy_rows(rows: QuerySet[Any], **columns: Any) -> None:
    """Insert a copy of each row, with these columns changed."""
    copies = list(rows)
    for row in copies:
        row.pk, row.version, row._state.adding = None, 1, True
        for name, value in columns.items():
            setattr(row, name, value)
    rows.model.objects.bulk_create(copies, batch_size=2000)
