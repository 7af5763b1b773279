"""How values were recorded: the step that they were rounded to, and their offset."""

import math

import numpy as np

from grouprange.errors import real_number
from grouprange.results import Floats

_MOST_DECIMALS = 9  # finer steps matter to nothing
_FEWEST_LEVELS = 4  # fewer are often whole numbers of their least gap by chance
_DUST = 1e-9  # of the values' distance from the origin
_CLEAR_OF_DUST = 1e4  # times the dust


def without_dust(values: Floats, origin: float) -> Floats:
    """With the origin in place of any value that only a subtraction's rounding sets apart from it.

    Dust lies far below every other value. A very skewed family has values all the way down.
    """
    distances = np.abs(values - origin)
    tiny = distances <= _DUST * distances.max(initial=0) + 4 * math.ulp(origin)
    if tiny.any():  # look again, in case a wild value set the scale
        tiny = distances <= _DUST * np.quantile(distances, 0.9) + 4 * math.ulp(origin)
    if distances[tiny].max(initial=0) * _CLEAR_OF_DUST > distances[~tiny].min(initial=np.inf):
        return values
    return np.where(tiny, origin, values)


def tied_step(values: Floats) -> float:
    """The least step between values, if enough of them tie to show rounding; otherwise 0."""
    steps = np.diff(np.sort(values))
    distinct = steps[steps > 1e-9 * steps.max(initial=0)]
    return float(distinct.min()) if 0 < len(distinct) <= 0.9 * len(steps) else 0.0


def step_by_ties(values: Floats) -> float:
    """The step that would tie a typical value with as many others as it is; 0 if it is with none.

    It sees rounding that has no one step, as when a gauge's unit was converted halfway through.
    """
    _, which, counts = np.unique(values, return_inverse=True, return_counts=True)
    tied = float(np.median(counts[which] - 1)) / max(len(values) - 1, 1)
    quartiles = np.quantile(values, [0.25, 0.75])
    return 2 * tied * float(quartiles[1] - quartiles[0])  # half of the values lie between those


def resolution(values: Floats) -> float:
    """A step that every value is a whole number of from the least; 0 if there is none."""
    heights = np.unique(values) - values.min(initial=np.inf)
    if len(heights) < 2:
        return 0.0
    noise = 4 * float(np.spacing(np.abs(values).max()))
    gaps = np.diff(heights)
    least_gap = float(gaps[gaps > noise + _DUST * heights[-1] / 10].min(initial=heights[-1]))
    powers = 10.0 ** (np.floor(np.log10(heights[-1])) - np.arange(_MOST_DECIMALS))
    # Event times in days may be whole minutes, so the least gap is tried before the decimals.
    steps = [least_gap] * (len(heights) >= _FEWEST_LEVELS) + powers[
        powers < 1.5 * least_gap
    ].tolist()
    for step in steps:
        counts = heights / step
        if step > 100 * noise and np.abs(counts - np.rint(counts)).max() < 1e-3:
            return float(step)
    return tied_step(values)


def measured(name: str, number: float, offset: int) -> float:
    """A level on the data's scale, where long integers had `offset` taken off to fit a double.

    The user may give it either way, and the nearer reading is the one meant.
    """
    real_number(name, number)
    exact = int(number) if float(number).is_integer() else number
    return float(exact - offset if abs(exact - offset) < abs(exact) else exact)
