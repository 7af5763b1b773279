"""One face for SciPy's two styles of distribution."""

import warnings
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from grouprange.results import Floats

Function = Callable[[Floats], Floats]


@dataclass(frozen=True)
class ScipyFunctions:
    """A SciPy object of either style, under the older style's names."""

    support: tuple[float, float]
    pdf: Function
    cdf: Function
    sf: Function
    ppf: Function
    isf: Function
    has_quantiles: bool  # otherwise each one is a numerical search
    has_density: bool  # otherwise it is a finite difference


def quietly(function: Function, x: Floats) -> Floats:
    """SciPy warns, or overflows, far out in a tail; the values are checked here instead."""
    with warnings.catch_warnings(), np.errstate(all="ignore"):
        warnings.simplefilter("ignore")
        try:
            return np.asarray(function(x.ravel()), dtype=np.float64).reshape(x.shape)
        except OverflowError:
            return np.full(x.shape, np.nan)
