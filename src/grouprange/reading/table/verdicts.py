"""Is this row data? Its name or its place raises the doubt, and its numbers settle it.

A row is no reading if it summarises the rows above, is constant where they vary, lies at another
scale or is all formulas. Readings do such things by chance, so the less else sets a row apart, the
more its numbers must show.
"""

import math
from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator, Mapping

import numpy as np
from numpy.typing import NDArray

from grouprange.reading.numbers.levels import half_digit, half_digits, is_off_scale
from grouprange.reading.numbers.summaries import SUMMARIES, TOTALS, summaries_of
from grouprange.reading.words import vocabulary
from grouprange.results import Floats

Flags = NDArray[np.bool_]

_CHANCE, _CHANCE_IF_APART = 1e-6, 0.02  # that a row of data would show as much
_FAR = 3  # standard deviations
_NEAR_THE_MEAN = 0.5  # standard deviations; a mean may be a little out of date
_LAST_CLAIMS = 30  # may be totals of the whole table; earlier ones, only of their own block
_OPENING_ROWS, _CLOSING_ROWS = 8, 12
_FEWEST_ABOVE = 5  # for a row with nothing else against it to be known as a total
_FEWEST_ALIKE = 3  # cells of a constant row, or rows of filler
_ROWS_SEEN = 200  # for the data's level and digits
_TAIL = 0.1  # the share of the data that may lie beyond a limit
_NOBODYS_NAME = f"(?:{vocabulary.TOTAL}|{vocabulary.MEAN}|range)"


@np.errstate(all="ignore")
def summaries_among(
    numbers: Floats, is_data: Flags, claims: Mapping[int, str], formulas: Flags
) -> dict[int, bool]:
    """Whether each doubtful row, by its index, is a summary.

    The `claims` are the names of rows that are named apart, whether they count as data so far.
    """
    unnamed = np.flatnonzero(is_data & (formulas | _twice_the_level(numbers, is_data))).tolist()
    names = dict(sorted((dict.fromkeys(unnamed, "") | dict(claims)).items()))
    if not names:
        return {}
    plain = is_data.copy()
    plain[list(names)] = False
    data, above = numbers[plain], np.cumsum(plain)
    if not len(data):
        return {}
    lowest, highest = np.fmin.reduce(data), np.fmax.reduce(data)
    verdicts: dict[int, bool] = {}
    uses = Counter(claims.values())
    chances: dict[str | int, dict[int, float]] = defaultdict(dict)
    start = end = 0
    for count, (index, name) in enumerate(names.items()):
        if above[index] > end:
            start, end = end, above[index]
        blocks = [data[start:end], *([data[:end]] if len(names) - count <= _LAST_CLAIMS else [])]
        row = numbers[index]
        if name and formulas[index]:
            verdicts[index] = True
        elif is_data[index]:
            words = [*SUMMARIES] if name or formulas[index] else [vocabulary.TOTAL]
            chances[name or index][index] = min(_chance(row, block, words) for block in blocks)
        elif vocabulary.mentions(name, vocabulary.LIMIT) or np.isnan(row).all():
            verdicts[index] = True  # with nothing to check it by
        elif (
            vocabulary.mentions(name, _NOBODYS_NAME)
            and (np.maximum(row - highest, lowest - row) > highest - lowest).any()
        ):
            verdicts[index] = True  # a total of something, if not of this
        else:
            words = [word for word in SUMMARIES if vocabulary.mentions(name, word)]
            lone_mean = vocabulary.MEAN in words and uses[name] == 1
            leeway = _NEAR_THE_MEAN if lone_mean else 0.0
            matched = any(_chance(row, block, words, leeway) <= 1 for block in blocks)
            chances[name][index] = 0.0 if matched else math.inf
    # Rows of one name share their fate: a grade called Average matches a mean now and then.
    for rows in chances.values():
        matches = [chance for chance in rows.values() if chance <= 1]
        borne_out = 2 * len(matches) > len(rows) and math.prod(matches) <= _CHANCE_IF_APART
        verdicts |= dict.fromkeys(rows, borne_out)
    return verdicts


@np.errstate(all="ignore")
def closing_rows(numbers: Floats, after_gap: Flags, named: Flags, formulas: Flags) -> int:
    """How many of the last rows are no readings. Some are `named` unlike the others."""
    count, width = numbers.shape
    first = max(count - _CLOSING_ROWS, 1)

    def shows(at: int, start: int) -> bool:
        row, above = numbers[at], numbers[:start]
        if at > start and (named[at] or formulas[at]):
            return True
        marked = at > start or named[at] or formulas[at]
        bound = _CHANCE_IF_APART if marked or after_gap[at] else _CHANCE
        enough = marked or start >= _FEWEST_ABOVE
        if enough and _chance(row, above, SUMMARIES if marked else TOTALS) < bound:
            return True
        above = above[-_ROWS_SEEN:]
        if (marked or after_gap[at]) and _is_constant(row, above):
            return True
        return (marked or (after_gap[at] and width > 1)) and is_off_scale(row, above)

    starts = (after_gap | named | formulas)[first:] | _near_totals(numbers, first)
    for start in (first + np.flatnonzero(starts)).tolist():
        if all(shows(at, start) for at in range(start, count)):
            return int(count - start)
    return 0


