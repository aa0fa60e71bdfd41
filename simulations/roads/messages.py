"""The English text of the faults and warnings of studies."""

from simulations.validation.messages import gettext_noop

MESSAGES: dict[str, str] = {
    "not_a_study": gettext_noop(
        'This is not a Riskweb study file: "format" must be "riskweb-study".'
    ),
    "rows_needed": gettext_noop("This table needs at least one row."),
    "must_exceed": gettext_noop("Must be greater than %(low)s."),
    "must_lie_between": gettext_noop("Must lie between %(low)s and %(high)s."),
    "figures_overflow": gettext_noop(
        "These inputs give figures too large to hold. Check their units."
    ),
    "no_effect": gettext_noop('Variant "%(variant)s" changes nothing in the risk.'),
    "evidence_needed": gettext_noop("Give a prior, an expert's estimate, a count or an inventory."),
    "mean_and_logarithm": gettext_noop(
        "Give either the mean and its variation, or λ and ζ, not both."
    ),
    "unknown_inventory": gettext_noop('There is no inventory "%(id)s".'),
    "law_not_supported": gettext_noop(
        "The evidence does not fix both a and b. Add a prior, or evidence on another volume."
    ),
    "inventory_too_poor": gettext_noop(
        "No power law can be fitted to the %(count)s blocks from the threshold up. It takes at "
        "least %(least)s, of clearly different volumes."
    ),
    "inventory_not_power_law": gettext_noop(
        "The inventory departs from a power law (Kolmogorov–Smirnov test, 5 %%). Volumes may be "
        "rounded, or small blocks missed: try a higher threshold."
    ),
    "blocks_below_threshold": gettext_noop(
        "Recorded blocks below their inventory's threshold (%(count)s) are not used to fit the "
        "law. The fitted law still gives blocks of those sizes."
    ),
    "blocks_extrapolated": gettext_noop(
        "%(percent)s %% of today's risk comes from blocks below %(volume)s m³, whose frequency is "
        "only extrapolated. Check that the law holds for them, or add evidence on small blocks."
    ),
    "inventory_empty": gettext_noop(
        'Inventory "%(id)s" has no block from its threshold up, which counts as evidence that '
        "none fell."
    ),
    "experts_at_one_volume": gettext_noop(
        "A fit needs estimates for at least two different volumes."
    ),
    "experts_contradict": gettext_noop(
        "These estimates give b = %(b)s, outside 0.01 to 10. Larger blocks must be rarer than "
        "smaller ones."
    ),
    "normal_law_cut": gettext_noop(
        "The estimates are so wide that %(percent)s %% of the fitted normal distribution has a "
        "negative a or b, and is dropped. A frequency study needs no such approximation."
    ),
    "mean_hangs_on_tail": gettext_noop(
        "Exponents with a probability under 1 in 10,000 make up %(percent)s %% of the mean "
        "frequency above %(volume)s m³. It hangs on the largest b allowed; evidence on small "
        "blocks would settle it."
    ),
    "law_is_flat": gettext_noop(
        "The evidence gives b = %(b)s, so that huge blocks fall nearly as often as small ones. "
        "Check its volumes and frequencies: larger blocks must be rarer."
    ),
    "one_open_class": gettext_noop(
        "Exactly one class must have no upper limit, or the largest blocks would count for nothing."
    ),
    "too_many_years": gettext_noop(
        "With so many blocks and variants, at most %(limit)s years can be simulated."
    ),
    "too_many_blocks": gettext_noop(
        "This law gives too many blocks above %(volume)s m³ to simulate, at least in some "
        "years. Raise the smallest volume."
    ),
    "no_simulated_deaths": gettext_noop(
        "No simulated year has any risk. Simulate more years, or check the inputs."
    ),
    "few_years": gettext_noop(
        "The mean has a sampling error of %(percent)s %%. Simulate more years."
    ),
    "speed_only_exposes": gettext_noop(
        "Speed only sets how long a vehicle is exposed, so a lower one raises the risk. Running "
        "into fallen blocks is not in this model."
    ),
    "smaller_blocks_matter": gettext_noop(
        "The paper's formula counts only each year's largest block. Counting every block, the "
        "failure probability without parameter uncertainty is %(probability)s."
    ),
    "never_fails": gettext_noop(
        "No energy exceeds the capacity at any volume, so the risk is 0. Check the units."
    ),
    "energies_extrapolated": gettext_noop(
        "%(percent)s %% of the failure probability comes from blocks outside %(low)s to "
        "%(high)s m³, whose energies are scaled by volume from those given."
    ),
    "few_samples": gettext_noop("Some volumes have fewer than %(least)s energy samples."),
    "risk_and_blocks": gettext_noop(
        "Give either the road's risk, or its blocks and their deadliness, not both."
    ),
    "unknown_road": gettext_noop('There is no road "%(id)s".'),
    "diverted_to_itself": gettext_noop("A closed road cannot take its own traffic."),
    "diversion_twice": gettext_noop("This diversion is already listed."),
    "shares_do_not_add_up": gettext_noop(
        'The shares diverted from "%(id)s" add up to %(percent)s %%, not 100 %%. For trips that '
        "are given up, add a row with no destination."
    ),
    "diversions_needed": gettext_noop(
        "Say where the traffic of %(ids)s goes, or let it spread by traffic."
    ),
    "closures_overlap": gettext_noop(
        "Closures add up to %(days)s days a year, so some will be simultaneous, which the model "
        "neglects."
    ),
    "closure_certain": gettext_noop(
        "A road that closes for certain still does so when only some of its blocks are stopped, "
        "so such a variant saves none of its closures. Enter a probability below 100 %%, such as "
        "1 − exp(−closures a year)."
    ),
    "records_or_curve_needed": gettext_noop(
        "Give hourly rain, or the distribution of its yearly maximum."
    ),
    "not_an_hour": gettext_noop(
        "Must be a time like 2004-10-20T14:00 or a day like 2004-10-20, not %(given)s."
    ),
    "unknown_slope": gettext_noop('There is no slope "%(id)s".'),
    "unknown_group": gettext_noop('No slope is in the group "%(id)s".'),
    "too_many_groups": gettext_noop("Slopes can be in at most %(limit)s groups."),
    "curve_twice": gettext_noop("These slopes already have a curve."),
    "class_needed": gettext_noop("Give this slope a class, or inspection items to find it from."),
    "half_life_unknown": gettext_noop(
        "The failures are too few to tell the half-life. Enter one; the paper found 48 hours."
    ),
    "too_few_years": gettext_noop(
        "Iwai's fit needs %(least)s calendar years of rain with different maxima, and %(count)s "
        "are complete enough. Give more, or type the distribution."
    ),
    "years_left_out": gettext_noop(
        "These years lack too many hours, or any rain, to give a maximum: %(years)s."
    ),
    "iwai_has_no_bound": gettext_noop(
        "Iwai's method finds no lower bound for these maxima, so a two-parameter lognormal "
        "distribution was fitted."
    ),
    "rain_has_gaps": gettext_noop(
        "The gauge lacks %(hours)s hours, which count as dry. The longest gap is from %(first)s "
        "to %(last)s."
    ),
    "rain_unusual": gettext_noop(
        "The gauge gives %(mm)s mm in an average year. Check that its figures are in millimetres, "
        "and no running total."
    ),
    "curve_unused": gettext_noop(
        "No slope is in this class, so its typed curve is not used. Check its spelling: the "
        "inspection's classes are large, moderate and small."
    ),
    "failures_without_rain_record": gettext_noop(
        "Failures at times with no rain record are left out of the fragility curves "
        "(%(count)s): %(failures)s."
    ),
    "failures_outside_events": gettext_noop(
        "Failures while the effective rainfall was below the threshold are left out of the "
        "fragility curves, and so of the risk (%(count)s): %(failures)s."
    ),
    "no_failures_to_class": gettext_noop(
        "None of these slopes has a recorded failure, so the inspection items cannot be scored. "
        "Give each slope a class, and each class a curve."
    ),
    "all_slopes_failed": gettext_noop(
        "All these slopes have failed, so the inspection items cannot be scored. Give each "
        "slope a class."
    ),
    "too_many_categories": gettext_noop(
        '%(count)s categories are too many to score on %(slopes)s slopes. "%(item)s" has the '
        "most: merge some, or remove it if it is no inspection item."
    ),
    "items_tell_nothing": gettext_noop(
        "The inspection items do not differ between the slopes that failed and the others. Give "
        "each slope a class."
    ),
    "items_separate_perfectly": gettext_noop(
        "The scores separate the failed slopes perfectly from the others. That is likely to be "
        "chance, and overstates how safe the others are."
    ),
    "small_class_has_no_risk": gettext_noop(
        "The slopes of this class (%(count)s) score below every past failure. As in the paper "
        "they add no risk, unless you type a curve for them."
    ),
    "no_rain_to_fit": gettext_noop(
        "Without hourly rain no fragility curve can be fitted. Type one."
    ),
    "no_failures_to_fit": gettext_noop(
        "No failure of this class fell in a rain event, so no fragility curve can be fitted. "
        "Type one."
    ),
    "perfect_separation": gettext_noop(
        "No slope of this class withstood more rain than made another fail (perfect "
        "separation), so the curve's spread cannot be fitted. Type a curve."
    ),
    "failures_not_in_heavy_rain": gettext_noop(
        "Failures of this class are no likelier in heavier rain, so no fragility curve can be "
        "fitted. Check their dates, or type a curve."
    ),
    "few_failures": gettext_noop("This fragility curve rests on few failures (%(count)s)."),
    "too_few_volumes": gettext_noop(
        "The regression needs the volumes of %(least)s failures, on slopes of different "
        "heights, and has %(count)s. Type its curve, or give each slope a volume."
    ),
    "heights_extrapolated": gettext_noop(
        "Some slopes (%(count)s) are higher than any whose failure was measured, so their "
        "volumes are extrapolated."
    ),
    "lesser_events_matter": gettext_noop(
        "As in the paper, the risk counts only each year's heaviest rain. All the events on "
        "record give %(factor)s times that loss."
    ),
}
