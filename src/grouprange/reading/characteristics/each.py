"""A table of many characteristics: a column each, a row each, or stacked under their labels."""

from collections import Counter, defaultdict
from collections.abc import Callable, Iterable, Iterator
from dataclasses import replace
from typing import Any, NamedTuple

import polars as pl

from grouprange.data.dataset import Dataset, Reading
from grouprange.errors import InputError
from grouprange.reading.characteristics.columns import read_columns
from grouprange.reading.characteristics.features import by_feature, check_runs_down
from grouprange.reading.formats.detect import reading_from
from grouprange.reading.infer import census
from grouprange.reading.infer.derived import is_derived
from grouprange.reading.infer.roles import Profile, Role
from grouprange.reading.infer.survey import Survey
from grouprange.reading.layouts import find_layout
from grouprange.reading.numbers.levels import on_one_level
from grouprange.reading.options import LARGEST_SUBGROUP, Options
from grouprange.reading.pipeline import from_rows, open_table, planned, read_surveyed
from grouprange.reading.specifications.beside import Specifications
from grouprange.reading.specifications.places import limit_columns, limit_rows
from grouprange.reading.stops import Screening, Unforeseen
from grouprange.reading.table.column import Column, Columns
from grouprange.reading.table.parts import CROSSED
from grouprange.reading.table.pointing import pointing
from grouprange.reading.table.values import Values
from grouprange.reading.words import vocabulary
from grouprange.reading.words.cells import present
from grouprange.reading.words.phrases import listed
from grouprange.wording import Choice, Message

_MOST_CAUTIONS = 5


class Characteristic(NamedTuple):
    data: Dataset | InputError  # as `read` gives it alone
    selection: dict[str, Any]  # the options of the command `chart` that single it out


Characteristics = dict[str, Characteristic]


def read_characteristics(
    source: Any, options: Options, is_wanted: Callable[[str], bool]
) -> tuple[Characteristics, Reading | None]:
    """Each one by its name, and how the table was read.

    A column whose name `is_wanted` is a characteristic, whatever it looks like.
    """
    options = Screening.of(options)
    with reading_from(source):
        table = open_table(source, options)
        with pointing(table.grid, options):
            survey = by_feature(Survey(table, options))
            try:
                return _read(survey, is_wanted)
            except Unforeseen as surprise:
                table = census.widened(survey.table, [surprise.line])
                return _read(Survey(table, survey.options), is_wanted)


def _read(
    survey: Survey, is_wanted: Callable[[str], bool]
) -> tuple[Characteristics, Reading | None]:
    columns = _columns(survey, is_wanted) if survey.is_open else []
    if survey.named("by") and (len(columns) < 2 or survey.series):
        found = _stacked(survey)
        reading = _first_reading(found)
        return found, reading and _cautioned(reading, list(_respelt(found)))
    if len(columns) > 1:
        check_runs_down(survey, columns)
        found = _each_column(survey, columns)
        reading = _first_reading(found)
        return found, reading and _of_all(reading, survey, columns)
    data = read_surveyed(survey)[0]
    assert isinstance(data, Dataset)
    name = next(iter(data._context.names), "values")
    return {name: Characteristic(data, _selection(survey))}, data.reading


def _selection(survey: Survey, **own: str) -> dict[str, Any]:
    options = survey.options
    shared = {"transpose": survey.table.grid.transposed, "by": options.by, "value": options.value}
    return {option: given for option, given in shared.items() if given} | own


def _columns(survey: Survey, is_wanted: Callable[[str], bool]) -> list[Column]:
    """The measurements, with those that are constant or empty, so that they are reported."""
    limits = limit_columns(survey.table)
    measured = [p for p in survey.candidates if p.column not in limits]
    specified = {place.owner for place in (*limits.values(), *limit_rows(survey))}
    sure = set(measured)

    def is_characteristic(p: Profile) -> bool:
        if p.column in limits:
            return False
        if p in sure or is_wanted(p.column.name) or (p.column in specified and p.numeric):
            return True
        if len(measured) < 2 or p.named_as_label or not p.column.heading:
            return False
        if p.role is Role.DERIVED:  # by its name alone, but S may be sulphur
            return bool(p.text[0]) and not p.is_setting and not is_derived(p, measured)
        is_other = p.mentions(f"(?:{vocabulary.SUMMARY}|{vocabulary.NOTES}|{vocabulary.FACTOR})")
        return p.role in (Role.CONSTANT, Role.EMPTY) and not is_other

    found = [p for p in survey.free if is_characteristic(p)]
    records = {p.column.heading for p in found if p.means(vocabulary.SUMMARY)}  # n, min and max
    return [] if len(records) == len(found) else [p.column for p in found]


