"""The rows of a table, to the sample that its layout calls for."""

from collections.abc import Callable, Sequence
from contextlib import suppress
from typing import cast

import numpy as np
import polars as pl

from grouprange.data.matrix import Matrix
from grouprange.data.ranges import Ranges
from grouprange.data.samples import Grouped, Series
from grouprange.errors import InputError
from grouprange.reading import words
from grouprange.reading.account import Account
from grouprange.reading.cells import EXACT, MOMENT
from grouprange.reading.grid import FAILURES, listed
from grouprange.reading.roles import Role, half_digit
from grouprange.reading.times import COMPACT, SECONDS, seconds_of
from grouprange.reading.values import Values, gaps_kept

MAX_PARTS = 1_000
Sample = Grouped | Series


class Shaper:
    def __init__(self, values: Values, account: Account) -> None:
        self.values, self.layout, self.account = values, values.layout, account

    def whole(self) -> Sample:
        layout = self.layout
        fast = self.values.fast() if layout["value"] or layout["wide"] else None
        if layout.is_long and fast is not None:
            self.account.scanned()
            return _labelled(self._long(fast), lambda: self._long(self.values.careful()))
        if fast is not None:
            with suppress(*FAILURES):
                rows = fast.collect(engine="streaming")
                if self._is_complete(rows):
                    self.account.rows = [f"Rows used: {len(rows):,}."]
                    return self._sample(rows)
        lazy = self._rows()
        return _labelled(self._long(lazy)) if layout.is_long else self._sample(lazy.collect())

    def parts(self) -> dict[str, Sample]:
        (by,) = self.layout["by"]
        rows = self._rows().collect(engine="streaming")
        if (count := rows[by.key].n_unique()) > MAX_PARTS:
            raise InputError(
                f"{by} has {count:,} labels, above the limit of {MAX_PARTS:,} for --by."
                " If they name subgroups, use --group"
            )
        rows = rows.with_columns(by=pl.col(by.key).cast(pl.String))
        if self.layout["times"]:  # all parts write their dates the same way
            rows = self._with_seconds(rows)
        return {part["by"][0]: self._sample(part) for part in rows.partition_by("by")}

    def _rows(self) -> pl.LazyFrame:
        """The rows of data; the others go into the account."""
        layout, table = self.layout, self.values.table
        rows = self.values.careful()
        if table.is_held:
            rows = rows.collect().lazy()
        filled = [role for role in layout.ignored.values() if role is not Role.EMPTY]
        if layout["value"] and not filled and not self.values.keys:
            rows = gaps_kept(rows)
        needed = (
            layout["by"]
            + layout["times"]
            + layout.clock
            + (layout["group"] if layout.is_long else [])
        )
        reasons = [
            pl.when(pl.col(column.key).is_null()).then(pl.lit(f"nothing in {column}"))
            for column in needed
        ]
        rows = rows.with_columns(why=pl.coalesce("why", *reasons, self._unlabelled_total(rows)))
        self.account.count(rows)
        data = rows.filter(pl.col("why").is_null())
        columns = layout["times"] or layout.numbers
        present = pl.any_horizontal(pl.col(column.key).is_not_null() for column in columns)
        if data.filter(present).head(1).collect(engine="streaming").is_empty():
            labelled = f" in the rows that have {listed(needed)}" if needed else ""
            raise InputError(f"there are no values in {listed(columns)}{labelled}; choose another")
        return data

    def _unlabelled_total(self, rows: pl.LazyFrame) -> pl.Expr:
        """Marks a last row that is the sum or the mean of those above, whatever it is called."""
        layout, grid = self.layout, self.values.table.grid
        if not (layout.is_long or layout["times"] or grid.names is not None):
            keys = [column.key for column in layout.numbers]
            data = rows.filter(pl.col("why").is_null()).select("line", *keys).collect()
            data = data.filter(pl.any_horizontal(pl.col(keys).is_not_null()))
            apart = len(data) > 1 and data["line"][-1] - data["line"][-2] > 1
            if _ends_in_total(data.select(keys), apart):
                why = pl.lit("the sum or mean of the rows above")
                return pl.when(pl.col("line") == data["line"][-1]).then(why)
        return pl.lit(None, pl.String)

    def _is_complete(self, rows: pl.DataFrame) -> bool:
        """Whether the fast scan met nothing that the careful one would report."""
        numbers = rows.select(column.key for column in self.layout.numbers)
        usable = pl.any_horizontal(pl.all().is_not_null()) & ~pl.any_horizontal(
            pl.all().is_infinite().fill_null(False)
        )
        texts = (cells for cells in rows if cells.dtype == pl.String)
        return (
            numbers.select(usable.all()).item()
            and not any(cells.str.contains(f"{words.SUBTOTAL_ROW}|^#").any() for cells in texts)
            and not _ends_in_total(numbers, apart=False)
        )

    def _long(self, rows: pl.LazyFrame) -> pl.LazyFrame:
        keys = (column.key for column in self.layout["group"])
        return rows.select(*keys, value=self.layout["value"][0].key)

    def _sample(self, rows: pl.DataFrame) -> Sample:
        layout = self.layout
        if layout.is_long:
            return _labelled(self._long(rows.lazy()))
        if layout["times"]:
            return self._intervals(rows if "seconds" in rows else self._with_seconds(rows))
        labels = self._labels(rows)
        if layout["value"]:
            return Series(rows[layout["value"][0].key].to_numpy(), layout.size, labels)
        if layout["wide"]:
            return Matrix(rows.select(c.key for c in layout["wide"]).to_numpy(order="c"), labels)
        return self._ranges(rows, labels)

    def _labels(self, rows: pl.DataFrame) -> Sequence[str] | None:
        if not self.layout.labels:
            return None
        cells = (pl.col(column.key).cast(pl.String).fill_null("") for column in self.layout.labels)
        labels = rows.select(pl.concat_str(cells, separator=" ")).to_series()
        if self.layout["group"] and (repeats := labels.filter(labels.is_duplicated())).len():
            raise InputError(
                f"each row is a subgroup here, yet several have the label {repeats[0]!r}."
                " Drop --group, or add another that tells them apart"
            )
        return cast(Sequence[str], labels)

    def _ranges(self, rows: pl.DataFrame, labels: Sequence[str] | None) -> Ranges:
        layout = self.layout
        (column,) = layout["range"] or layout["max"]
        ranges, problem = rows[column.key], "is negative, which no range can be. Correct it"
        for low in layout["min"]:
            ranges, problem = ranges - rows[low.key], f"is below {low}. Check --min and --max"
        checks = [(column, ranges < 0, problem)]
        for count in layout["count"]:
            sizes = rows[count.key]
            wrong = (sizes < 0) | (sizes != sizes.floor()) | ((sizes < 2) & (ranges > 0))
            checks.append((count, wrong, "can't be the size of this subgroup. Check --count"))
        for column, wrong, problem in checks:
            for line, value in rows.filter(wrong).select("line", column.key).head(1).rows():
                self.values.refuse(line, column, f"{value:.15g}", problem)
        size = rows[layout["count"][0].key].to_numpy() if layout["count"] else layout.size
        return Ranges.of(ranges.to_numpy(), size, labels)

    def _with_seconds(self, rows: pl.DataFrame) -> pl.DataFrame:
        """Adds the times as exact decimals: seconds for dates, and numbers as they are."""
        (column,), account = self.layout["times"], self.account
        cells = rows[column.key]
        for clock in self.layout.clock:
            cells = cells.cast(pl.String) + " " + rows[clock.key].cast(pl.String)
        text = cells.cast(pl.String)
        if text.str.contains(COMPACT).all():
            cells = text = text.str.replace(COMPACT, "$1-$2-$3")
        if cells.dtype.is_temporal() or text.head(100).str.contains(MOMENT).sum() * 2 > len(
            text[:100]
        ):
            seconds, account.day_first = seconds_of(cells, account.day_first)
            account.unit = account.unit or "days"
            problem = "is not a date or time like the others. Write it as 2026-03-31 14:05:00"
        else:
            plain = self.values.notation.plain(pl.lit(text))
            rounded = plain.cast(
                pl.Float64, strict=False
            )  # for 1.7e9, which older Polars can't take
            forms = plain, rounded.cast(pl.String), rounded
            exact = pl.coalesce(form.cast(EXACT, strict=False) for form in forms)
            seconds, account.day_first = pl.select(exact).to_series(), None
            problem = "is not a number, or a date like 2026-03-31 14:05:00. Correct it"
            if account.unit and seconds.count():
                raise InputError(
                    f"{column} holds numbers, whose intervals stay in their own unit; drop --unit"
                )
        for i in seconds.is_null().arg_true().head(1):
            self.values.refuse(rows["line"][i], column, text[i], problem)
        return rows.with_columns(seconds=seconds)

    def _intervals(self, rows: pl.DataFrame) -> Series:
        rows = rows.sort("seconds")
        gaps = rows["seconds"].diff().cast(pl.String).cast(pl.Float64).to_numpy()[1:]
        labels = rows[self.layout["times"][0].key].cast(pl.String)[1:]
        unit = SECONDS[self.account.unit] if self.account.unit else 1
        return Series(gaps / unit, self.layout.size, cast(Sequence[str], labels))


def _labelled(rows: pl.LazyFrame, recover: Callable[[], pl.LazyFrame] | None = None) -> Grouped:
    from grouprange.data.labelled import Labelled  # with Narwhals, which only this layout needs

    return Labelled(rows, recover)


@np.errstate(all="ignore")
def _ends_in_total(numbers: pl.DataFrame, apart: bool) -> bool:
    if len(numbers) < 6:
        return False
    above, last = numbers[:-1], numbers[-1].to_numpy()[0]
    sums, means, sds = (s.to_numpy()[0] for s in (above.sum(), above.mean(), above.std()))
    filled = np.isfinite(last) & (sds > 0)
    if not filled.any():
        return False
    last, sums, means, sds = last[filled], sums[filled], means[filled], sds[filled]
    slack = half_digit(last) + 1e-9 * np.abs(last)
    # A match counts only where chance could hardly have made it.
    is_sum = (np.abs(last - sums) <= slack).all() and (np.abs(last - means) > 3 * sds).all()
    unlikely = np.prod(np.minimum(slack / sds, 1)) < (0.02 if apart else 1e-6)
    return bool(is_sum or (unlikely and (np.abs(last - means) <= slack).all()))
