"""Whether the gauge will do, how sure that is, and how to be surer."""

import math
from dataclasses import dataclass, replace
from typing import Literal

from grouprange.gauges.by_anova import Anova, Design, expected_sources
from grouprange.gauges.variation import of_tolerance
from grouprange.results import Interval

Grade = Literal["acceptable", "marginal", "unacceptable", "unknown"]
Basis = Literal["percent_study", "percent_tolerance"]
Lever = Literal["operators", "parts", "trials"]

ACCEPTABLE_BELOW, UNACCEPTABLE_ABOVE = 10, 30  # AIAG's lines, in percent


@dataclass(frozen=True)
class Verdict:
    """The gauge against AIAG's lines of 10% and 30%, by ANOVA.

    Attributes
    ----------
    grade : {"acceptable", "marginal", "unacceptable", "unknown"}
        Under 10%, from 10% to 30%, or over 30%. "unknown" if the gauge is too coarse to show
        any difference between repeats, and isn't unacceptable anyway.
    basis : {"percent_study", "percent_tolerance"}
        The figure that is judged: the second if there is a tolerance.
    spans : tuple of int
        The lines that lie within its interval. If there are none, the study settles the grade.
    more : {"operators", "parts", "trials"} or None
        Which of them, if doubled, would narrow the interval most. None if the grade is unknown.
    expected_interval : Interval or None
        The interval to expect from that larger study.

    Examples
    --------
    >>> import grouprange as gr
    >>> verdict = gr.gauge([[[1.0, 1.2], [1.1, 1.4]], [[4.0, 4.1], [4.3, 4.2]]]).verdict
    >>> verdict.grade, verdict.spans
    ('acceptable', (10, 30))
    """

    grade: Grade
    basis: Basis
    spans: tuple[int, ...]
    more: Lever | None
    expected_interval: Interval | None


def judged(found: Anova, design: Design, tolerance: float | None, level: float) -> Verdict:
    basis: Basis = "percent_tolerance" if tolerance else "percent_study"
    grade = grade_of(getattr(found, basis))
    if not found.repeatability and grade != "unacceptable":
        return Verdict("unknown", basis, (), None, None)
    low, high = found.intervals[basis] or (0, math.inf)
    spans = tuple(line for line in (ACCEPTABLE_BELOW, UNACCEPTABLE_ABOVE) if low < line < high)

    # Doubling any one of the three takes the same number of extra readings.
    larger: dict[Lever, Design] = {
        "trials": replace(design, trials=2 * design.trials),
        "parts": replace(design, parts=2 * design.parts),
    }
    if design.operators > 1:  # one operator tells nothing of what others would add
        larger["operators"] = replace(design, operators=2 * design.operators)
    expected = {lever: _expected(found, each, tolerance, level) for lever, each in larger.items()}
    # Rounded, so that a tie goes to the first, which is the easiest to arrange.
    more = min(expected, key=lambda lever: round(expected[lever].high - expected[lever].low, 6))
    return Verdict(grade, basis, spans, more, expected[more])


def grade_of(percent: float) -> Grade:
    if percent < ACCEPTABLE_BELOW:
        return "acceptable"
    return "marginal" if percent <= UNACCEPTABLE_ABOVE else "unacceptable"


def _expected(found: Anova, design: Design, tolerance: float | None, level: float) -> Interval:
    intervals = expected_sources(found, design).intervals(level)
    if tolerance:
        return Interval(*(of_tolerance(sd, tolerance) for sd in intervals["grr"]))
    return intervals["percent_study"]
