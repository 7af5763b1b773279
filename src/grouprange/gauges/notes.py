"""The reasons not to take a gauge study's figures at face value."""

import math

import numpy as np

from grouprange.data.crossed import Crossed
from grouprange.data.crossed_checks import cell_names
from grouprange.gauges.by_anova import Anova, interacts
from grouprange.gauges.limits import CellChart
from grouprange.gauges.variation import Variation
from grouprange.results import Floats, Note

# AIAG's rule: the range chart needs five possible values, or four if few of the ranges are 0.
_FEWEST_RANGE_VALUES, _MOST_ZERO_RANGES = 4, 0.25
_DWARFS = 2  # the interaction's standard deviation, over that of the rest of GRR
_FINER = "Record another digit, or use a finer gauge."


def crossed_notes(study: Crossed, ranges: Variation, anova: Anova, chart: CellChart) -> list[Note]:
    found = (
        _missing(study),
        _one_operator(study),
        _interaction(ranges, anova),
        _coarse_ranges(study, chart),
        _beyond_limit(study, chart),
    )
    return [note for note in found if note]


def type1_notes(study: Crossed, sd: float) -> list[Note]:
    notes, values = [], study.present
    if missing := study.values.size - values.size:
        message = f"Readings missing, and left out: {missing:,} of {study.values.size:,}."
        notes.append(Note("missing_values", message))
    if len(study.operators) > 1:
        message = (
            f"The readings of {len(study.operators):,} operators are pooled, so their differences"
            " count against the gauge. A type 1 study has one operator: keep one's readings."
        )
        notes.append(Note("mixed_sources", message))
    if not sd:
        message = f"Every reading is the same, so the gauge's own variation is hidden. {_FINER}"
        notes.append(Note("coarse_resolution", message))
    elif (step := _step(values)) > sd and len(np.unique(values)) < len(values):
        message = (
            f"Readings come in steps of {step:.3g}, which is {step / sd:.1f} standard deviations,"
            f" so the figures and their intervals are unreliable. {_FINER}"
        )
        notes.append(Note("coarse_resolution", message))
    return notes


def usual_trials(study: Crossed) -> int:
    """The commonest count of readings in a cell; the larger one, if two are as common."""
    sizes, cells = np.unique(study.counts, return_counts=True)
    return int(sizes[cells == cells.max()].max())


def _missing(study: Crossed) -> Note | None:
    usual = usual_trials(study)
    fewer, more = (
        np.argwhere(odd).tolist() for odd in (study.counts < usual, study.counts > usual)
    )
    if not fewer and not more:
        return None
    message = "Most cells have 1 reading." if usual == 1 else f"Most cells have {usual} readings."
    if fewer:
        message += f" Some are missing for {cell_names(study, fewer)}."
    if more:
        message += f" There are more for {cell_names(study, more)}: check the labels."
    message += (
        " Every reading is used, and each cell's mean counts equally. If one is missing because it"
        " was far off, the gauge is worse than it seems here."
    )
    return Note("missing_values", message)


def _one_operator(study: Crossed) -> Note | None:
    if len(study.operators) > 1:
        return None
    message = (
        "With one operator there is no reproducibility to estimate, so GRR is repeatability alone."
        " If several people use this gauge, repeat the study with them."
    )
    return Note("one_operator", message)


def _interaction(ranges: Variation, anova: Anova) -> Note | None:
    if not interacts(anova.interaction_p):
        return None
    shortfall = round(100 * (1 - ranges.grr / anova.grr))
    effect = f" (their GRR is {shortfall}% lower)" if shortfall > 0 else ""
    message = (
        "The operators disagree by more on some parts than on others. Ranges can't see this"
        f" interaction{effect}, so go by ANOVA. Find those parts in the interaction plot, and"
        " watch how each operator measures them."
    )
    if (anova.interaction or 0) > _DWARFS * math.hypot(anova.repeatability, anova.operator or 0):
        message += (
            " It dwarfs the gauge's other sources, so first check the design. If each operator had"
            " other parts under the same labels, the study is nested, and the parts' differences"
            " are wrongly counted against the gauge. Check, too, that parts and operators aren't"
            " swapped."
        )
    return Note("interaction", message)


def _coarse_ranges(study: Crossed, chart: CellChart) -> Note | None:
    ranges = study.ranges[study.counts > 1]
    if not ranges.any():
        message = f"No repeat differs from another, so repeatability is hidden, not 0. {_FINER}"
        return Note("coarse_resolution", message)
    step, zeros = _step(study.values), float(np.mean(ranges == 0))
    possible = math.floor(chart.upper.max() / step) + 1
    if possible >= _FEWEST_RANGE_VALUES + (zeros > _MOST_ZERO_RANGES):
        return None
    values = "1 value" if possible == 1 else f"{possible} values"
    message = (
        f"Readings come in steps of {step:.3g}, so a range can take only {values}"
        f" within its limit, and {zeros:.0%} of the ranges are 0."
        f" Repeatability and its interval are unreliable. {_FINER}"
    )
    return Note("coarse_resolution", message)


def _beyond_limit(study: Crossed, chart: CellChart) -> Note | None:
    cells = np.argwhere(chart.points > chart.upper).tolist()
    if not cells:
        return None
    cells.sort(key=lambda cell: -chart.points[*cell])
    widest, limit = chart.points[*cells[0]], chart.upper[*cells[0]]
    which = "Its range" if len(cells) == 1 else "Each range is too wide; the widest"
    message = (
        f"Measure {cell_names(study, cells)} again. {which}, {widest:.4g}, is above the limit (UCL)"
        f" of {limit:.4g}, which may mean a slip in measuring or typing. The figures include it."
    )
    return Note("range_beyond_limit", message)


def _step(values: Floats) -> float:
    """The least difference between two readings, other than arithmetic's rounding."""
    steps = np.diff(np.unique(values[~np.isnan(values)]))
    return float(steps[steps > 1e-9 * steps.max()].min())
