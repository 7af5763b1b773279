"""Limits as JSON. The file holds the process, not its lines, so that it serves any size."""

import json
import math
from dataclasses import asdict
from typing import Any

import numpy as np

from grouprange.charts.kinds import Kind, kind_named
from grouprange.charts.known import Known
from grouprange.charts.process import Process, headroom
from grouprange.charts.saved_fit import uncertainty_from, uncertainty_to
from grouprange.errors import InputError, real_number, whole_number
from grouprange.estimation.between import Batches
from grouprange.estimation.shapes.fit import asked_to_fit
from grouprange.theory.families.lookup import family_of
from grouprange.theory.family import Family, checked_trim
from grouprange.theory.variable import logit
from grouprange.wording import Choice
from grouprange.writing import PathLike, located

FORMAT, VERSION = "grouprange-limits", 2

_MAX_BYTES = 2**20
_NUMBERS = ("sigma", "center", "origin", "alpha", "sigmas")
_SINCE_2 = {"unit": None, "offset": 0, "between": None, "fit": None}  # and what version 1 meant
_KEYS = ("format", "version", "kind", "dist", "shape", "trim", *_NUMBERS, *_SINCE_2)
_OPENING = f'"format": "{FORMAT}"'.encode()
_SHAPE_AT = np.array([0.001, 0.1, 0.5, 0.9, 0.999])


def encoded(kind: Kind, process: Process) -> bytes:
    family, batches, uncertainty = process.family, process.batches, process.uncertainty
    values = (
        *(FORMAT, VERSION, kind.name, family.name, _shape(family), process.trim),
        *(getattr(process, name) for name in _NUMBERS),
        *(
            process.unit,
            process.offset,
            batches and asdict(batches),
            uncertainty and uncertainty_to(uncertainty),
        ),
    )
    lines = (f'  "{key}": {json.dumps(value)}' for key, value in zip(_KEYS, values, strict=True))
    return ("{\n" + ",\n".join(lines) + "\n}\n").encode()


def check_replaceable(path: PathLike) -> None:
    """Saving limits over a worksheet, by a slip of the tab key, would lose it."""
    target = located(path)
    if not target.is_file() or not target.stat().st_size:
        return
    content = _read(path)
    try:
        ours = json.loads(content)["format"] == FORMAT
    except (ValueError, RecursionError, TypeError, KeyError):
        ours = (
            content.lstrip().removeprefix(b"{").lstrip().startswith(_OPENING)
        )  # ours, but damaged
    if not ours:
        raise InputError(
            f"{str(path)!r} holds something other than limits, and saving them would replace it;"
            " choose another name"
        )


def load(path: PathLike, dist: object) -> tuple[Kind, Process]:
    """`dist` stands in for a family that has no name to look up."""
    where = f"the limits file {str(path)!r}"
    document = _document(_read(path), where)
    try:
        kind, trim, shape, numbers = _fields(document)
    except InputError as error:
        raise _damaged(where, str(error)) from None
    family = _family(document["dist"], shape, None if asked_to_fit(dist) else dist, where)
    try:
        process = Process(family, trim, **asdict(numbers), **_additions(document, kind, family))
    except (InputError, KeyError, TypeError, ValueError, OverflowError) as error:
        cause = str(error) if isinstance(error, InputError) else "its fit or between is malformed"
        raise _damaged(where, cause) from None
    bounded = numbers.center is not None and headroom(family) < math.inf and not kind.between
    if (numbers.origin is not None) != bounded:
        raise _damaged(where, f"its origin doesn't suit {family.name}")
    return kind, process


def check_agreement(process: Process, dist: object, given: dict[str, Any]) -> None:
    """Saved limits fix these options; a caller may repeat them, but not change them."""
    if asked := asked_to_fit(dist):
        if not process.uncertainty or asked != process.uncertainty.asked:
            raise _conflict("dist", process.family.name, asked)
    elif dist is not None and not _has_shape(family := family_of(dist), _shape(process.family)):
        raise _conflict("dist", process.family.name, family.name)
    for name, value in given.items():
        if value is not None and value != getattr(process, name):
            raise _conflict(name, getattr(process, name), value)


def _read(path: PathLike) -> bytes:
    try:
        with located(path).open("rb") as file:
            return file.read(_MAX_BYTES + 1)
    except OSError as error:
        raise InputError(
            f"the limits file {str(path)!r} can't be read ({error.strerror}); check its name"
        ) from None


def _additions(document: dict[str, Any], kind: Kind, family: Family) -> dict[str, Any]:
    """What version 2 added, as a process's fields."""
    unit, between, fit = (document[key] for key in ("unit", "between", "fit"))
    if not isinstance(unit, str | None) or kind.between != (between is not None):
        raise InputError("its unit isn't text, or its between doesn't suit its kind")
    if fit is not None and document["center"] is None:
        raise InputError("it needs a center")
    batches = between and Batches(
        **{k: real_number(k, x, above=0) for k, x in dict(between).items()}
    )
    return {
        "unit": unit,
        "offset": whole_number("offset", document["offset"], -(2**128), 2**128),
        "batches": batches,
        "uncertainty": None if fit is None else uncertainty_from(fit, family),
    }


def _document(content: bytes, where: str) -> dict[str, Any]:
    try:
        document = json.loads(content) if len(content) <= _MAX_BYTES else None
    except (ValueError, RecursionError):
        raise _damaged(where, "it isn't complete JSON") from None
    if not isinstance(document, dict) or document.get("format") != FORMAT:
        raise InputError(
            f"{where} isn't one of grouprange's; give one made by ", Choice(save_limits=...)
        )
    if isinstance(version := document.get("version"), int) and version > VERSION:
        raise InputError(
            f"{where} has format version {version}, and this grouprange reads up to {VERSION};"
            " upgrade grouprange"
        )
    if version == 1 and not document.keys() & _SINCE_2:
        return document | _SINCE_2
    return document


def _fields(document: dict[str, Any]) -> tuple[Kind, int, list[float], Known]:
    if odd := sorted(document.keys() ^ set(_KEYS)):
        raise InputError(
            f"the key {odd[0][:40]!r} is {'missing' if odd[0] in _KEYS else 'unknown'}"
        )
    whole_number("version", document["version"], 1, VERSION)
    kind, shape = kind_named(document["kind"]), document["shape"]
    if not isinstance(document["dist"], str) or not isinstance(shape, list) or len(shape) != 5:
        raise InputError("dist must be text, and shape a list of 5 numbers")
    try:
        numbers = Known(**{name: document[name] for name in _NUMBERS})
        shape = [real_number("shape", point) for point in shape]
    except OverflowError:
        raise InputError("a number is too large") from None
    if numbers.sigma is None or (numbers.alpha or numbers.sigmas) is None:
        raise InputError("it needs sigma, and alpha or sigmas")
    if numbers.center is None and kind.has_level:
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
