"""The same six operations for each kind of entry, through the editors that the forms use."""

from copy import copy
from dataclasses import dataclass
from functools import cached_property
from typing import Any

from django.db.models import QuerySet
from django.shortcuts import get_object_or_404
from pydantic import Field

from riskweb.accounts.permissions import Permission
from riskweb.api.endpoints.projects import PROJECT, lock_if_unchanged
from riskweb.api.pagination import Filter, ListSpec, changed_since
from riskweb.api.request import ApiRequest, merge_patch, unknown_key_faults
from riskweb.api.routing import Router
from riskweb.api.schemas.common import Stored, derive_schema, page_schema, patch_schema
from riskweb.projects.editors.geometry_rules import geometry_faults
from riskweb.projects.editors.registry import ENTRY_TYPES
from riskweb.projects.models import KeyedEntryModel, Project
from riskweb.projects.permissions import get_project
from riskweb.projects.services.edit import Edit, editing
from riskweb.ui.query import RowId
from simulations.site.departures.compare import RUNNING_COST_SHARES
from simulations.validation.faults import Fault, InvalidInput, merge_faults
from simulations.validation.paths import JsonDict
from simulations.validation.schema import Id, Name, Schema, Source, validate_partial

route = Router(
    "Entries",
    "Object types, objects, hazards, scenarios, variants, measures and protections. As in the "
    "forms, a value left out takes the catalogue's, and one that departs from it needs a "
    "`departure_reason`. An object may name a type of the catalogue, which is then copied in.",
)

_READ_ONLY = ("pk", "updated_at", "defaults")
"""Keys that a request's body may hold. They are ignored, so that what was read can be sent back."""
_LISTS = ("scenarios", "measures", "intensities", "protections")
_KEEP: JsonDict = {
    "keep": (
        list[Id] | None,
        Field(
            None,
            description=(
                "Keys whose values go into the catalogue where it has none: unit_price, occupants, "
                "presence, lifetime_years, operation_share, maintenance_share, repair_share; "
                "any word for a type's tables or a spatial probability. Needs keep_source."
            ),
        ),
    ),
    "keep_source": (Source | None, Field(None, description="Where the kept values come from.")),
}
_CLEARED: JsonDict = {"geometry": None, "mapped_at": None, "stale": [], "quantity": None}
"""What null in a patch becomes, for the keys that the editor keeps if they are left out."""
_PARENT_UNKNOWN = {"hazard": "unknown_hazard", "variant": "unknown_variant_id"}


class Copying(Schema):
    copy_of: RowId | None = Field(
        None, description="The pk of an entry whose intensities, scenarios and so on it gets too."
    )


