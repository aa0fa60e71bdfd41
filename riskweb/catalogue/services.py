"""Changes to an organisation's catalogue. None of them touches a project."""

from collections.abc import Iterator, Sequence

from django.db import transaction

from riskweb.accounts.models import Organisation, User
from riskweb.accounts.permissions import Permission, require_permission
from riskweb.catalogue.default_sources import merge_defaults, nest_values, sourced_values
from riskweb.catalogue.entries import SCHEMAS, Entry, entry_faults
from riskweb.catalogue.lookup import Catalogue, shipped_entry
from riskweb.catalogue.models import OwnEntry
from riskweb.exceptions import EditConflict
from simulations.validation.faults import Fault, InvalidInput, merge_faults
from simulations.validation.paths import JsonDict, KeyPath, value_at
from simulations.validation.schema import validate_partial


@transaction.atomic
def save_entry(
    user: User,
    organisation_id: int,
    table: str,
    data: JsonDict,
    *,
    key: str | None = None,
    version: int = 0,
    prior_faults: Sequence[Fault] = (),
) -> None:
    """Validate and store an entry.

    `key` names the entry that is edited, or is None for a new one. `version` is the one that the
    user saw, which is 0 while the organisation has no values of its own for the entry.
    """
    catalogue = lock_catalogue(user, Permission.MANAGE, organisation_id)
    if key is not None:
        _check_version(catalogue.own.get((table, key)), version)
    entry, faults = validate_partial(SCHEMAS[table], data)
    faults = merge_faults(list(prior_faults), faults)
    if not any(fault.place[0] in ("id", "process", "return_period") for fault in faults):
        faults = merge_faults(faults, _entry_faults(catalogue, entry, key, data))
    if faults:
        raise InvalidInput(faults)
    _store(user, organisation_id, catalogue, entry)


@transaction.atomic
def delete_entry(user: User, organisation_id: int, table: str, key: str, version: int) -> None:
    """Delete the organisation's entry. Under a shipped key, the shipped values come back."""
    row = lock_catalogue(user, Permission.MANAGE, organisation_id).own.get((table, key))
    if row:
        _check_version(row, version)
        row.delete()


@transaction.atomic
def add_missing_values(user: User, organisation_id: int, offered: Entry) -> None:
    """Add the values that the catalogue lacks. Engineers may do this, but never replace one."""
    catalogue = lock_catalogue(user, Permission.EDIT, organisation_id)
    present = catalogue.find(offered.table, offered.key) or offered
    if not are_compatible_types(present, offered):
        raise InvalidInput([Fault("catalogue_type_differs", ("keep",), {"id": offered.key})])
    existing = dict(sourced_values(present.defaults.as_entry()))
    for place, value in sourced_values(offered.defaults.as_entry()):
        if existing.get(place, value) | {"source": ""} != value | {"source": ""}:
            raise InvalidInput([Fault("catalogue_has_other_value", ("keep",))])
    defaults = merge_defaults(offered.defaults.as_entry(), present.defaults.as_entry())
    merged = type(present).model_validate(present.as_entry() | {"defaults": defaults})
    _store(user, organisation_id, catalogue, merged)


@transaction.atomic
def load_entries(user: User, organisation_id: int, entries: Sequence[Entry], seen: int) -> None:
    """Store checked entries, unless the catalogue has changed since its `state` was `seen`."""
    catalogue = lock_catalogue(user, Permission.MANAGE, organisation_id)
    if catalogue.state != seen:
        raise EditConflict(0)
    for entry in entries:
        _store(user, organisation_id, catalogue, entry)


def are_compatible_types(first: object, second: object) -> bool:
    """Whether the defaults of one type mean the same in the other: a price per m is none per m²."""
    return all(getattr(first, k, None) == getattr(second, k, None) for k in ("shape", "priced_per"))


def lock_catalogue(user: User, permission: Permission, organisation_id: int) -> Catalogue:
    """Check the permission, lock the catalogue until the transaction ends, and return it."""
    require_permission(user, permission, organisation_id)
    Organisation.objects.select_for_update(no_key=True).get(pk=organisation_id)
    return Catalogue(organisation_id)


def _check_version(row: OwnEntry | None, version: int) -> None:
    if version != (row.version if row else 0):
        raise EditConflict(row.version if row else 0, str(row.updated_by or "") if row else "")


def _entry_faults(
    catalogue: Catalogue, entry: Entry, key: str | None, data: JsonDict
) -> Iterator[Fault]:
    key_field = "id" if "id" in data else "return_period"
    if key is None and catalogue.find(entry.table, entry.key):
        yield Fault("already_in_catalogue", (key_field,))
    yield from entry_faults(entry)
    for place, original in _shipped_values(entry).items() if key else ():
        value = value_at(data, ("defaults", *place))
        if not value:
            yield Fault("shipped_value_stays", ("defaults", *place))
        elif value != original and value.get("source") == original["source"]:
            yield Fault("source_of_other_value", ("defaults", *place, "source"))


def _shipped_values(entry: Entry) -> dict[KeyPath, JsonDict]:
    shipped = shipped_entry(entry.table, entry.key)
    return dict(sourced_values(shipped.defaults.as_entry())) if shipped else {}


def _store(user: User, organisation_id: int, catalogue: Catalogue, entry: Entry) -> None:
    """Save the entry's row, with only the values that differ from the shipped ones."""
    originals = _shipped_values(entry)
    values = sourced_values(entry.defaults.as_entry())
    changed = nest_values(
        {place: value for place, value in values if value != originals.get(place)}
    )
    row = catalogue.own.get((entry.table, entry.key)) or OwnEntry(
        organisation_id=organisation_id, table=entry.table, key=entry.key, version=0
    )
    row.details = entry.as_entry() | {"defaults": changed}
    row.version, row.updated_by = row.version + 1, user
    row.save()
