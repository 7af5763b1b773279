"""What a chart judges by, and what saved limits hold: a process, and where it came from."""

from dataclasses import dataclass, fields, replace
from typing import Any, Self

import numpy as np

from grouprange.charts.kinds import MEAN_AND_RANGE, RANGE, Kind
from grouprange.charts.points import Points
from grouprange.data.dataset import Context
from grouprange.errors import InputError, real_number
from grouprange.processes.process import Process
from grouprange.results import Note
from grouprange.wording import Choice, Message

_TEXTS = ("characteristic", "source", "first_date", "last_date")


@dataclass(frozen=True)
class Provenance:
    """The data that set the limits. What isn't known, as in an older file, is None."""

    characteristic: str | None = None
    source: str | None = None  # the file's name, without its folder
    first_date: str | None = None
    last_date: str | None = None
    lsl: float | None = None
    usl: float | None = None
    target: float | None = None
    points: float | None = None  # behind the center; None if it was given
    sigma_error: float | None = None  # sigma's relative standard error; None if it was given

    @classmethod
    def checked(cls, saved: dict[str, Any]) -> Self:
        found = cls(**saved)
        for name in (field.name for field in fields(cls)):
            if (value := getattr(found, name)) is None:
                continue
            if name in _TEXTS:
                if not isinstance(value, str):
                    raise InputError(f"its {name} isn't text")
            elif name in ("points", "sigma_error"):
                real_number(name, value, 0, 1e18 if name == "points" else 100)
            else:
                real_number(name, value)
        return found

    def specification(self, by: int) -> dict[str, Any]:
        """Those of its three numbers that are known, on a scale that is this much higher."""
        levels = {"lsl": self.lsl, "usl": self.usl, "target": self.target}
        return {name: x + by for name, x in levels.items() if x is not None}

    def is_for_another(self, characteristic: str | None) -> bool:
        if self.characteristic is None or characteristic is None:
            return False
        return _letters(self.characteristic) != _letters(characteristic)


def _letters(name: str) -> str:
    return "".join(filter(str.isalnum, name.casefold()))


@dataclass(frozen=True, eq=False)
class Standard:
    kind: Kind
    process: Process
    unit: str | None  # of event times' gaps, or of durations
    offset: int  # taken from long integers
    provenance: Provenance

    def applied_to(self, points: Points, context: Context) -> "Standard":
        """For this chart and this data, if it suits them."""
        kind, process, provenance = points.kind, self.process, self.provenance
        if process.within.center is None and kind.has_level:
            raise InputError(
                "the saved limits came from ranges alone and have no center; use ", RANGE.choice
            )
        if kind.between and process.batches is None:
            raise InputError(
                "the saved limits hold no variation between subgroups; set new ones, or use ",
                MEAN_AND_RANGE.choice,
            )
        if None not in (self.unit, context.unit) and self.unit != context.unit:
            raise InputError(
                f"the saved limits are in {self.unit}, and this data is in {context.unit};"
                " read it with ",
                Choice(f"Measure in {self.unit}", unit=self.unit),
            )
        if by := self.offset - context.offset:
            process = process.shifted(by)
            provenance = replace(provenance, **provenance.specification(by))
        sizes = points.table.sizes
        inverse_size = float(np.mean(1 / sizes[sizes > 0])) if kind.between else None
        return Standard(
            kind, process.for_means(inverse_size), self.unit, context.offset, provenance
        )

    def specified(self, context: Context, characteristic: str | None) -> Context:
        """With the saved specification, if this data is the same thing and has none of its own."""
        has_own = context.lsl is not None or context.usl is not None
        if has_own or self.provenance.is_for_another(characteristic):
            return context
        found = self.provenance.specification(self.offset - context.offset)
        return replace(context, **found, specified_in="the saved limits") if found else context

    def misapplied(self, characteristic: str | None) -> Note | None:
        if not self.provenance.is_for_another(characteristic):
            return None
        finding = (
            f"The saved limits are for {self.provenance.characteristic!r:.60}, and this data is"
            f" {characteristic!r:.60}. Unless they are the same thing, the signals and Cpk mean"
            " nothing: give this characteristic's own limits, or leave out "
        )
        return Note("other_characteristic", Message(finding, Choice(limits=None), "."))