@dataclass
class Resource:
    """One type of entry as the API shows it. `example` and `change` are sample bodies."""

    path: str
    noun: str
    example: JsonDict
    change: JsonDict
    related: tuple[str, ...] = ()
    """The foreign keys whose ids it shows."""
    from_catalogue: tuple[str, ...] = ()
    """Required keys that a request may leave to the catalogue."""
    zero_if_left_out: tuple[str, ...] = ()

    def __post_init__(self) -> None:
        self.entry_type = ENTRY_TYPES[self.path]
        self.parent = self.entry_type.parent._meta.model_name if self.entry_type.parent else None
        name, schema = self.noun.title().replace(" ", ""), self.entry_type.editor.schema
        parent: JsonDict = {self.parent: (Id, Field(description="Its id."))} if self.parent else {}
        has_defaults = "departure_reason" in schema.model_fields
        answer_fields = self.entry_type.editor.answers_schema.model_fields
        answers: JsonDict = {
            key: (field.annotation, copy(field)) for key, field in answer_fields.items()
        }
        self.input = derive_schema(
            f"{name}Input",
            schema,
            without=(*_LISTS, "defaults"),
            optional=self.from_catalogue,
            **parent | answers | (_KEEP if has_defaults else {}),
        )
        self.stored = derive_schema(f"Stored{name}", schema, Stored, without=_LISTS, **parent)

    @cached_property
    def listing(self) -> ListSpec:
        """The orderings and filters of its list."""
        orderings = {"pk": "pk", "updated_at": "updated_at"}
        filters = {
            name.removeprefix("site_"): Filter(
                Id, "Only those with this id there.", [f"{name}__key"]
            )
            for name in self.related
        }
        if issubclass(self.entry_type.model, KeyedEntryModel):
            orderings["id"] = "key"
            filters["id"] = Filter(Id, "Only the one with this id.", ["key"])
            lookups = ["key__icontains", "details__name__icontains"]
            filters["search"] = Filter(Name, "Part of the id or the name.", lookups)
        times = ["updated_at", *(f"{name}__updated_at" for name in self.related)]
        return ListSpec(orderings, **filters, changed_since=changed_since(*times))

    def rows(self, project: Project) -> QuerySet[Any]:
        rows = self.entry_type.model._default_manager.filter(project=project)
        return rows.select_related(*self.related) if self.related else rows

    def represent(self, row: Any) -> JsonDict:
        parent = {self.parent: getattr(row, self.parent).key} if self.parent else {}
        # A 0 is not stored. Left out here, it would come back as the catalogue's value.
        zeros = dict.fromkeys(self.zero_if_left_out, 0.0)
        return {"pk": row.pk, **parent, **zeros, **row.entry(), "updated_at": row.updated_at}

    def get_if_unchanged(self, call: ApiRequest, edit: Edit, pk: int) -> Any:
        """The row. Answers 412 if If-Match is not its ETag."""
        row = get_object_or_404(self.rows(edit.project), pk=pk)
        call.require_unchanged(self.represent(row))
        return row

    def save(
        self, edit: Edit, row: Any, sent: JsonDict, prior_faults: list[Fault], original: Any = None
    ) -> JsonDict:
        """Validate and store what was sent, and return the entry as it is stored."""
        sent = {key: value for key, value in sent.items() if key not in _READ_ONLY}
        faults = merge_faults(prior_faults, validate_partial(self.input, sent)[1])
        if not all(fault.place for fault in faults):
            raise InvalidInput(faults)
        # The editor sees only valid values, so that it can add the faults between them.
        faulty_keys = {fault.place[0] for fault in faults}
        data = {
            k: v
            for k, v in sent.items()
            if k not in faulty_keys and (v is not None or k in _CLEARED)
        }
        if self.parent:
            self._set_parent(edit.project, row, data.pop(self.parent, None), faults)
        if data.get("geometry") not in (None, row.details.get("geometry")):
            crs = edit.project.details.get("crs")
            faults += [fault for _, fault in geometry_faults(crs, {0: data["geometry"]})]
        if "keep_source" in data and "keep" not in sent:
            faults.append(Fault("required", ("keep",)))
        try:
            saved = self.entry_type.editor(edit, row).save(data, row.version, faults, original)
        except InvalidInput as error:
            others = (f for f in error.faults if not f.place or f.place[0] not in faulty_keys)
            raise InvalidInput(merge_faults(faults, others)) from None
        return self.represent(self.rows(edit.project).get(pk=saved.pk))

    def _set_parent(self, project: Project, row: Any, key: str | None, faults: list[Fault]) -> None:
        """Give a new row the hazard or variant with this id. A stored row cannot change it."""
        name = str(self.parent)
        if row.pk:
            if key not in (None, getattr(row, name).key):
                faults.append(Fault("cannot_change", (name,)))
        elif parent := getattr(project, f"{name}_set").filter(key=key).first():
            setattr(row, name, parent)
        else:
            raise InvalidInput(
                merge_faults(faults, [Fault(_PARENT_UNKNOWN[name], (name,), {"id": key})])
            )


