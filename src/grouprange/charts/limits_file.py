"""Limits as JSON. The file holds the process, not its lines, so that it serves any size."""

import json
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import asdict
from typing import Any

import numpy as np

from grouprange.charts.kinds import kind_named
from grouprange.charts.standard import Provenance, Standard
from grouprange.errors import InputError, real_number, whole_number
from grouprange.estimation.shapes.fit import asked_to_fit
from grouprange.processes.loading import process_from
from grouprange.theory.families.lookup import family_of
from grouprange.theory.family import Family
from grouprange.theory.variable import logit
from grouprange.wording import Choice
from grouprange.writing import PathLike, located

FORMAT, VERSION = "grouprange-limits", 3

_MAX_BYTES = 2**20
_HEADING_KEYS = ("format", "version", "kind", "dist", "shape")
_FIRST_KEYS = (*_HEADING_KEYS, "trim", "sigma", "center", "origin", "alpha", "sigmas")
_ADDED: dict[int, dict[str, Any]] = {  # by each version, with what the ones before it meant
    2: {"unit": None, "offset": 0, "between": None, "fit": None},
    3: {"origin_status": None, "wander": None, "provenance": {}},
}
_KEYS = (*_FIRST_KEYS, *(key for added in _ADDED.values() for key in added))
_OPENING = f'"format": "{FORMAT}"'.encode()
_SHAPE_AT = np.array([0.001, 0.1, 0.5, 0.9, 0.999])


def encoded(standard: Standard) -> bytes:
    family = standard.process.within.family
    document = standard.process.saved() | {
        "format": FORMAT,
        "version": VERSION,
        "kind": standard.kind.name,
        "dist": family.name,
        "shape": _shape(family),
        "unit": standard.unit,
        "offset": standard.offset,
        "provenance": asdict(standard.provenance),
    }
    lines = (f'  "{key}": {json.dumps(document.get(key))}' for key in _KEYS)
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
        # It may be ours, but damaged.
        ours = content.lstrip().removeprefix(b"{").lstrip().startswith(_OPENING)
    if not ours:
        raise InputError(
            f"{str(path)!r} holds something other than limits, and saving them would replace it;"
            " choose another name"
        )


def load(path: PathLike, dist: object) -> Standard:
    """`dist` stands in for a family that has no name to look up."""
    where = f"the limits file {str(path)!r}"
    document = _document(_read(path), where)
    with _checking(where):
        document = _migrated(document)
        if not isinstance(document["dist"], str) or len(document["shape"]) != len(_SHAPE_AT):
            raise InputError("dist must be text, and shape a list of 5 numbers")
        shape = [real_number("shape", point) for point in document["shape"]]
    family = _family(document["dist"], shape, None if asked_to_fit(dist) else dist, where)
    with _checking(where):
        return _standard(document, family)


def check_agreement(standard: Standard, dist: object, given: dict[str, Any]) -> None:
    """Saved limits fix these options; a caller may repeat them, but not change them."""
    saved, family = standard.process.saved(), standard.process.within.family
    if asked := asked_to_fit(dist):
        if asked != saved.get("fit", {}).get("asked"):
            raise _conflict("dist", family.name, asked)
    elif dist is not None and not _has_shape(named := family_of(dist), _shape(family)):
        raise _conflict("dist", family.name, named.name)
    saved["wander"] = "wander" in saved or None
    for name, value in given.items():
        if value is not None and value != saved[name]:
            raise _conflict(name, saved[name], value)


def _read(path: PathLike) -> bytes:
    try:
        with located(path).open("rb") as file:
            return file.read(_MAX_BYTES + 1)
    except OSError as error:
        raise InputError(
            f"the limits file {str(path)!r} can't be read ({error.strerror}); check its name"
        ) from None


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
    return document


def _migrated(document: dict[str, Any]) -> dict[str, Any]:
    """With the keys of today's version."""
    version = whole_number("version", document.get("version"), 1, VERSION)
    later = {k: x for since, added in _ADDED.items() if since > version for k, x in added.items()}
    if odd := sorted(document.keys() ^ (set(_KEYS) - later.keys())):
        fault = "unknown" if odd[0] in document else "missing"
        raise InputError(f"the key {odd[0][:40]!r} is {fault}")
    if "origin_status" in later:
        later["origin_status"] = "given" if document["origin"] else "assumed"
        if document.get("fit") and document["fit"]["origin"] is None:
            later["origin_status"] = "fitted"
    return document | later


def _standard(document: dict[str, Any], family: Family) -> Standard:
    kind, unit = kind_named(document["kind"]), document["unit"]
    if not isinstance(unit, str | None) or kind.between != (document["between"] is not None):
        raise InputError("its unit isn't text, or its between doesn't suit its kind")
    if document["center"] is None and kind.has_level:
        raise InputError("it needs a center")
    offset = whole_number("offset", document["offset"], -(2**128), 2**128)
    provenance = Provenance.checked(document["provenance"])
    return Standard(kind, process_from(document, family), unit, offset, provenance)


@contextmanager
def _checking(where: str) -> Iterator[None]:
    try:
        yield
    except InputError as error:
        raise _damaged(where, str(error)) from None
    except (KeyError, TypeError, ValueError, OverflowError):
        raise _damaged(where, "a part of it is malformed") from None


def _family(name: str, shape: list[float], dist: object, where: str) -> Family:
    if dist is not None:
        if not _has_shape(family := family_of(dist), shape):
            given = f"{name} of another shape" if family.name == name else family.name
            raise _conflict("dist", name, given)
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
    held = f"no {name}" if saved is None else f"{name} {saved}"
    return InputError(
        f"the saved limits have {held}, and you gave {name} {given}; leave it out, or set new"
        " limits"
    )


def _damaged(where: str, cause: str) -> InputError:
    return InputError(f"{where} is damaged: {cause}. Restore it, or save the limits again")
