"""The analysis of variance of a crossed study, with parts and operators both random.

Sums of squares are of the cells' unweighted means. With equal counts they are the usual ones.
"""

import math
from dataclasses import dataclass, replace
from typing import Self

import numpy as np
from scipy.special import fdtrc

from grouprange.data.crossed import Crossed
from grouprange.gauges.intervals import Variance, root
from grouprange.gauges.variation import Sources, Variation, variation
from grouprange.results import Floats

POOL_ABOVE = 0.05  # the interaction's p-value, as in Minitab
_ROUNDING = 16 * np.finfo(float).eps  # of the largest reading; a smaller effect is arithmetic's


@dataclass(frozen=True)
class Effect:
    """A row of the ANOVA table. `f` and `p_value` are None where there is no test."""

    df: int
    sum_of_squares: float
    mean_square: float
    f: float | None = None
    p_value: float | None = None


@dataclass(frozen=True)
class Anova(Variation):
    """ANOVA's figures: those of `Variation`, and these.

    Attributes
    ----------
    operator, interaction : float or None
        The two standard deviations that make up reproducibility. None with one operator.
    interaction_p : float or None
        The p-value of the operator-by-part interaction. Above 0.05, the interaction is pooled
        with repeatability and counts as 0.
    table : dict
        The rows "part", "operator", "interaction" and "repeatability" before any pooling, each
        with `df`, `sum_of_squares`, `mean_square`, `f` and `p_value`.

    Examples
    --------
    >>> import grouprange as gr
    >>> study = gr.gauge([[[1.0, 1.2], [1.1, 1.4]], [[4.0, 4.1], [4.3, 4.2]]])
    >>> study.methods["anova"].table["repeatability"].df
    4
    """

    operator: float | None
    interaction: float | None
    interaction_p: float | None
    table: dict[str, Effect]


@dataclass(frozen=True)
class Design:
    parts: int
    operators: int
    trials: float

    @classmethod
    def of(cls, study: Crossed) -> Self:
        return cls(len(study.parts), len(study.operators), study.trials)


def by_anova(study: Crossed, tolerance: float | None, level: float) -> Anova:
    table, design = _table(study), Design.of(study)
    squares = {name: row.mean_square for name, row in table.items()}
    error, operator, interaction, interaction_p = squares["repeatability"], None, None, None
    below_parts = error
    if design.operators > 1:
        interaction_p, below_parts = table["interaction"].p_value, squares["interaction"]
        if not interacts(interaction_p):
            both = table["interaction"], table["repeatability"]
            error = below_parts = sum(r.sum_of_squares for r in both) / sum(r.df for r in both)
        interaction = root((below_parts - error) / design.trials)
        operator = root((squares["operator"] - below_parts) / (design.parts * design.trials))
    part = root((squares["part"] - below_parts) / (design.operators * design.trials))
    reproducibility = None if operator is None else math.hypot(operator, interaction or 0)

    # The intervals never pool: an interaction too small for the test to find still widens them.
    rows = {name: Variance.of(row.mean_square, row.df) for name, row in table.items()}
    intervals = _sources(rows, design).intervals(level)
    return Anova(
        **vars(variation(root(error), reproducibility, part, intervals, tolerance)),
        operator=operator,
        interaction=interaction,
        interaction_p=interaction_p,
        table=table,
    )


def interacts(interaction_p: float | None) -> bool:
    return interaction_p is not None and interaction_p <= POOL_ABOVE


def expected_sources(found: Anova, design: Design) -> Sources:
    """What a study of another design would find on average, if these estimates are true."""
    p, o, r = design.parts, design.operators, design.trials
    cell = found.repeatability**2 + r * (found.interaction or 0) ** 2
    rows = {
        "part": Variance.of(cell + o * r * found.part**2, p - 1),
        "operator": Variance.of(cell + p * r * (found.operator or 0) ** 2, o - 1),
        "interaction": Variance.of(cell, (p - 1) * (o - 1)),
        "repeatability": Variance.of(found.repeatability**2, p * o * (r - 1)),
    }
    return _sources(rows, design)


def _sources(rows: dict[str, Variance], design: Design) -> Sources:
    p, o, r = design.parts, design.operators, design.trials
    error = rows["repeatability"]
    if o == 1:
        return Sources(error, None, (rows["part"] - error) / r)
    cell = rows["interaction"]
    reproducibility = (rows["operator"] - cell) / (p * r) + (cell - error) / r
    return Sources(error, reproducibility, (rows["part"] - cell) / (o * r))


def _table(study: Crossed) -> dict[str, Effect]:
    (p, o), r = study.counts.shape, study.trials
    cells = study.means - study.means.mean()
    parts, operators = cells.mean(axis=1, keepdims=True), cells.mean(axis=0, keepdims=True)
    noise = _ROUNDING * np.abs(study.means).max()

    def effect(deviations: Floats, weight: float, df: int) -> Effect:
        real = np.nanmax(np.abs(deviations)) > noise
        total = weight * float(np.nansum(deviations**2)) if real else 0.0
        return Effect(df, total, total / df)

    error = effect(study.values - study.means[..., None], 1, int(study.counts.sum()) - p * o)
    part = effect(parts, o * r, p - 1)
    if o == 1:
        return {"part": _tested(part, error), "repeatability": error}
    interaction = effect(cells - parts - operators, r, (p - 1) * (o - 1))
    return {
        "part": _tested(part, interaction),
        "operator": _tested(effect(operators, p * r, o - 1), interaction),
        "interaction": _tested(interaction, error),
        "repeatability": error,
    }


def _tested(row: Effect, against: Effect) -> Effect:
    if not against.mean_square:
        return replace(row, f=math.inf, p_value=0.0) if row.mean_square else row
    f = row.mean_square / against.mean_square
    return replace(row, f=f, p_value=float(fdtrc(row.df, against.df, f)))
