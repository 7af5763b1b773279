"""Columns of labels that repeat as a design's do, and which are its parts and its operators."""

import re
from collections.abc import Iterable
from dataclasses import dataclass
from typing import Self

import numpy as np

from grouprange.reading.formats.grid import codes_of
from grouprange.reading.gauge import evidence
from grouprange.reading.infer.roles import Profile
from grouprange.reading.infer.survey import Survey
from grouprange.reading.table.column import Column
from grouprange.reading.words import vocabulary
from grouprange.results import Floats, Ints

_NEARLY_ALL = 0.8  # a real study lacks a few readings
_USUAL_OPERATORS = 3
_ROMAN = ("I", "II", "III", "IV", "V")


@dataclass(frozen=True, eq=False)
class Factor:
    column: Column
    codes: Ints  # for each row, from 1; 0 for a blank
    labels: tuple[str, ...]

    @classmethod
    def of(cls, survey: Survey, column: Column) -> Self:
        cells = survey.profile(column).text
        if survey.is_merged(column):
            cells = cells.forward_fill()
        return cls(column, codes_of(cells), tuple(cells.drop_nulls().unique().sort()))

    @property
    def levels(self) -> int:
        return len(self.labels)

    @property
    def counts(self) -> Ints:
        return np.bincount(self.codes)[1:]

    @property
    def is_balanced(self) -> bool:
        """Whether there are several labels, which recur about equally often."""
        if self.levels < 2 or self.counts.sum() < _NEARLY_ALL * len(self.codes):
            return False
        return bool(np.median(self.counts) > 1 and 2 * self.counts.min() >= self.counts.max())

    @property
    def is_counter(self) -> bool:
        """Whether the labels count from the first, as "run 1" and "run 2" do."""
        numbers = {re.sub(r"\.0+$|\D", "", label).lstrip("0") for label in self.labels}
        counted = [str(i).lstrip("0") for i in range(self.levels + 1)]
        if numbers in (set(counted[1:]), set(counted[:-1])):
            return True
        return self.labels == _ROMAN[: self.levels]

    def pairs_with(self, other: "Factor") -> int:
        labelled = (self.codes > 0) & (other.codes > 0)
        return len(np.unique(evidence.crossing(self.codes, other.codes)[labelled]))

    def crosses(self, other: "Factor") -> bool:
        return self.pairs_with(other) >= _NEARLY_ALL * self.levels * other.levels

    def repeats(self, other: "Factor") -> bool:
        """Whether it says the same in other words, as a name does beside a number."""
        return self.pairs_with(other) == self.levels == other.levels


def factors_among(survey: Survey, profiles: Iterable[Profile], known: list[Factor]) -> list[Factor]:
    """Those that add to what is known of the design."""
    found: list[Factor] = []
    for profile in profiles:
        if not profile.dated and not profile.mentions(vocabulary.NOTES):
            factor = Factor.of(survey, profile.column)
            if factor.is_balanced and not any(map(factor.repeats, known + found)):
                found.append(factor)
    return found


def likely_part(factors: list[Factor], known: list[Factor], readings: Floats) -> Factor | None:
    """Parts outnumber the operators and trials that they are crossed with, and differ as much."""
    crossed = [f for f in factors if all(map(f.crosses, known))]
    if not crossed:
        return None
    part = max(crossed, key=lambda factor: factor.levels)
    rivals = [f for f in crossed if f is not part]
    if not known and not any(map(part.crosses, rivals)):
        return None
    if not rivals and len(known) > 1:  # the operators and the trials are spoken for
        return part
    least = max(evidence.spread_by(readings, f.codes) for f in crossed + known) / 2
    outnumbers = all(part.levels > f.levels for f in rivals + known)
    return part if outnumbers and evidence.spread_by(readings, part.codes) >= least else None


def likely_operator(factors: list[Factor], parts: Ints, readings: Floats) -> Factor | None:
    """Operators each measure every part more than once, and broadly agree about the parts.

    Trials may look just the same, but they are only counted, and make no difference.
    """
    widenings, count, is_divided = {}, len(np.unique(parts)), False
    for factor in (f for f in factors if f.levels <= max(count, _USUAL_OPERATORS)):
        cells = evidence.crossing(parts, factor.codes)
        is_crossed = cells.max() + 1 >= _NEARLY_ALL * count * factor.levels
        if is_crossed and evidence.have_repeats(cells.repeat(readings.shape[1])):
            widening = evidence.widening_by_rows(readings, parts, factor.codes)
            means = evidence.means_by(readings, parts, factor.codes)
            if widening < evidence.WIDELY or evidence.agree(means):
                widenings[factor] = max(widening, evidence.widening_by_columns(means))
            else:
                is_divided = True  # by characteristics, or by operators who are far apart
    named = [factor for factor in widenings if not factor.is_counter]
    differing = [factor for factor in named or widenings if widenings[factor] > 1]
    lone = [] if is_divided else list(widenings)
    return next((able[0] for able in (lone, named, differing) if len(able) == 1), None)
