"""A file or a frame, to a gauge study's readings."""

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace
from functools import partial
from typing import Any

import numpy as np
import polars as pl

from grouprange.data.crossed import Crossed, check_count
from grouprange.data.crossed_checks import NoStudy, check_design
from grouprange.data.dataset import Context
from grouprange.errors import InputError, first_few
from grouprange.reading.account import sentences
from grouprange.reading.account.record import Record
from grouprange.reading.formats.detect import open_grid, reading_from
from grouprange.reading.formats.grid import Grid, as_rows, codes_of
from grouprange.reading.gauge import evidence, mixing
from grouprange.reading.gauge.blocks import likely_studies
from grouprange.reading.gauge.factors import Factor
from grouprange.reading.gauge.header import PART, TRIAL, numbered_header
from grouprange.reading.gauge.layout import Gauge
from grouprange.reading.gauge.options import GaugeOptions
from grouprange.reading.gauge.questions import OFFERED, Follower, Question
from grouprange.reading.gauge.readings import candidates
from grouprange.reading.gauge.summaries import summary_lines, without_lines
from grouprange.reading.gauge.unused import without_unused
from grouprange.reading.infer.roles import Role
from grouprange.reading.infer.survey import Survey
from grouprange.reading.pipeline import planned
from grouprange.reading.specifications.beside import Specifications
from grouprange.reading.stops import Unclear
from grouprange.reading.table import parts
from grouprange.reading.table.column import Column, Columns
from grouprange.reading.table.reasons import Reason
from grouprange.reading.table.rows import LeftOut, data_rows
from grouprange.reading.table.table import SourceTable
from grouprange.reading.words import vocabulary
from grouprange.reading.words.phrases import listed
from grouprange.results import Note
from grouprange.wording import Choice, Message, flags_of

_HEADER_WITHIN = 60  # rows
_MOST_USUAL_TRIALS = 10  # with more, "part" is likelier a product, and the readings its output
_ATTEMPTS, _CELLS_TRIED = 60, 500_000  # at most, in following a question's choices


def read_study(source: Any, options: GaugeOptions) -> Crossed:
    with reading_from(source):
        return study_of(open_study_table(source, options), options)[0]


def is_gauge_study(source: Any, **format_options: Any) -> bool:
    """Whether this is plainly one: several operators measured each named part a few times."""
    with suppress(InputError), reading_from(source):
        options = GaugeOptions(**format_options)
        table = open_study_table(source, options)
        headings = " ".join(column.heading for column in table.columns)
        if not table.is_sampled and vocabulary.mentions(headings, f"(?:{PART}|{TRIAL})[0-9]*"):
            counts = _first_study(table, options).counts
            return min(counts.shape) > 1 and bool(1 < np.median(counts) <= _MOST_USUAL_TRIALS)
    return False


def _first_study(table: SourceTable, options: GaugeOptions) -> Crossed:
    """Of several characteristics, the first. Any other doubt is raised."""
    try:
        return _read(table, options)[0]
    except Question as question:
        for choice in question.choices:
            if choice.options.keys() & {"value", "only"} and options.value is options.only is None:
                return _first_study(table, replace(options, **choice.options))
        raise InputError(question.doubt) from None


def open_study_table(source: Any, options: GaugeOptions) -> SourceTable:
    return _table_of(open_grid(_with_index(source), options))


def _table_of(grid: Grid) -> SourceTable:
    table = SourceTable(grid)
    if grid.names is not None:
        return table
    top = as_rows(grid.cells.head(_HEADER_WITHIN).collect())
    return SourceTable(grid, numbered_header(top, table.header))


def study_of(table: SourceTable, options: GaugeOptions) -> tuple[Crossed, Record]:
    try:
        return _read(table, options)
    except Question as question:
        affordable = _CELLS_TRIED // (_checked_length(table) * len(table.columns) + 1)
        pointing = partial(_pointing, table.grid, options)
        follower = Follower(partial(_attempt, table), min(_ATTEMPTS, affordable), pointing)
        raise follower.stop(question, options) from None
    except (Unclear, NoStudy) as stop:
        offer = _pointing(table.grid, options)
        if offer is None or offer.options["cells"] is ...:
            raise
        raise InputError(stop.message, ". Or point at the study, with ", offer) from None


def _pointing(grid: Grid, options: GaugeOptions) -> Choice | None:
    """With a block filled in, if that block is a study with no more questions."""
    if grid.names is not None or grid.pointed:
        return None
    for part in likely_studies(grid):
        cells = str(part.format.block)
        with suppress(InputError, Question):
            _attempt(_table_of(part), replace(options, cells=cells))
            return Choice(f"The study in {cells}", cells=cells)
    return Choice(cells=...)


