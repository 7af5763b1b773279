"""What a chart says of a level that moves: how, its share of the variation, and the remedy."""

import math
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from grouprange.capability.specification import Specification
from grouprange.charts.baseline import Baseline
from grouprange.charts.kinds import MEAN_AND_RANGE, THREE_WAY
from grouprange.charts.phase_one import PhaseOne
from grouprange.charts.points import Points
from grouprange.charts.settings import Settings
from grouprange.data.cut import first_present, present
from grouprange.estimation.movement import Movement, movement_of
from grouprange.estimation.moving import moving_ranges
from grouprange.estimation.order import in_order, serial_correlation
from grouprange.estimation.wander import FEWEST_POINTS, Levels, Wander
from grouprange.processes.summary import Summary
from grouprange.results import Note
from grouprange.theory.families.normal import NORMAL
from grouprange.wording import Choice, Message

_SHIFTS = 0.1  # the share of the means' moving ranges that shifts and spikes may take
_MATERIAL_EXCESS = 1.5  # times the variation of the means that sigma explains
_SIGNIFICANT_EXCESS = 2.5  # standard errors
_FEW_INDEPENDENT = 4.0  # points; with fewer, the level has hardly gone out and come back
_PLAIN = 0.5  # how surely a shift or a trend isn't wander, to be called one where that is routine
_CORRELATED = Note(
    "serial_correlation",
    "Neighbouring values are correlated, so sigma understates the overall spread. The subgroups are"
    " too few to show how the level moves: chart more of them, or each value on its own.",
)
_CORRELATED_BY_BATCH = Note(
    "serial_correlation",
    "Neighbouring values are correlated, because they share a batch. The three-way chart and its"
    " combined sigma allow for that.",
)


def moving(
    baseline: Baseline,
    phase_one: PhaseOne,
    settings: Settings,
    spec: Specification,
    notes: list[Note],
) -> tuple[Movement | None, list[Note]]:
    """The movement, and the chart's notes with it told.

    Other notes on this matter keep their codes, for programs, and all get the one message.
    """
    summary, process = phase_one.summary, phase_one.process
    if summary is None:
        return None, notes
    signs = [note for note in notes if note.code == "serial_correlation" and _runs_on(summary)]
    notes = [note for note in notes if note not in signs]
    if signs and not summary.levels.can_wander:
        return None, [*notes, _CORRELATED]
    if _means_vary(baseline, phase_one):
        signs.append(Note("between_variation", ""))
    movement = movement_of(summary.levels, baseline.points.labels, known_to_move=bool(signs))
    if movement is None:
        return None, notes
    if settings.wander and movement.pattern != "batches" and movement._settled < _PLAIN:
        movement = Movement("wander")  # which is routine here, and can look like a step or a slope
    if movement.pattern in process.allows:
        if signs and not settings.wander:
            return movement, [*notes, _CORRELATED_BY_BATCH]
        return movement, notes
    story = _Story(movement, summary.levels, baseline.points, phase_one, settings, spec)
    message = Message(story.finding, story.share, story.remedy)
    again = (Note(sign.code, message) for sign in signs)
    return movement, [*notes, Note("moving_level", message), *again]


def too_short(wander: Wander | None) -> list[Note]:
    if wander is None or (count := wander.fewest_independent) >= _FEW_INDEPENDENT:
        return []
    message = (
        "The baseline is too short to show how far the level goes: it may move so slowly that these"
        f" points are worth only {max(round(count), 2)} independent ones. The overall figures'"
        " intervals, and limits that hold the wander, may still be too narrow. Chart a longer"
        " period."
    )
    return [Note("short_baseline", message)]


def _runs_on(summary: Summary) -> bool:
    return summary.values is not None and serial_correlation(first_present(summary.values)) > 0


def _means_vary(baseline: Baseline, phase_one: PhaseOne) -> bool:
    """Throughout: their largest moving ranges are set aside, so that a shift doesn't count."""
    fit, kind, means = phase_one.fit, baseline.points.kind, baseline.means
    if fit is None or means is None or kind.individuals or kind.between or not kind.has_level:
        return False
    steps = np.sort(present(moving_ranges(means)))
    if len(steps) < FEWEST_POINTS:
        return False
    inverse_size = np.mean(1 / baseline.points.table.sizes[~np.isnan(means)])
    explained = 2 * fit.sigma * math.sqrt(inverse_size / math.pi)  # d2(2)·σ/√n
    usual = steps[: -max(2, round(_SHIFTS * len(steps)))].mean() / explained
    by_chance = 1 + _SIGNIFICANT_EXCESS * math.hypot(len(steps) ** -0.5, fit.pivot.sd)
    return usual >= max(_MATERIAL_EXCESS, by_chance) and not in_order(baseline.excerpt())


