import json

import pytest
from hypothesis import given, settings
from plotly.graph_objects import Figure

from riskweb.runs import services
from riskweb.runs.tasks import execute_run
from tests.support import cases
from tests.support.cases import MIXED, house, project, read, row, variant
from tests.support.strategies import projects


def charts(page):
    return {c["aria-label"]: json.loads(c.script.string) for c in page.soup.select(".chart")}


def test_chardonne_opens_with_the_answer(chardonne):
    page = chardonne.page("results/")
    assert page.text("#answer") == (
        "“Rockfall nets” pays: it removes CHF 259,933 of risk a year for CHF 111,938, "
        "a benefit/cost ratio of 2.32."
    )
    assert (
        "exceeded in 23 places today. With “Rockfall nets”, it is exceeded nowhere."
        in page.text(".lead")
    )
    assert page.rows("#variants")[1][:8] == [
        *(
            "Rockfall nets",
            "85.30",
            "1.63",
            "86.93",
            "111,938.13",
            "112,025.06",
            "259,932.54",
            "2.32",
        )
    ]
    assert page.rows("#object-table")[0][:4] == [
        "Individual house, plot 3572",
        "3,874.00",
        "44,700.00",
        "48,574.00",
    ]
    assert [r[1] for r in page.rows("#rules")] == [
        "260,019.47",
        "409,820.58",
        "281,343.47",
        "366,927.55",
    ]


def test_the_charts_hold_the_tables_figures_and_are_valid_plotly(chardonne):
    execute_run(services.start(chardonne.visitor.user, chardonne.project, {"draws": 1000}).pk)
    found = charts(chardonne.page("results/"))
    assert len(found) == 9
    for figure in found.values():
        Figure(figure)
    stacked = [trace["x"] for trace in found["Remaining risk plus cost"]["data"]]
    assert [sum(bar) for bar in zip(*stacked, strict=True)] == pytest.approx(
        [260_019.47, 112_025.06], abs=0.01
    )
    assert [trace["x"][0] for trace in found["Risk per object"]["data"]] == pytest.approx(
        [3874, 44_700, 3.25, 0.125]
    )
    shares = [
        share for trace in found["Distribution of the risk today"]["data"] for share in trace["y"]
    ]
    assert sum(shares) == pytest.approx(100)


def test_one_click_shows_a_figures_factors(chardonne):
    """Plot 3572 in table 3.3: 3,250.00 and 37,500.00 from the five-year scenario."""
    factors = chardonne.page("results/").follow("48,574.00")
    assert factors.rows(".material")[0] == [
        "5–30",
        "high",
        "0.05",
        "0.6",
        "650,000",
        "19,500.00",
        "0.166667",
        "3,250.00",
    ]
    assert factors.rows(".human")[0] == [
        "5–30",
        "high",
        "0.05",
        "1",
        "5",
        "0.18",
        "0.045",
        "0.166667",
        "37,500.00",
        "1.50e-3",
    ]
    cost = chardonne.page("results/").follow("ratio")
    assert [r[-1] for r in cost.rows("#ratio-factors")] == [
        "260,019.47",
        "86.93",
        "259,932.54",
        "111,938.13",
    ]


def test_every_risk_figure_leads_to_factors_that_add_up_to_it(mixed):
    page = mixed.page("results/")
    links = page.soup.select("td.total a")
    assert len(links) == 16
    for link in links:
        assert f"CHF {link.text} a year" in mixed.visitor.get(link["href"]).text("h1")


def test_factors_say_where_each_came_from(blank):
    blank.page("objects/new/?type=house").submit(
        id="h", value="1", occupants="1", presence="1", departure_reason="A ruin"
    )
    blank.page("hazards/new/").submit(id="cliff", process="rockfall").submit(return_period="30")
    blank.type_cells(blank.grid(), ("h", 0, "high"))
    origins = blank.page("results/").follow("risk-before").text(".origins")
    assert "Value Departs from the catalogue's 650,000" in origins
    assert "Reason: A ruin Occupants Entered in this project." in origins
    assert (
        "From the catalogue: Nicolet (2017), PhD thesis, University of Lausanne, table 3.2"
        in origins
    )


