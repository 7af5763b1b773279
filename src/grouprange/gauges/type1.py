"""The type 1 study: one part of known size, measured many times.

Cg = 0.2·tolerance / (6s)        Cgk = (0.1·tolerance − |bias|) / (3s)
"""

import math
from dataclasses import dataclass

from scipy.special import ndtri, stdtr, stdtrit

from grouprange.gauges.intervals import Variance, sd_interval
from grouprange.gauges.verdict import Grade
from grouprange.results import Floats, Interval

BAND = 0.1  # of the tolerance, either side of the reference, within which readings should fall
CAPABLE_FROM = 1.33


@dataclass(frozen=True, repr=False, eq=False)
class Type1Figures:
    """The figures, which `Type1Study` describes."""

    n: int
    mean: float
    sd: float
    bias: float
    bias_p: float | None
    cg: float | None
    cgk: float | None
    intervals: dict[str, Interval | None]
    grade: Grade


def type1(values: Floats, reference: float, tolerance: float | None, level: float) -> Type1Figures:
    n, tail, deviations = len(values), (1 - level) / 2, values - values[0]
    bias, sd = float(values[0] - reference + deviations.mean()), float(deviations.std(ddof=1))
    intervals: dict[str, Interval | None] = dict.fromkeys(("bias", "sd", "cg", "cgk"))
    bias_p = cg = cgk = None
    grade: Grade = "unknown"
    if sd:
        error = sd / math.sqrt(n)
        bias_p = 2 * float(stdtr(n - 1, -abs(bias) / error))
        intervals["bias"] = _around(bias, -float(stdtrit(n - 1, tail)) * error)
        intervals["sd"] = sds = sd_interval(Variance.of(sd**2, n - 1), level)
        if tolerance:
            band = BAND * tolerance
            cg, cgk = band / (3 * sd), (band - abs(bias)) / (3 * sd)
            intervals["cg"] = Interval(band / (3 * sds.high), band / (3 * sds.low))
            cgk_error = math.sqrt(1 / (9 * n) + cgk**2 / (2 * (n - 1)))  # Bissell (1990)
            intervals["cgk"] = _around(cgk, -float(ndtri(tail)) * cgk_error)
            grade = "acceptable" if cgk >= CAPABLE_FROM else "unacceptable"  # Cg is never less
    return Type1Figures(n, reference + bias, sd, bias, bias_p, cg, cgk, intervals, grade)


def _around(figure: float, margin: float) -> Interval:
    return Interval(figure - margin, figure + margin)
