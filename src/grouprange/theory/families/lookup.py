"""From what the user calls `dist` to a family."""

import math
from collections.abc import Callable
from functools import lru_cache
from typing import Protocol, TypeAlias

from grouprange.errors import InputError
from grouprange.theory.families.exponential import Exponential
from grouprange.theory.families.folded_normal import FoldedNormal
from grouprange.theory.families.gamma import Gamma
from grouprange.theory.families.mirrored import Mirrored, side_of
from grouprange.theory.families.normal import NORMAL, Lognormal
from grouprange.theory.families.student import Student
from grouprange.theory.families.uniform import Uniform
from grouprange.theory.families.weibull import Weibull
from grouprange.theory.family import Family
from grouprange.wording import Choice


class _ClassicDistribution(Protocol):
    """Such as `scipy.stats.gamma(2)`, or `scipy.stats.logistic`."""

    @property
    def ppf(self) -> Callable[..., object]: ...


class _ModernDistribution(Protocol):
    """Such as `scipy.stats.Normal()`, or one from `scipy.stats.make_distribution`."""

    @property
    def iccdf(self) -> Callable[..., object]: ...


DistLike: TypeAlias = str | _ClassicDistribution | _ModernDistribution | Family

_PLAIN = {
    family.name: family for family in (NORMAL, Exponential(), Weibull(2, "rayleigh"), Uniform())
}
_SHAPED: dict[str, Callable[[float], Family]] = {"weibull": Weibull, "lognormal": Lognormal}
# Written out for speed, between a least and a greatest shape. Beyond those, values underflow or
# the tails lose digits, and the adapter's checks on SciPy's own family are worth their time.
_QUICK: dict[str, tuple[Callable[[float], Family], float, float]] = {
    "gamma": (Gamma, 0.01, 1e5),
    "foldnorm": (FoldedNormal, 0, 20),
    "t": (Student, 3, 200),
}
_ALIASES = {
    "norm": "normal",
    "expon": "exponential",
    "weibull_min": "weibull",
    "lognorm": "lognormal",
    "triangular": "triang",
}


def family_of(dist: object) -> Family:
    """The family for a name such as "weibull:1.5", or for a SciPy distribution."""
    if isinstance(dist, Family):
        return dist
    if isinstance(dist, str):
        name, side = side_of(dist.strip().lower())
        if side < 0 and name == "auto":
            raise InputError("auto weighs both sides already; use ", Choice(dist="auto"))
        family = _named(*_parse(name))
        return family if side > 0 else mirror_of(family)
    from grouprange.theory.families.scipy_lookup import identify

    found = identify(dist)
    return found if isinstance(found, Family) else family_of(found)


@lru_cache(maxsize=512)
def mirror_of(family: Family) -> Family:
    """The law of −X."""
    if family.side < 0 or family.is_normal:
        return family.upright
    return Mirrored(family)


def is_built_in(family: Family) -> bool:
    """Whether it is the shapeless family of its name, rather than a user's namesake."""
    return _PLAIN.get(family.name) is family


def _parse(text: str) -> tuple[str, tuple[float, ...]]:
    name, _, rest = text.partition(":")
    try:
        shapes = tuple(float(shape) for shape in rest.split(",")) if rest else ()
    except ValueError:
        shapes = (math.nan,)
    if any(map(math.isnan, shapes)):
        raise InputError(
            f"the shapes in {text[:60]!r} must be numbers, as in weibull:1.5 or beta:2,5"
        )
    return _ALIASES.get(name, name), shapes


def _quick(name: str, shapes: tuple[float, ...]) -> Family | None:
    if name not in _QUICK or len(shapes) != 1:
        return None
    make, least, greatest = _QUICK[name]
    return make(shapes[0]) if least <= shapes[0] <= greatest else None


@lru_cache(maxsize=512)
def _named(name: str, shapes: tuple[float, ...]) -> Family:
    if name == "auto":
        raise InputError(
            "auto finds a distribution from a sample, and there is none to fit here;"
            " name one, as in weibull:1.5"
        )
    if name in _PLAIN:
        if shapes:
            raise InputError(f"{name} has no shape, and its location and scale don't matter")
        return _PLAIN[name]
    if name in _SHAPED:
        if len(shapes) != 1 or not 0 < shapes[0] < math.inf:
            raise InputError(f"{name} needs one shape above 0, as in {name}:1.5")
        family = _SHAPED[name](shapes[0])
    elif quick := _quick(name, shapes):
        family = quick
    else:
        from grouprange.theory.families.scipy_lookup import by_name

        family = by_name(name, shapes, [*_PLAIN, *_SHAPED])
    _ = family.sd  # an infinite variance is refused here, before anything else is tried
    return family
