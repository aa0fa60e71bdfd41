"""Random sound projects, with every shape, several hazards, routes and variants that may fail."""

from hypothesis import strategies as st

from simulations.site.schema.choices import CLASSES, IMPACT_METHODS, INTEGRATIONS

PROCESSES = ("rockfall", "avalanche")
SHAPES = ("point", "line", "area")

shares = st.integers(0, 1000).map(lambda n: n / 1000)
amounts = st.integers(0, 10**6).map(lambda n: n / 10)
sizes = st.integers(1, 3000).map(lambda n: n / 10)
tables = st.fixed_dictionaries({"low": shares, "medium": shares, "high": shares})
traffic = st.fixed_dictionaries(
    {
        "vehicles_per_day": amounts,
        "speed_kmh": sizes,
        "vehicle_length_m": sizes,
        "persons_per_vehicle": sizes,
        "impact_method": st.sampled_from(IMPACT_METHODS),
        "vehicle_width_m": sizes,
    }
)
extents = st.dictionaries(st.sampled_from(CLASSES), sizes, min_size=1, max_size=3)
names = st.text(st.characters(exclude_categories=("Cc", "Cs")), max_size=8)

_PEOPLE = {"occupants": sizes, "presence": shares}
_OBJECTS = {
    "point": st.fixed_dictionaries({"value": amounts, **_PEOPLE}, optional={"name": names}),
    "line": st.fixed_dictionaries(
        {"unit_value": amounts}, optional={"traffic": traffic, "route": st.sampled_from("xy")}
    ),
    "area": st.fixed_dictionaries({"unit_value": amounts, "size_m2": st.just(1000), **_PEOPLE}),
}
_OWN_PROBABILITY = {"spatial_probability": shares}
CELLS = {
    "point": st.fixed_dictionaries(
        {"intensity": st.sampled_from([*CLASSES, "none"])}, optional=_OWN_PROBABILITY
    ),
    "line": st.fixed_dictionaries({"extent": extents}, optional=_OWN_PROBABILITY)
    | st.fixed_dictionaries({"extent": extents, "event_width_m": sizes}),
    "area": st.fixed_dictionaries({"extent": extents}, optional=_OWN_PROBABILITY),
}
_PROTECTIONS = {
    shape: st.fixed_dictionaries(
        {}, optional={"vulnerability": tables, "lethality": tables, "value": amounts, **more}
    )
    for shape, more in {"point": _PEOPLE, "line": {"traffic": traffic}, "area": _PEOPLE}.items()
}


@st.composite
def projects(draw, rules=INTEGRATIONS, shapes=SHAPES):
    kinds = draw(st.lists(st.sampled_from(shapes), min_size=1, max_size=4))
    objects = [{"id": f"o{i}", "type": s, **draw(_OBJECTS[s])} for i, s in enumerate(kinds)]
    periods = st.lists(
        st.sampled_from([0.5, 1, 10, 30, 100, 300]), min_size=1, max_size=3, unique=True
    )
    hazards = [
        {
            "id": f"h{number}",
            "process": draw(st.sampled_from(PROCESSES)),
            "event_length_m": 1,
            "event_speed_kmh": 100,
            "scenarios": [
                {"return_period": years, "spatial_probability": draw(shares)}
                for years in draw(periods)
            ],
        }
        for number in range(draw(st.integers(1, 2)))
    ]

    def rows(in_four):
        return [
            {
                "object": item["id"],
                "hazard": hazard["id"],
                "return_period": scenario["return_period"],
            }
            | draw(CELLS[item["type"]])
            for item in objects
            for hazard in hazards
            for scenario in hazard["scenarios"]
            if draw(st.integers(0, 3)) < in_four
        ]

    variants = [
        {
            "id": f"v{number}",
            "measures": [{"investment": draw(amounts), "lifetime_years": draw(sizes)}],
            "intensities": rows(1),
            "protections": [
                {"object": item["id"], "process": "rockfall", **draw(_PROTECTIONS[item["type"]])}
                for item in objects
                if draw(st.booleans())
            ],
        }
        for number in range(draw(st.integers(0, 2)))
    ]
    for scenario in (s for hazard in hazards for s in hazard["scenarios"]):
        if failing := {v["id"]: draw(shares) for v in variants if draw(st.integers(0, 3)) == 3}:
            scenario["failure_probability"] = failing
    by_process = st.fixed_dictionaries(dict.fromkeys(PROCESSES, tables))
    return {
        "format": "riskweb-project",
        "version": 1,
        "name": "Synthetic",
        "currency": "CHF",
        "settings": {
            "value_of_life": 5e6,
            "interest_rate": draw(shares) / 10,
            "integration": draw(st.sampled_from(rules)),
        },
        "object_types": [
            {"id": s, "shape": s, "vulnerability": draw(by_process), "lethality": draw(by_process)}
            for s in dict.fromkeys(kinds)
        ],
        "objects": objects,
        "hazards": hazards,
        "intensities": rows(3),
        "variants": variants,
    }


def replace_variants(document, variants):
    document["variants"] = variants
    for scenario in (s for hazard in document["hazards"] for s in hazard["scenarios"]):
        scenario.pop("failure_probability", None)
