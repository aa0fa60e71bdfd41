"""Synthetic layers laid out as the Swiss federal model and the cantons lay theirs out."""

import pytest
import shapely

from riskweb.exchange.parsing.periods import read_period
from tests.support.cases import result_of, row
from tests.support.files import as_geojson, box, codes_of, point, refusals, with_map
from tests.support.houses import ALL, MIDDLE, TOP, houses, risk

ZONES, CLASSES = [ALL, TOP, MIDDLE], ["low", "high", "mean"]


def layer(**columns):
    return as_geojson(ZONES, intensity_class=CLASSES, **columns)


@pytest.mark.parametrize(
    ("column", "names"),
    [
        ("subproc_synoptic_intensity", ["w_flooding", "r_rock_fall", "l_permanent_landslide"]),
        ("teilprozess", ["ueberschwemmung", "stein_blockschlag", "permanente_rutschung"]),
        ("teilproz", ["Ueberschwemmung", "Steinschlag_Blockschlag", "Uebermurung"]),
        ("Prozessart_Wasser", ["Überschwemmung", "Sturz", "Ufererosion"]),
        ("phenomene", ["Inondation", "Chute de pierres", "Lave torrentielle"]),
    ],
)
def test_only_the_hazards_own_process_is_read(column, names):
    merged = with_map(houses(), layer(**{column: names}))
    assert risk(merged) == 3000
    assert merged.notes["rows_not_chosen"].params["count"] == 2
    assert with_map(houses("rockfall"), layer(**{column: names})).classes(100) == {"A": "high"}


def test_processes_that_are_not_known_or_not_the_hazards_are_asked_about():
    content = layer(process=["flood", "Bach", "rockfall"])
    assert codes_of(refusals(with_map, houses(), content)) == ["process_needed"]
    assert risk(with_map(houses(), content, where={"process": ["flood", "Bach"]})) == 8000
    assert risk(with_map(houses(), content, codes={"Bach": "skip"})) == 3000
    rockfall = layer(process=["rockfall"] * 3)
    assert codes_of(refusals(with_map, houses(), rockfall)) == ["process_needed"]
    assert risk(with_map(houses(), layer(process=["Bach"] * 3))) == 10_000


def test_another_process_neither_widens_the_perimeter_nor_raises_questions():
    content = as_geojson(
        [TOP, ALL],
        intensity=["low", "existing_impact"],
        wkp=[100, None],
        process=["flood", "sinkhole"],
    )
    today = houses() | {"intensities": [row(key, "high", 100) for key in "ABC"]}
    assert with_map(today, content, variant="v").classes(100, "v") == {"A": "low"}


def test_the_states_before_and_after_measures_are_asked_about():
    content = as_geojson([ALL, TOP], intensity=["high", "low"], Fall=["vor Bau", "nach Bau"])
    assert codes_of(refusals(with_map, houses(), content)) == ["situation_needed"]
    assert "situation_doubtful" in with_map(houses(), content, where={"Fall": ["nach Bau"]}).notes
    today = with_map(houses(), content, where={"Fall": ["vor Bau"]})
    both = with_map(today, content, variant="v", where={"Fall": ["nach Bau"]})
    assert result_of(both.document)["variants"][0]["benefit"] == pytest.approx(18_000 - 1000)


def test_any_column_that_tells_overlapping_maps_apart_is_asked_about():
    content = layer(modell=["P", "Q", "Q"])
    assert codes_of(refusals(with_map, houses(), content)) == ["maps_stacked"]
    assert risk(with_map(houses(), content, where={"modell": ["P"]})) == 3000
    assert risk(with_map(houses(), content, ignore=["modell"])) == 10_000


def test_columns_that_only_describe_the_polygons_need_no_question():
    described = layer(fid=[7, 8, 9], code=[1, 3, 2], Shape_Area=[9.5, 3.5, 3.5], Gemeinde=["X"] * 3)
    assert risk(with_map(houses(), described)) == 10_000
    apart = as_geojson(
        [TOP, MIDDLE], intensity=["high", "low"], Gemeinde=["X", "Y"], hazard_level=["red", "blue"]
    )
    assert risk(with_map(houses(), apart)) == 7000


def test_a_spatial_probability_in_a_map_is_not_passed_over():
    content = layer(spatial_probability=[0.5] * 3)
    assert codes_of(refusals(with_map, houses(), content)) == ["column_not_for_maps"]


@pytest.mark.parametrize(
    ("text", "years"),
    [
        *((t, 100) for t in ("100", "100.0", "HQ100", "T = 100 ans", "100-jährlich", "1 in 100")),
        *(
            (t, 100)
            for t in ("von_30_bis_100_Jahre", "100 - 30", "de 30 à 100 ans", "30 < T ≤ 100")
        ),
        *((t, 30) for t in ("< 30", "bis 30 Jahre", "jusqu'à 30 ans", "von_0_bis_30_Jahre")),
        *(("20% AEP", 5), ("0,5 %", 200), ("AEP 0.01", 100), ("1'000 Jahre", 1000)),
        *(
            (text, None)
            for text in (
                *("groesser_300_Jahre", "grösser 300", "supérieur à 300 ans", "above 300"),
                *("superiore a 300 anni", "greater than 300", "300+", "≥300", "300 <", "300-"),
                *("ab 300", "von 300 Jahren", "Zone 30", "HQ100 2050", "30/100", "5 AEP", "0", ""),
            )
        ),
    ],
)
def test_a_return_period_is_read_only_amid_known_words(text, years):
    assert read_period(text) == years


