"""A process whose routine wander is part of it. Only its level's limits differ for that."""

import math
from dataclasses import dataclass, replace
from typing import Any, Self

import numpy as np

from grouprange.errors import InputError
from grouprange.estimation.between import Batches
from grouprange.estimation.wander import FEWEST_POINTS
from grouprange.processes.draws import PLACES, draws_to, rounded
from grouprange.processes.law import Law, Limits, level_law, normal_tail
from grouprange.processes.mixing import mixed_law
from grouprange.processes.output import Output
from grouprange.processes.overall import Overall
from grouprange.processes.process import LEVELS, Process, Stable
from grouprange.processes.summary import Summary
from grouprange.results import Floats
from grouprange.wording import Choice


@dataclass(frozen=True, eq=False)
class Wandering(Process):
    still: Process  # what it would be if its level stood still
    values: Output  # one value, at any level
    shares: Floats  # of that value's variance that is the level's, in each plausible process

    allows = ("wander", "batches")

    @property
    def within(self) -> Stable:
        return self.still.within

    @property
    def batches(self) -> Batches | None:
        return self.still.batches

    def best_law(self, panel: str, size: int) -> Law:
        if panel not in LEVELS:
            return self.still.best_law(panel, size)
        values, one = self.values, self.values.law
        assert one is not None
        count, left = self._as_good_as(size), _left(float(np.median(self.shares)), size)
        law = level_law(values.family, count, one.sd * math.sqrt(count * left), one.mean, None)
        return law.ending_at(values.origin)

    def new_law(self, panel: str, size: int) -> Law:
        if panel not in LEVELS:
            return self.still.law(panel, size)
        values, plausible, count = self.values, self.values.plausible, self._as_good_as(size)
        assert plausible is not None
        assert values.center is not None
        return mixed_law(
            self.best_law(panel, size),
            plausible,
            lambda shape: shape.sample_mean(count) - shape.mean,
            (plausible.centers, plausible.sigmas * np.sqrt(count * _left(self.shares, size))),
            values.sigma,
            values.center,
        ).ending_at(values.origin)

    def _as_good_as(self, size: int) -> int:
        """A mean of values that share a level has the shape of a mean of this many that don't."""
        return round(1 / float(_left(np.median(self.shares), size)))

    def _lines(self, law: Law, panel: str) -> Limits:
        """So many sigmas would leave the model's own errors out, so their chance is used."""
        if panel in LEVELS and (sigmas := self.within.sigmas) is not None:
            return law.probability_limits(2 * normal_tail(sigmas))
        return super()._lines(law, panel)

    def output(self) -> Output:
        return self.still.output()

    def overall(self, summary: Summary) -> Output:
        return self.still.overall(summary)

    def for_means(self, inverse_size: float | None) -> Self:
        return replace(self, still=self.still.for_means(inverse_size))

    def shifted(self, by: float) -> Self:
        return replace(self, still=self.still.shifted(by), values=self.values.shifted(by))

    def saved(self) -> dict[str, Any]:
        values = self.values
        assert values.plausible is not None
        wander = {
            "dist": values.family.name,
            "sigma": values.sigma,
            "center": values.center,
            "bound": values.origin,
            "shares": self.shares.tolist(),
        }
        return self.still.saved() | {"wander": wander | draws_to(values.plausible, values.members)}


def _left(share: Any, size: int) -> Any:
    """The part of one value's variance that is left in a mean of `size`."""
    return share + (1 - share) / size


def wandering(still: Process, summary: Summary, center: float | None) -> Wandering:
    """`center` is a known one."""
    if not (levels := summary.levels).can_wander:
        raise InputError(
            f"it takes at least {FEWEST_POINTS} points that vary to show how the level wanders, and"
            f" {len(levels.means)} set the limits; give more, or leave out ",
            Choice("Don't allow for wander", wander=None),
        )
    overall = Overall(still, replace(summary, sd=summary.sd or levels.sd), moves=True)
    values, drawn = overall.widened(overall.drawn), overall.drawn
    assert drawn is not None
    assert values.plausible is not None
    values = replace(values, anchored=False, plausible=rounded(values.plausible))
    if center is not None:
        values = replace(values, center=center, origin=None)
    within = drawn.within if levels.sizes.max() > 1 else still.within.sigma
    return Wandering(still, values, np.clip(1 - (within / drawn.sigmas) ** 2, 0, 1).round(PLACES))
