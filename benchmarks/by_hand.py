"""The mean range as one would write it in Polars. As a script, it takes a CSV file."""

import sys

import polars as pl


def mean_range(rows: pl.LazyFrame) -> float:
    value = pl.col("value")
    subgroups = rows.group_by("group").agg(range=value.max() - value.min(), size=value.count())
    return float(subgroups.group_by("size").agg(pl.col("range").mean()).collect()["range"].item())


if __name__ == "__main__":
    print(mean_range(pl.scan_csv(sys.argv[1])))
