"""Signs that a table's rows aren't those of one process, oldest first."""

from collections.abc import Iterator, Sequence
from contextlib import suppress

import numpy as np
import polars as pl

from grouprange.errors import InputError
from grouprange.reading.formats.grid import codes_of
from grouprange.reading.infer.groups import are_stages, come_in_runs, labels_of, which_labels
from grouprange.reading.infer.roles import FEW_LABELS, Role
from grouprange.reading.infer.survey import Survey
from grouprange.reading.numbers.levels import at_other_scales, inflation, on_one_level_by, split_by
from grouprange.reading.stops import Unclear
from grouprange.reading.table.column import Column
from grouprange.reading.table.dates import seconds_of
from grouprange.reading.table.reasons import Reason
from grouprange.reading.words import vocabulary
from grouprange.reading.words.limits import limit_named
from grouprange.reading.words.phrases import places
from grouprange.results import Floats, Ints, Note
from grouprange.wording import Choice, Message

_ROWS_A_SOURCE = 4  # on average, for labels to be machines and not names of rows
_FEWEST_DATES, _DATES_COMPARED = 5, 40
_HUGE_FACTOR = 100
_MOST_FEATURES = 500  # of one part


def mixed_sources(*message: str | Choice) -> Note:
    return Note("mixed_sources", Message(*message))


def times_too_large(factor: float) -> str:
    size = f"about {factor:.1f}" if factor < _HUGE_FACTOR else f"over {_HUGE_FACTOR}"
    return f"which makes sigma {size} times that of one alone"


def sources_within(
    survey: Survey, rows: pl.DataFrame, value: Column, subgroups: Ints, used: Sequence[Column]
) -> Iterator[Note]:
    """The note on a column of labels or set points that explains the spread within subgroups."""
    sources = {c: codes for c, codes in survey.sources.items() if c != value and c not in used}
    if not sources:
        return
    lines, sampled = rows["line"].to_numpy(), survey.table.sample["line"].to_numpy()
    _, own, at = np.intersect1d(lines, sampled, assume_unique=True, return_indices=True)
    values, factors = rows[value.key].to_numpy()[own], {}
    for column, codes in sources.items():
        factor = inflation(values, subgroups[own], codes[at])
        if factor and not _grades(values, codes[at]):
            factors[column] = factor
    if factors:
        column = max(factors, key=factors.__getitem__)
        remedy = Message("Give ", survey.table.apart(column))
        if survey.named("by"):
            remedy = Message(f"Add {column} as another ", Choice(by=...))
        yield mixed_sources(
            f"The level of {value} differs by {column}, and its labels are mixed within subgroups,"
            f" {times_too_large(factors[column])}. ",
            remedy,
            " for a result on each.",
        )


def _grades(values: Floats, codes: Ints) -> bool:
    """Whether the labels only cut the values into adjoining classes, like low, good and high."""
    present = np.isfinite(values)
    order = np.argsort(values[present])
    values, codes = values[present][order], codes[present][order]
    cuts = np.flatnonzero(np.diff(codes))
    if len(cuts) >= len(np.unique(codes)):
        return False
    spread = np.mean([part.std() for part in np.split(values, cuts + 1)])
    return bool(np.diff(values)[cuts].max() < spread)


def check_one_process(survey: Survey, value: Column) -> None:
    """Several characteristics stacked in one column must not be pooled unasked."""
    if not survey.infers_groups:
        return
    for other in survey.stacking(value, survey.groups):
        column, labels = other.column, labels_of(other)
        if not (other.means(vocabulary.STAGE) and are_stages(column, labels)):  # one, which moved
            raise which_labels(survey.table, survey.options, value, {column: labels}, [column])
    _check_one_feature(survey, value)


