"""What a process is told of the values that set its limits."""

from dataclasses import dataclass

from grouprange.estimation.wander import Levels
from grouprange.results import Floats


@dataclass(frozen=True, eq=False)
class Summary:
    """A record of means and ranges has no `sd`, no extremes and no `values`."""

    n: int
    mean: float
    sd: float | None  # whatever their subgroups
    least: float | None
    greatest: float | None
    levels: Levels
    values: Floats | None  # None too where they are too many to fetch, and nothing needs them
    from_zero: bool  # false where an offset was taken off, so that 0 is no natural origin

    def nearest(self, side: int) -> float | None:
        """The value that is nearest to the origin of a family with this side."""
        return self.least if side > 0 else self.greatest