@np.errstate(all="ignore")
def opening_results(values: Floats, after_gap: Flags, formulas: Flags) -> int:
    """How many of a lone column's first values are results of the others, such as their mean."""
    for count in range(min(_OPENING_ROWS, len(values) - _FEWEST_ABOVE), 0, -1):
        results, data = values[:count], values[count:]
        if formulas[:count].all() and not formulas[count:].any():
            return count
        if after_gap[count]:
            bound = _CHANCE_IF_APART
        elif _holds_total(results, data):
            bound = _CHANCE
        else:
            continue
        chances = [_chance_of_result(value, data) for value in results]
        if max(chances) <= 1 and math.prod(chances) < bound and len(set(results)) == count:
            return count
    return 0


def _holds_total(results: Floats, data: Floats) -> bool:
    slack = half_digits(results[:, None]) + 1e-9 * np.abs(results)
    return any((np.abs(results - total) <= slack).any() for total in (data.sum(), data.mean()))


def _chance_of_result(value: float, data: Floats) -> float:
    """However far out, a value among the data's own may be a reading, as a second maximum is."""
    own = np.array([value])
    chance = _chance(own, data[:, None], SUMMARIES)
    if data.min() <= value <= data.max():
        return max(chance, min(half_digit(own) / data.std(), 1.0))
    return chance


@np.errstate(all="ignore")
def leading_limits(leading: Floats, data: Floats) -> int:
    """How many of the rows that are named apart, above the data, are limits or results."""
    if len(data) < _FEWEST_ALIKE:
        return 0
    shown = np.array([_is_typed_in(row, data) or is_off_scale(row, data) for row in leading])
    lows, highs = (_beyond(leading, data, side) for side in (np.less, np.greater))
    if lows.any() and highs.any():
        shown |= lows | highs
    return int(np.flatnonzero(shown).max(initial=-1)) + 1


@np.errstate(all="ignore")
def is_filler(row: Floats, count: int, above: Floats, unlabelled: bool) -> bool:
    """Whether `count` closing rows like this only fill up a form, as its idle formulas do."""
    if np.isnan(row).all():
        return False
    is_zero = not np.nansum(np.abs(row)) and is_off_scale(row, above)
    return sum((is_zero, unlabelled, count >= _FEWEST_ALIKE)) > 1


def _chance(row: Floats, block: Floats, words: Iterable[str], leeway: float = 0.0) -> float:
    """That a row of data would match a summary of the block as closely; inf if it matches none."""
    filled = ~np.isnan(row) & ~np.isnan(block).all(axis=0)
    if not filled.any():
        return math.inf
    row, block = row[filled], block[:, filled]
    means, sds = np.nanmean(block, axis=0), np.nanstd(block, axis=0)
    slack = np.maximum(half_digit(row) + 1e-9 * np.abs(row), leeway * sds)
    if not any((np.abs(row - each) <= slack).all() for each in summaries_of(block, words)):
        return math.inf
    varied = sds > 0
    if len(block) > 1 and varied.any() and (np.abs(row - means) > _FAR * sds)[varied].all():
        return 0.0
    return float(np.prod(np.minimum(slack / sds, 1)[varied]))


def _near_totals(numbers: Floats, first: int) -> Flags:
    """A quick sieve: whether each row from `first` on may be the sum or the mean of those above."""
    present = ~np.isnan(numbers)
    zeroed = np.where(present, numbers, 0)
    sums, counts = (
        each[: first - 1].sum(0) + each[first - 1 : -1].cumsum(0) for each in (zeroed, present)
    )
    last = numbers[first:]
    slack = half_digits(last)[:, None] + 1e-9 * np.abs(last)
    near = (np.abs(last - sums) <= slack) | (np.abs(last - sums / counts) <= slack)
    return np.asarray(near.any(axis=1))


def _twice_the_level(numbers: Floats, is_data: Flags) -> Flags:
    """The few rows that could be sums, in a table of several steady columns."""
    found = np.zeros(len(numbers), dtype=bool)
    if numbers.shape[1] == 1:
        return found
    first = numbers[np.flatnonzero(is_data)[:_ROWS_SEEN]]
    if np.isfinite(first).any():
        sizes = np.sort(np.abs(first[np.isfinite(first)]))  # np.quantile is slow to import
        low, level = np.interp([_TAIL, 0.5], np.linspace(0, 1, len(sizes)), sizes)
        if low > 0.75 * level:
            found = np.asarray((np.abs(numbers) > 1.5 * level).all(axis=1))
    return found if _FEWEST_ALIKE * found.sum() <= len(found) else np.zeros_like(found)


def _is_constant(row: Floats, data: Floats) -> bool:
    """Whether the row holds one number throughout, as no row of the data does."""
    rows = np.vstack([row, data])
    constant = np.fmax.reduce(rows, axis=1) == np.fmin.reduce(rows, axis=1)
    constant &= np.isfinite(rows).sum(axis=1) >= _FEWEST_ALIKE
    return bool(constant[0] and not constant[1:].any())


def _is_typed_in(row: Floats, data: Floats) -> bool:
    """Whether the numbers are constant, or rounder than a gauge would give them by chance."""
    digits = [half_digit(cells) / half_digit(np.array([own])) for own, cells in _pairs(row, data)]
    return math.prod(digits) <= _CHANCE_IF_APART or _is_constant(row, data)


def _beyond(rows: Floats, data: Floats, side: np.ufunc) -> Flags:
    """Whether each row's numbers all lie on that side of nearly all their columns."""
    shares = ([side(own, cells).mean() for own, cells in _pairs(row, data)] for row in rows)
    return np.array([min(each, default=0) >= 1 - _TAIL for each in shares])


def _pairs(row: Floats, data: Floats) -> Iterator[tuple[float, Floats]]:
    for own, cells in zip(row, data.T, strict=True):
        if not np.isnan(own) and not np.isnan(cells).all():
            yield own, cells[~np.isnan(cells)]
