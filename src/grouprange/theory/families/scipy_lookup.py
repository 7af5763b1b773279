"""SciPy's names and its two styles of object, stripped of location and scale."""

import math
from contextlib import suppress
from functools import lru_cache, partial
from typing import Any

import numpy as np
from scipy import stats

from grouprange.errors import InputError, did_you_mean
from grouprange.theory.families.scipy_adapter import scipy_family
from grouprange.theory.families.scipy_functions import ScipyFunctions, quietly
from grouprange.theory.family import Family, no_variance
from grouprange.wording import Choice


def by_name(name: str, shapes: tuple[float, ...], other_names: list[str]) -> Family:
    generator = getattr(stats, name, None)
    if isinstance(generator, stats.rv_discrete):
        raise _discrete(name)
    if not isinstance(generator, stats.rv_continuous):
        names = [key for key, item in vars(stats).items() if isinstance(item, stats.rv_continuous)]
        raise InputError(
            f"unknown dist {name[:60]!r}.{did_you_mean(name, other_names + names)} Use"
            f" {', '.join(other_names)}, or a continuous SciPy family such as gamma:2"
        )
    return _classic(name, generator, shapes)


def identify(dist: Any) -> Family | str:
    """The object's family, or its name if it has one, so that the name's work is reused."""
    generator = getattr(dist, "dist", dist)
    if isinstance(generator, stats.rv_discrete):
        raise _discrete(generator.name)
    if isinstance(generator, stats.rv_continuous):
        shapes = _shapes(generator, getattr(dist, "args", ()), getattr(dist, "kwds", {}))
        name = generator.name
        registered: Any = getattr(stats, name, None)
        same_class = type(registered) is type(generator)
        if same_class and (registered.a, registered.b) == (generator.a, generator.b):
            return f"{name}:{','.join(map(repr, shapes))}"
        return _classic(type(generator).__name__, generator, shapes)
    if isinstance(dist, type):
        raise InputError(f"dist is the class {dist.__name__}; call it, to make one distribution")
    if not hasattr(dist, "iccdf"):
        raise InputError(
            f"dist is a {type(dist).__name__}; give a name such as 'exponential' or"
            " 'weibull:1.5', or a SciPy distribution such as scipy.stats.gamma(2)"
        )
    if np.ndim(dist.support()[0]) or np.isnan(dist.support()[0]):
        raise InputError(f"dist is {dist}; give one distribution, with valid parameters")
    if isinstance(dist, stats.Normal | stats.Uniform):
        return "normal" if isinstance(dist, stats.Normal) else "uniform"
    return _modern(dist)


def _shapes(generator: Any, args: tuple[Any, ...], keywords: dict[str, Any]) -> tuple[float, ...]:
    if any(np.ndim(value) for value in (*args, *keywords.values())):
        raise InputError("dist has an array of parameters; give one distribution")
    names = (generator.shapes or "").replace(",", " ").split()
    given = dict(zip(names, args, strict=False)) | keywords
    return tuple(float(given[name]) for name in names if name in given)


@lru_cache(maxsize=16)
def _classic(name: str, generator: Any, shapes: tuple[float, ...]) -> Family:
    if len(shapes) != generator.numargs:
        example = f"{name}:{generator.shapes}".replace(" ", "") if generator.shapes else name
        raise InputError(f"{name} takes {generator.numargs} shape(s); write it as {example}")
    name += ":" * bool(shapes) + ",".join(f"{shape:.15g}" for shape in shapes)
    low, high = map(float, generator.support(*shapes))
    if not low < high:
        raise InputError(f"{name} has an invalid shape; see SciPy's page on {generator.name}")

    def defines(hook: str) -> bool:
        return getattr(type(generator), hook) is not getattr(stats.rv_continuous, hook)

    if defines("_stats") and quietly(lambda _: generator.var(*shapes), np.zeros(1)) == math.inf:
        raise no_variance(name)
    pdf, cdf, sf, ppf, isf = (
        partial(_with_shapes, getattr(generator, method), shapes)
        for method in ("pdf", "cdf", "sf", "ppf", "isf")
    )
    has = defines("_ppf") and defines("_cdf"), defines("_pdf") or defines("_logpdf")
    return _checked(name, ScipyFunctions((low, high), pdf, cdf, sf, ppf, isf, *has))


def _with_shapes(method: Any, shapes: tuple[float, ...], x: Any) -> Any:
    return method(x, *shapes)


@lru_cache(maxsize=16)
def _modern(dist: Any) -> Family:
    name = " ".join(str(dist).split())
    if np.isinf(dist.pdf(dist.median())) and getattr(dist, "pmf", lambda _: 0)(dist.median()) > 0:
        raise _discrete(name)
    with suppress(AttributeError, ValueError):  # unless it was made by shifting and scaling
        dist = (dist - dist.loc) / abs(dist.scale)  # SciPy folds these into the object, exactly
    try:
        formulas = np.isfinite(dist.icdf(0.5, method="formula"))
    except (NotImplementedError, ValueError):
        formulas = False
    low, high = map(float, dist.support())
    functions = ScipyFunctions(
        (low, high), dist.pdf, dist.cdf, dist.ccdf, dist.icdf, dist.iccdf, formulas, True
    )
    return _checked(name, functions)


def _checked(name: str, functions: ScipyFunctions) -> Family:
    family = scipy_family(name, functions)
    _ = family.sd  # refuses an infinite variance
    return family


def _discrete(name: str) -> InputError:
    return InputError(
        f"{name} is discrete, and ranges need a continuous family; choose one of a similar shape,"
        " such as ",
        Choice(dist="gamma:3"),
    )