def _each_column(survey: Survey, columns: list[Column]) -> Characteristics:
    counts = Counter(column.name for column in columns)
    found: Characteristics = {}
    for column, data in read_columns(survey, columns).items():
        name = f"{column.name} ({column.place})" if counts[column.name] > 1 else column.name
        if isinstance(data, InputError) and survey.profile(column).role is Role.EMPTY:
            data = InputError("the column has no values; fill it in, or delete it")
        selection = _selection(survey, value=survey.table.word(column))
        if isinstance(data, dict):
            for label, part in data.items():
                found[f"{label} {name}"] = Characteristic(part, selection | {"only": label})
        else:
            found[name] = Characteristic(data, selection)
    return found


def _stacked(survey: Survey) -> Characteristics:
    """An odd cell stops only the characteristic that it belongs to."""
    record = planned(survey, find_layout(survey))
    values, by = record.values, survey.named("by")
    rows, faults = values.rows_and_faults()
    errors = _errors_by_label(values, rows, by, list(faults))
    parts = from_rows(rows, record, survey, Specifications(values, survey))[0]
    assert isinstance(parts, dict)
    return {
        label: Characteristic(errors.get(label, data), _selection(survey, only=label))
        for label, data in parts.items()
    }


def _errors_by_label(
    values: Values, rows: pl.DataFrame, by: Columns, faulty: list[Column]
) -> dict[str, InputError]:
    each = (pl.col(c.key).forward_fill() if c in values.merged else pl.col(c.key) for c in by)
    labels = rows.select(pl.concat_str(each, separator=CROSSED)).to_series()
    errors = {}
    for column in faulty:
        batches = values.table.batches([column.key])
        cells = pl.concat(batch[column.key].cast(pl.String) for batch in batches).str.strip_chars()
        unread = rows["why"].is_null() & ~rows[column.key].is_finite().fill_null(False)
        odd = pl.DataFrame({"label": labels, "line": rows["line"], "text": cells}).filter(
            unread, present(pl.col("text")).is_not_null()
        )
        for label, line, text in odd.unique("label", keep="first").rows():
            errors[label] = values.odd_cell(line, column, text)
    return errors


def _first_reading(found: Characteristics) -> Reading | None:
    return next((data.reading for data, _ in found.values() if isinstance(data, Dataset)), None)


def _of_all(reading: Reading, survey: Survey, columns: list[Column]) -> Reading:
    """One column's reading, as that of them all."""
    line = f"Each of {listed(columns)} is a characteristic, and is read like this one:"
    cautions: list[str] = []
    series = survey.series if len(columns) <= LARGEST_SUBGROUP else []
    if series and on_one_level(p.numbers for p in series):
        doubt = f"Caution: {listed(p.column for p in series)} lie at one level."
        remedy = Choice("Each row is a subgroup", command="chart")
        cautions.append(Message(doubt, " If each row is a subgroup, use ", remedy, " instead."))
    _, _, *flags = reading.flags  # without the value
    lines, guesses = (line, *reading.lines), (line, *reading._guesses)
    return _cautioned(replace(reading, lines=lines, flags=tuple(flags), _guesses=guesses), cautions)


def _respelt(labels: Iterable[str]) -> Iterator[str]:
    """Cautions on labels such as "Bore" and "bore.", which a slip of the hand may have split."""
    spellings = defaultdict(list)
    for label in labels:
        spellings[vocabulary.fold(label).rstrip(".")].append(repr(label))
    alike = [each for each in spellings.values() if len(each) > 1]
    for each in alike[:_MOST_CAUTIONS]:
        yield f"Caution: {listed(each)} are taken apart. If they are one, spell them alike."


def _cautioned(reading: Reading, cautions: list[str]) -> Reading:
    lines, guesses = (*reading.lines, *cautions), (*reading._guesses, *cautions)
    return replace(reading, lines=lines, _guesses=guesses)
