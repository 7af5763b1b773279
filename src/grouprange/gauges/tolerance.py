"""The width that a gauge's spread is compared with, from a specification of two sides or one."""

from dataclasses import dataclass
from typing import Self

from grouprange.data.dataset import UNUSED, Context
from grouprange.errors import InputError, real_number
from grouprange.estimation.rounding import measured
from grouprange.results import Note
from grouprange.wording import Choice, Message


@dataclass(frozen=True)
class Tolerance:
    """What was used. With one limit, `width` is twice the distance from the study's level to it."""

    width: float | None = None
    limit: tuple[str, float] | None = None  # a one-sided specification's, such as ("lsl", 40)
    from_file: tuple[str, ...] = ()  # the limits that the file gave
    notes: tuple[Note, ...] = ()

    @property
    def between_limits(self) -> float | None:
        return None if self.limit else self.width


@dataclass(frozen=True)
class Asked:
    """The caller's specification. Long integers stay integers, so that they keep every digit."""

    width: float | None
    limits: dict[str, float]

    @classmethod
    def checked(cls, tolerance: float | None, lsl: float | None, usl: float | None) -> Self:
        limits = {name: x for name, x in (("lsl", lsl), ("usl", usl)) if x is not None}
        for name, limit in limits.items():
            real_number(name, limit)
        if tolerance is None:
            return cls(_between(**limits) if len(limits) == 2 else None, limits)
        if limits:
            raise InputError(
                *("give ", Choice(tolerance=...), ", or limits with "),
                *(Choice(lsl=...), " and ", Choice(usl=...), ", but not both"),
            )
        return cls(real_number("tolerance", tolerance, above=0), {})

    def settled(self, context: Context, level: float) -> Tolerance:
        """With the file's limits where none was given. `level` is on the readings' scale."""
        if self.width is not None:
            return Tolerance(self.width)
        stated = (("lsl", context.lsl), ("usl", context.usl))
        own = {name: x for name, x in stated if x is not None and name not in self.limits}
        if len(limits := self.limits | own) == 2:
            return Tolerance(_between(**limits), from_file=tuple(own))
        for name, limit in self.limits.items():
            return _one_sided(name, limit, level, context.offset)
        for name, limit in own.items():
            return _offered(name, limit, level, context.offset)
        if not any(note.code == UNUSED for note in context.notes):
            return Tolerance()
        return _unused(
            "The file's limits aren't used, since they aren't one clear LSL and USL for these"
            " readings. To judge the gauge against the specification, give its width with ",
            Choice(tolerance=...),
            ".",
        )


def _between(lsl: float, usl: float) -> float:
    if lsl >= usl:
        raise InputError(
            f"the lower limit {lsl:.10g} isn't below the upper one, {usl:.10g}; swap them"
        )
    return real_number("tolerance", usl - lsl)


def _one_sided(name: str, limit: float, level: float, offset: int) -> Tolerance:
    """Three standard deviations against the room on one side are six against twice that room."""
    distance = level - measured(name, limit, offset)
    room = distance if name == "lsl" else -distance
    if room > 0:
        return Tolerance(2 * room, (name, limit))
    return _unused(
        f"The {name.upper()} of {limit:.10g} isn't used: the study's level, {offset + level:.10g},"
        " is not inside it, so there is no room to compare the gauge with. Check which limit it"
        " is, or give a width with ",
        Choice(tolerance=...),
        ".",
    )


def _offered(name: str, limit: float, level: float, offset: int) -> Tolerance:
    """A file's lone limit may be a form that was half filled in."""
    if not (tolerance := _one_sided(name, limit, level, offset)).width:
        return tolerance
    return _unused(
        f"The file's {name.upper()} isn't used, since it stands alone. If the specification is"
        " one-sided, give ",
        Choice("Judge by that one limit", command=None, **{name: limit}),
        ".",
    )


def _unused(*message: str | Choice) -> Tolerance:
    return Tolerance(notes=(Note(UNUSED, Message(*message)),))
