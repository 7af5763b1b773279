"""What was fitted, and how sure an interval is, in plain words."""

from collections.abc import Callable

from grouprange.display.kit import formats
from grouprange.display.kit.formats import span
from grouprange.estimation.model import Fitted
from grouprange.results import Interval
from grouprange.theory.families.mirrored import side_of

_NAMES = {
    "weibull": "Weibull",
    "foldnorm": "folded normal",
    "gengamma": "generalized gamma",
    "t": "Student's t",
}
# The width of the skewness's interval, and what to call a fit within it.
_FIRMNESS = ((0.4, "closely"), (1.2, "roughly"))
_SYMMETRIC = 0.01


def exactness(exact: bool | None, normal: bool, fitted: Fitted | None) -> str:
    """The normal is the default, so it may be nobody's claim."""
    if exact:
        return "exact if the data is normal" if normal else "exact"
    return "allowing for the fit" if fitted and fitted.skewness_interval else "approximate"


def fitted_rows(fitted: Fitted | None) -> list[tuple[str, str]]:
    if fitted is None or fitted.skewness_interval is None:
        return []
    found = _name(fitted.family)
    if fitted.shape is not None and fitted.shape_interval is not None:
        plausibly = span(fitted.shape_interval, _digits)
        found += f" with shape {_digits(fitted.shape)} (plausibly {plausibly})"
    if fitted.origin:
        found += " and its origin,"
    found += f" to {fitted.n:,} values"
    if fitted.others:
        found += f"; {' or '.join(map(_name, fitted.others))} would suit too"
    low, high = fitted.skewness_interval
    if high - low < _SYMMETRIC and low * high <= _SYMMETRIC**2:  # the shape's interval tells all
        return [("fitted", found)]
    firmness = next((word for width, word in _FIRMNESS if high - low < width), "only loosely")
    skewness = span(fitted.skewness_interval, lambda x: f"{round(x, 1) + 0:.1f}")
    certainty = f"the data pins the shape down {firmness}: its skewness may be {skewness}"
    return [("fitted", found), ("how sure", certainty)]


def between_rows(
    between: tuple[float | None, Interval | None],
    combined: tuple[float | None, Interval | None],
    number: Callable[[float], str],
) -> list[tuple[str, str]]:
    rows = []
    for name, (sigma, ends) in (("sigma between", between), ("sigma combined", combined)):
        if sigma is not None:
            interval = f" ({span(ends, number)}, if the means are normal)" if ends else ""
            rows.append((name, number(sigma) + interval))
    return rows


def _name(family: str) -> str:
    upright, side = side_of(family)
    name = _NAMES.get(upright, formats.printable(upright))
    return name if side > 0 else f"mirrored {name}"


def _digits(number: float) -> str:
    return f"{float(f'{number:.3g}'):g}"
