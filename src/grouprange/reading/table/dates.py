"""Dates and timestamps, to exact seconds since 1970; and durations, to seconds."""

from contextlib import suppress

import polars as pl

from grouprange.errors import InputError
from grouprange.reading.words.cells import DURATION, EXACT, MOMENT
from grouprange.wording import Choice

COMPACT = "^((?:19|20)[0-9]{2})(0[1-9]|1[0-2])([0-3][0-9])$"  # 20260331
_ISO = r"^[0-9]{4}-[01][0-9]-[0-3][0-9](?: [0-9]{2}:[0-9]{2}:[0-9]{2}(?:\.[0-9]+)?)?$"
_NAMED_MONTH = ("%d-%B-%Y", "%d%B%Y", "%B-%d-%Y")


def seconds_of(cells: pl.Series, day_first: bool | None) -> tuple[pl.Series, bool | None]:
    """The seconds, null where a cell is no time, and the order of day and month if it mattered."""
    if cells.dtype == pl.Date or cells.dtype == pl.Datetime:
        unit = getattr(cells.dtype, "time_unit", "ms")
        ticks = {"ms": 10**3, "us": 10**6, "ns": 10**9}[unit]
        epoch = cells.dt.epoch(unit)  # type: ignore[arg-type]
        return (epoch // ticks).cast(EXACT) + (epoch % ticks).cast(EXACT) / ticks, None
    cells = cells.cast(pl.String)
    parts = cells.str.extract_groups(MOMENT).struct.unnest()
    clock = parts.select(_clock()).to_series()
    zoned = parts["zone"].fill_null("").str.strip_chars() != ""
    if zoned.any() and (bare := ~zoned & parts["date"].is_not_null()).any():
        raise InputError(
            f"{cells.filter(zoned)[0]!r} has a time zone and {cells.filter(bare)[0]!r} has none;"
            " give a zone to every time or to none"
        )
    if parts["date"].count():
        days, day_first = _days(parts["date"], day_first)
        return days.cast(EXACT) * 86_400 + clock, day_first
    clock = pl.select(pl.when(parts["hour"].is_not_null()).then(clock)).to_series()
    if not clock.drop_nulls().is_sorted():
        raise InputError(
            "the times of day have no dates and don't rise, so they may pass midnight; give ",
            Choice(times=...),
            " a column that has both date and time. If they are durations, give ",
            Choice(value=..., unit="minutes"),
        )
    return clock, None


def iso_dates(cells: pl.Series, day_first: bool | None) -> pl.Series:
    """As "2026-03-31" or "2026-03-31 14:05:00", by the clock as it was written; else null."""
    if cells.str.contains(_ISO).all():  # as a sheet's and a frame's are; this is far quicker
        return cells.str.head(len("2026-03-31 14:05:00")).str.strip_suffix(" 00:00:00")
    distinct = cells.drop_nulls().unique()
    parts = distinct.str.extract_groups(MOMENT).struct.unnest()
    if day_first is None and parts["date"].str.contains(r"^[0-9]{1,2}\.[0-9]{1,2}\.").all():
        day_first = True  # as all who write dates with points have it
    days = _days(parts["date"], day_first)[0]
    local = parts.with_columns(east=pl.lit("0"), more=pl.lit("0"))
    seconds = days * 86_400 + local.select(_clock()).to_series().cast(pl.Float64).cast(pl.Int64)
    text = (1000 * seconds).cast(pl.Datetime("ms")).dt.to_string("%F %T")
    text = text.str.strip_suffix(" 00:00:00")
    return cells.replace_strict(distinct, text, default=None, return_dtype=pl.String)


def are_evenly_spaced(cells: pl.Series) -> bool:
    """Whether the times follow a schedule, and so are no events."""
    for day_first in (True, False):
        with suppress(InputError):
            gaps = seconds_of(cells.drop_nulls(), day_first)[0].diff()[1:]
            if gaps.n_unique() == 1 and not gaps.null_count():
                return True
    return False


def _clock() -> pl.Expr:
    """Seconds from midnight, UTC."""
    hour, minute, second, east, more = (
        pl.col(name).cast(pl.Int64).fill_null(0)
        for name in ("hour", "minute", "second", "east", "more")
    )
    half = pl.col("half").str.to_lowercase()
    valid = hour <= pl.when(half.is_null()).then(24).otherwise(12)
    hour = pl.when(half.is_null()).then(hour).otherwise(hour % 12 + 12 * (half == "pm"))
    offset = (3600 * east + 60 * more) * pl.when(pl.col("sign") == "-").then(-1).otherwise(1)
    fraction = ("0." + pl.col("fraction").fill_null("0").str.head(18)).cast(EXACT)
    return pl.when(valid).then((3600 * hour + 60 * minute + second - offset).cast(EXACT) + fraction)


def _days(dates: pl.Series, day_first: bool | None) -> tuple[pl.Series, bool | None]:
    dashed = dates.str.replace_all("[-/., ]+", "-").str.replace("(?i)sept-", "sep-")
    year_first = dashed.str.contains("^[0-9]{4}")
    # A year of two digits is taken to lie in 1969 to 2068.
    dashed = dashed.str.replace("^(.{2,}-)(69|[7-9][0-9])$", "${1}19${2}").zip_with(
        ~year_first, dashed
    )
    dashed = dashed.str.replace("^(.{2,}-)([0-9]{2})$", "${1}20${2}").zip_with(~year_first, dashed)

    def parsed(*formats: str) -> pl.Series:
        cell = pl.lit(dashed)
        iso = cell.str.to_date("%Y-%m-%d", strict=False)
        other = pl.coalesce(cell.str.to_date(form, strict=False) for form in formats)
        day = pl.when(pl.lit(year_first)).then(iso).otherwise(other)
        return pl.select(pl.when(day.dt.year() >= 1000).then(day).cast(pl.Int64)).to_series()

    by_day, by_month = parsed("%d-%m-%Y", *_NAMED_MONTH), parsed("%m-%d-%Y", *_NAMED_MONTH)
    if by_day.equals(by_month):
        return by_day, None
    if day_first is None:
        if by_day.count() == by_month.count():
            raise InputError(
                f"{dates.filter(by_day.ne_missing(by_month))[0]!r} may have the day or the month"
                " first; say which with ",
                Choice("Day first", day_first=True),
                " or ",
                Choice("Month first", day_first=False),
            )
        day_first = by_day.count() > by_month.count()
    return (by_day if day_first else by_month), day_first


def duration_seconds(text: pl.Expr) -> pl.Expr:
    """The seconds in h:mm:ss or h:mm, or null."""
    parts = text.str.extract_groups(DURATION).struct
    hours, minutes = (parts.field(name).cast(pl.Float64) for name in "hm")
    seconds = parts.field("s").str.replace(",", ".").cast(pl.Float64).fill_null(0)
    sign = pl.when(parts.field("sign").is_null()).then(1).otherwise(-1)
    return sign * (3600 * hours + 60 * minutes + seconds)
