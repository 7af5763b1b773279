"""The block of cells that is likeliest to hold the readings, found by its numbers alone."""

import numpy as np
from numpy.typing import NDArray

from grouprange.reading.addresses import Block
from grouprange.reading.formats.grid import TOP_ROWS, Grid, sample_rows, stacked
from grouprange.reading.numbers.levels import are_alike, at_other_scales, is_off_scale
from grouprange.reading.numbers.summaries import is_summary
from grouprange.reading.table.numbers import numbers_in
from grouprange.reading.words.cells import MISSING
from grouprange.results import Floats

_TRIED = 6  # of the largest rectangles of numbers
_FEWEST = 3  # readings
_GAP = 2  # missing readings in a row
_SUMMARIES = 12  # lines at a block's end
_Area = tuple[slice, slice]


@np.errstate(all="ignore")
def likeliest_block(grid: Grid) -> Block | None:
    """The most typed numbers at one level that are no labels, constants or summaries."""
    seen = min(TOP_ROWS, sample_rows(len(grid.cells.collect_schema())))
    cells = grid.cells.head(seen + 1).collect()
    numbers, lines = numbers_in(cells, grid.stored), cells["line"].to_list()
    # What can't be a missing reading is infinite here: text, and at first formulas.
    written = stacked(cells, cells.columns[1:]).str.contains(MISSING).not_().fill_null(False)
    numbers[written.to_numpy().reshape(numbers.T.shape).T & np.isnan(numbers)] = np.inf
    formulas = grid.are_formulas(lines, range(numbers.shape[1]))
    sheets = [numbers] if formulas is None else [np.where(formulas, np.inf, numbers), numbers]
    for sheet in sheets:  # readings may be linked from another sheet, and so be formulas too
        if found := _readings(sheet):
            rows, columns = found
            last = lines[rows.stop - 1] if rows.stop <= seen else None
            return grid.block(lines[rows.start], last, columns.start, columns.stop - 1)
    return None


def _readings(numbers: Floats) -> _Area | None:
    filled, found = np.isfinite(numbers), []
    untried = filled.copy()
    is_hole = np.isnan(numbers) & filled.any(axis=1, keepdims=True)
    untried[1:-1] |= is_hole[1:-1] & filled[:-2] & filled[2:]
    for _ in range(_TRIED):
        rows, columns = _largest_rectangle(untried)
        untried[rows, columns] = False
        rows = _within(rows, _unlabelled(numbers[rows, columns]))
        for _ in range(2):  # since a row of ranges hides the columns' levels, and the other way
            columns = _within(columns, _longest_alike(numbers[rows, columns].T))
            rows = _within(rows, _first_scale(numbers[rows, columns]))
        found.append((rows, columns))
    rows, columns = max(found, key=lambda area: filled[area].sum())
    if filled[rows, columns].sum() < _FEWEST:
        return None
    used = np.flatnonzero(filled[rows, columns].any(axis=1))
    rows = _within(rows, slice(int(used[0]), int(used[-1]) + 1))
    # The gaps of a neighbouring line may have cut the rectangle short.
    if rows.stop - rows.start == 1:
        columns = _grown(numbers[rows.start], columns)
    elif columns.stop - columns.start == 1:
        rows = _grown(numbers[:, columns.start], rows)
    return rows, columns


def _grown(line: Floats, span: slice) -> slice:
    """With the numbers at its scale that follow on at either end, across short gaps."""
    ends = [span.start, span.stop - 1]
    for side, step in enumerate((-1, 1)):
        for at in range(ends[side] + step, len(line) if step > 0 else -1, step):
            if abs(at - ends[side]) > _GAP + 1 or is_off_scale(line[[at]], line[span, None]):
                break
            if np.isfinite(line[at]):
                ends[side] = at
    return slice(ends[0], ends[1] + 1)


def _within(outer: slice, inner: slice) -> slice:
    return slice(outer.start + inner.start, outer.start + inner.stop)


def _largest_rectangle(filled: NDArray[np.bool_]) -> _Area:
    heights = np.zeros(filled.shape[1] + 1, dtype=int)  # of the filled cells that end at a row
    most, best = 0, (slice(0, 0), slice(0, 0))
    for row, cells in enumerate(filled):
        heights[:-1] = np.where(cells, heights[:-1] + 1, 0)
        rising: list[tuple[int, int]] = []
        for column, height in enumerate(heights.tolist()):
            start = column
            while rising and rising[-1][1] >= height:
                start, tall = rising.pop()
                if tall * (column - start) > most:
                    most = tall * (column - start)
                    best = slice(row + 1 - tall, row + 1), slice(start, column)
            rising.append((start, height))
    return best


def _is_no_readings(line: Floats) -> bool:
    """Whether the numbers stay the same, move evenly, or count up and start again."""
    line = line[np.isfinite(line)]
    steps = np.diff(line)
    if len(line) < _FEWEST:
        return False
    counts = (steps == 0) | (steps == 1) | (line[1:] == 1)
    if len(line) > _SUMMARIES and (np.sort(line) == np.arange(1, len(line) + 1)).all():
        return True  # a run order
    return bool(np.allclose(steps, steps[0], atol=0) or (line[0] >= 1 and counts.all()))


def _unlabelled(rows: Floats) -> slice:
    """Without the rows at either end that number the columns, or are constant."""
    real = [i for i, row in enumerate(rows) if not _is_no_readings(row[1:])]
    return slice(real[0], real[-1] + 1) if real else slice(0, 0)


def _longest_alike(columns: Floats) -> slice:
    """The most neighbouring columns of readings at one level."""
    if not columns.size:
        return slice(0, 0)
    runs, start = [], 0
    for i, column in enumerate(columns):
        if _is_no_readings(column):
            start = i + 1
        elif i > start and not are_alike(columns[i - 1 : i + 1].T):
            start = i
        runs.append(slice(start, i + 1))
    longest = max(runs, key=lambda run: run.stop - run.start)
    return _within(longest, _before_summaries(columns[longest]))


def _first_scale(rows: Floats) -> slice:
    """Without the rows at the end that summarise the others, or lie at another scale."""
    stop = _before_summaries(rows).stop
    while stop > 1 and at_other_scales([rows[: stop - 1].ravel(), rows[stop - 1]]):
        stop -= 1
    return slice(0, stop)


def _before_summaries(lines: Floats) -> slice:
    last = range(max(2, len(lines) - _SUMMARIES), len(lines))
    return slice(0, next((i for i in last if is_summary(lines[i], lines[:i])), len(lines)))
