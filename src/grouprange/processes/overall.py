"""The process behind Pp and Ppk: all of the values as one sample, whatever their subgroups."""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from grouprange.estimation.shapes.plausible import Plausible, interval_of
from grouprange.estimation.wander import Wander, WanderDraws
from grouprange.processes.named import sd_pivot
from grouprange.processes.output import Output
from grouprange.processes.process import Process
from grouprange.processes.summary import Summary
from grouprange.results import Floats, Interval
from grouprange.theory import inference


@dataclass(frozen=True, eq=False)
class Overall:
    """Each part is worked out when it is first asked for, since a shape may have to be fitted."""

    process: Process
    summary: Summary  # of values that vary
    moves: bool  # whether the errors must allow for a level that moves
    settled: float = 0.0  # how surely that is a shift or a trend, and not wander

    @cached_property
    def output(self) -> Output:
        return self.widened(self._cautious)

    def widened(self, drawn: WanderDraws | None) -> Output:
        """One value, with these errors of the wander's."""
        output = self._independent.for_indices()
        if drawn is None or (own := output.plausible) is None:
            return output
        centers, sigmas = drawn.errors / output.sigma, drawn.sigmas / output.sigma
        if not self._is_textbook:  # the shape brings errors of its own
            sides = np.array([shape.side for shape in own.shapes])[own.which]  # so that it mirrors
            centers, sigmas = sides * centers + own.centers, sigmas * own.placed()[1]
        return replace(output, plausible=Plausible(own.shapes, own.which, sigmas, centers))

    def interval(self, level: float) -> Interval | None:
        """For the overall standard deviation."""
        sd, own, drawn = self._independent.sigma, self._independent.plausible, self._cautious
        if own is None:
            return None
        if drawn is None and self._is_textbook and "batches" not in self.process.allows:
            return inference.interval(sd, sd_pivot(self.summary.n - 1), level)
        sigmas: Floats = sd * own.sigmas
        if drawn is not None:
            sigmas = drawn.sigmas if self._is_textbook else drawn.sigmas * own.sigmas
        return interval_of(sigmas, level, sd)

    @property
    def center_errors(self) -> Floats | None:
        """The plausible centers, less the values' mean."""
        own = self._independent
        if self._cautious:
            return self._cautious.errors
        return None if own.plausible is None else own.plausible.centers * own.sigma

    @cached_property
    def wander(self) -> Wander | None:
        return Wander(self.summary.levels) if self.moves else None

    @cached_property
    def drawn(self) -> WanderDraws | None:
        """The wander's, one for each plausible process."""
        own = self._independent.plausible
        return self.wander.draws(len(own.sigmas)) if self.wander and own else None

    @cached_property
    def _cautious(self) -> WanderDraws | None:
        sd, n = self._independent.sigma, self.summary.n
        return self.drawn and self.drawn.cautious(sd, n, self.settled)

    @cached_property
    def _independent(self) -> Output:
        return self.process.overall(self.summary)

    @property
    def _is_textbook(self) -> bool:
        return self._independent.family.is_normal and not self._independent.members
