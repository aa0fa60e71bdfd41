"""The English text of the faults and warnings of portfolio studies."""

from simulations.validation.messages import gettext_noop

MESSAGES: dict[str, str] = {
    "key_needed": gettext_noop("A dataset of this kind needs this key."),
    "not_a_column": gettext_noop(
        "Must be a list of values, or the same packed as text. This is neither, or it is damaged."
    ),
    "beside_synthetic": gettext_noop(
        "Synthetic data are made from their seed, so nothing else may stand beside them."
    ),
    "cell_empty": gettext_noop("A value is needed here."),
    "column_too_short": gettext_noop("This column has %(count)s values, but another has %(rows)s."),
    "dataset_empty": gettext_noop("This holds no data."),
    "grid_not_full": gettext_noop("The values do not fill a whole number of rows."),
    "polygons_do_not_add_up": gettext_noop(
        "The counts of corners and rings do not match the coordinates."
    ),
    "data_needed": gettext_noop("This is needed. Upload a file."),
    "column_lacking": gettext_noop(
        'The buildings need the column "%(name)s". Upload them again with it.'
    ),
    "crs_differs": gettext_noop(
        "This is in %(own)s, but the study's other data are in %(other)s. Replace any synthetic "
        "data, or upload this again."
    ),
    "synthetic_data": gettext_noop(
        "This study rests on synthetic data. Its figures describe no real place."
    ),
    "terms_only_shift": gettext_noop(
        "A deductible or a limit prevents no damage: it passes it on to the owners. The ratio "
        "of such a variant is the insurer's alone."
    ),
    "no_such_buildings": gettext_noop(
        'A variant names "%(name)s", but no building has that group or zone. They have %(names)s.'
    ),
    "buildings_not_labelled": gettext_noop(
        'A variant is limited to "%(name)s", but the buildings have no such column. Upload them '
        "with a group or a zone."
    ),
    "region_too_large": gettext_noop(
        "These data span %(width)s km by %(height)s km, which is more than %(limit)s cells. "
        "Look for stray coordinates, or split the region."
    ),
    "too_much_work": gettext_noop("With these data, at most %(limit)s are possible."),
    "tail_is_rough": gettext_noop(
        "The losses for %(years)s years have a sampling error of over 5 %%, or too few draws to "
        "tell. Simulate more."
    ),
    "no_building_inside": gettext_noop(
        "No building lies where this has data. Check that both cover the same region."
    ),
    "buildings_off_the_map": gettext_noop(
        "Buildings where this map has no data are taken to lose nothing (%(count)s)."
    ),
    "too_few_losses": gettext_noop(
        "The fit needs at least %(least)s different partial losses, and has %(count)s. Type the "
        "parameters instead."
    ),
    "source_needed": gettext_noop(
        'Give the years for which the events of "%(name)s" were collected, under its archive.'
    ),
    "outside_archive": gettext_noop(
        "Must lie within the years of its municipality's archive, %(low)s to %(high)s."
    ),
    "index_needed": gettext_noop("The index is needed for %(years)s."),
    "no_buildings_at_risk_in": gettext_noop(
        "There are events in %(names)s, but no building at risk stood there in those years. "
        "Check the buildings' zones."
    ),
    "buildings_undated": gettext_noop(
        "Buildings with no year are taken to have stood throughout (%(count)s). That lowers the "
        "frequency if some are newer."
    ),
    "rate_rests_on_few": gettext_noop(
        'The highest rate, which is applied everywhere, rests on few events in "%(name)s" '
        "(%(count)s)."
    ),
    "shape_at_bound": gettext_noop(
        "The fit ends at its bound for the shape, %(shape)s. These losses are unlike a Pareto "
        "distribution."
    ),
    "not_a_class_limit": gettext_noop("Must be the lower limit of a class: %(limits)s."),
    "too_many_lithologies": gettext_noop(
        "There are %(count)s lithologies, and at most %(limit)s are allowed. Group them, or "
        "choose another column."
    ),
    "lithology_elsewhere": gettext_noop(
        "No named lithology lies under the rainfall map. Check that both cover the same region."
    ),
    "lithologies_overlap": gettext_noop(
        "Where lithologies overlap, their shares were scaled down to fill the cell (%(count)s "
        "cells)."
    ),
    "buildings_without_lithology": gettext_noop(
        "Cells with no lithology have no landslides, and some buildings stand in such cells "
        "(%(count)s)."
    ),
    "inventory_elsewhere": gettext_noop(
        "None of these landslides lies in a cell with rain and a lithology."
    ),
    "landslides_left_out": gettext_noop(
        "Landslides in cells with no rain or no lithology were left out of the fit (%(count)s)."
    ),
    "laws_lacking": gettext_noop(
        "The maps need laws for %(laws)s. Add them; an α of 0 means no landslides."
    ),
    "inventory_too_small": gettext_noop(
        "The maps need laws for %(laws)s, but the inventory has less than %(least)s km² of "
        "each. Take wider classes, or type the laws."
    ),
    "rarer_rain_costs_less": gettext_noop(
        "A rarer rainfall costs less than a more frequent one. Check the maps and their return "
        "periods."
    ),
    "buildings_share_ids": gettext_noop("Claims name ids that several buildings have: %(names)s."),
    "claims_of_others": gettext_noop(
        "Most claims name no building of the study (%(count)s): %(names)s. Check the columns of "
        "ids."
    ),
    "claims_unmatched": gettext_noop(
        "Claims that name no building were left out (%(count)s): %(names)s."
    ),
    "claims_without_hail": gettext_noop(
        "Claims of buildings with no value, or under no hail, were left out of the fit (%(count)s)."
    ),
    "claims_too_sparse": gettext_noop(
        "No cell has two damaged buildings, so the slopes cannot be fitted. Fit the loss ratios "
        "alone."
    ),
    "zones_without_law": gettext_noop("Buildings lie in zones that have no row here: %(names)s."),
    "buildings_without_zone": gettext_noop("Some buildings lie in no zone (%(count)s)."),
    "stones_too_large": gettext_noop(
        "This law gives stones of %(size)s cm at the longest return period. λ must be per "
        "centimetre."
    ),
    "beyond_last_step": gettext_noop(
        "The steps end at %(years)s years, so losses for longer return periods are too low."
    ),
    "radar_too_fine": gettext_noop(
        "This map has too many maxima or cells for a fit. Take a wider smoothing window, or "
        "coarser cells."
    ),
    "radar_without_maxima": gettext_noop(
        "After smoothing, this map has no maximum of 0.2 cm or more. Take a narrower smoothing "
        "window."
    ),
    "storms_all_rejected": gettext_noop(
        "The hazard map keeps next to no storm. Bring the two test sizes closer together."
    ),
    "storms_too_large": gettext_noop(
        "A storm would cover more than %(limit)s cells on average. Take larger cells, or "
        "shorter storms."
    ),
    "too_few_storms": gettext_noop(
        "Too few storms reach %(names)s to compare them with the law. Generate more, or give "
        "them higher peaks."
    ),
    "law_not_met": gettext_noop(
        "In %(names)s, the storms' frequencies depart from the law by over %(percent)s %%. "
        "Match the sizes to the law, or generate more storms."
    ),
    "too_many_landslides": gettext_noop(
        "These laws give %(count)s landslides in one rainfall, and at most %(limit)s are allowed."
    ),
}