def test_another_variant_can_be_compared(mixed):
    assert mixed.page("results/").text("#ratio") == "9.45"
    assert mixed.page("results/?variant=dam").text("#ratio") == "1.35"


@pytest.mark.parametrize(
    ("variants", "answer"),
    [
        ([], "The risk is CHF 40.00 a year."),
        (
            [variant(cost=0, intensities=[row("a", "low")])],
            "It has no cost, and so no benefit/cost ratio.",
        ),
        ([variant(intensities=[row("a", "high")])], "No variant pays: “v” adds CHF 40.00"),
        ([variant(cost=40.01, intensities=[row("a", "none")])], "a benefit/cost ratio of 0.9998."),
        (
            [variant("idle", 0), variant(cost=80, intensities=[row("a", "none")])],
            "The nearest, “v”",
        ),
    ],
)
def test_odd_variants_get_a_sensible_sentence(store, variants, answer):
    site = store(project([house()], [row("a", "medium")], variants=variants))
    execute_run(services.start(site.visitor.user, site.project, {"draws": 1}).pk)
    assert answer in site.page("results/").text("#answer")


def test_a_route_is_judged_as_one(store):
    document = read(MIXED)
    document["settings"]["individual_risk_limit"] = 1e-7
    for section in document["objects"][:2]:
        section["route"] = "Valley"
    rows = store(document).page("results/").rows("#people")
    assert [(r[0], r[2]) for r in rows] == [("house", "above"), ("Route Valley", "above")]


@settings(max_examples=15)
@given(projects())
def test_any_project_gives_pages(store, document):
    site = store(document)
    run = services.start(site.visitor.user, site.project, {"draws": 20})
    execute_run(run.pk)
    for path in (
        "results/",
        f"results/runs/{run.pk}/",
        "results/factors/",
        "measures/",
        "intensities/",
    ):
        page = site.page(path)
        assert page.status == 200
        assert not {"NaN", "Infinity", "None"} & set(
            page.content.decode().replace(",", " ").split()
        )


def test_what_is_not_assessed_is_no_all_clear(store):
    document = project([house(occupants=2, presence=1)], [row("a", "high")])
    document["object_types"][0] |= {"lethality": {}, "not_assessed": {"rockfall": ["lethality"]}}
    page = store(document).page("results/")
    assert "leaves out 1 object whose lethality is not assessed" in page.text(".lead")
    assert page.rows("#object-table")[0][2] == page.rows("#people")[0][2] == "not assessed"


def test_a_page_never_shows_what_it_remembers_of_an_earlier_state(chardonne):
    def shown():
        return chardonne.page("results/").text("main > p.hint code")

    def edit_cell(text):
        grid = chardonne.grid()
        chardonne.type_cells(grid, (next(iter(grid["rows"])), 3, text))

    first = chardonne.project.siteobject_set.first()
    scenario = chardonne.project.scenario_set.last()
    seen = {shown()}
    for edit in (
        lambda: edit_cell("vh; p 0.3"),
        lambda: edit_cell(""),
        lambda: chardonne.page(f"objects/{first.pk}/edit/").submit(id="renamed"),
        lambda: chardonne.page(f"scenarios/{scenario.pk}/edit/").submit(return_period="999"),
    ):
        edit()
        assert shown() == chardonne.result()["input_hash"][:12] not in seen
        seen.add(shown())


def test_an_individual_risk_that_nobody_bears_says_so(store):
    cells = [cases.row(key, "high") for key in ("empty", "lived in")]
    site = store(
        cases.project(
            [
                cases.house("empty", occupants=0, presence=0.5),
                cases.house("lived in", occupants=2, presence=0.5),
            ],
            cells,
        )
    )
    said = {
        line[0]: "no people" in line[-1] for line in site.page("results/").rows("#object-table")
    }
    assert said == {"empty": True, "lived in": False}
