"""Races between calls in one Python process. All data is simulated, with sigma 1."""

from functools import partial
from pathlib import Path
from typing import Any
from unittest import mock

import numpy as np
import polars as pl
from scipy.optimize import LinearConstraint, milp
from scipy.signal import lfilter

import grouprange as gr
from benchmarks import by_hand
from benchmarks.measure import Race
from grouprange.theory import estimator, search, sums
from grouprange.theory.families.normal import Normal


def sigma(data: Any, **options: Any) -> float:
    """Nothing of the last call's plan or interval is reused; the family's constants are."""
    caches = (search.optimal, estimator.range_estimator, sums._remembered_quantile, sums._convolve)
    for cached in caches:
        cached.cache_clear()
    return gr.estimate(data, **options).sigma


def array(dist: str, columns: int, baseline: str, size: int, scratch: Path) -> Race:
    values = getattr(np.random.default_rng(1), dist)(size=size)
    if baseline == "mapped":
        values.astype(np.float32).tofile(scratch / "values")
        values = np.memmap(scratch / "values", np.float32, "r")
    data = values.reshape(-1, columns) if columns else values
    rows = values.reshape(-1, columns or {"normal": 8, "exponential": 4}[dist])
    sigma(data[:9999], dist=dist)
    ours = partial(sigma, data, dist=dist)
    if baseline == "pccpy":
        from pccpy._sigma import sigma_subgroups

        return Race(ours, partial(sigma_subgroups, rows, "rbar"))
    expected = np.ptp(rows, axis=1).mean(dtype=float) / gr.constants(rows.shape[1], dist=dist).d2
    return Race(ours, values.sum if baseline == "sum" else values.std, expected, 1e-7)


def labelled_rows(shuffled: bool, size: int) -> pl.DataFrame:
    generator = np.random.default_rng(1)
    order = generator.permutation(size) if shuffled else np.arange(size)
    return pl.DataFrame({"group": order // 5, "value": generator.normal(size=size).round(6)})


def labelled(shuffled: bool, size: int, _: Path) -> Race:
    frame, d2 = labelled_rows(shuffled, size), gr.constants(5).d2
    sigma(frame.head(9999), value="value", group="group")
    return Race(
        partial(sigma, frame, value="value", group="group"),
        lambda: by_hand.mean_range(frame.lazy()) / d2,
    )


def moments(one_by_one: bool, _size: int, _: Path) -> Race:
    import pccpy

    sizes = range(2, 101)

    def theirs() -> list[tuple[float, float]]:
        pccpy.d2.cache_clear()
        pccpy.d3.cache_clear()
        return [(pccpy.d2(j), pccpy.d3(j)) for j in sizes]

    def ours() -> list[tuple[float, float]]:  # a new family object has nothing cached
        normal = Normal()
        if one_by_one:
            return [(row.d2, row.d3) for row in (gr.constants(j, dist=normal) for j in sizes)]
        return [(row.d2, row.d3) for row in gr.constants(sizes, dist=normal)]

    return Race(ours, theirs, tolerance=1e-6)


def movement_check(_size: int, _: Path) -> Race:
    """On 200 stable worksheets, of which the check follows up the usual few."""
    sheets = np.random.default_rng(1).normal(size=(200, 25, 5))

    def charts() -> list[float]:
        return [gr.chart(sheet, lsl=-4, usl=4).sigma for sheet in sheets]

    def unchecked() -> list[float]:
        with mock.patch("grouprange.charts.moving.movement_of", _no_movement):
            return charts()

    return Race(charts, unchecked)


def _no_movement(*_: object, **__: object) -> None:
    """A plain function, since a mock takes longer than the check does."""


def wandering(size: int) -> Any:
    """An autoregression with φ = 0.8."""
    return lfilter([0.6], [1, -0.8], np.random.default_rng(1).normal(size=size))


def wander_by_size(_size: int, _: Path) -> Race:
    def upper_limit(values: Any) -> float:
        return gr.chart(values, wander=True).panels["individual"].limits[1].upper

    values = wandering(10**6)
    return Race(partial(upper_limit, values), partial(upper_limit, values[: 10**5]), 3.0, 0.02)


def huge_plan(dist: str, _size: int, _: Path) -> Race:
    def best_size(n: int) -> int:
        search.optimal.cache_clear()
        partition = gr.plan(n, dist=Normal() if dist == "normal" else dist).partition
        return max(partition, key=partition.__getitem__)

    return Race(partial(best_size, 10**18), partial(best_size, 100))


def against_milp(_size: int, _: Path) -> Race:
    sizes = np.arange(2, 1001)
    merits = np.array([(row.d2 / row.d3) ** 2 for row in gr.constants(sizes)])
    constraint, whole = LinearConstraint(sizes[None], 1000, 1000), np.ones(len(sizes), int)
    return Race(
        lambda: 1 / gr.plan(1000, dist=Normal()).variance,
        lambda: -float(milp(-merits, constraints=constraint, integrality=whole).fun or 0),
    )
