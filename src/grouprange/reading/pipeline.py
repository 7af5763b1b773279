"""From a source to datasets: open the table, choose its layout, read the rows, record the facts."""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from contextlib import suppress
from dataclasses import replace
from typing import Any

import numpy as np
import polars as pl

from grouprange.data.dataset import Context, Dataset
from grouprange.errors import InputError
from grouprange.reading.account import sentences
from grouprange.reading.account.about import Describer
from grouprange.reading.account.record import Record
from grouprange.reading.formats.detect import open_grid, reading_from
from grouprange.reading.formats.grid import FAILURES, numbered
from grouprange.reading.infer import census
from grouprange.reading.infer.mixing import cautions, check_one_table
from grouprange.reading.infer.roles import Role
from grouprange.reading.infer.survey import Survey
from grouprange.reading.layouts import find_layout
from grouprange.reading.layouts.base import Layout, Sample
from grouprange.reading.layouts.long import Long
from grouprange.reading.layouts.ungrouped import Ungrouped
from grouprange.reading.options import Options
from grouprange.reading.specifications.beside import Specifications
from grouprange.reading.stops import Unforeseen
from grouprange.reading.table import parts
from grouprange.reading.table.column import Column
from grouprange.reading.table.pointing import pointing
from grouprange.reading.table.reasons import WHY, Reason
from grouprange.reading.table.rows import LeftOut, data_rows
from grouprange.reading.table.scan import fast_scan
from grouprange.reading.table.table import SourceTable
from grouprange.reading.table.transpose import runs_down, transposed
from grouprange.reading.table.values import Values, are_durations, notation_in
from grouprange.results import Note
from grouprange.wording import Choice

Datasets = Dataset | dict[str, Dataset]


def open_table(source: Any, options: Options) -> SourceTable:
    grid = open_grid(source, options)
    with pointing(grid, options):
        table = SourceTable(grid)
        if options.transpose or (not options.names and runs_down(table)):
            table = SourceTable(transposed(table))
    return census.with_late_rows(table.without_summaries(), options)


def read_source(source: Any, options: Options) -> Datasets:
    with reading_from(source):
        return read_surveyed(Survey(open_table(source, options), options))[0]


def read_surveyed(survey: Survey) -> tuple[Datasets, Record]:
    with pointing(survey.table.grid, survey.options):
        try:
            return _read(survey)
        except Unforeseen as surprise:
            return _read(Survey(census.widened(survey.table, [surprise.line]), survey.options))


def _read(survey: Survey) -> tuple[Datasets, Record]:
    record = planned(survey, find_layout(survey))
    specifications = Specifications(record.values, survey)
    scan = None
    with suppress(*FAILURES):  # the careful pass will name the cause, or read past it
        scan = fast_scan(record.values)
    if scan is not None:
        scanned = replace(record, left_out=_empty_last_lines(survey.table))
        if isinstance(record.layout, Long) and not survey.dividers:
            if streamed := _streamed(scan, scanned, record.layout, survey, specifications):
                return streamed
        elif (
            rows := _collected(numbered(scan, survey.table.header.first), record.values)
        ) is not None:
            return from_rows(rows, scanned, survey, specifications)
    return from_rows(record.values.rows(), record, survey, specifications)


def planned(survey: Survey, layout: Layout) -> Record:
    """All that can be known before the rows are read."""
    table, options = survey.table, survey.options
    labels = tuple(dict.fromkeys(layout.labels + survey.dividers))
    used = {*layout.numbers, *layout.texts, *labels}
    ignored: dict[Role, list[Column]] = defaultdict(list)
    for profile in survey.profiles:
        if profile.column not in used and (profile.column.heading or profile.role != Role.EMPTY):
            ignored[profile.role].append(profile.column)
    unit = options.unit if layout.numbers else None
    if unit and not are_durations(table, layout.numbers):
        raise InputError(
            Choice(unit=...),
            " is the unit of intervals between events, or of durations like 1:30:00; add ",
            Choice(times=...),
            ", or drop it",
        )
    evidence = [c for role, columns in ignored.items() if role != Role.LABEL for c in columns]
    grouping = (*survey.named("group"), *survey.dividers, *layout.required)
    values = Values(
        table,
        numbers=layout.numbers,
        labels=labels,
        texts=layout.texts,
        notation=notation_in(table, layout.numbers + layout.texts[:1], evidence, options.decimal),
        merged=[column for column in labels if column in grouping and survey.is_merged(column)],
        levels=layout.levels,
        unit=unit,
        last_needed=_last_needed(survey, layout, labels),
    )
    return Record(
        values=values,
        layout=layout,
        describer=Describer(survey),
        given=survey.given.keys(),
        by=survey.named("by"),
        stage=next(iter(survey.named("stage")), None),
        ignored=dict(ignored),
        cautions=list(cautions(survey, layout.texts, grouped=not isinstance(layout, Ungrouped))),
    )


