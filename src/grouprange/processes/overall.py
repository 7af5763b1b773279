"""The process behind Pp and Ppk: all of the values as one sample, whatever their subgroups."""

import math
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from grouprange.estimation.shapes.plausible import Plausible, interval_of
from grouprange.estimation.wander import Errors, Wander, WanderDraws
from grouprange.processes.batched import batch_processes
from grouprange.processes.named import sd_pivot
from grouprange.processes.output import Output, spans_of
from grouprange.processes.process import Process
from grouprange.processes.summary import Summary
from grouprange.results import Floats, Interval
from grouprange.theory import inference

_SPREADING = 0.5  # a gamma's sigma grows by this times its skewness, for each sigma of its scale


@dataclass(frozen=True, eq=False)
class Overall:
    """Each part is worked out when it is first asked for, since a shape may have to be fitted."""

    process: Process
    summary: Summary  # of values that vary
    moves: bool  # whether the errors must allow for a level that moves
    settled: float = 0.0  # how surely that is a shift or a trend, and not wander

    @cached_property
    def output(self) -> Output:
        output = self.widened(self._cautious)
        if self.moves and output.members and (stretch := self._lost_tail()) > 1:
            return output.stretched(stretch)
        return output

    def _lost_tail(self) -> float:
        """How many times too short the refitted shape's long tail is.

        Movement makes all the values look less skewed, but can't shorten the tail that they have
        at any one level. So it is taken as at least that tail and the movement, in quadrature.
        """
        within, whole = self.process.within.output(), self._independent
        if within.plausible is None or whole.plausible is None:
            return 1.0
        inner, outer = (_tails(each) for each in (within.plausible, whole.plausible))
        side = int(inner.argmax())
        level = math.sqrt(max(whole.sigma**2 - within.sigma**2, 0))
        least = math.hypot(inner[side] * min(within.sigma, whole.sigma), 3 * level)
        return float(least / (outer[side] * whole.sigma))

    def widened(self, drawn: Errors | None) -> Output:
        """One value, with these errors of a level that moves."""
        output = self._independent.for_indices()
        if drawn is None or (own := output.plausible) is None:
            return output
        centers, sigmas = drawn.centers / output.sigma, drawn.sigmas / output.sigma
        if not self._is_textbook:  # the shape brings errors of its own
            centers, spreading = _leaning(centers, own)
            _, scales = own.placed()
            centers, sigmas = centers + own.centers, sigmas * spreading * scales
        return replace(output, plausible=Plausible(own.shapes, own.which, sigmas, centers))

    def interval(self, level: float) -> Interval | None:
        """For the overall standard deviation."""
        sd, own, drawn = self._independent.sigma, self._independent.plausible, self._cautious
        if own is None:
            return None
        if drawn is None:
            if self._is_textbook and not self.process.batches:
                return inference.interval(sd, sd_pivot(self.summary.n - 1), level)
            return interval_of(sd * own.sigmas, level, sd)
        if self._is_textbook:
            return interval_of(drawn.sigmas, level, sd)
        _, spreading = _leaning(drawn.centers / sd, own)
        return interval_of(drawn.sigmas * spreading * own.sigmas, level, sd)

    @property
    def center_errors(self) -> Floats | None:
        """The plausible centers, less the values' mean."""
        own = self._independent
        if self._cautious:
            return self._cautious.centers
        return None if own.plausible is None else own.plausible.centers * own.sigma

    @cached_property
    def wander(self) -> Wander | None:
        levels = self.summary.levels
        return Wander(levels) if self.moves and levels.can_wander else None

    @cached_property
    def drawn(self) -> WanderDraws | None:
        """The wander's, one for each plausible process."""
        own = self._independent.plausible
        return self.wander.draws(len(own.sigmas)) if self.wander and own else None

    @cached_property
    def _cautious(self) -> Errors | None:
        sd, own = self._independent.sigma, self._independent.plausible
        if self.drawn:
            return self.drawn.cautious(sd, self.summary.n, self.settled)
        # Subgroups that are too few to show a wander are taken as independent batches.
        if self.moves and own and (batches := batch_processes(self.summary)):
            chosen = np.random.default_rng(1947).permutation(len(batches.sigmas))
            chosen = np.resize(chosen, len(own.sigmas))
            return Errors(sd * batches.sigmas[chosen], sd * batches.centers[chosen])
        return None

    @cached_property
    def _independent(self) -> Output:
        return self.process.overall(self.summary)

    @property
    def _is_textbook(self) -> bool:
        return self._independent.family.is_normal and not self._independent.members


def _tails(plausible: Plausible) -> Floats:
    """The typical widths below and above the median."""
    _, below, above = spans_of(plausible)
    return np.array([np.median(below), np.median(above)])


def _leaning(errors: Floats, own: Plausible) -> tuple[Floats, Floats]:
    """The center's errors, turned to each shape's side, and the factor that each puts on sigma.

    Skewed values spread further when their level lies further from their short tail.
    """
    sides, leans = np.array([(shape.side, shape.skewness) for shape in own.shapes])[own.which].T
    errors = sides * errors
    return errors, np.exp(np.clip(_SPREADING * leans * errors, -1, 1))
