"""Hazard processes as maps name them: the Swiss federal model, cantons, and four languages."""

from riskweb.exchange.parsing.class_names import normalise_text
from simulations.site.schema.choices import PROCESSES

_FLOODS = "flood_static flood_dynamic"
_SUDDEN_SLIDES = "landslide_episodic shallow_landslide"
# A word for a family stands for each of its members.
_SPELLINGS = {
    "avalanche": "snow avalanche, lawine, lawinen, fliesslawine, staublawine, valanga, valanghe, "
    "avalanches, a flowing avalanche, a powder avalanche",
    "rockfall": "rock fall, r rock fall, steinschlag, blockschlag, stein blockschlag, "
    "steinschlag blockschlag, stein und blockschlag, chute de pierres, chutes de pierres, "
    "chute de blocs, chutes de blocs, chute de pierres et de blocs, caduta massi, caduta sassi",
    "rock_avalanche": "r rock slide rock avalanche, felssturz, bergsturz, fels bergsturz, "
    "felssturz bergsturz, eboulement, ecroulement, crollo, crollo di roccia",
    "icefall": "ice fall, r ice fall, eisschlag, eissturz, chute de glace, caduta di ghiaccio",
    "landslide_continuous": "permanent landslide, l permanent landslide, permanente rutschung, "
    "rutschung permanent, glissement permanent, scivolamento permanente",
    "landslide_episodic": "spontaneous landslide, l sud spontaneous landslide, spontane rutschung, "
    "spontanrutschung, rutschung spontan, glissement spontane, scivolamento spontaneo",
    "shallow_landslide": "hillslope debris flow, l sud hillslope debris flow, hangmure, hangmuren, "
    "glissement superficiel, coulee de boue, scivolamento superficiale",
    "subsidence": "sinkhole, sinkhole or subsidence, einsturz, absenkung, einsturz absenkung, "
    "doline, effondrement, affaissement, sprofondamento",
    "debris_flow": "w debris flow, murgang, ubermurung, ubermurung murgang, lave torrentielle, "
    "laves torrentielles, colata detritica, flusso detritico",
    "flood_static": "static flood, statische uberschwemmung, uberschwemmung statisch, "
    "inondation statique, inondazione statica",
    "flood_dynamic": "dynamic flood, dynamische uberschwemmung, uberschwemmung dynamisch, "
    "inondation dynamique, inondazione dinamica",
    "surface_runoff": "oberflachenabfluss, ruissellement, ruscellamento superficiale",
    "bank_erosion": "w bank erosion, ufererosion, erosion des berges, erosione di sponda",
    _FLOODS: "flood, floods, flooding, w flooding, uberschwemmung, uberflutung, hochwasser, "
    "inondation, inondations, crue, crues, inondazione, alluvione",
    f"{_FLOODS} debris_flow bank_erosion surface_runoff": "water, wasser, eau, acqua",
    "rockfall rock_avalanche icefall": "sturz, sturzprozesse, chute, chutes, caduta",
    f"landslide_continuous {_SUDDEN_SLIDES}": "landslide, landslides, rutschung, rutschungen, "
    "glissement, glissement de terrain, glissements de terrain, frana, scivolamento",
}


def _key(text: str) -> str:
    """The text normalised for look-up. Data models write an umlaut as ue, and people as ü."""
    return normalise_text(text).replace("ue", "u").replace("ae", "a")


_PROCESSES_BY_SPELLING = {_key(name): frozenset({name}) for name in PROCESSES} | {
    _key(spelling): frozenset(processes.split())
    for processes, spellings in _SPELLINGS.items()
    for spelling in spellings.split(",")
}


def read_processes(text: str) -> frozenset[str]:
    """The processes that the text may stand for; none for an unknown word.

    >>> [sorted(read_processes(text)) for text in ("Ueberschwemmung", "r_rock_fall", "Bach")]
    [['flood_dynamic', 'flood_static'], ['rockfall'], []]
    """
    return _PROCESSES_BY_SPELLING.get(_key(text), frozenset())
