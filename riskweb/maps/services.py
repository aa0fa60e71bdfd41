"""Changes made on the map."""

import numpy as np
import shapely

from riskweb.accounts.models import User
from riskweb.projects.editors.objects import scopes_in_use
from riskweb.projects.models import Project, SiteObject
from riskweb.projects.services.edit import editing
from simulations.geo import crs as geo_crs
from simulations.geo.geometry import to_geojson, to_shapely
from simulations.site.schema import project as project_schema
from simulations.validation.faults import Fault, InvalidInput
from simulations.validation.stored import from_stored


def to_project_crs(project: Project, longitude: float, latitude: float) -> np.ndarray:
    """A point's x and y in the project's coordinate system. Raises `InvalidInput`."""
    crs = geo_crs.read_crs(project.details.get("crs"))
    if crs is None:
        raise InvalidInput([Fault("project_crs_missing")])
    point = np.array([[longitude, latitude]])
    xy = geo_crs.convert_xy(point, geo_crs.WGS84, crs)[0]
    if not (np.isfinite(xy).all() and abs(longitude) <= 180 and abs(latitude) <= 90):
        raise InvalidInput(
            [
                Fault(
                    "coordinates_astray",
                    (),
                    {"sample": geo_crs.sample_text(point), "crs": crs.name},
                )
            ]
        )
    return xy.round(7 if crs.is_geographic else 2)


def move(user: User, row: SiteObject, version: int, longitude: float, latitude: float) -> None:
    """Shift an object so that its centre lies at the point, and mark its intensities as stale."""
    with editing(user, row.project) as edit:
        edit.check_version(row, version)
        target = to_project_crs(edit.project, longitude, latitude)
        shape = to_shapely([row.details.get("geometry")])
        shape = np.array([shapely.Point(target)]) if shape[0] is None else shape
        shift = target - shapely.get_coordinates(shapely.centroid(shape))[0]
        entry = {
            key: value for key, value in row.entry().items() if key not in ("mapped_at", "stale")
        }
        entry["geometry"] = to_geojson(shapely.transform(shape, lambda xy: xy + shift))[0]
        stale = scopes_in_use(edit.project)
        edit.save_entry(row, entry | ({"stale": stale} if stale else {}))


def confirm_intensities(user: User, project: Project) -> None:
    """Accept the intensities of all objects that have moved as still right."""
    with editing(user, project) as edit:
        rows = project.siteobject_set.filter(
            details__has_any_keys=["stale", "mapped_at"]
        ).select_related("type")
        for row in rows:
            if from_stored(project_schema.SiteObject, row.entry()).is_stale:
                edit.save_entry(
                    row, {k: v for k, v in row.entry().items() if k not in ("mapped_at", "stale")}
                )
