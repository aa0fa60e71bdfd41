"""Intensity classes as people write them, in English, French, German and Italian."""

import re
import unicodedata

NOT_REACHED = "none"
_GAPS = re.compile(r"[\s_./–-]+")

# Numeric codes are left out on purpose: cantons number the classes in different orders.
_SPELLINGS = {
    "very_low": "vl, tres faible, sehr schwach, molto debole, molto bassa",
    "low": "l, faible, schwach, schwache, gering, geringe, niedrig, debole, bassa, basso",
    "low_medium": "lm, faible moyenne, schwach mittel, debole media",
    "medium": "m, mean, moyenne, moyen, mittel, mittlere, media, medio",
    "medium_high": "mh, moyenne forte, mittel stark, media forte",
    "high": "h, forte, fort, elevee, eleve, stark, starke, hoch, hohe, alta, alto, elevata, "
    "elevato",
    "very_high": "vh, tres forte, sehr stark, molto forte, molto alta",
    NOT_REACHED: "n, no impact, not reached, aucune, aucun, nulle, keine, kein, nessuna, nessuno",
}


def normalise_text(text: str) -> str:
    """The text without case, accents or dashes, for comparing names.

    >>> normalise_text("  Très_Faible ")
    'tres faible'
    """
    if not text.isascii():
        text = "".join(
            c for c in unicodedata.normalize("NFKD", text) if not unicodedata.combining(c)
        )
    return _GAPS.sub(" ", text.casefold()).strip()


def word_set(words: str) -> frozenset[str]:
    return frozenset(words.split())


_CLASS_OF = {
    normalise_text(spelling): name
    for name, spellings in _SPELLINGS.items()
    for spelling in (name, *spellings.split(","))
}


def read_class(text: str) -> str | None:
    """The class, "none" for an object that is not reached, or None for an unknown word.

    >>> [read_class(word) for word in ("Stark", "lm", "-", "2")]
    ['high', 'low_medium', 'none', None]
    """
    return NOT_REACHED if text.strip() in ("-", "–", "—") else _CLASS_OF.get(normalise_text(text))
