"""The English text of every fault code. The codes are stable; the wording is not."""


def gettext_noop(text: str) -> str:
    """Mark a text for Django's message extraction without importing Django."""
    return text


MESSAGES: dict[str, str] = {
    # The file as a whole
    "file_too_large": gettext_noop("The file is larger than the limit of %(limit)s MB."),
    "file_not_chosen": gettext_noop("Choose a file."),
    "file_empty": gettext_noop("The file is empty."),
    "file_unreadable": gettext_noop("The file cannot be read: %(cause)s."),
    "file_encoding": gettext_noop(
        "Line %(line)s is not valid %(encoding)s. Save the file as UTF-8 and try again."
    ),
    "file_binary": gettext_noop("This is not a text file. A project file is JSON text."),
    "broken_json": gettext_noop(
        "The file is not valid JSON at line %(line)s, column %(column)s: %(cause)s."
    ),
    "nested_too_deeply": gettext_noop("The JSON is nested more than %(limit)s levels deep."),
    "repeated_key": gettext_noop("This key is written twice. Keep one."),
    "not_a_project": gettext_noop(
        'This is not a Riskweb project file: "format" must be "riskweb-project".'
    ),
    "newer_version": gettext_noop(
        "The file has version %(version)s, but this Riskweb reads only up to version "
        "%(supported)s. Update Riskweb to open it."
    ),
    "too_many_measures": gettext_noop(
        "A project holds at most %(limit)s measures in all its variants."
    ),
    "project_too_large": gettext_noop(
        "The project is too large: %(objects)s objects, %(scenarios)s scenarios and "
        "%(variants)s variants. Split it into several projects."
    ),
    # One value
    "required": gettext_noop("A value is needed here."),
    "unknown_key": gettext_noop("Unknown key."),
    "misspelt_key": gettext_noop('Unknown key. Did you mean "%(suggestion)s"?'),
    "not_a_number": gettext_noop("Must be a number, not %(given)s."),
    "not_a_whole_number": gettext_noop("Must be a whole number, not %(given)s."),
    "not_finite": gettext_noop("Must be a finite number, not %(given)s."),
    "ambiguous_number": gettext_noop(
        "%(given)s could mean %(decimal)s or %(whole)s. Write the one that you mean."
    ),
    "too_small": gettext_noop("Must be at least %(limit)s, not %(given)s."),
    "too_large": gettext_noop("Must be at most %(limit)s, not %(given)s."),
    "not_text": gettext_noop("Must be text in quotes, not %(given)s."),
    "text_too_long": gettext_noop("Must be at most %(limit)s characters long."),
    "control_characters": gettext_noop("Must not contain control characters."),
    "not_true_or_false": gettext_noop("Must be true or false, not %(given)s."),
    "not_a_list": gettext_noop("Must be a list in square brackets, not %(given)s."),
    "not_a_mapping": gettext_noop("Must be a set of keys in curly brackets, not %(given)s."),
    "too_many": gettext_noop("At most %(limit)s entries are allowed here."),
    "too_few": gettext_noop("At least %(limit)s entries are needed here."),
    "not_a_choice": gettext_noop("Must be one of %(choices)s, not %(given)s."),
    "not_a_currency": gettext_noop("Must be a three-letter currency code in capitals, like CHF."),
    "not_a_geometry": gettext_noop("Must be a GeoJSON geometry with finite coordinates."),
    "invalid": gettext_noop("This value cannot be used: %(given)s."),
    # Uncertain inputs and societal risk
    "not_for_distribution": gettext_noop("A %(distribution)s distribution has no such parameter."),
    "not_for_input": gettext_noop('This does not apply to "%(input)s".'),
    "range_is_empty": gettext_noop("Must be greater than the lowest factor, %(low)s."),
    "centre_outside_range": gettext_noop(
        "The centre, %(centre)s, must lie between %(low)s and %(high)s. These are factors on the "
        "value as entered: 1.2 is 20 %% more."
    ),
    "type_and_object": gettext_noop("Name a type or an object, not both."),
    "type_or_object": gettext_noop("Name a type or an object."),
    "duplicate_uncertain_input": gettext_noop("These values already have a distribution."),
    "group_drawn_unlike": gettext_noop(
        'The inputs of group "%(id)s" must be drawn alike: all shared, all per object or all per '
        "measure."
    ),
    "listed_twice": gettext_noop('"%(id)s" is listed twice.'),
    "situations_overlap": gettext_noop(
        "Together, the situations take %(percent)s %% of the time. They must not overlap."
    ),
    "occupancy_changes_nothing": gettext_noop("Give the occupants, the presence or the traffic."),
    "assumption_of_unknown_type": gettext_noop('The project has no object type "%(id)s".'),
    "assumption_of_unknown_object": gettext_noop('The project has no object "%(id)s".'),
    "assumption_of_unknown_hazard": gettext_noop('The project has no hazard "%(id)s".'),
    "assumption_of_unknown_variant": gettext_noop('The project has no variant "%(id)s".'),
    "occupancy_without_people": gettext_noop(
        'Situation "%(situation)s" changes "%(id)s", which has no such people or traffic in the '
        "project. That has no effect until you enter its yearly mean under Objects."
    ),
    "route_closed_twice": gettext_noop(
        'Route "%(id)s" has two closures, and only the last counts. One section stands for all.'
    ),
    "entry_changed_meanwhile": gettext_noop(
        "Somebody changed or deleted this after you opened it. Go back, and open it again."
    ),
    "climate_years_needed": gettext_noop(
        "Say after how many years the climate factors are reached."
    ),
    "factor_far_from_one": gettext_noop(
        'Uncertain input %(number)s multiplies "%(input)s" by %(median)s in the median draw. Its '
        "figures are factors on the values as entered, and not the values themselves."
    ),
    "currency_needed": gettext_noop("The sites are in %(currencies)s. Name the budget's currency."),
    "too_many_people": gettext_noop(
        "One event reaches more than %(limit)s people, which is too many for an F-N curve."
    ),
    "uncertain_input_without_effect": gettext_noop(
        'Uncertain input %(number)s, "%(input)s", varies nothing: all that it covers is 0, is '
        "not reached, or has a distribution of its own."
    ),
    # Entries that do not fit together
    "duplicate_id": gettext_noop('The id "%(id)s" is already used.'),
    "duplicate_return_period": gettext_noop(
        "This hazard already has a scenario of %(return_period)s years."
    ),
    "duplicate_intensity": gettext_noop(
        "An earlier row already gives this object's intensity in this scenario."
    ),
    "duplicate_protection": gettext_noop(
        'This variant already changes "%(object)s" for this process.'
    ),
    "unknown_type": gettext_noop('There is no object type "%(id)s".'),
    "unknown_object": gettext_noop('There is no object "%(id)s".'),
    "unknown_hazard": gettext_noop('There is no hazard "%(id)s".'),
    "recommended_variant_unknown": gettext_noop('There is no variant "%(id)s" to recommend.'),
    "unknown_scenario": gettext_noop(
        'Hazard "%(hazard)s" has no scenario of %(return_period)s years.'
    ),
    "not_for_point": gettext_noop("Does not apply to a point object."),
    "not_for_line": gettext_noop("Does not apply to a line."),
    "not_for_area": gettext_noop("Does not apply to an area."),
    "presence_needed": gettext_noop("Needed where there are occupants."),
    "size_needed": gettext_noop("An area with people on it needs its size."),
    "vehicle_width_needed": gettext_noop("Needed for impacts on the side and front."),
    "extent_needed": gettext_noop(
        'A line or an area takes an extent per class, or the intensity "none".'
    ),
    "intensity_and_extent": gettext_noop("Give an intensity or an extent, not both."),
    "probability_and_width": gettext_noop(
        "Give a spatial probability or an event width, not both."
    ),
    "extent_exceeds_size": gettext_noop(
        "The extents add up to %(extent)s m², more than the area's size of %(size)s m²."
    ),
    "classes_and_curve": gettext_noop("Give the three classes or a curve, not both."),
    "curve_must_advance": gettext_noop("A curve's magnitudes must rise from point to point."),
    "curve_above_one": gettext_noop("A curve's values must lie between 0 and 1."),
    "limits_must_rise": gettext_noop("The limits must rise from one to the next."),
    "class_limits_needed": gettext_noop(
        "Measured intensities need class limits, and this hazard's process has no default ones. "
        "Give the hazard its own."
    ),
    "class_contradicts_magnitude": gettext_noop(
        "Under the hazard's class limits, this does not come to the class given. Give only one."
    ),
    "residual_above_investment": gettext_noop("Must not exceed the investment."),
    "table_and_not_assessed": gettext_noop(
        'Give the values or mark them "not assessed", not both.'
    ),
    "protection_changes_nothing": gettext_noop("Give at least one value that changes."),
    # Edits to a stored project or catalogue
    "shape_in_use": gettext_noop(
        "The shape cannot change while objects have this type. Make a new type instead."
    ),
    "shape_change_with_rows": gettext_noop(
        "This type has another shape, so the object's intensities and protections would lose "
        "their meaning. Remove them first, or make a new object."
    ),
    "needed_by_variant": gettext_noop('Variant "%(variant)s" changes this object and needs this.'),
    "already_in_catalogue": gettext_noop("The catalogue already has this entry. Edit it instead."),
    "source_of_other_value": gettext_noop(
        "This source gives another value. Name the source of yours."
    ),
    "catalogue_type_differs": gettext_noop(
        'The catalogue has a type "%(id)s" with another shape or price unit. Give this type '
        "another id to keep its values."
    ),
    "catalogue_has_other_value": gettext_noop(
        "The catalogue already has another value for this, which only an administrator can change."
    ),
    "shipped_value_stays": gettext_noop("A value that ships can be replaced, but not removed."),
    "value_for_mixed_shapes": gettext_noop(
        "A value is per object for points, per m for lines and per m² for areas. Choose objects "
        "of one shape."
    ),
    "nothing_to_keep": gettext_noop("Enter each value that you want to keep in the catalogue."),
    "cell_unreadable": gettext_noop(
        "%(given)s is not understood. Write a class such as low, medium or high, or none."
    ),
    "cell_extent_needed": gettext_noop(
        'A line or an area takes an extent per class, like "low 20; high 70".'
    ),
    "cell_repeats": gettext_noop("%(given)s is given twice."),
    "cell_changed_meanwhile": gettext_noop(
        "Somebody else has changed this cell to %(value)s since you loaded it."
    ),
    "cell_gone": gettext_noop("This object or scenario has been deleted. Reload the page."),
    # Gaps that stop the calculation
    "vulnerability_missing": gettext_noop(
        'Type "%(type)s" has no vulnerability for %(process)s, which reaches %(objects)s. '
        'Enter it, or mark it "not assessed".'
    ),
    "lethality_missing": gettext_noop(
        'Type "%(type)s" has no lethality for %(process)s, which reaches people in '
        '%(objects)s. Enter it, or mark it "not assessed".'
    ),
    "event_motion_missing": gettext_noop(
        'Hazard "%(hazard)s" needs the length and speed of the moving mass, because impacts '
        "on the side and front are counted for %(objects)s."
    ),
    "magnitude_missing": gettext_noop(
        'Hazard "%(hazard)s" reaches %(objects)s with only a class, but a curve applies there. '
        "Give the measured intensity, or give the type three classes instead of a curve."
    ),
    # A Monte Carlo run
    "too_many_draws": gettext_noop("For this project a run can have at most %(limit)s draws."),
    "too_many_runs": gettext_noop(
        "You already have %(limit)s runs under way. Wait for one, or cancel it."
    ),
    # Reports and their review
    "nothing_to_report": gettext_noop("There is no result to report yet: no object is reached."),
    "report_unfinished": gettext_noop("The report is not finished."),
    "report_out_of_date": gettext_noop(
        "The project has changed since this report was made. Make the report again."
    ),
    "already_under_review": gettext_noop(
        "Revision %(number)s is still waiting for a decision. Withdraw it to submit another."
    ),
    "organisation_name_taken": gettext_noop("Another organisation has this name. Choose another."),
    "unknown_agency": gettext_noop("Choose an organisation that takes submissions."),
    "review_closed": gettext_noop("Revision %(number)s is no longer open: it is “%(state)s”."),
    "decision_needs_reason": gettext_noop("Say why, or what is to be changed."),
    "unknown_comment": gettext_noop("There is no such comment on this submission."),
    "project_has_revisions": gettext_noop(
        "A project cannot be deleted while one of its revisions is approved or under review."
    ),
    "project_deleted": gettext_noop(
        "The project has been deleted. Download this revision's project file, and import it."
    ),
    "draft_changed_meanwhile": gettext_noop(
        "Somebody changed the draft after you opened this page. Look at the differences again."
    ),
    "unknown_variant_id": gettext_noop('There is no variant "%(id)s".'),
    "no_such_intensity": gettext_noop("There is no such intensity to delete."),
    "geometry_needs_crs": gettext_noop('Set the project\'s "crs" before giving geometries.'),
    # Warnings
    "milder_when_rarer": gettext_noop(
        'In hazard "%(hazard)s", a rarer scenario is milder than a more frequent one for '
        "%(objects)s (%(count)s in all). Check the intensities."
    ),
    "milder_when_rarer_in_variant": gettext_noop(
        'With variant "%(variant)s", a rarer scenario of hazard "%(hazard)s" is milder than a '
        "more frequent one for %(objects)s (%(count)s in all). Check the intensities."
    ),
    "shorter_stretch_deadlier": gettext_noop(
        'Variant "%(variant)s" exposes less of %(objects)s to hazard "%(hazard)s", yet the '
        "expected deaths rise. The method averages lethality over the stretch that is reached, "
        "so clearing its mildest part raises that average."
    ),
    "vulnerability_not_assessed": gettext_noop(
        "Material damage by %(process)s is not assessed for %(objects)s (%(count)s in all). "
        "It is left out of every figure."
    ),
    "lethality_not_assessed": gettext_noop(
        "Deaths by %(process)s are not assessed for %(objects)s (%(count)s in all). "
        "They are left out of every figure."
    ),
    "stale_intensities": gettext_noop(
        "%(objects)s (%(count)s in all) were added or moved after the intensities were set. "
        "Read the maps again, or confirm the intensities on the map page."
    ),
    "direct_hits_only": gettext_noop(
        "Only direct hits on vehicles are counted. Running into fallen material and derailment "
        "are left out, and can matter more."
    ),
    "scenario_reaches_nothing": gettext_noop(
        'In hazard "%(hazard)s", no object has an intensity at %(periods)s years. That counts '
        "as harmless."
    ),
    "variant_changes_nothing": gettext_noop(
        'Variant "%(variant)s" changes no intensity and no object yet, so it has no benefit.'
    ),
    "variant_harms_objects": gettext_noop(
        'Variant "%(variant)s" raises the risk of %(objects)s (%(count)s in all).'
    ),
    "route_section_without_traffic": gettext_noop(
        "%(objects)s (%(count)s in all) have no traffic, though other sections of their route "
        "have. That lowers the deaths on the whole route."
    ),
    "period_looks_like_frequency": gettext_noop(
        'Hazard "%(hazard)s" has a return period of %(years)s years, many events a year. Check '
        "that it is not a frequency."
    ),
    "interest_very_low": gettext_noop("The interest rate is only %(percent)s %%. Check its unit."),
    "table_falls": gettext_noop(
        'For type "%(type)s" and %(process)s, a higher intensity does less harm than a lower one.'
    ),
    "hazard_without_scenarios": gettext_noop(
        'Hazard "%(hazard)s" has no scenarios, so it adds no risk.'
    ),
    "protection_without_hazard": gettext_noop(
        'Variant "%(variant)s" changes objects for %(process)s, but no hazard has that '
        "process, so the change has no effect."
    ),
    "variant_raises_risk": gettext_noop('Variant "%(variant)s" raises the risk.'),
    "variant_costs_nothing": gettext_noop(
        'Variant "%(variant)s" has no cost, so it has no benefit/cost ratio.'
    ),
    "departure_without_reason": gettext_noop(
        "No reason is given for departing from the catalogue in %(entries)s (%(count)s in all)."
    ),
    "process_change_intensities": gettext_noop(
        "The intensities were entered for another process. Say what becomes of them."
    ),
    "process_change_probabilities": gettext_noop(
        "The spatial probabilities were entered for another process. Say what becomes of them."
    ),
    "catalogue_lacks_probability": gettext_noop(
        "The catalogue has no spatial probability for this process at %(years)s years. Keep the "
        "present ones, and correct them in the scenarios."
    ),
    "other_defaults_shown": gettext_noop(
        "The grey values that you saw are not those of this organisation's catalogue. Check the "
        "ones below, and save again."
    ),
    "reason_needed": gettext_noop(
        "A value departs from the catalogue. Give a reason, or use the catalogue's value."
    ),
}


def register(messages: dict[str, str]) -> None:
    """Add a package's own texts. A code that is taken would change another fault's text."""
    if taken := sorted(messages.keys() & MESSAGES.keys()):
        raise ValueError(f"These fault codes have a text already: {', '.join(taken)}")
    MESSAGES.update(messages)
