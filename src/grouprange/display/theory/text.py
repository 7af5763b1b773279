"""Plans, constants and range distributions as text."""

from collections.abc import Sequence

from grouprange.display.kit import formats
from grouprange.theory.distribution import RangeDistribution
from grouprange.theory.factors import Constants, ConstantsTable, columns_of
from grouprange.theory.planning import Plan, Working


def plan_lines(plan: Plan) -> list[str]:
    title = f"{formats.plural(plan.n, 'observation')} ({formats.family(plan.dist, plan.trim)})"
    lines = [f"Plan for {title}: {formats.subgroups(plan.partition)}", ""]
    rows, used = [("observations", "subgroups", "weight of each range")], 0
    for size, count in plan.partition.items():
        exact = f" = {plan.weights_exact[size]}" if plan.weights_exact else ""
        span = f"{used + 1:,} to {used + size * count:,}"
        rows.append((span, f"{count:,} of {size:,}", f"{plan.weights[size]:.6g}{exact}"))
        used += size * count
    if used < plan.n:
        rows.append((f"{used + 1:,} to {plan.n:,}", "too few for one", "left out"))
    trimmed = f" after dropping {plan.trim} from each end" if plan.trim else ""
    lines += formats.table(rows, 3)
    lines += [
        "",
        *formats.paragraph(
            "Cut the observations into consecutive subgroups, in the order taken. Take each one's"
            f" range{trimmed}, multiply it by its weight, and add them up: that is sigma."
        ),
        "",
    ]
    lines += formats.table(_plan_figures(plan), 2)
    if plan.optimality != "proved":
        lines += formats.paragraph(f"Searched {plan.searched}.")
    if plan.working:
        lines += ["", *_working_lines(plan.n, plan.working)]
    return lines + formats.notes(plan.notes)


def _plan_figures(plan: Plan) -> list[tuple[str, str]]:
    rows = [
        ("standard error", f"{formats.percent(plan.variance**0.5)} of sigma"),
        ("variance", f"{plan.variance:.6g} sigma^2"),
    ]
    if plan.precision is not None and plan.level is not None:
        within = f"within {formats.percent(plan.precision)} of the estimate"
        rows.append((f"{formats.percent(plan.level, 10)} interval", within))
    if plan.efficiency is not None:
        rows.append(
            ("efficiency", f"{formats.percent(plan.efficiency)} of the best possible (Cramer-Rao)")
        )
    share = f"{formats.percent(plan.relative_efficiency)} as efficient as the optimal partition"
    best = {"proved": "proved: no other grouping is better", "numerical": "numerical"}
    return [*rows, ("optimality", best[plan.optimality] if plan.optimality else share)]


def _working_lines(n: int, working: Working) -> list[str]:
    best = working.best_size
    shown = [j for j in sorted(working.rates) if abs(j - best) <= 8 or j in working.path]
    rows = [("size j", "C(j)/j", "loss")]
    rows += [(str(j), f"{working.rates[j]:.7f}", f"{working.losses[j]:.7f}") for j in shown]
    steps = " + ".join(map(str, working.path)) or "empty"
    ending = (
        f"Subgroups of {best} fill the rest."
        if working.relaxed
        else f"That is more than {n}, so an exact search found the partition."
    )
    lines = [
        *formats.table(rows),
        "",
        *formats.paragraph(
            f"C(j) = (d2/d3)^2 is best per observation at size {best}; a size's loss is its"
            f" shortfall from that rate. The path of least loss from 0 to {n % best}"
            f" (mod {best}) is {steps}. {ending}"
        ),
    ]
    if working.admissible_partitions is not None:
        lines += formats.paragraph(
            f"There are {working.admissible_partitions:,} partitions of {n} with no part below 2"
            f" ({working.admissible_partitions_asymptotic:.4g} by the asymptotic formula)."
        )
    return lines


def constants_csv(rows: Sequence[Constants]) -> str:
    numbers = [columns_of(row) for row in rows]
    return "\n".join(
        [",".join(numbers[0]), *(",".join(map(repr, row.values())) for row in numbers)]
    )


def constants_lines(rows: Sequence[Constants]) -> list[str]:
    short = {"d2_star": "d2*", "degrees_of_freedom": "df"}
    styles = {"size": ",", "d2": ".6f", "d3": ".6f", "d2_star": ".5f", "degrees_of_freedom": ".1f"}
    numbers = [columns_of(row) for row in rows]
    cells = [[format(x, styles.get(name, ".4f")) for name, x in row.items()] for row in numbers]
    first, *_ = rows
    return [
        f"Constants for the range ({formats.family(first.dist, first.trim)}), in units of sigma",
        "",
        *formats.table([[short.get(name, name) for name in numbers[0]], *cells]),
        "",
        "A2 and D1 to D4 give three-sigma limits. d2* and its degrees of freedom (df) are for",
        f"the mean of {formats.plural(first.subgroups, 'range')}.",
        *formats.notes(note for row in rows for note in row.notes),
    ]


def distribution_lines(distribution: RangeDistribution) -> list[str]:
    family = formats.family(distribution.dist, distribution.trim)
    return [
        f"R/sigma for subgroups of {distribution.size:,} ({family}):"
        f" mean {distribution.d2:.6g}, standard deviation {distribution.d3:.6g}",
        *formats.notes(distribution.notes),
    ]


LINES = {
    Constants: lambda row: constants_lines([row]),
    ConstantsTable: constants_lines,
    Plan: plan_lines,
    RangeDistribution: distribution_lines,
}
