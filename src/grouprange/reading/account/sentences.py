"""A record of how a table was read, in sentences, flags and notes."""

from collections.abc import Iterator

import numpy as np

from grouprange.data.dataset import Reading
from grouprange.reading.account.record import Record
from grouprange.reading.infer.roles import Role
from grouprange.reading.table.reasons import Reason
from grouprange.reading.table.rows import LeftOut
from grouprange.reading.table.table import SourceTable
from grouprange.reading.words.limits import limit_named
from grouprange.reading.words.phrases import listed, places
from grouprange.results import Ints, Note
from grouprange.wording import Choice, Message, flags_of

_HOLD_NOTHING = (Reason.EMPTY, Reason.RULE)


def reading_of(record: Record) -> Reading:
    table = record.values.table
    layout = _layout(record)
    rows = f"{'Columns' if table.grid.transposed else 'Rows'} used: {record.rows_used:,}."
    lines = [
        *_format_lines(table, record.values.notation.decimal),
        *layout,
        *_details(record),
        *_ignored(record),
        rows,
        *_left_out_lines(table, list(record.left_out)),
        *record.cautions,
    ]
    guessed = any(columns and name not in record.given for name, columns in record.columns.items())
    guesses = (layout[0], *record.cautions) if guessed else tuple(record.cautions)
    return Reading(table.grid.source, tuple(lines), tuple(flags_of(record.options)), guesses)


def _format_lines(table: SourceTable, decimal: str) -> list[str]:
    """What the source is, and what lies above its data."""
    grid, header = table.grid, table.header
    comma = ", with a decimal comma" if decimal == "," else ""
    lines = [f"{grid.format.description}{comma}."]
    if oversized := grid.format.oversized_sheets:
        lines.append(
            f"Passed over (too large to open): {places('sheet', [*map(repr, oversized)])}."
        )
    if grid.names is None:
        where = places(grid.line, header.lines)
        lines.append(f"The header is {where}." if header.lines else "There is no header.")
        top, above = grid.first_line, min(header.lines + header.limits, default=header.first) - 1
        if above >= top:
            span = f"{grid.line}s {top} to {above}" if above > top else f"{grid.line} {top}"
            lines.append(f"Left out (above the table): {span}.")
    if header.limits:
        lines.append(f"Left out ({Reason.LIMITS}): {places(grid.line, header.limits)}.")
    return lines


def _ignored(record: Record) -> Iterator[str]:
    """Columns of limits aren't values, yet may well be used."""
    limits = []
    for role, columns in record.ignored.items():
        own = [
            c for c in columns if role in (Role.DERIVED, Role.CONSTANT) and limit_named(c.heading)
        ]
        limits += own
        if others := [c for c in columns if c not in own]:
            yield f"Ignored ({role}): {listed(others)}."
    if limits:
        yield f"Limits or targets, and not values: {listed(limits)}."


def _left_out_lines(table: SourceTable, left_out: list[LeftOut]) -> list[str]:
    return [f"Left out ({reason_for(each)}): {_lines(table, each.lines)}." for each in left_out]


def reason_for(left_out: LeftOut) -> str:
    return f"{left_out.reason} {left_out.column}" if left_out.column else left_out.reason.value


def _lines(table: SourceTable, lines: Ints) -> str:
    return places(table.grid.line, lines.tolist())


def _layout(record: Record) -> list[str]:
    def named(option: str) -> str:
        return listed(record.columns[option]) + ("" if option in record.given else " (inferred)")

    return record.layout.describe(named, "column" if record.values.table.grid.transposed else "row")


def _details(record: Record) -> Iterator[str]:
    layout, values = record.layout, record.values
    if layout.labels and layout.labels != layout.required:
        rows = "Columns" if values.table.grid.transposed else "Rows"
        yield f"{rows} are labelled by {listed(layout.labels)}."
    if values.merged:
        yield f"A blank in {listed(values.merged)} takes the label above it."
    if record.by:
        what = "label" if len(record.by) == 1 else "combination of the labels"
        yield f"Each {what} in {listed(record.by)} is taken apart."
    if record.stage:
        yield f"A stage starts wherever the label in {record.stage} changes."
    if values.unit:
        yield f"Durations are read as hours:minutes:seconds, and measured in {values.unit}."
    if values.offset:
        yield f"Values are measured from {values.offset}, to keep every digit."


def notes_of(record: Record) -> Iterator[Note]:
    """What a program, which reads no sentences, must still hear of."""
    table, notation = record.values.table, record.values.notation
    if cell := notation.doubtful:
        other = "," if notation.decimal == "." else "."
        number = cell.replace(other, "").replace(",", ".")
        yield Note(
            "ambiguous_decimal",
            Message(
                f"No cell shows which mark is the decimal one, so {cell!r} is read as {number}, as"
                " you asked. If that is a thousand times off, give ",
                Choice("The other decimal mark", decimal=other),
                ".",
            ),
        )
    if lost := [each for each in record.left_out if each.reason not in _HOLD_NOTHING]:
        where = "; ".join(f"{_lines(table, each.lines)} ({reason_for(each)})" for each in lost)
        yield Note(
            "rows_left_out",
            f"Left out of the data: {where}. If any is a measurement, write it like the others.",
        )
    if hidden := _hidden(record):
        yield Note(
            "hidden_cells",
            f"The sheet hides cells that are counted as data: {hidden}. If they were hidden or"
            " filtered to leave them out, delete them, or copy the visible cells to a new sheet.",
        )


def _hidden(record: Record) -> str:
    table = record.values.table
    form, found = table.grid.format, []
    if form.hidden_lines:
        lines = next(table.batches([]))["line"].to_numpy()
        lines = np.setdiff1d(lines, np.concatenate([[0], *(e.lines for e in record.left_out)]))
        starts, stops = np.array([(each.start, each.stop) for each in form.hidden_lines]).T
        lines = lines[
            np.searchsorted(starts, lines, "right") > np.searchsorted(stops, lines, "right")
        ]
        if len(lines):
            found.append(_lines(table, lines))
    measured = (*record.layout.numbers, *record.layout.texts)
    columns = [c for c in measured if any(c.position in span for span in form.hidden_columns)]
    if columns:
        found.append(listed(columns))
    return ", and ".join(found)
