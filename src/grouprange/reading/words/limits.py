"""What limits, targets and tolerances are called."""

import re
from functools import lru_cache

from grouprange.reading.words import vocabulary
from grouprange.reading.words.matching import narrowed

LIMITS = ("lsl", "usl")
TOLERANCES = ("lower", "minus", "upper")  # from a nominal; the second may leave out its sign
UNCLEAR = "unclear"  # a limit, a deviation, or a whole or half width

_TOLERANCE = "(?:tol|tolerance|toleranz|tolerancia)"
_WORDS = {
    "lsl": vocabulary.LSL,
    "usl": vocabulary.USL,
    "target": f"(?:{vocabulary.TARGET}|nenn(?:mass|wert)|sollmass)",
    "upper": f"(?:(?:upper|up|high|plus|obere) ?{_TOLERANCE}|{_TOLERANCE} ?(?:upper|plus))",
    "lower": f"(?:(?:lower|low|untere) ?{_TOLERANCE}|{_TOLERANCE} ?lower)",
    "minus": f"(?:minus ?{_TOLERANCE}|{_TOLERANCE} ?minus)",
    UNCLEAR: f"(?:[ou]?{_TOLERANCE}|(?:upper|lower|high|low|min|max).limit|spec(?:ification)?s?)",
}
ANY_NAME = f"(?:{'|'.join(_WORDS.values())})"
_SIGNED = rf"(?i)^(?:([-+−]) ?{_TOLERANCE}|{_TOLERANCE} ?\(?([-+−])\)?)(?= |$)"


@lru_cache(maxsize=1 << 14)
def limit_named(name: str) -> tuple[str, str] | None:
    """Which limit a name such as "LSL" or "bore_USL" mentions, and its other words."""
    if narrowed(ANY_NAME, vocabulary.bare(name)) is None:
        return None
    if "tol" in name.casefold() and (signed := re.match(_SIGNED, name)):
        name = ("plus tol" if "+" in signed.groups() else "minus tol") + name[signed.end() :]
    for limit, word in _WORDS.items():
        if vocabulary.mentions(name, word):
            others = re.sub(rf"(?:^| ){word}(?= |$)", "", vocabulary.bare(name), count=1).split()
            return limit, " ".join(other for other in others if not _is_filler(other))
    return None


def _is_filler(word: str) -> bool:
    is_unit = len(word) > 1 and re.match(vocabulary.UNIT, word)
    return bool(is_unit) or word in ("value", "limit", "limits", "spec")
