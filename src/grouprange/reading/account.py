"""How a table was read, in sentences and in flags."""

from collections import defaultdict
from dataclasses import dataclass, field

import polars as pl

from grouprange.data.dataset import Reading
from grouprange.reading.grid import listed
from grouprange.reading.layout import Chosen
from grouprange.reading.roles import Role
from grouprange.reading.table import Column
from grouprange.reading.values import Values

_SHOWN = 5  # lines named for each reason to leave rows out


@dataclass
class Account:
    values: Values
    given: Chosen
    unit: str | None
    day_first: bool | None
    rows: list[str] = field(default_factory=list)

    def scanned(self) -> None:
        first = self.values.table.header.first
        self.rows = [f"Rows used: all from line {first} on, in one pass."]

    def count(self, rows: pl.LazyFrame) -> None:
        why, line = pl.col("why"), self.values.table.grid.line
        tally = rows.select(why.is_null().sum()).collect(engine="streaming").item()
        self.rows = [f"{'Columns' if line == 'column' else 'Rows'} used: {tally:,}."]
        others = rows.filter(why.is_not_null()).select("why", "line").collect(engine="streaming")
        for (reason,), part in others.group_by("why", maintain_order=True):
            lines = f"{line}{'s' * (len(part) > 1)} {listed(part['line'], _SHOWN)}"
            self.rows.append(f"Left out ({reason}): {lines}.")

    def reading(self, source: str) -> Reading:
        lines = [*self._format(), *self._layout(), *self._ignored(), *self.rows]
        lines += self.values.layout.cautions
        return Reading(source, tuple(lines), tuple(self._flags()))

    def _format(self) -> list[str]:
        grid, header = self.values.table.grid, self.values.table.header
        comma = ", with a decimal comma" if self.values.notation.decimal == "," else ""
        lines = [f"{grid.description}{comma}."]
        if grid.names is None:
            where = f"{grid.line}{'s' * (len(header.lines) > 1)} {listed(header.lines)}"
            lines.append(f"The header is {where}." if header.lines else "There is no header.")
            if above := min(header.lines + header.limits, default=header.first) - 1:
                span = f"{grid.line}s 1 to {above}" if above > 1 else f"{grid.line} 1"
                lines.append(f"Left out (above the table): {span}.")
            if header.limits:
                where = f"{grid.line}{'s' * (len(header.limits) > 1)} {listed(header.limits)}"
                lines.append(f"Left out (limits or targets): {where}.")
        return lines

    def _layout(self) -> list[str]:
        layout = self.values.layout

        rows = "column" if self.values.table.grid.transposed else "row"
        each = f"Each {rows} is a subgroup"

        def named(option: str) -> str:
            return listed(layout[option]) + ("" if option in self.given else " (inferred)")

        runs = f", cut in runs of {layout.size}" if layout.size else ""
        if layout.is_long:
            lines = [f"Values are in {named('value')}, with subgroups by {named('group')}."]
        elif layout["value"]:
            lines = [f"Values are in {named('value')}, ungrouped and in order{runs}."]
        elif layout["wide"]:
            lines = [f"{each}, with values in {named('wide')}."]
        elif layout["times"]:
            unit = f" in {self.unit}" if self.unit else ""
            order = {True: ", day first", False: ", month first", None: ""}[self.day_first]
            lines = [
                f"Event times are in {listed([named('times'), *layout.clock])}{order}.",
                f"They are sorted and turned into intervals{unit}{runs}; a tie is a zero.",
            ]
        else:
            ranges = named("range") if layout["range"] else f"{named('max')} less {named('min')}"
            sizes = f"in {named('count')}" if layout["count"] else f"all {layout.size}"
            lines = [f"{each}: its range is {ranges}, and sizes are {sizes}."]
        if layout.labels and not layout.is_long:
            lines.append(f"{rows.title()}s are labelled by {listed(layout.labels)}.")
        if layout.merged:
            lines.append(f"A blank in {listed(layout.merged)} takes the label above it.")
        if layout["by"]:
            lines.append(f"Each label in {named('by')} is taken apart.")
        if self.values.origin:
            lines.append(f"Values are measured from {self.values.origin}, to keep every digit.")
        return lines

    def _ignored(self) -> list[str]:
        by_role: dict[Role, list[Column]] = defaultdict(list)
        for column, role in self.values.layout.ignored.items():
            if column.heading or role is not Role.EMPTY:
                by_role[role].append(column)
        return [f"Ignored ({role}): {listed(columns)}." for role, columns in by_role.items()]

    def _flags(self) -> list[str]:
        table, layout = self.values.table, self.values.layout
        flags = []
        for option in ("value", "wide", "times", "range", "min", "max", "count", "group", "by"):
            names = [table.word(column) for column in layout[option]]
            for name in [",".join(names)] if option == "wide" and names else names:
                flags += [f"--{option}", name]
        if layout.size:
            flags += ["--size", str(layout.size)]
        elif layout["value"] and not layout["group"]:
            flags.append("--no-group")
        if self.unit:
            flags += ["--unit", self.unit]
        if self.day_first is not None:
            flags.append("--day-first" if self.day_first else "--month-first")
        flags += table.grid.flags
        if table.grid.separator is not None or self.values.notation.decimal == ",":
            flags += ["--decimal", self.values.notation.decimal]
        return flags
