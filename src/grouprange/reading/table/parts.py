"""The rows of each machine or characteristic, and of each stage."""

from collections import Counter

import polars as pl

from grouprange.data.dataset import MAX_STAGES
from grouprange.data.labels import joined_labels
from grouprange.errors import InputError
from grouprange.reading.table.column import Column, Columns
from grouprange.reading.words.phrases import listed
from grouprange.wording import Choice

MAX_PARTS = 10_000
CROSSED = " / "  # between the labels of several columns
_MOST_RETURNS = 3  # stages for each label; labels that alternate more often mark no periods


def parts_of(rows: pl.DataFrame, by: Columns) -> dict[str, pl.DataFrame]:
    """By their labels, in order of appearance. Several columns are crossed."""
    keys = [column.key for column in by]
    if (count := rows.n_unique(keys)) > MAX_PARTS:
        raise InputError(
            f"{listed(by)} {'has' if len(by) == 1 else 'have'} {count:,} labels, above the limit of"
            f" {MAX_PARTS:,} for ",
            Choice(by=...),
            ". If they name subgroups, use ",
            Choice(group=...),
        )
    found: dict[str, pl.DataFrame] = {}
    for part in rows.with_columns(pl.col(keys).cast(pl.String)).partition_by(keys):
        label = CROSSED.join(labels_in(part, by).values())
        if found.setdefault(label, part) is not part:
            raise InputError(f"two sets of labels in {listed(by)} read {label!r}; respell one")
    return found


def labels_in(part: pl.DataFrame, by: Columns) -> dict[Column, str]:
    return {column: part[column.key][0] for column in by}


def with_stages(rows: pl.DataFrame, stage: Column) -> pl.DataFrame:
    """Adds "stage". A label that comes back starts a new one: before, after, before (2)."""
    labels = joined_labels(rows.select(stage.key))
    runs = labels.rle().struct.field("value")
    if len(runs) > min(MAX_STAGES, _MOST_RETURNS * runs.n_unique()):
        raise InputError(
            f"the label in {stage} changes {len(runs) - 1:,} times, too often for stages, which"
            f" follow one another and are at most {MAX_STAGES}. To take its labels apart, use ",
            Choice(by=...),
            " instead",
        )
    seen: Counter[str] = Counter()
    names, taken = [], set(runs)
    for label in runs:
        seen[label] += 1
        while seen[label] > 1 and f"{label} ({seen[label]})" in taken:
            seen[label] += 1
        names.append(label if seen[label] == 1 else f"{label} ({seen[label]})")
    return rows.with_columns(stage=pl.Series(names).gather(labels.rle_id()))


def stages_of(rows: pl.DataFrame) -> dict[str, pl.DataFrame]:
    return {part["stage"][0]: part.drop("stage") for part in rows.partition_by("stage")}
