"""The English text of what can be wrong with, or worth saying about, a file or a table."""

from simulations.validation.messages import gettext_noop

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
    "column_may_matter": gettext_noop(
        'The column "%(name)s" looks as if it could change the result. Say what it holds, or '
        "that it can be ignored."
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
    "note_row_skipped": gettext_noop("This row is a note on the table and was left out."),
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
    "values_unlike_catalogue": gettext_noop(
        "Most values are over a hundred times smaller or larger than the catalogue's for "
        "their type. Check their unit."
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
    "grid_process_changed": gettext_noop(
        "The hazard's process has been changed meanwhile. Load the page again, and check what"
        " you entered."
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
    "named_other_situation": gettext_noop(
        '"%(name)s" suggests another situation than the one that you chose. Check it.'
    ),
    "named_other_period": gettext_noop(
        '"%(name)s" suggests another return period than the one that you chose. Check it.'
    ),
    "named_other_process": gettext_noop(
        '"%(name)s" suggests another process than the hazard\'s. Check it.'
    ),
    "sources_merged": gettext_noop(
        'The sources in "%(name)s" were merged, the worst class counting. Name it as the source '
        "column to make each a hazard of its own."
    ),
    "template_hazard_counts": gettext_noop(
        'Hazard "%(hazard)s" keeps its own intensities beside its sources. Clear them, or the '
        "risk counts twice."
    ),
    # Catalogues
    "belongs_to_other_table": gettext_noop(
        "This belongs to another kind of entry. Give it a row of its own."
    ),
    "catalogue_value_twice": gettext_noop("An earlier row gives another value for this."),
    "catalogue_kind_changes": gettext_noop(
        "The catalogue has this type with another shape or price unit. Give it another id."
    ),
}