def _check_one_feature(survey: Survey, value: Column) -> None:
    """Features with no names still show: by their nominals, or by their places in a subgroup."""
    table, numbers = survey.table, survey.profile(value).numbers
    groups = table.choice("It is one characteristic", group=list(survey.groups))
    remedy = Message(". If it is one characteristic all the same, give ", groups)
    for p in survey.besides(value):
        if limit_named(p.column.heading) != ("target", "") or come_in_runs(p.text):
            continue
        if (count := p.text.n_unique()) > 1 and not on_one_level_by(numbers, codes_of(p.text)):
            if (p.text == p.text.shift(count)).all() and count < len(p.text):  # one each
                remedy = Message(", or give ", table.apart(p.column), remedy)
            raise _unnamed(f"the level of {value} differs widely by {p.column}", remedy)
    if survey.groups:
        check_runs_are_alike(survey, value, survey.groups[-1], remedy)


def check_runs_are_alike(survey: Survey, value: Column, labels: Column, remedy: Message) -> None:
    """A part's run of rows may go through its features, each at its own scale."""
    runs = labels_of(survey.profile(labels)).rle_id().to_numpy()
    nth = np.arange(len(runs)) - np.searchsorted(runs, runs)
    measured = survey.profile(value)
    varies = measured.text.n_unique() > nth.max() + 1  # else there is no spread to judge by
    if varies and nth.max() < _MOST_FEATURES and at_other_scales(split_by(measured.numbers, nth)):
        raise _unnamed(f"{value} goes through the same levels for each label in {labels}", remedy)


def _unnamed(finding: str, remedy: Message) -> InputError:
    return InputError(
        f"{finding}, so its rows seem to be of different features. Add a column that names them",
        remedy,
    )


def check_one_table(survey: Survey, rows: pl.DataFrame, value: Column) -> None:
    """Nor must two tables, one below the other, that share a header but not a level."""
    if survey.dividers or not rows["why"].count():
        return
    again = (rows["why"] == Reason.HEADER_AGAIN.value).fill_null(False)
    is_data = rows["why"].is_null().to_numpy()
    tables = again.to_numpy().cumsum()[is_data]
    if again.any() and not on_one_level_by(rows[value.key].to_numpy()[is_data], tables):
        starts = rows["line"].filter(again).to_list()
        raise Unclear(
            f"the header comes again in {places(survey.table.grid.line, starts)}, and the"
            f" level of {value} differs widely between the tables. Put each in its own file"
        )


def cautions(survey: Survey, ordered: Sequence[Column], grouped: bool) -> Iterator[Message]:
    """What leaves sigma alone, yet may matter to a chart. `ordered` columns are sorted anyway."""
    table = survey.table
    for profile in survey.profiles:
        column, is_label = profile.column, profile.holds_labels
        if column in survey.dividers or column in ordered:
            continue
        if is_label and profile.means(vocabulary.SOURCE):
            most = min(FEW_LABELS, len(profile.text) / _ROWS_A_SOURCE)
            if 1 < profile.text.drop_nulls().n_unique() <= most:
                yield Message(
                    f"Caution: the labels in {column} are pooled; for a result on each, give ",
                    table.apart(column),
                    ".",
                )
        elif is_label and not grouped and are_stages(column, profile.text):
            if profile.text.count() == len(profile.text):
                yield Message(
                    f"Caution: {column} marks periods, not subgroups; to chart each with its own"
                    " limits, give ",
                    table.choice(f"Stages by {column.name}", stage=column),
                    ".",
                )
        elif profile.role is Role.TIME and _runs_backwards(profile.text.drop_nulls()):
            yield Message(
                f"Caution: {column} runs from newest to oldest, and a chart and its"
                " baseline follow the rows; for those, sort the file oldest first."
            )


def _runs_backwards(cells: pl.Series) -> bool:
    distinct = cells.unique(maintain_order=True)
    if len(distinct) < _FEWEST_DATES:
        return False
    orders = []
    for day_first in (True, False):
        with suppress(InputError):
            seconds = seconds_of(distinct.head(_DATES_COMPARED), day_first)[0]
            if not seconds.null_count():
                orders.append(seconds.is_sorted(descending=True))
    return any(orders)
