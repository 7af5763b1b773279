"""The specification limits and the target that a table gives beside its values."""

from collections.abc import Sequence

import polars as pl

from grouprange.data.dataset import Context
from grouprange.reading.table.table import Column
from grouprange.reading.table.values import Values


class Specifications:
    """Made once for a table, and asked once for each dataset that is read from it."""

    def __init__(self, values: Values) -> None:
        self._values = values

    def fill(self, context: Context, measured: Sequence[Column], rows: pl.DataFrame) -> Context:
        """The context of these columns in these rows, with what the table specifies for them."""
        return context
