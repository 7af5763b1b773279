"""From a method's three sources of variation to the figures that engineers quote."""

import math
from collections.abc import Mapping
from dataclasses import dataclass

from grouprange.gauges.intervals import Variance, sd_interval, share_interval
from grouprange.results import Interval

SOURCES = ("repeatability", "reproducibility", "grr", "part", "total")
SPREAD = 6  # standard deviations, in the width that is compared with the tolerance
_CATEGORY_FACTOR = 1.41  # AIAG's rounding of √2


@dataclass(frozen=True)
class Variation:
    """One method's figures. The first five are standard deviations.

    Attributes
    ----------
    repeatability : float
        Equipment variation (EV): between one operator's readings of one part.
    reproducibility : float or None
        Appraiser variation (AV): between operators. None if there is one operator.
    grr : float
        The two together.
    part, total : float
        Part variation (PV), and total variation (TV).
    percent_study : float
        GRR as a percentage of the total.
    percent_tolerance : float or None
        Six times GRR as a percentage of the tolerance, if one was given. With one limit, three
        times GRR as a percentage of the distance from the mean to that limit.
    ndc : int or None
        The number of distinct categories, at least 1. None if GRR is 0.
    intervals : dict of str to Interval
        An interval for each of the above, under its name; None where the figure is None.

    Examples
    --------
    >>> import grouprange as gr
    >>> study = gr.gauge([[[1.0, 1.2], [1.1, 1.4]], [[4.0, 4.1], [4.3, 4.2]]])
    >>> found = study.methods["range"]
    >>> found.intervals["grr"].low < found.grr < found.intervals["grr"].high
    True
    """

    repeatability: float
    reproducibility: float | None
    grr: float
    part: float
    total: float
    percent_study: float
    percent_tolerance: float | None
    ndc: int | None
    intervals: Mapping[str, Interval | None]


@dataclass(frozen=True)
class Sources:
    """The three variances, each as an unbiased sum of mean squares."""

    repeatability: Variance
    reproducibility: Variance | None
    part: Variance

    @property
    def grr(self) -> Variance:
        if self.reproducibility is None:
            return self.repeatability
        return self.repeatability + self.reproducibility

    def intervals(self, level: float) -> dict[str, Interval]:
        """For each standard deviation, and for `percent_study`."""
        variances = vars(self) | {"grr": self.grr, "total": self.grr + self.part}
        found = {name: sd_interval(each, level) for name, each in variances.items() if each}
        low, high = share_interval(self.grr, self.part, level)
        return found | {"percent_study": Interval(100 * math.sqrt(low), 100 * math.sqrt(high))}


def variation(
    repeatability: float,
    reproducibility: float | None,
    part: float,
    intervals: Mapping[str, Interval],
    tolerance: float | None,
) -> Variation:
    """All the figures, from three standard deviations and what `Sources.intervals` gives."""
    grr = math.hypot(repeatability, reproducibility or 0)
    total = math.hypot(grr, part)
    share = 100 * (grr / total) if total else 100.0
    figures = {
        "repeatability": repeatability,
        "reproducibility": reproducibility,
        "grr": grr,
        "part": part,
        "total": total,
        "percent_study": share,
    }
    ends = {name: _holding(intervals.get(name), figure) for name, figure in figures.items()}
    ends |= {"percent_tolerance": None, "ndc": None}
    if tolerance and ends["grr"]:
        ends["percent_tolerance"] = Interval(*(of_tolerance(sd, tolerance) for sd in ends["grr"]))
    if grr and ends["percent_study"]:
        ends["ndc"] = Interval(*map(_categories, reversed(ends["percent_study"])))
    return Variation(
        repeatability=repeatability,
        reproducibility=reproducibility,
        grr=grr,
        part=part,
        total=total,
        percent_study=share,
        percent_tolerance=of_tolerance(grr, tolerance) if tolerance else None,
        ndc=_categories(share) if grr else None,
        intervals=ends,
    )


def of_tolerance(sd: float, tolerance: float) -> float:
    return 100 * SPREAD * sd / tolerance


def _categories(percent_study: float) -> int:
    """⌊1.41·PV/GRR⌋; but a gauge that tells no parts apart still puts them in one category."""
    return max(1, math.floor(_CATEGORY_FACTOR * math.sqrt((100 / percent_study) ** 2 - 1)))


def _holding(interval: Interval | None, figure: float | None) -> Interval | None:
    """Pooling, or a negative variance taken as 0, can on rare data move a figure outside."""
    if interval is None or figure is None:
        return None
    return Interval(min(interval.low, figure), max(interval.high, figure))
