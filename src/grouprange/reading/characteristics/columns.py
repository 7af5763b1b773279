"""Many columns of one table, each read as `read(value=...)` would, in a single pass."""

from collections.abc import Sequence
from dataclasses import replace

import polars as pl

from grouprange.data.samples import EXACT_INTEGERS
from grouprange.errors import InputError
from grouprange.reading.infer.mixing import check_one_process
from grouprange.reading.infer.roles import Role
from grouprange.reading.infer.survey import Survey
from grouprange.reading.layouts.long import Long
from grouprange.reading.layouts.ungrouped import Ungrouped
from grouprange.reading.pipeline import Datasets, from_rows, planned, read_surveyed
from grouprange.reading.specifications.beside import Specifications
from grouprange.reading.stops import Unforeseen
from grouprange.reading.table.column import Column
from grouprange.reading.table.pointing import pointing
from grouprange.reading.table.values import notation_in


def read_columns(survey: Survey, columns: Sequence[Column]) -> dict[Column, Datasets | InputError]:
    """Each column's data, or its error. A doubt about the subgroups of them all is raised."""
    found: dict[Column, Datasets | InputError] = {}
    if columns and survey.options.unit is None:
        with pointing(survey.table.grid, survey.options):
            found |= _read_together(survey.with_value(columns[0]), columns)
    for column in (column for column in columns if column not in found):
        try:
            found[column] = read_surveyed(survey.with_value(column))[0]
        except InputError as error:
            found[column] = error
    return {column: found[column] for column in columns}


def _read_together(
    survey: Survey, columns: Sequence[Column]
) -> dict[Column, Datasets | InputError]:
    """Those of the columns that hold plain numbers, written alike."""
    first = columns[0]
    layout: Long | Ungrouped
    if survey.groups:
        layout = Long(value=first, labels=survey.groups)
    else:
        layout = Ungrouped(value=first, size=survey.size, labels=survey.row_labels(first))
    columns = [c for c in columns if c not in layout.labels + survey.dividers]
    try:
        record = planned(survey, layout)
        others = [p.column for p in survey.besides(*columns) if p.role is not Role.LABEL]
        notation = notation_in(survey.table, columns, others, survey.options.decimal)
    except InputError:  # about the decimal mark, which each column may settle for itself
        return {}
    if notation.doubtful:
        return {}
    notation = replace(notation, thousands=False, stray=None)
    values = replace(record.values, numbers=columns, levels=(), notation=notation)
    rows, faults = values.rows_and_faults()
    shared = [rows[key] for key in ("line", "why", "claim", *(c.key for c in values.labels))]
    specifications = Specifications(values, survey)
    chosen = set(columns)
    ignored = {role: [c for c in each if c not in chosen] for role, each in record.ignored.items()}
    ignored = {role: each for role, each in ignored.items() if each}
    found: dict[Column, Datasets | InputError] = {}
    for column in columns:
        if column in faults or (abs(rows[column.key].to_numpy()) >= EXACT_INTEGERS).any():
            continue
        own = replace(
            record,
            layout=replace(layout, value=column),
            values=replace(values, numbers=[column]),
            ignored=ignored,
        )
        try:
            check_one_process(survey, column)
            own_rows = pl.DataFrame([*shared, rows[column.key]])
            found[column] = from_rows(own_rows, own, survey, specifications)[0]
        except Unforeseen:  # which `read_surveyed` can look into
            break
        except InputError as error:
            found[column] = error
    return found
