"""The English text of the faults and warnings about coordinate systems and maps."""

from simulations.validation.messages import gettext_noop

MESSAGES: dict[str, str] = {
    # Coordinate systems
    "crs_missing": gettext_noop("The file names no coordinate system. Say which it is in."),
    "crs_missing_guess": gettext_noop(
        "The file names no coordinate system. The coordinates look like %(guess)s. Say which it is."
    ),
    "crs_unknown": gettext_noop('"%(name)s" is not a known coordinate system. Use its EPSG code.'),
    "crs_implausible": gettext_noop(
        "Coordinates such as %(sample)s lie outside the area of %(crs)s. Say which system they "
        "are in, or name the same one to confirm it."
    ),
    "crs_implausible_guess": gettext_noop(
        "Coordinates such as %(sample)s lie outside the area of %(crs)s. They look like "
        "%(guess)s. Say which system they are in."
    ),
    "crs_doubtful": gettext_noop("Coordinates such as %(sample)s lie outside the area of %(crs)s."),
    "axes_swapped": gettext_noop(
        "The axes seem to be swapped: %(sample)s makes sense only the other way round."
    ),
    "objects_axes_swapped": gettext_noop(
        "The objects would lie on the map only with their axes swapped. Import them again, "
        "swapping the axes."
    ),
    "coordinates_astray": gettext_noop("These coordinates, %(sample)s, lie outside %(crs)s."),
    "datum_shift_inexact": gettext_noop(
        "The conversion between %(source)s and %(target)s is accurate to about %(metres)s m. "
        "That can change the class of an object at the edge of a zone."
    ),
    "datum_shift_unknown": gettext_noop(
        "The shift between the datums of %(source)s and %(target)s is unknown, so positions may"
        " be off by 100 m or more."
    ),
    "far_from_the_others": gettext_noop(
        "These objects lie %(distance)s km from the project's others. Check the coordinate system."
    ),
    "project_crs_missing": gettext_noop(
        'The project has geometries but no known coordinate system. Set "crs" in its settings.'
    ),
    # Maps
    "polygons_repaired": gettext_noop("%(count)s invalid polygons were repaired: %(objects)s."),
    "map_features_unusable": gettext_noop("%(count)s features are no polygons and were ignored."),
    "map_without_polygons": gettext_noop("The file holds no polygons."),
    "raster_not_placed": gettext_noop("The raster does not say where it lies on the ground."),
    "raster_placed_by_points": gettext_noop(
        "The raster is placed by control points in its .aux.xml file. Export it as a GeoTIFF "
        "with a regular grid."
    ),
    "raster_named_otherwise": gettext_noop(
        '"%(name)s" suggests that the raster does not hold intensities in %(unit)s. State its'
        " unit, or choose another file."
    ),
    "band_needed": gettext_noop("The raster has %(count)s bands. Say which to read."),
    "objects_not_placed": gettext_noop(
        "A map needs objects with geometries, in a known coordinate system. Import them first."
    ),
    "no_geometries": gettext_noop(
        "Only objects and results can be layers, and they need geometries and a known coordinate "
        "system."
    ),
    "no_overlap": gettext_noop(
        "The map and the objects do not overlap at all: they lie %(distance)s km apart. Check "
        "both coordinate systems."
    ),
    "not_read_without_geometry": gettext_noop(
        "%(objects)s (%(count)s in all) have no geometry that fits their type and stay as they are."
    ),
    "outside_the_map": gettext_noop(
        "%(objects)s (%(count)s in all) lie outside the map's extent, and stay as they are."
    ),
    "on_cells_without_data": gettext_noop(
        "%(objects)s (%(count)s in all) lie on cells with no data, and stay as they are."
    ),
    "variant_partly_mapped": gettext_noop(
        "A variant's map does not tell of all of %(objects)s (%(count)s in all), so there they "
        "are as today."
    ),
    "partly_outside_read": gettext_noop(
        "The map tells of only a part of %(objects)s (%(count)s in all). That part was read."
    ),
    "partly_outside_kept": gettext_noop(
        "The map does not tell of all of %(objects)s (%(count)s in all), so they stay as they are."
    ),
    "cleared_by_variant": gettext_noop(
        "The variant's map no longer reaches %(objects)s (%(count)s in all), so they are cleared."
    ),
    "cleared_before": gettext_noop(
        "%(objects)s (%(count)s in all) are reached today, and stay cleared in a variant."
    ),
    "shrunk_by_variant": gettext_noop(
        "The variant's map reaches less of %(objects)s (%(count)s in all) than today's."
    ),
    "perimeter_assumed": gettext_noop(
        "The map was taken to cover the convex hull of its polygons. If it was cut to tiles or "
        "another outline, or if it covers more, give its perimeter."
    ),
    "mapped_extent_exceeds_size": gettext_noop(
        'The map reaches %(extent)s m² of "%(id)s", whose size is given as %(size)s m². Correct '
        "its size or its geometry."
    ),
    "nothing_reached": gettext_noop("The map reaches no object."),
    "nan_cells": gettext_noop("%(count)s cells hold NaN or infinity, and count as having no data."),
    "undeclared_nodata": gettext_noop(
        "%(count)s cells hold %(given)s, which the file does not declare as nodata. They count "
        "as having no data."
    ),
    "nodata_suspected": gettext_noop(
        '%(count)s cells hold %(given)s, which may stand for no data. Name it as nodata, or "none".'
    ),
    "nodata_meaning_needed": gettext_noop(
        "%(objects)s (%(count)s in all) lie on cells with no data. Say whether such cells are not "
        "reached, which clears these objects, or unknown, as where a map was clipped."
    ),
    "buildings_in_holes": gettext_noop(
        "%(objects)s (%(count)s in all) lie in holes of the map, with reached ground around "
        "them. They may have been cut out of the model, and stay as they are. A buffer reads "
        "the map beside them."
    ),
    "buffer_used": gettext_noop(
        "%(objects)s (%(count)s in all) were read from the map within the buffer."
    ),
    "still_stale": gettext_noop(
        "%(objects)s (%(count)s in all) are new or moved, and still lack other scenarios."
    ),
}
