"""The English text of what can be wrong with, or worth saying about, a table or a map."""

from simulations.messages import gettext_noop

MESSAGES: dict[str, str] = {
    # Files
    "file_kind_unknown": gettext_noop("This kind of file cannot be used here. Use %(kinds)s."),
    "nothing_to_import": gettext_noop("Name a file with --objects or --intensities."),
    "one_file_at_a_time": gettext_noop("Choose one file, or the parts of one that share its name."),
    "report_kind_unknown": gettext_noop('"%(name)s" must end in .pdf or .xlsx.'),
    "folder_missing": gettext_noop('The folder of "%(name)s" does not exist.'),
    "file_unwritable": gettext_noop('"%(name)s" cannot be written: %(cause)s.'),
    "logo_unreadable": gettext_noop("This is not a picture that can be read. Use PNG or JPEG."),
    "logo_too_large": gettext_noop("The picture has more than %(limit)s million pixels."),
    "unprintable": gettext_noop(
        "No font on this computer has the characters %(characters)s. The PDF gives their Unicode "
        "numbers instead."
    ),
    "file_damaged": gettext_noop("The file cannot be read. It may be damaged: %(cause)s"),
    "file_too_demanding": gettext_noop(
        "Reading the file takes too much time or memory. Remove what is not needed from it."
    ),
    "unpacks_too_large": gettext_noop("Unpacked, the file is larger than %(limit)s MB."),
    "shapefile_incomplete": gettext_noop("The Shapefile lacks its %(parts)s file."),
    "esri_json": gettext_noop(
        "This is Esri JSON, not GeoJSON. Export the layer as GeoJSON or as a GeoPackage."
    ),
    "raster_geopackage": gettext_noop("This GeoPackage holds a raster. Export it as a GeoTIFF."),
    "geopackage_open": gettext_noop(
        "This GeoPackage was open in a GIS when it was copied, so its latest edits may be "
        "missing. Close it there and choose it again, or choose it together with its -wal file."
    ),
    "aux_xml_damaged": gettext_noop(
        "The .aux.xml file beside the raster cannot be read: %(cause)s"
    ),
    "too_many_rows": gettext_noop("There are more than %(limit)s rows or features."),
    "too_many_columns": gettext_noop("There are more than %(limit)s columns."),
    "too_many_cells": gettext_noop("The raster has more than %(limit)s cells. Clip it."),
    "too_many_cells_under_objects": gettext_noop(
        "More than %(limit)s cells of the raster lie under the objects. Split it, and read each"
        " part."
    ),
    "no_rows": gettext_noop("There are no rows under a header."),
    "sheet_needed": gettext_noop("The file has several sheets or layers: %(names)s. Choose one."),
    "unknown_sheet": gettext_noop('There is no sheet or layer "%(name)s", only %(names)s.'),
    "other_sheets_ignored": gettext_noop('Only "%(name)s" was read, and not %(names)s.'),
    "encoding_needed": gettext_noop(
        "Line %(line)s is neither UTF-8 nor plausible as Windows-1252. Name the file's encoding, "
        "or save it as UTF-8."
    ),
    "unknown_encoding": gettext_noop('The file cannot be read as "%(name)s".'),
    "read_as_cp1252": gettext_noop('The file was read as Windows-1252. Check: "%(sample)s".'),
    "not_a_text_table": gettext_noop(
        "The file holds null characters, so it is no text table, nor a spreadsheet or a layer."
    ),
    "broken_quotes": gettext_noop("A quotation mark is misplaced or never closed."),
    # Rows and columns
    "row_too_long": gettext_noop(
        "This row has more cells than the header. A cell may hold the separator without quotes."
    ),
    "rows_too_short": gettext_noop(
        "Rows with fewer cells than the header, this one first: %(count)s. The missing cells count "
        "as empty."
    ),
    "column_needed": gettext_noop('No column was recognised as "%(field)s". Say which it is.'),
    "field_twice": gettext_noop("Another column already holds this."),
    "column_twice": gettext_noop('Two columns, %(names)s, could be "%(field)s". Say which it is.'),
    "unknown_column": gettext_noop('There is no column "%(name)s", only %(names)s.'),
    "unknown_field": gettext_noop('There is no field "%(name)s", only %(names)s.'),
    "columns_ignored": gettext_noop("These columns were ignored: %(names)s."),
    "no_column_known": gettext_noop(
        "No column of this file was recognised. Say what each one holds."
    ),
    "column_may_hold": gettext_noop(
        'The column "%(name)s" may hold "%(field)s". Say whether to use it or to ignore it.'
    ),
    "column_holds_units": gettext_noop(
        'The column "%(name)s" gives other units or currencies for some rows. Convert those '
        "rows, or say that the column can be ignored."
    ),
    "column_holds_intensities": gettext_noop(
        'The column "%(name)s" seems to hold intensities. Say which return period they belong '
        "to, or that it can be ignored."
    ),
    "column_not_for_maps": gettext_noop(
        'The column "%(name)s" seems to hold "%(field)s", which is not read off a map. Say that it '
        "can be ignored, and enter it with the hazard or in the grid."
    ),
    "column_counts_rows": gettext_noop(
        'The column "%(name)s" only counts the rows. Say which column holds "%(field)s".'
    ),
    "value_not_in_column": gettext_noop(
        'The column "%(name)s" has no "%(value)s", only %(names)s.'
    ),
    "rows_not_chosen": gettext_noop(
        'Left out, by the column "%(name)s": %(names)s (%(count)s in all).'
    ),
    "process_needed": gettext_noop(
        'The column "%(name)s" names the processes %(names)s. Say which belong to this hazard.'
    ),
    "situation_needed": gettext_noop(
        'The column "%(name)s" tells several situations apart: %(names)s. Say which to read.'
    ),
    "situation_doubtful": gettext_noop(
        'Check that %(names)s in the column "%(name)s" is the situation that you chose.'
    ),
    "maps_stacked": gettext_noop(
        'Polygons of different classes overlap, and the column "%(name)s" tells them apart: '
        "%(names)s. Say which to read. Of those, the worst class counts."
    ),
    "rows_hidden": gettext_noop(
        "The rows %(objects)s (%(count)s in all) are hidden or filtered out. Say whether to "
        "import them."
    ),
    "hidden_rows_skipped": gettext_noop(
        "The hidden rows %(objects)s (%(count)s in all) were left out."
    ),
    "rows_skipped": gettext_noop("Rows that you chose to leave out: %(count)s."),
    "totals_row_skipped": gettext_noop("This row holds totals and was left out."),
    "totals_row_suspected": gettext_noop(
        "This row looks like a total or a note, not an object. Say whether to skip or keep it."
    ),
    "spreadsheet_error": gettext_noop("The spreadsheet has no value here, but %(given)s."),
    "merged_cell": gettext_noop(
        "This cell is merged with another. Unmerge them, and give each its own value."
    ),
    "percent_doubtful": gettext_noop(
        "The header says per cent, but no value is above 1. State the unit: 1 if 0.75 means "
        "three quarters, or %% if it means less than one per cent."
    ),
    "read_as_fractions": gettext_noop(
        "No value in this column is above 1, so they were read as fractions: 0.75 is 75 per cent."
    ),
    "date_in_cell": gettext_noop(
        "This is a date, %(given)s. The spreadsheet may have converted what was typed."
    ),
    "decimal_mark_needed": gettext_noop(
        "%(given)s could mean %(decimal)s or %(whole)s, and the rest of the file does not settle "
        "it. Say whether the decimal mark is a point or a comma."
    ),
    "other_currency": gettext_noop("This is in %(given)s, but the project is in %(currency)s."),
    "unit_applied": gettext_noop("As its header says, this column was multiplied by %(factor)s."),
    "unit_converted": gettext_noop(
        'The numbers are in "%(unit)s", so they were multiplied by %(factor)s.'
    ),
    "other_unit": gettext_noop(
        'The unit "%(unit)s" does not fit here. Convert the numbers, or state the unit that '
        "they are really in."
    ),
    "unit_unknown": gettext_noop(
        '"%(unit)s" is not clear as a unit. State the unit of the numbers, or 1 to take them as'
        " they are."
    ),
    "unit_doubtful": gettext_noop(
        'A line beside the table says "%(unit)s", which may be the unit of this column. State '
        "its unit."
    ),
    "units_contradict": gettext_noop(
        'The file gives both "%(unit)s" and "%(other)s" for these numbers. State their unit.'
    ),
    "unit_unchecked": gettext_noop(
        'The numbers are in "%(unit)s". They were taken as they are, since the hazard\'s class '
        "limits name no unit."
    ),
    "unit_of_other_type": gettext_noop(
        'The unit of this column is not the one that the type "%(type)s" is priced in.'
    ),
    "unit_of_other_shape": gettext_noop(
        "The unit of this column does not fit: a line needs a length, and an area an area."
    ),
    "not_a_curve_point": gettext_noop(
        '%(given)s is no point of a curve. Write magnitude and value, like "0: 0; 0.5: 0.25".'
    ),
    # Objects
    "ids_made_up": gettext_noop('There is no id column, so the objects are numbered: "%(id)s", …'),
    "ids_lack_zeros": gettext_noop(
        "%(objects)s (%(count)s in all) differ from ids in the project only by leading zeros, "
        "and count as other objects."
    ),
    "value_is_per_extent": gettext_noop(
        'This is a price per length or area. Name it as "unit_value", or give whole values.'
    ),
    "geometry_has_arcs": gettext_noop(
        "This geometry has arcs. Turn them into straight segments, or import it as a GeoPackage."
    ),
    "type_needed": gettext_noop("No column gives the objects' type. Choose one type for all."),
    "type_unknown": gettext_noop(
        'The type "%(value)s" (%(count)s×) is neither in the project nor in the catalogue. '
        "Say which it stands for: %(names)s."
    ),
    "field_lacking": gettext_noop(
        'No column gives "%(field)s", which %(objects)s (%(count)s in all) need. Name its column, '
        "or give one value for all rows."
    ),
    "defaults_used": gettext_noop(
        'For %(count)s objects, "%(field)s" was empty and is taken from the catalogue.'
    ),
    "occupants_assumed_none": gettext_noop(
        "No occupants are given for %(count)s new point objects, so they have no human risk."
    ),
    "geometry_wrong_kind": gettext_noop('A %(kind)s cannot be the geometry of type "%(type)s".'),
    "not_wkt": gettext_noop("This is not a geometry in well-known text."),
    "geometries_missing": gettext_noop("%(objects)s (%(count)s in all) have no geometry."),
    "objects_moved": gettext_noop(
        "%(objects)s (%(count)s in all) are new or have moved. Read the maps again for them."
    ),
    "routes_joined": gettext_noop(
        "%(count)s lines that continue one another were joined into %(routes)s routes."
    ),
    # Intensities
    "hazard_needed": gettext_noop("Say which hazard these intensities belong to: %(names)s."),
    "no_hazard_yet": gettext_noop("The project has no hazard with scenarios yet. Add one first."),
    "unknown_variant": gettext_noop('There is no variant "%(id)s".'),
    "no_intensity_columns": gettext_noop(
        "No intensities were recognised. Give a column for each return period, such as T30, or "
        "columns for the return period and the intensity."
    ),
    "class_unknown": gettext_noop(
        '"%(value)s" (%(count)s×) is not a known intensity class. Say which class it means.'
    ),
    "period_unknown": gettext_noop(
        '"%(value)s" (%(count)s×) is none of the hazard\'s return periods, %(names)s. Add '
        "that scenario, say which it means, or skip it."
    ),
    "point_needs_class": gettext_noop("A point takes a class or a magnitude, not an extent."),
    "values_may_be_codes": gettext_noop(
        "The raster holds only %(names)s, which were read as measured values. Say so if they are "
        "codes for classes."
    ),
    "period_needed": gettext_noop("Say which return period the map shows: %(names)s."),
    "numbers_need_meaning": gettext_noop(
        "The intensities are numbers: %(names)s. Say whether they are measured values or codes "
        "for classes."
    ),
    "periods_not_in_map": gettext_noop(
        "The map has nothing for %(names)s years, so those scenarios stay as they are."
    ),
    "periods_as_today": gettext_noop(
        "At %(names)s years the variant still has today's intensities. Read its maps for those too."
    ),
    "depths_implausible": gettext_noop(
        "The depths reach %(highest)s m. If the raster is in another unit, such as centimetres,"
        " state it."
    ),
    "sources_merged": gettext_noop(
        'The sources in "%(name)s" were merged, the worst class counting. Name it as the source '
        "column to make each a hazard of its own."
    ),
    "template_hazard_counts": gettext_noop(
        'Hazard "%(hazard)s" keeps its own intensities beside its sources. Clear them, or the '
        "risk counts twice."
    ),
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
    # Catalogues
    "belongs_to_other_table": gettext_noop(
        "This belongs to another kind of entry. Give it a row of its own."
    ),
    "catalogue_value_twice": gettext_noop("An earlier row gives another value for this."),
    "catalogue_kind_changes": gettext_noop(
        "The catalogue has this type with another shape or price unit. Give it another id."
    ),
    # The tables of studies
    "columns_as_items": gettext_noop("These columns were read as inspection items: %(names)s."),
    "not_a_date": gettext_noop(
        "%(given)s is no date or time that can be read. Write it like 2004-10-20 14:00, with "
        "all four digits of the year."
    ),
    "date_order_needed": gettext_noop(
        'Dates such as "%(given)s" do not show whether the day or the month comes first. Say which.'
    ),
    "time_zone_dropped": gettext_noop(
        "Time zones were ignored. These times must be on the clock of the rain record."
    ),
    "time_zones_mixed": gettext_noop(
        "Some times name a time zone and others do not. Write them all alike."
    ),
    "time_twice": gettext_noop(
        "%(time)s is listed before with another value. The file must hold one gauge alone."
    ),
    "rows_repeated": gettext_noop("Rows that repeat an earlier one were left out (%(count)s)."),
    "summer_time_hours": gettext_noop(
        "Hours that come twice when summer time ends were added together (%(count)s)."
    ),
    "read_as_missing": gettext_noop("These were read as no measurement: %(values)s."),
    "rain_not_hourly": gettext_noop(
        "These records are %(minutes)s minutes apart. Hourly rain is needed, or finer steps "
        "that add up to an hour."
    ),
    "rain_steps_uneven": gettext_noop(
        "Most records are %(minutes)s minutes apart, but the hour to %(time)s has more than "
        "that allows. Give them all one step."
    ),
    "rain_too_long": gettext_noop(
        "The times run from %(first)s to %(last)s, which is more than a million hours. Check "
        "the first and the last."
    ),
    "rain_summed": gettext_noop("Steps of %(minutes)s minutes were added up to hours."),
    "rain_implausible": gettext_noop(
        "%(given)s is more than %(limit)s mm in an hour. Is the column a running total, or this "
        "a code for no measurement?"
    ),
    "rain_hours_missing": gettext_noop(
        "Hours with no measurement: %(count)s. The first ends at %(first)s."
    ),
    "absent_hours_unclear": gettext_noop(
        "%(percent)s %% of the hours are not listed, and hardly any row is dry. Say whether "
        "they were dry, or not measured."
    ),
    "study_table_unknown": gettext_noop(
        'This kind of study has no table "%(name)s", only %(names)s.'
    ),
    "takes_no_frequency": gettext_noop(
        "Only road_rockfall and structure_reliability studies take a frequency."
    ),
    "takes_no_return_periods": gettext_noop(
        "Only a rockfall_frequency study takes return periods."
    ),
    "not_a_frequency_study": gettext_noop("This is no rockfall_frequency study."),
    "no_rockfall_scenarios": gettext_noop("This project has no rockfall scenario."),
    "kind_cannot_change": gettext_noop("A study keeps its kind. Make a new one."),
    "no_current_result": gettext_noop(
        "The study has not been calculated as it is now. Start a run."
    ),
    "cell_too_long": gettext_noop(
        '"%(field)s" of "%(id)s" has more than the %(limit)s characters that a spreadsheet cell '
        "holds. Export as CSV or GeoPackage."
    ),
    "export_too_large": gettext_noop(
        "With a column per return period, this table would have more than %(limit)s rows. "
        "Download the list with a row per intensity instead."
    ),
    "grid_miscounted": gettext_noop(
        "The grid has %(count)s values, but its header promises %(cells)s."
    ),
    # Portfolios
    "raster_needed": gettext_noop("This must be a raster: a GeoTIFF or an ESRI ASCII grid."),
    "place_needed": gettext_noop(
        "No geometry was found. Give a layer, or say which columns hold the coordinates."
    ),
    "not_a_point_or_polygon": gettext_noop("Must be a point or a polygon, not a %(kind)s."),
    "zip_without_map": gettext_noop(
        "The zip holds no Shapefile and no raster. Upload any other file unpacked."
    ),
    "raster_complex": gettext_noop("The raster holds complex numbers. Save it with real ones."),
    "only_buildings_append": gettext_noop(
        "Only buildings can be added to. Other tables are replaced whole."
    ),
    "not_a_polygon": gettext_noop("Must be a polygon, not a %(kind)s."),
    "hail_unit_needed": gettext_noop(
        "The largest value is %(highest)s. Say whether the sizes are in centimetres or millimetres."
    ),
    "gaps_meaning_needed": gettext_noop(
        "No cell holds 0, and %(count)s have no data. Say whether these had no hail, or are "
        "unknown."
    ),
    "raster_without_data": gettext_noop("The raster has no cell with data."),
    "raster_resampled": gettext_noop(
        "The raster was resampled to square cells of %(cell)s m in %(crs)s, each with the "
        "nearest value."
    ),
    "raster_not_of_codes": gettext_noop(
        "A raster of areas must hold whole numbers as codes, and at most %(limit)s different ones."
    ),
    "rain_is_slight": gettext_noop(
        "The heaviest rain is %(highest)s mm. Check that the map is in millimetres."
    ),
    "converted_to_metres": gettext_noop("The coordinates were converted to %(crs)s."),
    "columns_differ": gettext_noop(
        "To be added, buildings need the same columns as those already here: %(names)s."
    ),
    "changed_meanwhile": gettext_noop(
        "Somebody changed the study while this file was read. Upload it again."
    ),
    "study_too_large": gettext_noop(
        "The study would be larger than the limit of %(limit)s MB. Split its region, or leave "
        "out columns or footprints."
    ),
    "study_without_map": gettext_noop("This study has no geography, and so no map."),
}