@dataclass(frozen=True)
class _Story:
    movement: Movement
    levels: Levels
    points: Points
    phase_one: PhaseOne
    settings: Settings
    spec: Specification

    @cached_property
    def sigma(self) -> float:
        """The one behind Cpk; but one that was given or saved says nothing of this data."""
        process, levels = self.phase_one.process, self.levels
        if self.phase_one.fit is None:
            steps = float(np.abs(np.diff(levels.means)).mean())
            return math.sqrt(levels.within_variance) or steps / NORMAL.d2(2)
        sigma = process.within.sigma
        return process.batches.combined(sigma) if process.batches else sigma

    @property
    def _sigma_name(self) -> str:
        if self.phase_one.fit is None:
            return "short-term sigma"
        return "combined sigma" if self.phase_one.process.batches else "sigma"

    @property
    def finding(self) -> str:
        movement = self.movement
        if movement.pattern == "shift":
            step = movement._step
            return (
                f"The level shifted {'up' if step > 0 else 'down'} by {abs(step):.3g}"
                f" ({abs(step) / self.sigma:.1f} {self._sigma_name}) at {movement.at!r:.60}."
            )
        if movement.slope is not None:
            way = "rises" if movement.slope > 0 else "falls"
            return f"The level {way} steadily, by {abs(movement.slope):.3g} a point."
        if movement.pattern == "wander":
            return "The level wanders: each point stays near the ones before it."
        return (
            "The subgroups' levels differ at random, by more than the values within them explain."
        )

    @property
    def share(self) -> str:
        sd = self.levels.sd
        if (share := 1 - (self.sigma / sd) ** 2) < 0.05:
            return " That is a small part of the variation. "
        within = f"this data's {self._sigma_name} is"
        if self.phase_one.fit:
            within = f"{self._sigma_name}, and so Cpk, counts"
        return (
            f" That is about {min(share, 0.99):.0%} of the variance: the overall standard deviation"
            f" is {sd:.3g}, where {within} only {self.sigma:.3g}. "
        )

    @property
    def remedy(self) -> Message | str:
        pattern = self.movement.pattern
        if pattern == "trend":
            return self._time_left()
        if pattern == "shift":
            lead = "Find what changed there. To chart before and after apart, use "
            return Message(lead, self._stage(), self._instead("sigma", "limits"), ".")
        if pattern == "wander":
            lead = "If that is routine for this process, set limits that hold it, with "
            choice = Choice("Allow for the wander", wander=True)
            if not self.points.kind.has_level:
                choice = Choice(choice.about, wander=True, kind=MEAN_AND_RANGE.name)
            return Message(lead, choice, self._instead("rules", "limits"), ".")
        lead = "If batches differ by nature, use the three-way chart, "
        return Message(lead, THREE_WAY.choice, self._instead("origin", "limits"), ".")

    def _stage(self) -> Choice:
        settings, at = self.settings, self.movement.at
        starts = [*settings.stage_at, at] if settings.stage_at else at
        about = f"Start a stage at {at}"
        if settings.in_a_screening is None:
            return Choice(about, stage_at=starts)
        return Choice(about, command="chart", **settings.in_a_screening, stage_at=starts)

    def _instead(self, *options: str) -> Message | str:
        """Those of these options that are in force, and that the remedy can't go with."""
        in_force = set(self.settings.given)
        if self.settings.rules:
            in_force.add("rules")
        dropped = {name: None for name in options if name in in_force}
        return Message(", and leave out ", Choice(**dropped)) if dropped else ""

    def _time_left(self) -> Message | str:
        """From where the line stands at the baseline's last point."""
        slope, levels = self.movement.slope, self.levels
        assert slope is not None
        end, name = ("upper", "usl") if slope > 0 else ("lower", "lsl")
        if (limit := getattr(self.spec, name)) is None:
            return Message(
                "No fixed limits suit a trend: remove its cause, or reset the process in time. To"
                " be told how long that is, give ",
                Choice(command=None, **{name: ...}),
                ".",
            )
        now = levels.means.mean() + slope * (levels.times[-1] - levels.times.mean())
        left = (limit - now) / slope
        first = left - 3 * self.sigma / abs(slope)
        if left <= 0:
            return f"It has already passed the {end} specification limit: reset the process now."
        rate = "At this rate"
        if (last := levels.times[-1]) < len(self.points.labels) - 1:
            rate = f"Counting from {self.points.labels[last]!r:.60}, at this rate"
        reaches = (
            f"{rate} it reaches the {end} specification limit in about {left:,.0f} more points"
        )
        if first < 1:
            return f"{reaches}, and is within 3 sigma of it already: reset the process now."
        return f"{reaches}, and comes within 3 sigma of it in about {first:,.0f}: reset it by then."
