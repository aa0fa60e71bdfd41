"""The English text of the faults and warnings about the tables and layers of studies."""

from simulations.validation.messages import gettext_noop

MESSAGES: dict[str, str] = {
    # Tables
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