def _declare(resource: Resource) -> None:
    """Register the six operations of one type of entry."""
    many, noun = f"{PROJECT}{resource.path}/", resource.noun
    one, word = f"{many}<int:pk>/", noun.replace(" ", "_")
    a_noun = f"{'an' if noun[0] in 'aeiou' else 'a'} {noun}"
    single: JsonDict = {"returns": resource.stored, "has_etag": True}
    whole: JsonDict = single | {"body": resource.input, "example": resource.example}
    patch = {"body": patch_schema(resource.input), "example": resource.change}
    created = {"status": 201, "location": f"projects/{{project_id}}/{resource.path}/{{pk}}/"}

    @route(
        "GET",
        many,
        f"List {noun}s",
        f"list_{word}s",
        returns=page_schema(resource.stored),
        query=resource.listing.query,
    )
    def list_entries(call: ApiRequest, project_id: int) -> JsonDict:
        rows = resource.rows(get_project(call.user, project_id))
        return resource.listing.page(call, rows, resource.represent)

    @route(
        "POST",
        many,
        f"Add {a_noun}",
        f"create_{word}",
        query=Copying,
        takes_if_match=True,
        **whole,
        **created,
    )
    def create(call: ApiRequest, project_id: int) -> JsonDict:
        """If-Match takes the project's ETag."""
        project = get_project(call.user, project_id, Permission.EDIT)
        sent = call.body()
        with lock_if_unchanged(call, project), editing(call.user, project) as edit:
            original = call.query.copy_of and get_object_or_404(
                resource.rows(project), pk=call.query.copy_of
            )
            return resource.save(edit, resource.entry_type.model(project=project), *sent, original)

    @route("GET", one, f"Read {a_noun}", f"read_{word}", **single)
    def read(call: ApiRequest, project_id: int, pk: int) -> JsonDict:
        rows = resource.rows(get_project(call.user, project_id))
        return resource.represent(get_object_or_404(rows, pk=pk))

    @route("PUT", one, f"Replace {a_noun}", f"replace_{word}", takes_if_match=True, **whole)
    def replace(call: ApiRequest, project_id: int, pk: int) -> JsonDict:
        project = get_project(call.user, project_id, Permission.EDIT)
        sent = call.body()
        with editing(call.user, project) as edit:
            return resource.save(edit, resource.get_if_unchanged(call, edit, pk), *sent)

    @route(
        "PATCH", one, f"Change {a_noun}", f"change_{word}", takes_if_match=True, **single, **patch
    )
    def change(call: ApiRequest, project_id: int, pk: int) -> JsonDict:
        """What is left out stays, and null removes a key."""
        project = get_project(call.user, project_id, Permission.EDIT)
        changes, faults = call.body()
        faults += unknown_key_faults(patch_schema(resource.input), changes)
        with editing(call.user, project) as edit:
            row = resource.get_if_unchanged(call, edit, pk)
            removed = {key: empty for key, empty in _CLEARED.items() if changes.get(key, 1) is None}
            return resource.save(
                edit, row, merge_patch(resource.represent(row), changes) | removed, faults
            )

    @route("DELETE", one, f"Delete {a_noun}", f"delete_{word}", status=204, takes_if_match=True)
    def delete(call: ApiRequest, project_id: int, pk: int) -> None:
        """All that refers to it goes with it."""
        with editing(call.user, get_project(call.user, project_id, Permission.EDIT)) as edit:
            row = resource.get_if_unchanged(call, edit, pk)
            resource.entry_type.editor(edit, row).delete(row.version)


_TABLE = {"rockfall": {"low": 0.1, "medium": 0.5, "high": 1}}
RESOURCES = [
    Resource(
        "object-types",
        "object type",
        {"id": "shed", "shape": "point", "vulnerability": _TABLE},
        {"name": "Shed"},
    ),
    Resource(
        "objects",
        "object",
        {"id": "b", "type": "garage", "occupants": 1, "presence": 0.02},
        {"name": "Mill"},
        ("type",),
        zero_if_left_out=("occupants",),
    ),
    Resource("hazards", "hazard", {"id": "slope", "process": "rockfall"}, {"name": "North slope"}),
    Resource(
        "scenarios",
        "scenario",
        {"hazard": "cliff", "return_period": 50, "spatial_probability": 0.05},
        {"spatial_probability": 0.1, "departure_reason": "A wide front"},
        ("hazard",),
        ("spatial_probability",),
    ),
    Resource("variants", "variant", {"id": "nets", "name": "Rockfall nets"}, {"name": "Two nets"}),
    Resource(
        "measures",
        "measure",
        {"variant": "dam", "name": "Net", "investment": 100_000, "lifetime_years": 50},
        {"investment": 120_000},
        ("variant",),
        ("lifetime_years",),
        tuple(RUNNING_COST_SHARES),
    ),
    Resource(
        "protections",
        "protection",
        {"variant": "wall", "object": "house", "process": "avalanche", "presence": 0.1},
        {"presence": 0.2},
        ("variant", "site_object"),
    ),
]
for _resource in RESOURCES:
    _declare(_resource)
