"""Warnings about societal settings that do not do what they seem to."""

from collections.abc import Iterator

from simulations.site.schema.project import Project
from simulations.validation.faults import Fault


def societal_warnings(project: Project) -> Iterator[Fault]:
    """Warn of an occupancy for objects without such people, and of a route closed twice.

    People who exist only in an occupancy would have no lethality, and no part in the ratio.
    """
    if not project.societal:
        return
    objects = {item.id: item for item in project.objects}
    applicable: set[tuple[str, str, str]] = set()
    for item in project.objects if project.societal.situations else ():
        keys = ("occupants", "traffic_factor" if item.traffic else "presence")
        for key in keys if item.has_people and (item.traffic or item.presence) else ():
            applicable |= {("type", item.type, key), ("object", item.id, key)}
    known = {"type": {entry.id for entry in project.object_types}, "object": objects.keys()}
    for number, situation in enumerate(project.societal.situations):
        for index, row in enumerate(situation.occupancy):
            scope, name = ("type", row.type) if row.type else ("object", row.object or "")
            for key in ("occupants", "presence", "traffic_factor") if name in known[scope] else ():
                if getattr(row, key) is not None and (scope, name, key) not in applicable:
                    place = ("societal", "situations", number, "occupancy", index, key)
                    params = {"situation": situation.name, "id": name}
                    yield Fault("occupancy_without_people", place, params)
                    break
    routes = set()
    for index, closure in enumerate(project.societal.closures):
        if route := closure.object in objects and objects[closure.object].route:
            if route in routes:
                yield Fault(
                    "route_closed_twice", ("societal", "closures", index, "object"), {"id": route}
                )
            routes.add(route)
