"""Which subgroups are named along a chart's axis, and how."""

import re
from collections.abc import Sequence

from grouprange.display.kit.formats import label, width_of

_MOST_TICKS = 10
_LONGEST_LABEL = 25
_CHARACTERS_AN_INCH = 12
_INSTANT = re.compile(
    r"(\d{4}-\d\d-\d\d)(?:[ T](\d\d:\d\d)(:\d\d)?(\.\d+)?) ?(?:Z|UTC|[+-]\d\d:?\d\d)?"
)


def subgroup_ticks(labels: Sequence[str], inches: float) -> tuple[list[int], list[str]]:
    """Round positions, counted from 1, whose labels fit side by side; and those labels."""
    sample = short_labels(labels[:: len(labels) // 200 + 1])
    width = max(width_of(line) for text in sample for line in text.split("\n"))
    room = min(_MOST_TICKS, max(1, int(inches * _CHARACTERS_AN_INCH / (width + 3))))
    steps = (digit * 10**power for power in range(9) for digit in (1, 2, 5))
    step = next(step for step in steps if step * room >= len(labels))
    # The first label stands one place nearer its neighbour than the others do.
    first = step if (step - 1) * room >= 0.8 * len(labels) else 1 + step
    positions = [1, *range(first, len(labels) + 1, step)]
    return positions, short_labels([labels[position - 1] for position in positions])


def short_labels(labels: Sequence[str]) -> list[str]:
    """Instants keep only the part of the clock that any of them uses, under the date."""
    instants = [match.groups("") for match in map(_INSTANT.fullmatch, labels) if match]
    if len(instants) < len(labels):
        return [label(text, _LONGEST_LABEL) for text in labels]
    in_use = [i for parts in instants for i, part in enumerate(parts) if part.strip("0:.")]
    finest = max(in_use, default=0)
    return [
        f"{date}\n{''.join((minutes, seconds, fraction[:4])[:finest])}".strip()
        for date, minutes, seconds, fraction in instants
    ]
