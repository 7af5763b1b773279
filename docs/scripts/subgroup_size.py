"""Prints the tables of docs/subgroup-size.md, and draws its plot."""

from pathlib import Path

import numpy as np
from matplotlib.figure import Figure
from scipy.optimize import brentq

import grouprange as gr

FAMILIES = (
    *("normal", "rayleigh", "weibull:3", "weibull:1.5", "exponential", "weibull:0.7"),
    *("lognormal:0.5", "lognormal:1", "chi2:4", "logistic", "laplace", "t:5", "uniform"),
)
HUGE = 10**15  # so that the best size is all that counts


def merit(size: int, dist: str) -> float:
    """C(j)/j."""
    row = gr.constants(size, dist=dist)
    return (row.d2 / row.d3) ** 2 / size


def best_size(dist: str, trim: int) -> str:
    plan = gr.plan(HUGE, dist=dist, trim=trim)
    best = max(plan.partition, key=plan.partition.__getitem__)
    return "all in one" if plan.efficiency is None else f"{best} ({plan.efficiency:.1%})"


def best_sizes() -> list[list[str]]:
    rows = [["family", "range", "trim 1", "trim 2", "fives, against the best size"]]
    for dist in FAMILIES:
        fives = gr.plan(HUGE, dist=dist, size=5).relative_efficiency
        cost = f"{fives:.1%}" if fives > 0.001 else "ever worse"
        rows.append([f"`{dist}`", *(best_size(dist, trim) for trim in range(3)), cost])
    return rows


def chi_square_changes() -> list[list[str]]:
    def change(size: int, low: float, high: float) -> float:
        def gain(df: float) -> float:
            return merit(size + 1, f"chi2:{df}") - merit(size, f"chi2:{df}")

        return float(brentq(gain, low, high, rtol=1e-6))

    brackets = {3: (0.5, 2), 4: (2, 5), 5: (5, 12), 6: (12, 40), 7: (40, 400)}
    changes = [f"{change(size, *bracket):.4g}" for size, bracket in brackets.items()]
    return [
        ["best size", *map(str, brackets), "8"],
        ["up to degrees of freedom", *changes, "any more"],
    ]


def wrong_family() -> list[list[str]]:
    """The textbook's normal constants, on subgroups of five from another family."""
    rows = [["true family", "bias of sigma", "false alarms of the range chart"]]
    normal = gr.constants(5)
    for dist in FAMILIES:
        true = gr.range_distribution(5, dist=dist)
        rows.append(
            [f"`{dist}`", f"{true.d2 / normal.d2 - 1:+.1%}", f"{true.sf(normal.D4 * true.d2):.2%}"]
        )
    return rows


def draw(path: Path) -> None:
    figure = Figure(figsize=(7, 3.8), layout="constrained")
    axes, sizes = figure.subplots(), np.arange(2, 26)
    for dist, marker in zip(
        ("weibull:3", "normal", "weibull:1.5", "exponential", "lognormal:1"), "v^sDo", strict=True
    ):
        merits = np.array([merit(int(size), dist) for size in sizes])
        relative = 100 * merits / merits.max()
        label = f"{dist} (best: {sizes[merits.argmax()]})"
        axes.plot(sizes, relative, marker=marker, markersize=4, linewidth=1.2, label=label)
    axes.set(xlabel="subgroup size", ylabel="efficiency, % of the best size's", xticks=sizes[::2])
    axes.spines[["top", "right"]].set_visible(False)
    axes.grid(alpha=0.3)
    figure.legend(loc="outside right center", frameon=False)
    figure.savefig(path, dpi=130)


def markdown(rows: list[list[str]]) -> str:
    return "\n".join(
        f"| {' | '.join(row)} |" for row in [rows[0], ["---"] * len(rows[0]), *rows[1:]]
    )


if __name__ == "__main__":
    print(*map(markdown, (best_sizes(), chi_square_changes(), wrong_family())), sep="\n\n")
    draw(Path(__file__).parents[1] / "images" / "subgroup_size.png")
