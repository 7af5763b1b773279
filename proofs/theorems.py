"""The three claims, and how each becomes an entry of the certificate."""

from collections.abc import Callable
from dataclasses import dataclass
from decimal import Decimal
from fractions import Fraction
from functools import partial
from typing import Any

from proofs.exact import exponential, exponential_tail, gaussian_tail
from proofs.intervals import SCALE, Interval
from proofs.moments import NORMAL, RAYLEIGH, enclose
from proofs.rule import BySize, prove_rule


@dataclass(frozen=True)
class Claim:
    best: int
    enclose: Callable[[int], Interval]
    tail_from: int  # sizes from here on are left to the tail bound
    tail: Callable[[int], Fraction]


CLAIMS = {
    "exponential": Claim(4, exponential, 34, exponential_tail),
    "normal": Claim(8, partial(enclose, NORMAL), 230, partial(gaussian_tail, sides=2)),
    "rayleigh": Claim(8, partial(enclose, RAYLEIGH), 100, partial(gaussian_tail, sides=1)),
}


def prove(claim: Claim) -> dict[str, Any]:
    return certify(claim, {j: claim.enclose(j) for j in range(2, claim.tail_from)})


def certify(claim: Claim, enclosures: BySize) -> dict[str, Any]:
    """Derive the rule from the very numbers that are recorded, so that it can be rechecked."""
    first = max(enclosures) + 1
    tail = Interval(Fraction(0), claim.tail(first)).rounded_outward().high
    rule = prove_rule(claim.best, enclosures, tail)
    return {
        "best": rule.best,
        "residues": [list(parts) for parts in rule.residues],
        "start": rule.start,
        "exceptions": {str(n): list(parts) for n, parts in rule.exceptions.items()},
        "tail": {"from": first, "ratio_at_most": exact_text(tail)},
        "enclosures": {str(j): [exact_text(end) for end in c] for j, c in enclosures.items()},
    }


def exact_text(value: Fraction) -> str:
    """A decimal if nine places hold it exactly, or else a fraction."""
    if SCALE % value.denominator:
        return str(value)
    return str(Decimal(value.numerator) / value.denominator)
