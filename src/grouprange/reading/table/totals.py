"""Whether a row's numbers are the totals of the rows above it."""

from collections import Counter, defaultdict
from collections.abc import Callable, Mapping

import numpy as np
from numpy.typing import NDArray

from grouprange.reading import vocabulary
from grouprange.reading.levels import half_digit
from grouprange.results import Floats

_FEWEST_ROWS = 6  # for a row with no name to be known as a total
_CHANCE, _CHANCE_IF_APART = 1e-6, 0.02  # of a row of data matching the means as closely
_FAR = 3  # standard deviations
_NEAR_THE_MEAN = 0.5  # standard deviations; a mean may be a little out of date
_LAST_CLAIMS = 30  # may be totals of the whole table; earlier ones, only of their own block

_Summary = Callable[[Floats], float]
_SUMMARIES: Mapping[str, tuple[_Summary, ...]] = {
    vocabulary.TOTAL: (np.sum,),
    vocabulary.MEAN: (np.mean,),
    vocabulary.RANGE: (np.ptp,),
    vocabulary.MIN: (np.min,),
    vocabulary.MAX: (np.max,),
    vocabulary.COUNT: (len,),
    "median": (np.median,),
    vocabulary.SPREAD: (
        np.std,
        np.var,
        lambda values: float(np.std(values, ddof=min(len(values) - 1, 1))),
        lambda values: float(np.var(values, ddof=min(len(values) - 1, 1))),
    ),
}
_NOBODYS_NAME = f"(?:{vocabulary.TOTAL}|{vocabulary.MEAN}|range)"


@np.errstate(all="ignore")
def false_claims(
    numbers: Floats, is_data: NDArray[np.bool_], names: Mapping[int, str]
) -> list[int]:
    """Of the rows that are named like a summary, by index, those that are data after all."""
    data = numbers[is_data]
    if not len(data):
        return []
    above = np.cumsum(is_data)  # how many rows of data there are, down to each row
    lowest, highest = np.fmin.reduce(data), np.fmax.reduce(data)
    uses = Counter(names.values())
    doubted: dict[str, dict[int, bool]] = defaultdict(dict)  # whether each row matches its name
    start = end = 0
    for count, (index, name) in enumerate(names.items()):
        if above[index] > end:
            start, end = end, above[index]
        blocks = [data[start:end], *([data[:end]] if len(names) - count <= _LAST_CLAIMS else [])]
        row = numbers[index]
        if vocabulary.mentions(name, vocabulary.LIMIT) or np.isnan(row).all():
            continue  # nothing to check it by
        off_level = np.maximum(row - highest, lowest - row) > highest - lowest
        if vocabulary.mentions(name, _NOBODYS_NAME) and off_level.any():
            continue  # a total of something, if not of this
        lone_mean = uses[name] == 1 and vocabulary.mentions(name, vocabulary.MEAN)
        leeway = _NEAR_THE_MEAN if lone_mean else 0.0
        doubted[name][index] = any(_is_summary(row, name, block, leeway) for block in blocks)
    # Rows of one name share their fate: a grade called Average matches a mean now and then.
    labels = (rows for rows in doubted.values() if 2 * sum(rows.values()) <= len(rows))
    return sorted(index for rows in labels for index in rows)


def _is_summary(row: Floats, name: str, block: Floats, leeway: float) -> bool:
    columns = [(own, cells[~np.isnan(cells)]) for own, cells in zip(row, block.T, strict=True)]
    columns = [(own, cells) for own, cells in columns if len(cells) and not np.isnan(own)]
    rounding = half_digit(row[~np.isnan(row)])

    def matches(summary: _Summary) -> bool:
        return all(
            abs(own - summary(cells)) <= max(rounding + 1e-9 * abs(own), leeway * cells.std())
            for own, cells in columns
        )

    named = (each for word, each in _SUMMARIES.items() if vocabulary.mentions(name, word))
    return bool(columns) and any(matches(summary) for each in named for summary in each)


@np.errstate(all="ignore")
def ends_in_total(numbers: Floats, apart: bool) -> bool:
    """Whether the last row is the sum or the mean of those above, whatever it is called."""
    if len(numbers) < _FEWEST_ROWS:
        return False
    above, last = numbers[:-1], numbers[-1]
    counts, sums = (~np.isnan(above)).sum(axis=0), np.nansum(above, axis=0)
    means = sums / counts
    slack = half_digit(last[np.isfinite(last)]) + 1e-9 * np.abs(last)
    filled = np.isfinite(last) & (counts > 1)
    if not ((np.abs(last - sums) <= slack) | (np.abs(last - means) <= slack))[filled].any():
        return False
    sds = np.sqrt(np.nansum((above - means) ** 2, axis=0) / (counts - 1))
    filled &= sds > 0
    last, sums, means, sds, slack = (each[filled] for each in (last, sums, means, sds, slack))
    # A match counts only where chance could hardly have made it.
    is_sum = (np.abs(last - sums) <= slack).all() and (np.abs(last - means) > _FAR * sds).all()
    unlikely = np.prod(np.minimum(slack / sds, 1)) < (_CHANCE_IF_APART if apart else _CHANCE)
    return bool(filled.any() and (is_sum or (unlikely and (np.abs(last - means) <= slack).all())))
