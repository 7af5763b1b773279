"""A file or a frame, to a gauge study's readings."""

from collections import Counter
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace
from itertools import compress
from typing import Any

import numpy as np
import polars as pl

from grouprange.data.crossed import Crossed, check_count
from grouprange.data.dataset import UNUSED, Context
from grouprange.errors import InputError, first_few
from grouprange.reading import sentences, vocabulary
from grouprange.reading.formats.detect import open_grid
from grouprange.reading.formats.grid import as_rows
from grouprange.reading.infer.survey import Survey
from grouprange.reading.layouts.gauge import Gauge, GaugeOptions, texts
from grouprange.reading.pipeline import planned, reading_from
from grouprange.reading.record import Record
from grouprange.reading.rows import LeftOut, data_rows
from grouprange.reading.specifications.beside import Specifications
from grouprange.reading.table.column import Column
from grouprange.reading.table.gauge_header import PART, TRIAL, numbered_header
from grouprange.reading.table.gauge_rows import summary_lines, without_lines
from grouprange.reading.table.reasons import Reason
from grouprange.reading.table.table import SourceTable
from grouprange.results import Note
from grouprange.wording import Choice, Message

_HEADER_WITHIN = 60  # rows
_MOST_USUAL_TRIALS = 10  # with more, "part" is likelier a product, and the readings its output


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
            counts = study_of(table, options)[0].counts
            return min(counts.shape) > 1 and bool(1 < np.median(counts) <= _MOST_USUAL_TRIALS)
    return False


def open_study_table(source: Any, options: GaugeOptions) -> SourceTable:
    table = SourceTable(grid := open_grid(_with_index(source), options))
    if grid.names is not None:
        return table
    top = as_rows(grid.cells.head(_HEADER_WITHIN).collect())
    return SourceTable(grid, numbered_header(top, table.header))


def study_of(table: SourceTable, options: GaugeOptions) -> tuple[Crossed, Record]:
    length = _checked_length(table)
    summaries, strays = summary_lines(
        table, not (options.part or options.value or options.one_part)
    )
    survey = Survey(without_lines(table, summaries + strays), options)
    layout = Gauge.detect(survey)
    check_count(length * len(layout.readings))

    record = planned(survey, layout)
    unused = [c for c in survey.sources if c not in (*layout.labels, *layout.readings)]
    alone = [column for column in layout.required if _heads_every_row(survey, column)]
    values = replace(record.values, merged=[*record.values.merged, *alone])
    rows, left_out = data_rows(replace(values, texts=unused).rows(), values, layout.required)
    left_out += _left_out(Reason.FOOTER, strays)
    record = replace(record, values=values, rows_used=len(rows), left_out=left_out, cautions=())

    readings = layout.sample(rows).values
    parts, operators = layout.owners(rows)
    study = Crossed.from_rows(parts, operators, readings.tolist())
    cells = list(zip(parts, operators, strict=True))
    pooled = (c for c in unused if _cuts(cells, layout.each(texts(rows, c))))
    notes = [*sentences.notes_of(record), *_unmeasured(study)]
    if column := next(pooled, None):
        notes.append(_mixed(column, layout, table))
    # A form's own averages and ranges are told of, but need no note.
    record = replace(record, left_out=[*_left_out(Reason.TOTALS, summaries), *left_out])
    study = replace(_measured(study), reading=sentences.reading_of(record), notes=(*notes,))
    if options.wants_tolerance:
        stated = Specifications(values, survey).fill(
            Context(), layout.readings, rows, streamed=False
        )
        study = _with_tolerance(study, stated)
    return study, record


def _with_tolerance(study: Crossed, stated: Context) -> Crossed:
    if stated.lsl is not None and stated.usl is not None:
        return replace(study, tolerance=float(stated.usl - stated.lsl))
    if not stated.notes:  # no limits, or a one-sided specification
        return study
    message = Message(
        "The file's limits aren't used, since they aren't one clear LSL and USL for these"
        " readings. To judge the gauge against the specification, give its width with ",
        Choice(tolerance=...),
        ".",
    )
    return replace(study, notes=(*study.notes, Note(UNUSED, message)))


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


def _measured(study: Crossed) -> Crossed:
    """A template may have room for more parts and operators than were used."""
    parts, operators = study.counts.sum(axis=1) > 0, study.counts.sum(axis=0) > 0
    return Crossed(
        study.values[parts][:, operators],
        tuple(compress(study.parts, parts)),
        tuple(compress(study.operators, operators)),
    )


def _unmeasured(study: Crossed) -> Iterator[Note]:
    for axis, noun, labels in ((1, "part", study.parts), (0, "operator", study.operators)):
        if names := list(compress(labels, study.counts.sum(axis=axis) == 0)):
            yield Note("missing_values", f"Left out, with no readings: {noun} {first_few(names)}.")


def _cuts(cells: list[tuple[str, str]], labels: list[str]) -> bool:
    """Whether the labels cut most cells into several sets of repeats, as characteristics would."""
    sets = Counter(zip(cells, labels, strict=True))
    repeated = Counter(cell for (cell, _), count in sets.items() if count > 1)
    return 2 * sum(count > 1 for count in repeated.values()) > len(set(cells))


def _mixed(column: Column, layout: Gauge, table: SourceTable) -> Note:
    remedy = "If they are of different characteristics or gauges, study each alone."
    if column == layout.trial:
        message = f"The labels in {column} repeat for one part and operator. {remedy}"
        return Note("mixed_sources", message)
    message = f"Readings with different labels in {column} are pooled as repeats. {remedy}"
    if not layout.operator and layout.across != "operators":
        choice = table.choice(f"The operator is in {column}", operator=column)
        message = Message(message, " If they are operators, give ", choice, ".")
    return Note("mixed_sources", message)
