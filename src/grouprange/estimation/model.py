"""The distribution that sigma is estimated under: one that is named, or one fitted to the data."""

from collections import Counter
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from grouprange.data.cut import first_present
from grouprange.data.ranges import Ranges
from grouprange.data.samples import Grouped, Series, Totals
from grouprange.errors import InputError
from grouprange.estimation.checks import FIND_THE_SHAPE, Evidence
from grouprange.estimation.methods import METHODS, Fit, Method
from grouprange.estimation.order import Trend
from grouprange.estimation.shapes.candidates import family_name
from grouprange.estimation.shapes.fit import AUTO, ShapeFit, asked_to_fit, fit_shape
from grouprange.estimation.shapes.plausible import interval_of
from grouprange.estimation.sigma import Runs, runs, subgroups
from grouprange.results import Floats, Interval
from grouprange.theory.families.lookup import family_of
from grouprange.theory.family import Family
from grouprange.wording import Choice

_WORTH_NAMING = 0.1  # a family's share of the draws


@dataclass(frozen=True)
class Fitted:
    """What was fitted to the data, and how well the data pins it down.

    Attributes
    ----------
    family : str
        Such as "weibull", "left-lognormal" or "normal".
    shape : float or None
        Its fitted shape; None if it has none, or the shape was given.
    shape_interval : Interval or None
        For that shape, within that family.
    skewness_interval : Interval or None
        For the skewness, across all the families that suit the data.
    others : tuple of str
        The other families that suit it about as well.
    origin : bool
        Whether the origin was fitted too, and not taken as 0 or as given.
    n : int
        The number of values that the fit used.

    Examples
    --------
    >>> import numpy as np, grouprange as gr
    >>> lives = np.random.default_rng(1).weibull(2, (25, 5))  # simulated
    >>> fitted = gr.estimate(lives, dist="weibull").fitted
    >>> fitted.family, fitted.shape_interval.low < 2 < fitted.shape_interval.high
    ('weibull', True)
    """

    family: str
    shape: float | None
    shape_interval: Interval | None
    skewness_interval: Interval | None
    others: tuple[str, ...]
    origin: bool
    n: int


def described(found: ShapeFit, level: float) -> Fitted:
    draws, (family, shape) = found.draws, found.name
    counts = Counter[str]()
    for (kind, _), count in zip(found.members, np.bincount(draws.which).tolist(), strict=True):
        counts[family_name(kind)] += count
    others = (kind for kind, count in counts.items() if count >= _WORTH_NAMING * len(draws.which))
    skewness = np.array([each.skewness for each in draws.shapes])[draws.which]
    return Fitted(
        family=family,
        shape=shape,
        shape_interval=interval_of(found.shapes, level, shape)
        if shape and len(found.shapes)
        else None,
        skewness_interval=interval_of(skewness, level, draws.best.skewness),
        others=tuple(sorted(set(others) - {family})),
        origin=found.origin is None and bool(np.isfinite(found.family.bound)),
        n=found.subgroups.n,
    )


@dataclass(frozen=True)
class Model:
    family: Family
    shape: ShapeFit | None = None

    def sigmas(self, fit: Fit) -> Floats:
        """Plausible sigmas over the estimate, for a fitted shape."""
        assert self.shape is not None
        return self.shape.draws.within(fit.partition, fit.pivot.sd)

    def widened(self, fit: Fit) -> Fit:
        """The estimate, with the shape's uncertainty in its pivot."""
        if self.shape is None:
            return fit
        pivot = self.shape.draws.processes(self.sigmas(fit), fit.n, None).pivot()
        return replace(fit, pivot=pivot, exact=False)


def model_of(
    dist: object,
    sample: Grouped | Series,
    method: Method,
    trim: int,
    origin: float | None,
    *,
    from_zero: bool = True,
) -> Model:
    if (asked := asked_to_fit(dist)) is None:
        return Model(family_of(dist))
    check_fittable(method, trim)
    if isinstance(sample, Ranges):
        raise InputError(
            "only ranges were kept, and fitting a shape takes the values; give those, or name a"
            " family with its shape, as in ",
            Choice("Assume the normal", dist="normal"),
            " or ",
            Choice(dist="weibull:1.5"),
        )
    found = fit_shape(asked, _blocks(_for_shape(sample)), origin, from_zero=from_zero)
    return Model(found.family, found)


def check_fittable(method: Method, trim: int) -> None:
    if trim:
        raise InputError(
            "a fitted shape rests on the extremes, and trim drops them; give ",
            Choice("Don't trim", trim=0),
            ", or name a family with its shape",
        )
    if not method.takes_fitted_shape:
        raise InputError(
            f"the method {method.name} can't allow for a fitted shape; use ", _plain_method(method)
        )


def refit(method: Method | None, trim: int) -> Choice:
    """The options that have the shape found, from those in force."""
    options: dict[str, Any] = {"trim": 0} if trim else {}
    changed = {} if method is None or method.takes_fitted_shape else _plain_method(method).options
    return Choice(FIND_THE_SHAPE.about, dist=AUTO, **options, **changed)


def _plain_method(method: Method) -> Choice:
    return Choice(method=METHODS["weighted-range" if method.statistic else "moving-range"].name)


def _for_shape(sample: Grouped | Series) -> Grouped:
    return sample if isinstance(sample, Grouped) else runs(sample)


def _blocks(sample: Grouped) -> list[Floats]:
    if isinstance(sample, Runs) and sample.series.size is None:
        return [first_present(sample.series.values).astype(np.float64)]
    return sample.excerpt()


def evidence_of(
    sample: Grouped | Series, model: Model, trim: int, sigma: float, totals: Totals | None = None
) -> Evidence:
    """`totals` are those of the ranges, if the caller has them already."""
    grouped = _for_shape(sample) if model.shape else subgroups(sample, model.family, trim)
    totals = totals or grouped.totals("range", trim)
    evidence = Evidence(sigma, model.family, trim, grouped.excerpt(), totals, shape=model.shape)
    if isinstance(sample, Series):
        return replace(
            evidence, head=first_present(sample.values), trend=Trend().feed(sample.values)
        )
    if isinstance(sample, Ranges):
        return replace(evidence, recorded=first_present(sample.ranges))
    return evidence