def _attempt(table: SourceTable, options: GaugeOptions) -> None:
    check_design(_read(table, options)[0], options.one_part)


def _read(table: SourceTable, options: GaugeOptions) -> tuple[Crossed, Record]:
    length = _checked_length(table)
    may_be_form = not (options.part or options.value or options.one_part)
    summaries, strays = summary_lines(table, may_be_form)
    survey = Survey(without_lines(table, summaries + strays), options)
    layout = Gauge.detect(survey)
    check_count(length * len(layout.readings))

    record = planned(survey, layout)
    alone = [column for column in layout.required if _heads_every_row(survey, column)]
    values = replace(record.values, merged=[*record.values.merged, *alone])
    rows = replace(values, texts=mixing.unused_labels(survey, layout)).rows()
    rows, left_out = data_rows(rows, values, survey.named("by") + layout.required)
    if record.by:
        rows = _labelled(rows, record.by, options.only)
    left_out += _left_out(Reason.FOOTER, strays)
    record = replace(record, values=values, rows_used=len(rows), left_out=left_out, cautions=())

    readings, owners = layout.sample(rows).values, layout.owners(rows)
    study = Crossed.from_rows(*owners, readings.tolist())
    cells = evidence.crossing(*(codes_of(pl.Series(labels)) for labels in owners))
    if evidence.zero_is_far(readings):
        readings = np.where(readings == 0, np.nan, readings)
    notes = (
        *sentences.notes_of(record),
        *_passed_over(survey, layout),
        *mixing.check_pooling(survey, layout, rows, readings, cells),
    )
    about = record.describer.about(layout, rows)
    about = replace(about, dates=about.dates and tuple(sorted(about.dates)), remarks={})
    context = Specifications(values, survey).fill(
        Context(offset=values.offset, about=about), layout.readings, rows, streamed=False
    )
    # A form's own averages and ranges are told of, but need no note.
    record = replace(record, left_out=[*_left_out(Reason.TOTALS, summaries), *left_out])
    reading = sentences.reading_of(record)
    if options.only is not None:
        lines = (*reading.lines, f"Only the rows labelled {options.only!r} are studied.")
        flags = (*reading.flags, *flags_of({"only": options.only}))
        reading = replace(reading, lines=lines, flags=flags)
    return without_unused(replace(study, reading=reading, notes=notes, context=context)), record


def _passed_over(survey: Survey, layout: Gauge) -> Iterator[Note]:
    """A part whose heading is missing or mistyped isn't of the others' series."""
    if layout.across != "parts" or survey.named("wide"):
        return
    others = [
        p
        for p in survey.besides(*layout.readings, *layout.labels)
        if p.role is Role.MEASUREMENT and p.column.position < layout.readings[-1].position
    ]
    for profile in candidates(survey, others):
        if not Factor.of(survey, profile.column).is_balanced:
            every = sorted([profile.column, *layout.readings], key=lambda column: column.position)
            choice = survey.table.choice("It is a part too", wide=every, transpose=True)
            doubt = f"Left out: {profile.column}, which isn't headed like the parts beside it."
            yield Note("missing_values", Message(doubt, " If it is one, give ", choice, "."))


def _labelled(rows: pl.DataFrame, by: Columns, only: str | None) -> pl.DataFrame:
    each = parts.parts_of(rows, by)
    if only in each:
        return each[only]
    raise Question(
        f"a study is of one label in {listed(by)}, which has {first_few(each)}.",
        [Choice(f"{label!r} alone", only=label) for label in list(each)[:OFFERED]],
    )


def _with_index(source: Any) -> Any:
    """A pandas frame that was pivoted has its parts or operators in a named index."""
    names = getattr(getattr(source, "index", None), "names", ())
    if any(names) and not any(name in source.columns for name in names):
        return source.reset_index()
    return source


def _checked_length(table: SourceTable) -> int:
    length = 0
    for batch in table.batches([]):
        check_count(length := length + batch["why"].null_count())
    return length


def _heads_every_row(survey: Survey, column: Column) -> bool:
    """Whether the first row alone has a label, as a form's one operator has."""
    cells: pl.Series = survey.table.sample[column.key]
    return cells.count() == 1 and cells[0] is not None


def _left_out(reason: Reason, lines: list[int]) -> list[LeftOut]:
    return [LeftOut(reason, np.array(lines))] if lines else []
