"""What the caller has fixed about the process."""

import math
from dataclasses import dataclass

from grouprange.errors import InputError, real_number
from grouprange.processes.origin import Origin, headroom, origin_choice
from grouprange.theory.family import Family

_BOUNDS = {"sigma": (0, math.inf), "alpha": (1e-9, 1), "sigmas": (0, 7)}
_USUAL_SIGMAS, _USUAL_ALPHA = 3.0, 0.0027


@dataclass(frozen=True)
class Known:
    """None is left to the data or to a default."""

    sigma: float | None
    center: float | None
    origin: float | None
    alpha: float | None
    sigmas: float | None

    def __post_init__(self) -> None:
        for name, number in vars(self).items():
            if number is not None:
                object.__setattr__(self, name, real_number(name, number, *_BOUNDS.get(name, ())))
        if self.alpha is not None and self.sigmas is not None:
            raise InputError("alpha and sigmas each set the width of the limits; give one of them")

    def width(self, textbook: bool) -> tuple[float | None, float | None]:
        """Alpha and sigmas. The textbook's three sigma is for data that is taken as normal."""
        if self.alpha is None and self.sigmas is None:
            return (None, _USUAL_SIGMAS) if textbook else (_USUAL_ALPHA, None)
        return self.alpha, self.sigmas

    def place(
        self, family: Family, sigma: float, mean: float | None, zero: float
    ) -> tuple[float | None, Origin | None]:
        """The center and the origin. They and sigma are tied by the family, so two fix the third.

        `sigma` is the known one or an estimate, `mean` is the data's, and `zero` is where 0 lies
        on the data's scale.

        | given            | center                  | origin             |
        | nothing, origin  | the data's mean         | as given, or 0     |
        | sigma            | origin + sigma·headroom | as given, or 0     |
        | center           | as given                | as given, or 0     |
        | sigma and center | as given                | the one they imply |
        """
        if math.isinf(headroom(family)):
            if self.origin is not None:
                raise InputError(
                    f"origin is for a family with a least value, and {family.name} has none; give"
                    " center, or another dist"
                )
            return mean if self.center is None else self.center, None
        origin = Origin(zero, "assumed") if self.origin is None else Origin(self.origin, "given")
        side, rise = family.side, family.side * sigma * headroom(family)
        if self.center is None:
            if mean is None and self.origin is None:
                return None, None
            if self.sigma is not None or mean is None or side * (mean - origin.value) <= 0:
                return origin.value + rise, origin
            return mean, origin
        if self.sigma is not None and abs(self.center - rise - origin.value) > 0.01 * abs(rise):
            if self.origin is not None:
                raise InputError(
                    f"for {family.name}, this sigma and origin put the center at"
                    f" {origin.value + rise:.6g}, not {self.center:g}; give two of the three"
                )
            return self.center, Origin(self.center - rise, "given")
        if side * (self.center - origin.value) <= 0:
            raise InputError(
                f"center is {self.center:g}, but {family.name} data lies"
                f" {'above' if side > 0 else 'below'} its origin, {origin.value:g}; ",
                origin_choice(family),
            )
        return self.center, origin
