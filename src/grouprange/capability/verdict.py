"""The two answers: is the process stable, and is it capable?"""

import math
from collections.abc import Iterable
from dataclasses import dataclass
from typing import Literal

from grouprange.capability.counts import Count, chance_of_at_least
from grouprange.capability.result import Capability
from grouprange.processes.law import normal_tail
from grouprange.results import Interval

Grade = Literal["capable", "unproven", "incapable"]
Reason = Literal[
    "above",  # every interval lies above what is required
    "below",  # one lies below it
    "observed",  # too many parts were outside
    "spans",  # one spans it
    "poor_fit",  # they lie above, but on a distribution that the data contradicts
    "no_values",  # Cpk's lies above, but Ppk can't be known
    "saved",  # Ppk's lies above, but the saved process's Cpk doesn't
]

REQUIRED = 1.33  # the customary least Cpk and Ppk
GRADES: tuple[Grade, ...] = ("incapable", "unproven", "capable")  # worst first
_GRADE_OF: dict[Reason, Grade] = {"above": "capable", "below": "incapable", "observed": "incapable"}
_CONTRADICTS = 0.005  # the chance of the count outside, at the kinder end of the share's interval
_TOO_MANY = 100  # times the values so far; an index that needs more is as good as on the line


@dataclass(frozen=True)
class ChartVerdict:
    """Whether the process is stable, and whether it is capable.

    Attributes
    ----------
    stable : bool
        No more signals than chance explains, and no movement that the limits don't allow for.
    grade : {"capable", "unproven", "incapable"} or None
        Capable if the intervals of Cpk and Ppk both lie above `required`, and the distribution
        fits. Incapable if one lies below, or the parts observed outside rule it out. None with
        no specification.
    required : float
        The least Cpk and Ppk that will do.

    Examples
    --------
    >>> import numpy as np, grouprange as gr
    >>> masses = np.random.default_rng(1).normal(25, 0.2, (25, 5))  # simulated
    >>> gr.chart(masses, lsl=24, usl=26).verdict
    ChartVerdict(stable=True, grade='capable', required=1.33)
    """

    stable: bool
    grade: Grade | None
    required: float


@dataclass(frozen=True)
class Grounds:
    """Why capability has its grade."""

    reason: Reason
    index: str  # "Cpk", "Ppk" or "Cp": the one that decides, or comes nearest to
    more: int | None = None  # about how many more values would settle it; None if none would

    @property
    def grade(self) -> Grade:
        return _GRADE_OF.get(self.reason, "unproven")


def grounds_for(
    found: Capability,
    n: int,
    observed: list[Count],
    required: float,
    level: float,
    *,
    fits: bool,
    saved: bool,
) -> Grounds:
    """`n` values are behind the indices. One with no interval is known, and is taken as it is.

    Parts were `observed` in the baseline, and after it. A `saved` process's Cpk is an old estimate,
    so where the new data has a Ppk it can hold a pass back, but can't fail the data.
    """
    figures = {"Cpk": (found.cpk, found.cpk_interval), "Ppk": (found.ppk, found.ppk_interval)}
    if found.cpk is None:
        figures = {"Cp": (found.cp, found.cp_interval)}
    elif saved and found.ppk is not None:
        del figures["Cpk"]
    indices, ends = {}, {}
    for name, (index, interval) in figures.items():
        if index is not None:
            indices[name], ends[name] = index, interval or Interval(index, index)
    lowest = min(ends, key=lambda name: ends[name].high)
    if ends[lowest].high < required:
        return Grounds("below", lowest)
    if any(_rules_out(count, found, required, level) for count in observed):
        return Grounds("observed", lowest)
    weakest = min(ends, key=lambda name: ends[name].low)
    if found.ppk is None and indices[weakest] >= required:
        return Grounds("no_values", weakest)
    if spanning := {name: x for name, x in indices.items() if ends[name].low < required}:
        return _unsettled(spanning, ends, n, required)
    if found.cpk is not None and found.cpk < required:
        return Grounds("saved", "Cpk")
    return Grounds("above" if fits else "poor_fit", weakest)


def _unsettled(
    indices: dict[str, float], ends: dict[str, Interval], n: int, required: float
) -> Grounds:
    """Either index can fail the process, and it takes both to pass it."""
    times = {name: _times_needed(x, ends[name], required) for name, x in indices.items()}
    if failing := [name for name, x in indices.items() if x < required]:
        deciding = min(failing, key=lambda name: times[name])
    else:
        deciding = max(times, key=lambda name: times[name])
    if times[deciding] >= _TOO_MANY:
        return Grounds("spans", deciding)
    return Grounds("spans", deciding, _about(n * (times[deciding] - 1)))


def _rules_out(count: Count, found: Capability, required: float, level: float) -> bool:
    """At the required index, each limit has the normal's tail beyond it, whatever the family."""
    limits = 1 if None in (found.lsl, found.usl) else 2
    allowed = count.of * limits * normal_tail(3 * required)
    return bool(chance_of_at_least(count.outside, allowed) < (1 - level) / 2)


def _times_needed(index: float, ends: Interval, required: float) -> float:
    """An interval narrows as the root of the number of values."""
    reach = index - ends.low if index >= required else ends.high - index
    return (reach / (index - required)) ** 2 if index != required else math.inf


def _about(count: float) -> int:
    """Rounded up, to two digits and to at least 10."""
    step = max(10 ** (math.floor(math.log10(max(count, 1))) - 1), 10)
    return int(max(math.ceil(count / step), 1) * step)


def count_contradicts(found: Capability, n: int) -> bool:
    """Whether the count observed outside is far from what the overall process expects."""
    if found.observed_outside is None or found.overall_outside is None:
        return False
    count = round(found.observed_outside * n)
    low, high = found.overall_outside_interval or (found.overall_outside, found.overall_outside)
    too_many = chance_of_at_least(count, n * high) < _CONTRADICTS
    too_few = 1 - chance_of_at_least(count + 1, n * low) < _CONTRADICTS
    return bool(too_many or too_few)


def worst_of(verdicts: Iterable[ChartVerdict]) -> ChartVerdict:
    verdicts = list(verdicts)
    grades = [verdict.grade for verdict in verdicts if verdict.grade]
    grade = min(grades, key=GRADES.index) if grades else None
    return ChartVerdict(all(verdict.stable for verdict in verdicts), grade, verdicts[0].required)
