"""The limits that the customer sets, from the caller or from the file."""

from dataclasses import dataclass

import numpy as np

from grouprange.data.dataset import Context
from grouprange.errors import InputError, real_number
from grouprange.estimation.rounding import measured
from grouprange.results import Floats
from grouprange.wording import Choice


@dataclass(frozen=True)
class Specification:
    lsl: float | None
    usl: float | None
    target: float | None
    found: tuple[str, ...] = ()  # those of the three that came with the data
    source: str = ""

    def __post_init__(self) -> None:
        for name, number in self._numbers.items():
            if number is not None:
                real_number(name, number)
        if self.lsl is not None and self.usl is not None and self.lsl >= self.usl:
            raise InputError(
                f"the lower specification limit, {self.lsl:g}, isn't below the upper,"
                f" {self.usl:g}{self._whence}; check ",
                Choice(lsl=...),
                " and ",
                Choice(usl=...),
            )

    def completed(self, context: Context) -> "Specification":
        """On the data's scale, with the file's own limits where none was given."""
        own = {"lsl": context.lsl, "usl": context.usl, "target": context.target}
        found = tuple(name for name in own if self._numbers[name] is None and own[name] is not None)
        chosen = self._numbers | {name: own[name] for name in found}
        lsl, usl, target = (
            None if x is None else measured("limit", x, context.offset) for x in chosen.values()
        )
        whole = Specification(lsl, usl, target, found, context.specified_in or "")
        if self.target is None or target is None:
            return whole
        if not whole.has_limits:
            finding = "a target is judged against a specification; give "
            raise InputError(finding, Choice(lsl=...), " or ", Choice(usl=...), " too")
        if (lsl is not None and target < lsl) or (usl is not None and target > usl):
            raise InputError(f"the target, {self.target:g}, is outside the specification; check it")
        return whole

    def outside(self, values: Floats) -> int:
        """How many of them are. One on a limit is inside."""
        below = 0 if self.lsl is None else np.count_nonzero(values < self.lsl)
        above = 0 if self.usl is None else np.count_nonzero(values > self.usl)
        return int(below + above)

    @property
    def has_limits(self) -> bool:
        return self.lsl is not None or self.usl is not None

    @property
    def _numbers(self) -> dict[str, float | None]:
        return {"lsl": self.lsl, "usl": self.usl, "target": self.target}

    @property
    def _whence(self) -> str:
        return f" ({' and '.join(self.found)} from {self.source})" if self.found else ""
