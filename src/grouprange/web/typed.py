"""Numbers and runs of labels, as people type them."""

import math
import re
from collections.abc import Iterator, Sequence

from grouprange.errors import InputError
from grouprange.wording import Choice

_EITHER_WAY = re.compile(r"[+-]?[1-9]\d{0,2},\d{3}")  # 1,250
_TO = re.compile(r"\s*(?:-|\N{EN DASH}|\.\.|\bto\b)\s*")


class Mistyped(InputError):
    """An error whose cause is known to be one control."""

    def __init__(self, setting: str, *parts: str | Choice) -> None:
        super().__init__(*parts)
        self.setting = setting


def number(setting: str, typed: object) -> str:
    """As the command takes it. Either decimal mark will do, where it can't be a thousands mark."""
    text = str(typed).replace("\N{MINUS SIGN}", "-").strip()
    plain = text.replace(",", ".")
    if _EITHER_WAY.fullmatch(text):
        readings = plain.rstrip("0").rstrip("."), text.replace(",", "")
        small, large = (Choice(each, command=None, **{setting: each}) for each in readings)
        raise Mistyped(setting, f"Is {text} ", small, " or ", large, "?")
    try:
        if math.isfinite(float(plain)):
            return plain
    except ValueError:
        pass
    raise Mistyped(setting, f"{text[:40]!r} isn't a number; write it with no unit, as in 24.5")


def whole(setting: str, typed: object) -> str:
    try:
        return str(int(str(typed)))
    except ValueError:
        advice = "isn't a whole number; write one such as 20"
        raise Mistyped(setting, f"{str(typed)[:40]!r} {advice}") from None


def spelled_out(items: Sequence[object], labels: Sequence[str]) -> list[str]:
    """With each run, such as 10-14, as the labels that it covers. A label is never a run."""
    places = {label: place for place, label in enumerate(labels)}
    found: list[str] = []
    for item in map(str, items):
        for part in [item] if item in places else map(str.strip, item.split(",")):
            ends = None if part in places else next(_ends(part, places), None)
            found += labels[min(ends) : max(ends) + 1] if ends else [part]
    return list(dict.fromkeys(found))


def _ends(text: str, places: dict[str, int]) -> Iterator[tuple[int, int]]:
    """The labels may hold dashes themselves, as dates do."""
    for mark in _TO.finditer(text):
        first, last = text[: mark.start()], text[mark.end() :]
        if first in places and last in places:
            yield places[first], places[last]
