"""The fast way through a large, tidy file: one scan with native types.

Any row that `Values.rows` would refuse, leave out or read another way either fails the scan or
comes out of it as infinite. That slower pass then takes over, so that a file's size never changes
its reading.
"""

import math

import polars as pl

from grouprange.data.labels import PADDED_INTEGER
from grouprange.reading.formats.grid import stacked
from grouprange.reading.table.values import Values
from grouprange.reading.words import vocabulary
from grouprange.reading.words.cells import COMMENT, MISSING, NO_DIGITS, RULE

_NO_DATA = "|".join(
    f"(?:{each})" for each in (COMMENT, RULE, vocabulary.SUBTOTAL_ROW, vocabulary.LIMIT_ROW)
)
_ODD_LABEL = f"{_NO_DATA}|(?:{MISSING})|(?:{PADDED_INTEGER})"


def fast_scan(values: Values) -> pl.LazyFrame | None:
    """Every row's labels and numbers (NaN or null if missing), if the table looks fit for it."""
    table = values.table
    if not table.is_tidy or values.merged or values.texts or values.offset or values.unit:
        return None
    scan = _text_scan(values) if table.grid.scanner else _stored_scan(values)
    if scan is None:
        return None
    rows, surprises = scan
    numbers, labels = ([c.key for c in columns] for columns in (values.numbers, values.labels))
    if labels:
        surprises += [pl.col(labels).is_null()]
    else:  # the row may be empty
        surprises += [pl.all_horizontal(pl.col(numbers).is_null())]
    marked = pl.when(pl.any_horizontal(surprises)).then(math.inf).otherwise(numbers[0])
    return rows.select(*labels, marked.alias(numbers[0]), *numbers[1:])


def _stored_scan(values: Values) -> tuple[pl.LazyFrame, list[pl.Expr]] | None:
    table = values.table
    if not all(table.schema[column.key].is_numeric() for column in values.numbers):
        return None
    cells = {c.key: pl.col(c.key).cast(pl.Float64) for c in values.numbers}
    cells |= {column.key: values.label(column) for column in values.labels}
    limits = [pl.col(key).str.contains(vocabulary.LIMIT_ROW) for key in table.row_names]
    no_data = pl.any_horizontal(*limits, False)
    return table.grid.cells.select(no_data=no_data, **cells), [pl.col("no_data")]


def _text_scan(values: Values) -> tuple[pl.LazyFrame, list[pl.Expr]] | None:
    table, scanner = values.table, values.table.grid.scanner
    assert scanner is not None
    if len(table.unheaded) > 1 or values.notation.stray == values.notation.decimal:
        return None
    dtypes: dict[str, pl.DataType] = {scanner.spare: pl.Float64()}
    cells, plain_labels = {}, []
    for column in values.labels:
        if values.counts(column):
            dtypes[column.key] = pl.Int64()
        elif table.sample[column.key].str.contains(PADDED_INTEGER).any():
            cells[column.key] = values.label(column)
        else:  # one pattern to watch for is quicker than several to apply
            cells[column.key] = pl.col(column.key).str.strip_chars()
            plain_labels.append(column.key)
    for key in (column.key for column in values.numbers):
        if values.notation.decimal == ".":
            dtypes[key] = pl.Float64()
        else:  # Polars' own decimal comma would take the thousands of 1.234 for a fraction
            cells[key] = pl.col(key).str.replace_many({",": ".", ".": ","}).cast(pl.Float64)
    seen = stacked(table.head, [c.key for c in (*values.labels, *values.numbers)]).drop_nulls()
    missing = seen.filter(seen.str.contains(MISSING)).unique().to_list()
    rows = scanner.typed(table.header.first, dtypes, missing)
    if rows is None:
        return None
    unlike = dict.fromkeys(table.marker.numbered, f"|{NO_DIGITS}")
    surprises = [pl.col(key).str.contains(_ODD_LABEL + unlike.get(key, "")) for key in plain_labels]
    # A comment or a total is known by its first cell; in a column of numbers it fails anyway.
    first_used = min(column.position for column in (values.labels or values.numbers))
    openings = [str(i) for i in range(first_used + 1) if str(i) not in {*dtypes, *plain_labels}]
    if openings:
        opening = pl.coalesce(pl.col(openings).str.strip_chars().replace("", None))
        cells["no_data"] = opening.str.contains(_NO_DATA + unlike.get(openings[0], ""))
        surprises.append(pl.col("no_data"))
    return rows.with_columns(**cells), [*surprises, pl.col(scanner.spare).is_not_null()]
