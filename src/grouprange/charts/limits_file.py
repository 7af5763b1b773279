"""Limits as JSON. The file holds the process, not its lines, so that it serves any size."""

import json
import math
from dataclasses import asdict
from typing import Any

import numpy as np

from grouprange.charts.points import KINDS
from grouprange.charts.process import Known, Process, headroom
from grouprange.errors import InputError, one_of, real_number, whole_number
from grouprange.theory.families.lookup import family_of
from grouprange.theory.family import Family, checked_trim
from grouprange.theory.variable import logit
from grouprange.writing import PathLike, located

FORMAT, VERSION = "grouprange-limits", 1

_MAX_BYTES = 2**16
_NUMBERS = ("sigma", "center", "origin", "alpha", "sigmas")
_KEYS = ("format", "version", "kind", "dist", "shape", "trim", *_NUMBERS)
_SHAPE_AT = np.array([0.001, 0.1, 0.5, 0.9, 0.999])


def encoded(kind: str, process: Process) -> bytes:
    family = process.family
    head = (FORMAT, VERSION, kind, family.name, _shape(family), process.trim)
    values = (*head, *(getattr(process, name) for name in _NUMBERS))
    return (json.dumps(dict(zip(_KEYS, values, strict=True)), indent=2) + "\n").encode()


def load(path: PathLike, dist: object) -> tuple[str, Process]:
    """The kind and the process. `dist` stands in for a family that has no name to look up."""
    where = f"the limits file {str(path)!r}"
    try:
        with located(path).open("rb") as file:
            content = file.read(_MAX_BYTES + 1)
    except OSError as error:
        raise InputError(f"{where} can't be read ({error.strerror}); check its name") from None
    document = _document(content, where)
    try:
        kind, trim, shape, numbers = _fields(document)
    except InputError as error:
        raise _damaged(where, str(error)) from None
    family = _family(document["dist"], shape, dist, where)
    if (numbers.origin is not None) != (numbers.center is not None and headroom(family) < math.inf):
        raise _damaged(where, f"its origin doesn't suit {family.name}")
    return kind, Process(family, trim, **asdict(numbers))


def check_agreement(process: Process, dist: object, given: dict[str, Any]) -> None:
    """Saved limits fix these options; a caller may repeat them, but not change them."""
    if dist is not None and not _has_shape(family := family_of(dist), _shape(process.family)):
        raise _conflict("dist", process.family.name, family.name)
    for name, value in given.items():
        if value is not None and value != getattr(process, name):
            raise _conflict(name, getattr(process, name), value)


def _document(content: bytes, where: str) -> dict[str, Any]:
    try:
        document = json.loads(content) if len(content) <= _MAX_BYTES else None
    except (ValueError, RecursionError):
        raise _damaged(where, "it isn't complete JSON") from None
    if not isinstance(document, dict) or document.get("format") != FORMAT:
        raise InputError(f"{where} isn't one of grouprange's; give one made by --save-limits")
    if isinstance(version := document.get("version"), int) and version > VERSION:
        raise InputError(
            f"{where} has format version {version}, and this grouprange reads up to {VERSION};"
            " upgrade grouprange"
        )
    return document


def _fields(document: dict[str, Any]) -> tuple[str, int, list[float], Known]:
    if odd := sorted(document.keys() ^ set(_KEYS)):
        raise InputError(
            f"the key {odd[0][:40]!r} is {'missing' if odd[0] in _KEYS else 'unknown'}"
        )
    whole_number("version", document["version"], 1, VERSION)
    kind, shape = one_of("kind", document["kind"], KINDS), document["shape"]
    if not isinstance(document["dist"], str) or not isinstance(shape, list) or len(shape) != 5:
        raise InputError("dist must be text, and shape a list of 5 numbers")
    try:
        numbers = Known(**{name: document[name] for name in _NUMBERS})
        shape = [real_number("shape", point) for point in shape]
    except OverflowError:
        raise InputError("a number is too large") from None
    if numbers.sigma is None or (numbers.alpha or numbers.sigmas) is None:
        raise InputError("it needs sigma, and alpha or sigmas")
    if numbers.center is None and kind != "r":
        raise InputError("it needs a center")
    if None not in (numbers.origin, numbers.center) and document["center"] <= document["origin"]:
        raise InputError("its center isn't above its origin")
    return kind, checked_trim(document["trim"]), shape, numbers


def _family(name: str, shape: list[float], dist: object, where: str) -> Family:
    if dist is not None:
        if not _has_shape(family := family_of(dist), shape):
            raise _conflict("dist", name, family.name + " of another shape" * (family.name == name))
        return family
    try:
        if _has_shape(family := family_of(name), shape):
            return family
    except InputError:
        pass
    raise InputError(
        f"{where} is for {name[:80]!r}, and no family of that name has the saved shape. If it was"
        " a SciPy object, give the same object as dist, in Python; if not, save the limits again"
    )


def _shape(family: Family) -> list[float]:
    """Standardised quantiles, which identify a family even if it has no name."""
    shape: list[float] = ((family.quantile(logit(_SHAPE_AT)) - family.mean) / family.sd).tolist()
    return shape


def _has_shape(family: Family, shape: list[float]) -> bool:
    return np.allclose(_shape(family), shape, rtol=1e-6, atol=1e-6)


def _conflict(name: str, saved: object, given: object) -> InputError:
    return InputError(
        f"the saved limits have {f'no {name}' if saved is None else f'{name} {saved}'}, and you"
        f" gave {name} {given}; leave it out, or set new limits"
    )


def _damaged(where: str, cause: str) -> InputError:
    return InputError(f"{where} is damaged: {cause}. Restore it, or save the limits again")
