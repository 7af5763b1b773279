"""An estimate as text."""

from collections.abc import Callable

from grouprange.display.kit import formats
from grouprange.display.kit.fitted_words import between_rows, exactness, fitted_rows
from grouprange.display.kit.reading import inferred_lines
from grouprange.estimation.methods import METHODS
from grouprange.estimation.result import Estimate
from grouprange.theory.families.normal import NORMAL
from grouprange.theory.sums import LEAST_TAIL


def estimate_lines(result: Estimate) -> list[str]:
    number = formats.rounded_to(result.standard_error)
    kind = exactness(result.exact, result.dist == NORMAL.name, result.fitted)
    method = METHODS[result.method]
    used = (
        formats.subgroups(result.partition)
        if method.statistic
        else formats.plural(result.partition[2], "successive difference")
    )
    caveat = " (holds for the normal only)" if method.normal_only else ""
    between = result.sigma_between, result.sigma_between_interval
    rows = [
        ("standard error", number(result.standard_error)),
        (
            f"{formats.percent(result.level, 10)} interval",
            f"{_interval(result, result.interval, number)} ({kind})",
        ),
        *between_rows(between, (result.sigma_combined, result.sigma_combined_interval), number),
        ("distribution", formats.family(result.dist, result.trim)),
        *fitted_rows(result.fitted),
        ("method", result.method + caveat),
        ("data", f"{formats.plural(result.n, 'value')} in {used}"),
    ]
    if result.p_value is not None:
        sign = {"two-sided": "differs from", "less": "is below", "greater": "is above"}
        p = f"p = {result.p_value:.3g}" if result.p_value > LEAST_TAIL else f"p < {LEAST_TAIL:g}"
        rows.insert(
            2,
            (
                "test",
                f"{p}; a small p shows that sigma {sign[result.alternative]} {result.sigma0:g}",
            ),
        )
    lines = [f"sigma = {number(result.sigma)}", *formats.facts(rows)]
    lines += _comparison(result, number) + inferred_lines(result.reading)
    return lines + formats.notes(result.notes)


def _comparison(result: Estimate, number: Callable[[float], str]) -> list[str]:
    if result.comparison is None:
        return []
    rows = [("method", "assumes", "sigma", "standard error", "interval", "")]
    rows += [
        (
            line.method,
            formats.printable(line.dist),
            number(line.sigma),
            number(line.standard_error),
            _interval(result, line.interval, number),
            "" if line.exact else "approximate",
        )
        for line in result.comparison
    ]
    lines = ["", *formats.table(rows, 2)]
    if any(line.dist != result.dist for line in result.comparison):
        lines.append("Lines that assume the normal hold for it only; they are here to reconcile.")
    return lines


def _interval(result: Estimate, ends: tuple[float, float], number: Callable[[float], str]) -> str:
    low, high = map(number, ends)
    words = {
        "two-sided": f"{low} to {high}",
        "less": f"at most {high}",
        "greater": f"at least {low}",
    }
    return words[result.alternative]


LINES = {Estimate: estimate_lines}
