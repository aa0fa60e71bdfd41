"""Endpoints for an organisation's catalogue: five for each table, and the download."""

from collections.abc import Iterator
from contextlib import contextmanager

from django.db import transaction
from django.http import Http404, HttpResponse
from pydantic import Field

from riskweb.accounts.permissions import Permission, get_organisation
from riskweb.api.pagination import Paging, paginate
from riskweb.api.request import ApiRequest
from riskweb.api.routing import Router
from riskweb.api.schemas.common import ResponseSchema, derive_schema, page_schema
from riskweb.catalogue import services
from riskweb.catalogue.entries import SCHEMAS, Entry
from riskweb.catalogue.lookup import Catalogue
from riskweb.exchange.exporters.writers import WRITERS
from riskweb.imports.downloads import CATALOGUE_SUFFIXES, catalogue_file
from simulations.validation.faults import Fault, InvalidInput
from simulations.validation.paths import JsonDict
from simulations.validation.schema import validate_or_raise

route = Router(
    "Catalogue",
    "An organisation's default values, each with its source, over those that Riskweb ships with. "
    "Administrators change them. No project's result changes with them.",
)

_CATALOGUE = "organisations/<int:organisation_id>/catalogue"
_SOURCE = {"source": "Synthetic example"}
_EXAMPLES: dict[str, JsonDict] = {
    "object-types": {
        "id": "barn",
        "shape": "point",
        "defaults": {"presence": {"value": 0.1, **_SOURCE}},
    },
    "spatial-probabilities": {
        "process": "avalanche",
        "return_period": 30,
        "defaults": {"spatial_probability": {"value": 0.7, **_SOURCE}},
    },
    "measure-types": {"id": "dam", "defaults": {"lifetime_years": {"value": 80, **_SOURCE}}},
}
_NOUNS = dict(zip(SCHEMAS, ("object type", "spatial probability", "measure type"), strict=True))
_READ_ONLY = ("key", "is_own")


class _Keyed(ResponseSchema):
    key: str = Field(
        description="In its route: the id, or a process and a period as in rockfall:30."
    )
    is_own: bool = Field(description="False while it is as Riskweb ships it.")


def _represent(catalogue: Catalogue, entry: Entry | None) -> JsonDict:
    if entry is None:
        raise Http404
    return {
        "key": entry.key,
        "is_own": (entry.table, entry.key) in catalogue.own,
    } | entry.as_entry()


def _read(organisation_id: int, table: str, key: str) -> JsonDict:
    catalogue = Catalogue(organisation_id)
    return _represent(catalogue, catalogue.find(table, key))


@contextmanager
def _lock_if_unchanged(
    call: ApiRequest, organisation_id: int, table: str, key: str
) -> Iterator[int]:
    """Lock the catalogue, check If-Match against the entry, and yield the entry's version."""
    with transaction.atomic():
        catalogue = services.lock_catalogue(call.user, Permission.MANAGE, organisation_id)
        call.require_unchanged(_represent(catalogue, catalogue.find(table, key)))
        yield getattr(catalogue.own.get((table, key)), "version", 0)


def _read_body(call: ApiRequest, table: str) -> Entry:
    data, faults = call.body()
    return validate_or_raise(
        SCHEMAS[table], {k: v for k, v in data.items() if k not in _READ_ONLY}, faults
    )


def _declare(table: str, schema: type[Entry], noun: str) -> None:
    """Register the five operations of one table."""
    many, word = f"{_CATALOGUE}/{table}/", f"catalogue_{noun.replace(' ', '_')}"
    one, stored = f"{many}<path:key>/", derive_schema(f"Stored{schema.__name__}", schema, _Keyed)
    single: JsonDict = {"returns": stored, "has_etag": True}
    whole: JsonDict = single | {"body": schema, "example": _EXAMPLES[table]}
    plural = table.replace("-", " ")

    @route(
        "GET",
        many,
        f"List the {plural}",
        f"list_catalogue_{plural.replace(' ', '_')}",
        returns=page_schema(stored),
        query=Paging,
    )
    def list_entries(call: ApiRequest, organisation_id: int) -> JsonDict:
        catalogue = Catalogue(get_organisation(call.user, organisation_id).pk)
        entries = catalogue.table(schema)
        return paginate(call, entries, len(entries), lambda entry: _represent(catalogue, entry))

    @route("POST", many, f"Add to the {plural}", f"create_{word}", status=201, **whole)
    def create(call: ApiRequest, organisation_id: int) -> JsonDict:
        organisation = get_organisation(call.user, organisation_id, Permission.MANAGE)
        entry = _read_body(call, table)
        services.save_entry(call.user, organisation.pk, table, entry.as_entry())
        return _read(organisation.pk, table, entry.key)

    @route("GET", one, f"Read one {noun}", f"read_{word}", **single)
    def read(call: ApiRequest, organisation_id: int, key: str) -> JsonDict:
        return _read(get_organisation(call.user, organisation_id).pk, table, key)

    @route("PUT", one, f"Replace one {noun}", f"replace_{word}", takes_if_match=True, **whole)
    def replace(call: ApiRequest, organisation_id: int, key: str) -> JsonDict:
        organisation = get_organisation(call.user, organisation_id, Permission.MANAGE)
        entry = _read_body(call, table)
        with _lock_if_unchanged(call, organisation.pk, table, key) as version:
            if entry.key != key:
                field = "id" if "id" in schema.model_fields else "return_period"
                raise InvalidInput([Fault("cannot_change", (field,))])
            services.save_entry(
                call.user, organisation.pk, table, entry.as_entry(), key=key, version=version
            )
            return _read(organisation.pk, table, key)

    @route("DELETE", one, f"Delete one {noun}", f"delete_{word}", status=204, takes_if_match=True)
    def delete(call: ApiRequest, organisation_id: int, key: str) -> None:
        """An entry that Riskweb ships with goes back to its shipped values."""
        organisation = get_organisation(call.user, organisation_id, Permission.MANAGE)
        with _lock_if_unchanged(call, organisation.pk, table, key) as version:
            services.delete_entry(call.user, organisation.pk, table, key, version)


for _table, _schema in SCHEMAS.items():
    _declare(_table, _schema, _NOUNS[_table])


@route(
    "GET",
    f"{_CATALOGUE}.<slug:suffix>",
    "Download the whole catalogue as a table",
    choices={"suffix": CATALOGUE_SUFFIXES},
    files=[WRITERS[suffix][1] for suffix in CATALOGUE_SUFFIXES],
)
def download_catalogue(call: ApiRequest, organisation_id: int, suffix: str) -> HttpResponse:
    return catalogue_file(get_organisation(call.user, organisation_id), suffix)