def _last_needed(survey: Survey, layout: Layout, labels: Sequence[Column]) -> Column | None:
    """Between spaces a blank leaves no trace, so the last column that isn't text must be filled."""
    if survey.table.grid.format.separator != " " or not layout.numbers:
        return None
    others = survey.besides(*layout.numbers)
    filled = [*labels, *(p.column for p in others if p.role not in (Role.TEXT, Role.EMPTY))]
    last = max([*filled, layout.numbers[0]], key=lambda column: column.position)
    first = min(column.position for column in layout.numbers)
    return last if last in filled and last.position > first else None


def from_rows(
    rows: pl.DataFrame, record: Record, survey: Survey, specifications: Specifications
) -> tuple[Datasets, Record]:
    layout, values = record.layout, record.values
    if layout.levels:
        check_one_table(survey, rows, layout.levels[0])
    lone = isinstance(layout, Ungrouped) and not values.labels
    rows, left_out = data_rows(
        rows,
        values,
        survey.dividers + layout.required,
        alone=lone and survey.filled_columns == 1,
        may_end_in_total=not layout.required and survey.table.grid.names is None,
    )
    layout, rows = layout.prepared(rows, values)
    left_out += record.left_out
    record = replace(record, layout=layout, rows_used=len(rows), left_out=left_out)
    maker = _Maker(record, survey, specifications)
    if not record.by:
        return maker.staged(rows), record
    each = parts.parts_of(rows, record.by)
    return {label: maker.staged(part) for label, part in each.items()}, record


def _streamed(
    scan: pl.LazyFrame, record: Record, layout: Long, survey: Survey, specifications: Specifications
) -> tuple[Dataset, Record] | None:
    """Labelled rows are never held. One pass checks them and sums their ranges."""
    table = survey.table
    assert table.grid.file is not None
    try:
        count = scan.select(pl.len()).collect().item()
        sample = layout.lazy_sample(scan, table.grid.file.check_unchanged, count)
        if (totals := sample.totals("range", 0)).missing == count:
            return None
    except (*FAILURES, InputError):  # the last, for an infinite value
        return None
    if len(table.late_lines):
        scan_of_sample = numbered(scan, table.header.first).filter(
            pl.col("line").is_in(table.sample["line"].implode())
        )
    else:
        scan_of_sample = numbered(scan.head(len(table.sample)), table.header.first)
    seen = _collected(scan_of_sample, record.values)
    assert seen is not None
    doubts = list(layout.sources(seen, survey))
    if layout.may_come_back(seen.head(len(table.head)), totals):
        doubts[:0] = layout.coming_back(numbered(scan, table.header.first), count, survey)
    record = replace(record, rows_used=count)
    return _Maker(record, survey, specifications).streamed(seen, sample, doubts), record


def _collected(scan: pl.LazyFrame, values: Values) -> pl.DataFrame | None:
    """The scan's rows as `Values.rows` has them, unless it met a surprise."""
    numbers = [column.key for column in values.numbers]
    rows = scan.with_columns(
        pl.col(numbers).fill_nan(None), why=pl.lit(None, WHY), claim=pl.lit(None, pl.String)
    )
    try:
        found = rows.collect(engine="streaming")
    except FAILURES:
        return None
    return None if any(found[key].is_infinite().any() for key in numbers) else found


def _empty_last_lines(table: SourceTable) -> list[LeftOut]:
    scanner = table.grid.scanner
    if scanner is None or not scanner.empty_last_lines:
        return []
    lines = np.arange(1 - scanner.empty_last_lines, 1) + scanner.line_count
    return [LeftOut(Reason.EMPTY, lines)]


class _Maker:
    """Makes the datasets of one reading, which share its sentences and most of its notes."""

    def __init__(self, record: Record, survey: Survey, specifications: Specifications) -> None:
        self._record, self._survey, self._specifications = record, survey, specifications
        self._reading = sentences.reading_of(record)
        self._notes = tuple(sentences.notes_of(record))

    def staged(self, rows: pl.DataFrame) -> Dataset:
        if self._record.stage is None:
            return self.dataset(rows)
        rows = parts.with_stages(rows, self._record.stage)
        stages = {label: self.dataset(part) for label, part in parts.stages_of(rows).items()}
        return replace(self.dataset(rows), _stages=stages)

    def dataset(self, rows: pl.DataFrame) -> Dataset:
        layout = self._record.layout
        context = self._context(rows, layout.doubts(rows, self._survey), streamed=False)
        return Dataset(layout.sample(rows), self._reading, context)

    def streamed(self, seen: pl.DataFrame, sample: Sample, doubts: Iterable[Note]) -> Dataset:
        return Dataset(sample, self._reading, self._context(seen, doubts, streamed=True))

    def _context(self, rows: pl.DataFrame, doubts: Iterable[Note], streamed: bool) -> Context:
        layout, values = self._record.layout, self._record.values
        about = self._record.describer.about(layout, rows, whole=not streamed)
        unit = layout.unit or values.unit
        context = Context((*doubts, *self._notes), unit, values.offset, about=about)
        return self._specifications.fill(context, layout.numbers, rows, streamed)
