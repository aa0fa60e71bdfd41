"""Return periods as people write them, in English, French, German and Italian."""

import re
from functools import lru_cache

from riskweb.exchange.parsing.class_names import normalise_text, word_set

_NUMBER = re.compile(r"\d{1,3}(?:['’ ]\d{3})+(?!\d)|\d+(?:[.,]\d+)?")
_ONE_IN = re.compile(r"(?<![\d.,])1 ?(?:/|:| in | sur | su | zu ) ?(?=\d)")
_WORD = re.compile(r"[^\W\d_]+|[^\w\s.,:=()\[\]/–—-]")
# Words that leave a number what it is.
_NEUTRAL = word_set(
    "t tr rp hq q ik ari wkp return period years year yr yrs y a ans an annees temps de retour "
    "periode jahr jahre jahren j jahrig jahrlich jaehrlich jahrliches jahrlichkeit "
    "jaehrlichkeit wiederkehrperiode ereignis event flood crue anni tempo di ritorno scenario "
    "szenario all every alle tous les ogni"
)
_UP_TO = word_set("< ≤ bis up to jusqu ' ’ fino kleiner unter")
_BETWEEN = word_set("> ≥ von from zwischen between entre tra da und and et e")
_PROBABILITY = word_set(
    "% aep ep p annual probability chance exceedance wahrscheinlichkeit probabilite probabilita"
)


@lru_cache(maxsize=1024)
def read_period(text: str) -> float | None:
    """The return period in years, or None unless every word is understood.

    A band is the scenario at its upper end, and a yearly probability is converted.

    >>> [read_period(t) for t in ("von_30_bis_100_Jahre", "100 - 30", "HQ30", "5% AEP", "1:300")]
    [100.0, 100.0, 30.0, 20.0, 300.0]
    >>> [read_period(t) for t in ("> 300", "300+", "groesser_300_Jahre", "extrem", "-1")]
    [None, None, None, None, None]
    """
    text = _ONE_IN.sub("", text.replace("_", " ").strip()[:200])
    numbers = [
        float(re.sub("['’ ]", "", digits).replace(",", ".")) for digits in _NUMBER.findall(text)
    ]
    words = set(_WORD.findall(normalise_text(_NUMBER.sub(" ", text)))) - _NEUTRAL
    if not any(numbers) or text.startswith(("-", "−")):
        return None
    if len(numbers) == 2:
        is_band = re.search(r"\d.*(-|–|—|\.\.|<|≤|\b(bis|to|à|a|und|and|et|e)\b).*\d", text, re.I)
        return max(numbers) if is_band and words <= _UP_TO | _BETWEEN else None
    if len(numbers) == 1 and words <= _UP_TO and not text.endswith(("-", "–", "..", "<")):
        # "300 <" and "300 < T" are open at the top.
        return None if re.search(r"\d.*[<≤]", text) else numbers[0]
    if len(numbers) == 1 and words <= _PROBABILITY and ("%" in words or numbers[0] < 1):
        return round((100 if "%" in words else 1) / numbers[0], 9)
    return None


@lru_cache(maxsize=1024)
def as_probability(header: str, text: str) -> str:
    """The text, marked as a probability if it is a bare number under a header like "AEP (%)"."""
    words = set(_WORD.findall(normalise_text(header))) & _PROBABILITY
    if not words - {"p", "annual"} or not _NUMBER.fullmatch(text):
        return text
    return f"{text} %" if "%" in words else f"{text} AEP"
