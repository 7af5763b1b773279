"""Stored dates, times and durations, to text as people write them."""

import polars as pl

_SHEET_MOMENT = r"^[0-9]{4}-[0-9]{2}-[0-9]{2} [0-9]{2}:[0-9]{2}:[0-9]{2}(?:\.[0-9]+)?$"
_ODS_DURATION = r"^(-?)PT([0-9]+)H([0-9]{2})M([0-9.]+)S$"


def duration_text(duration: pl.Expr) -> pl.Expr:
    """A Polars duration as a sheet shows it: 26:05:00."""
    ticks = duration.dt.total_nanoseconds()
    seconds, fraction = ticks.abs() // 10**9, ticks.abs() % 10**9

    def padded(number: pl.Expr, digits: int) -> pl.Expr:
        return number.cast(pl.String).str.zfill(digits)

    sign = pl.when(ticks < 0).then(pl.lit("-")).otherwise(pl.lit(""))
    clock = padded(seconds // 3600, 2), padded(seconds // 60 % 60, 2), padded(seconds % 60, 2)
    text = pl.format("{}{}:{}:{}.{}", sign, *clock, padded(fraction, 9))
    return text.str.strip_chars_end("0").str.strip_suffix(".")


def sheet_times(cells: pl.Series, height: int) -> pl.Series:
    """A sheet's stacked columns, with dates, times of day and durations as people write them.

    A sheet stores a time or a duration as a date just after its calendar's day zero, which is
    31 December 1899, or 1 January 1904 in the date system of older Macs.
    """
    cells = cells.str.replace(_ODS_DURATION, "${1}${2}:${3}:${4}")
    if not cells.str.contains(_SHEET_MOMENT).any():
        return cells
    text, moment = pl.col("text"), pl.col("moment")
    frame = pl.DataFrame({"text": cells}).with_columns(
        moment=pl.when(text.str.contains(_SHEET_MOMENT))
        .then(text)
        .str.to_datetime("%Y-%m-%d %H:%M:%S%.f", time_unit="ms", strict=False),
        column=pl.int_range(pl.len()) // height,
    )
    year = moment.dt.year()
    timed = (moment != moment.dt.truncate("1d")).any().over("column")
    in_1904 = timed & (year == 1904).all().over("column")
    in_1900 = (year == 1899) | (timed & (year <= 1900).all().over("column"))
    # Sheets count a 29 February 1900, which never was.
    day_zero = pl.when(moment < pl.datetime(1900, 3, 1)).then(31).otherwise(30)
    zero = pl.when(in_1904).then(pl.datetime(1904, 1, 1)).when(in_1900)
    elapsed = moment - zero.then(pl.datetime(1899, 12, day_zero))
    written = pl.coalesce(duration_text(elapsed), text.str.strip_suffix(" 00:00:00"))
    return frame.select(written).to_series()
