"""Cells that state a limit or a target, and the one specification that they add up to."""

import math
import re
from collections import defaultdict
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, replace

import polars as pl

from grouprange.data.dataset import UNUSED, Context
from grouprange.reading.specifications.tolerances import Evidence, doubt_about, limits_from
from grouprange.reading.table.numbers import Notation
from grouprange.reading.words import vocabulary
from grouprange.reading.words.limits import LIMITS, TOLERANCES, UNCLEAR
from grouprange.reading.words.phrases import listed
from grouprange.results import Note
from grouprange.wording import Choice, Message

_CALLED = {"lsl": "LSL", "usl": "USL", "target": "target"}
_SHOWN = 30  # characters of a cell
_GIVE_THEM = Message(Choice(lsl=...), " and ", Choice(usl=...))
_NAME_THEM = Message(" Name the limits themselves LSL and USL, or give ", _GIVE_THEM, ".")

Numbers = Mapping[str, float]  # by the text of their cells


@dataclass(frozen=True)
class Statement:
    limit: str  # as `limit_named` gives it
    text: str
    where: str  # such as "line 3"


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


def is_signed(statements: Iterable[Statement]) -> bool:
    """Whether the lower tolerances are written with their signs."""
    lower = {each.text for each in statements if each.limit in ("lower", "minus")}
    negative = [text.startswith(("-", "−", "–")) for text in lower if re.search("[1-9]", text)]
    return any(negative) and 2 * sum(negative) >= len(negative)


def settled(
    context: Context, statements: list[Statement], numbers: Numbers, source: str, evidence: Evidence
) -> Context:
    """The context with what the statements agree on, or with a note on why none of it is used."""
    stated: dict[str, list[Statement]] = defaultdict(list)
    for each in statements:
        stated[each.limit].append(each)
    limits = [name for name in LIMITS if name in stated]
    tolerances = [] if limits else [name for name in TOLERANCES if name in stated]
    if UNCLEAR in stated and len(limits + tolerances) < 2:
        context = _unclear(context, stated[UNCLEAR], numbers, evidence)
        if not limits:
            return context
    faults = {name: _fault(own, numbers) for name, own in stated.items()}
    found = {name: numbers[own[0].text] for name, own in stated.items() if not faults[name]}
    # One limit without the other would flatter the process, so a fault in either stops both.
    needed = [*tolerances, "target"] if tolerances else limits
    fault = next(filter(None, map(faults.get, needed)), None)
    if tolerances and not fault:
        if doubt := doubt_about(found, evidence):
            where = stated[tolerances[0]][0].where
            return noted(context, f"The tolerances in {where} aren't used: {doubt}.", _NAME_THEM)
        found = limits_from(found, evidence)
    if fault := fault or _disorder(found, source):
        remedy = " Correct it, chart each period with its own limits, or give "
        return noted(context, f"The specification isn't used: {fault}.", remedy, _GIVE_THEM, ".")
    if faults.get("target") and limits:
        doubt = f"The target isn't used: {faults['target']}. Correct it, or give "
        context = noted(context, doubt, Choice(target=...), ".")
    if not found.keys() & _CALLED:
        return context
    lsl, usl, target = map(found.get, _CALLED)
    return replace(context, lsl=lsl, usl=usl, target=target, specified_in=source)


def _unclear(
    context: Context, statements: list[Statement], numbers: Numbers, evidence: Evidence
) -> Context:
    where = listed(dict.fromkeys(each.where for each in statements), 3)
    doubt = f"The tolerance or limit in {where} isn't used, since it can be read several ways."
    ends = sorted({numbers[each.text] for each in statements if each.text in numbers})
    if len(ends) < 2 or not ends[0] <= evidence.typical <= ends[-1]:
        return noted(context, doubt, _NAME_THEM)
    offer = Choice("Use these limits", lsl=ends[0], usl=ends[-1])
    remedy = " If they are the specification, name them LSL and USL, or chart it with "
    return noted(context, doubt, remedy, offer, ".")


def noted(context: Context, *message: str | Choice) -> Context:
    return replace(context, notes=(*context.notes, Note(UNUSED, Message(*message))))


def _fault(statements: list[Statement], numbers: Numbers) -> str | None:
    for each in statements:
        first = statements[0]
        name = _CALLED.get(each.limit, "tolerance")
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