@pytest.mark.parametrize(
    ("column", "values"), [("scenario", ["20% AEP", "5% AEP"]), ("AEP (%)", [20, 5])]
)
def test_a_yearly_probability_is_converted(column, values):
    content = as_geojson([TOP, ALL], intensity=["low", "high"], **{column: values})
    merged = with_map(houses(periods=(5, 20)), content, columns={"return_period": column})
    assert risk(merged) == (0.2 - 0.05) * 100_000 + 0.05 * 1_800_000


def test_solothurns_periods_and_its_open_band():
    content = layer(wkp=["von_30_bis_100_Jahre", "groesser_300_Jahre", "von_100_bis_300_Jahre"])
    site = houses(periods=(100, 300))
    (fault,) = refusals(with_map, site, content)
    assert (fault.code, fault.params["value"]) == ("period_unknown", "groesser_300_Jahre")
    merged = with_map(site, content, codes={"groesser_300_Jahre": "skip"})
    assert merged.classes(300) == {"B": "medium"}


def test_the_federal_extreme_scenario_is_skipped_or_given_a_period():
    content = layer(return_period_in_years=[100, None, 100], extreme_scenario=[False, True, False])
    site = houses(periods=(100, 1000))
    (fault,) = refusals(with_map, site, content)
    assert (fault.code, fault.params["value"]) == ("period_unknown", "extreme")
    assert with_map(site, content, codes={"extreme": "1000"}).classes(1000) == {"A": "high"}
    for options in ({"codes": {"extreme": "skip"}}, {"return_period": 100}):
        assert with_map(site, content, **options).classes(100)["A"] == "low"


def test_an_unknown_column_of_periods_is_not_read_into_one_scenario():
    content, site = layer(jkt=["HQ30", "HQ100", "HQ100"]), houses(periods=(30, 100))
    faults = refusals(with_map, site, content, return_period=30)
    assert [(f.code, f.params["field"]) for f in faults] == [("column_may_hold", "return_period")]


class TestHoles:
    """B is a footprint 0.25 m inside its hole, and C a point in another."""

    SITE = houses(B=box(11.25, 11.25, 18.75, 18.75))
    FLOOD = ALL - box(11, 11, 19, 19) - box(21, 2, 27, 8)
    MAP = as_geojson([FLOOD], intensity=["high"])

    def test_they_are_listed_and_a_buffer_reads_beside_them(self):
        assert with_map(self.SITE, self.MAP).notes["buildings_in_holes"].listed == ["B", "C"]
        assert risk(with_map(self.SITE, self.MAP, buffer_m=5)) == 18_000

    def test_they_create_no_benefit_unless_the_user_says_so(self):
        today = self.SITE | {"intensities": [row(key, "high", 100) for key in "ABC"]}
        for options, benefit in (({}, 0), ({"nodata_means": "unreached"}, 12_000)):
            merged = with_map(today, self.MAP, variant="v", **options)
            assert result_of(merged.document)["variants"][0]["benefit"] == pytest.approx(benefit)

    def test_a_hole_between_several_polygons_and_a_notch_in_the_edge(self):
        halves = [self.FLOOD & box(0, 0, 15, 30), self.FLOOD & box(15, 0, 30, 30)]
        notched = ALL - box(11, 11, 19, 30)
        for zones, listed in ((halves, ["B", "C"]), ([notched], ["B"])):
            merged = with_map(self.SITE, as_geojson(zones, intensity=["high", "low"][: len(zones)]))
            assert merged.notes["buildings_in_holes"].listed == listed

    def test_ground_mapped_as_dry_and_a_wide_island_are_no_holes(self):
        dry = as_geojson([self.FLOOD, ALL - self.FLOOD], intensity=["high", "keine"])
        island = shapely.difference(point(15, 15).buffer(200), point(15, 15).buffer(100))
        for content in (dry, as_geojson([island], intensity=["high"])):
            assert "buildings_in_holes" not in with_map(self.SITE, content).notes


def test_probabilities_in_words_are_not_read_into_one_scenario():
    content = as_geojson(
        [TOP, MIDDLE], intensity=["low", "low"], Wahrscheinlichkeit=["hoch", "gering"]
    )
    assert codes_of(refusals(with_map, houses(), content)) == ["column_may_matter"]


def test_a_polygon_with_no_period_is_asked_about_even_when_one_is_chosen():
    content = layer(return_period=[100, None, 100])
    (fault,) = refusals(with_map, houses(), content, return_period=100)
    assert (fault.code, fault.params["value"]) == ("period_unknown", "empty")
    assert risk(with_map(houses(), content, return_period=100, codes={"empty": "100"})) == 10_000
