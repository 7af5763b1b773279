"""Cells that state a limit or a target, and the one specification that they add up to."""

import math
import re
from collections.abc import Collection, Iterable, Mapping
from dataclasses import dataclass, replace
from functools import lru_cache

import polars as pl

from grouprange.data.dataset import UNUSED, Context
from grouprange.reading import vocabulary
from grouprange.reading.table.numbers import Notation
from grouprange.results import Note
from grouprange.wording import Choice, Message

UNCLEAR = "tolerance"  # which may be a limit, a deviation, or a whole or half width
WORDS = {
    "lsl": vocabulary.LSL,
    "usl": vocabulary.USL,
    "target": vocabulary.TARGET,
    UNCLEAR: vocabulary.TOLERANCE,
}
_SHOWN = 30  # characters of a cell
_GIVE_THEM = Message(Choice(lsl=...), " and ", Choice(usl=...))

Numbers = Mapping[str, float]  # by the text of their cells


@dataclass(frozen=True)
class Statement:
    limit: str  # a key of WORDS
    text: str
    where: str  # such as "line 3"


@lru_cache(maxsize=1 << 14)
def limit_named(name: str) -> tuple[str, str] | None:
    """Which limit a name such as "LSL" or "bore_USL" mentions, and its other words."""
    for limit, word in WORDS.items():
        if vocabulary.mentions(name, word):
            others = re.sub(rf"(?:^| ){word}(?= |$)", "", vocabulary.bare(name), count=1).split()
            return limit, " ".join(other for other in others if not _is_filler(other))
    return None


def _is_filler(word: str) -> bool:
    is_unit = len(word) > 1 and re.match(vocabulary.UNIT, word)
    return bool(is_unit) or word in ("value", "limit", "spec")


def numbers_in(texts: Iterable[str], notation: Notation) -> Numbers:
    """Of those that are finite numbers, perhaps with a unit. A long integer stays exact."""
    distinct = list(set(texts))
    if not distinct:
        return {}
    cells = pl.Series([_without_unit(text) for text in distinct], dtype=pl.String)
    plain = pl.select(notation.plain(pl.lit(cells))).to_series()
    return {
        text: int(number) if re.fullmatch("-?[0-9]{16,20}", number) else float(number)
        for text, number in zip(distinct, plain, strict=True)
        if number and math.isfinite(float(number))
    }


def _without_unit(text: str) -> str:
    parts = re.fullmatch(r"(.*[0-9]) ?(\D+)", text)
    return parts[1] if parts and re.match(vocabulary.UNIT, parts[2]) else text


def settled(
    context: Context, statements: Collection[Statement], numbers: Numbers, source: str
) -> Context:
    """The context with what the statements agree on, or with a note on why none of it is used."""
    limits = {statement.limit for statement in statements}
    if UNCLEAR in limits and not limits & {"lsl", "usl"}:
        where = next(each.where for each in statements if each.limit == UNCLEAR)
        doubt = f"The tolerance or limit in {where} isn't used, since it can be read several ways."
        return noted(
            context, doubt, " Name the limits themselves LSL and USL, or give ", _GIVE_THEM, "."
        )
    found, faults = {}, {}
    for limit in ("lsl", "usl", "target"):
        own = [each for each in statements if each.limit == limit]
        if fault := _fault(own, numbers):
            faults[limit] = fault
        elif own:
            found[limit] = numbers[own[0].text]
    # One limit without the other would flatter the process, so a fault in either stops both.
    if fault := faults.get("lsl") or faults.get("usl") or _disorder(found, source):
        remedy = " Correct it, chart each period with its own limits, or give "
        return noted(context, f"The specification isn't used: {fault}.", remedy, _GIVE_THEM, ".")
    if "target" in faults and found:
        doubt = f"The target isn't used: {faults['target']}. Correct it, or give "
        context = noted(context, doubt, Choice(target=...), ".")
    if not found:
        return context
    lsl, usl, target = map(found.get, ("lsl", "usl", "target"))
    return replace(context, lsl=lsl, usl=usl, target=target, specified_in=source)


def noted(context: Context, *message: str | Choice) -> Context:
    return replace(context, notes=(*context.notes, Note(UNUSED, Message(*message))))


def _fault(statements: list[Statement], numbers: Numbers) -> str | None:
    for each in statements:
        first = statements[0]
        name = "target" if each.limit == "target" else each.limit.upper()
        if each.text not in numbers:
            return f"the {name} in {each.where} is {each.text[:_SHOWN]!r}, which is no number"
        if numbers[each.text] != numbers[first.text]:
            return (
                f"the {name} changes from {first.text} in {first.where} to {each.text} in"
                f" {each.where}"
            )
    return None


def _disorder(found: Numbers, source: str) -> str | None:
    lsl, usl = found.get("lsl", -math.inf), found.get("usl", math.inf)
    if lsl >= usl:
        return f"in {source} the LSL, {lsl:.10g}, isn't below the USL, {usl:.10g}"
    if "target" in found and not lsl <= found["target"] <= usl:
        return f"in {source} the target, {found['target']:.10g}, lies outside the limits"
    return None
