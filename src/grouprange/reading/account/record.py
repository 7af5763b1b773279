"""The facts of how a table was read. `sentences.py` puts them into words."""

from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any

from grouprange.reading.account.about import Describer
from grouprange.reading.infer.roles import Role
from grouprange.reading.layouts.base import Layout
from grouprange.reading.table.column import Column, Columns
from grouprange.reading.table.rows import LeftOut
from grouprange.reading.table.values import Values
from grouprange.wording import Message


@dataclass(frozen=True, kw_only=True)
class Record:
    values: Values
    layout: Layout
    describer: Describer
    given: Collection[str]  # the options that named columns; the others were inferred
    by: Columns
    stage: Column | None
    ignored: Mapping[Role, Sequence[Column]]
    cautions: Sequence[Message]
    rows_used: int = 0
    left_out: Sequence[LeftOut] = ()

    @cached_property
    def columns(self) -> dict[str, Sequence[Column]]:
        """The columns that each option names, or would name."""
        found: dict[str, Sequence[Column]] = {}
        for option, given in self._options.items():
            if isinstance(given, Column | tuple):
                found[option] = (given,) if isinstance(given, Column) else given
        return found

    @property
    def options(self) -> dict[str, Any]:
        """The options of `read` that give this reading, with nothing left to infer."""
        values, form = self.values, self.values.table.grid.format
        options = values.table.options(**self._options)
        options |= {"unit": values.unit} if values.unit else {}
        options |= form.options
        if form.kind == "text" or values.notation.decimal == "," or values.notation.doubtful:
            options["decimal"] = values.notation.decimal
        return options

    @cached_property
    def _options(self) -> dict[str, Any]:
        options = self.layout.options()
        columns = {name: v for name, v in options.items() if v and isinstance(v, Column | tuple)}
        by = self.by[0] if len(self.by) == 1 else self.by
        dividers = {name: c for name, c in (("by", by), ("stage", self.stage)) if c}
        return columns | dividers | options
