"""The analytic half of the proof, against quadrature in floats and against closed forms."""

import csv
import math
from dataclasses import replace
from fractions import Fraction
from pathlib import Path

import pytest
from flint import arb

from proofs import moments
from proofs.exact import exponential_tail, log_above
from proofs.intervals import Interval, ProofError
from proofs.theorems import CLAIMS

TABLE = Path(__file__).parents[1] / "theory" / "range_moments.csv"


def reference(family):
    """C(j) from the table of range moments, which is good to about 1e-12."""
    rows = csv.DictReader(TABLE.read_text().splitlines())
    return {
        int(row["size"]): (float(row["d2"]) / float(row["d3"])) ** 2
        for row in rows
        if (row["dist"], row["trim"]) == (family, "0")
    }


def test_enclosures_hold_the_reference_values(family, enclosures):
    known = {j: c for j, c in reference(family).items() if j in enclosures}
    assert len(known) >= 24
    for j, c in known.items():
        assert enclosures[j].low - 1e-10 <= c <= enclosures[j].high + 1e-10


def test_recorded_enclosures_are_reproduced(family, enclosures):
    claim = CLAIMS[family]
    for j in (claim.best, moments.LAST_SHARP + 1, max(enclosures)):
        assert claim.enclose(j) == enclosures[j]


@pytest.mark.parametrize("family", ["normal"])
def test_normal_enclosures_hold_the_closed_forms(enclosures):
    # E R is 2/√π for two values and 3/√π for three; E R² is 2 and 2 + 3√3/π.
    assert enclosures[2].low < 4 / (2 * math.pi - 4) < enclosures[2].high
    assert enclosures[3].low < 9 / (2 * math.pi + 3 * math.sqrt(3) - 9) < enclosures[3].high


def test_an_early_cutoff_widens_an_enclosure_but_keeps_it_true(monkeypatch):
    monkeypatch.setattr(moments, "CUTOFF", 5)
    low, high = moments.enclose(replace(moments.NORMAL, start=-5), 2)
    assert low < reference("normal")[2] < high
    assert high - low > 1e-4


def test_a_cutoff_that_leaves_the_variance_in_doubt_is_refused(monkeypatch):
    monkeypatch.setattr(moments, "CUTOFF", 2)
    with pytest.raises(ProofError, match="variance"):
        moments.enclose(replace(moments.NORMAL, start=-2), 20)


def test_a_failed_integral_is_refused():
    with pytest.raises(ProofError, match="finite"):
        moments.rational(arb("nan"))


def test_tail_bound_lies_above_the_reference_values(family):
    known = reference(family)
    for j in (4, 25, 50, 100, 1000):
        assert known[j] / j < CLAIMS[family].tail(j)


def test_tail_bound_is_refused_where_it_may_still_rise(family):
    with pytest.raises(ProofError, match="decreases only"):
        CLAIMS[family].tail(3)


def test_exponential_tail_starts_where_sills_and_champ_say():
    assert exponential_tail(34) < Fraction(121, 196) < exponential_tail(33)


@pytest.mark.parametrize("x", [2, 33, 100])
def test_logarithm_is_bounded_from_above(x):
    assert 0 < log_above(x) - math.log(x) < 1e-3


def test_rounding_is_outward():
    thirds = Interval(Fraction(2, 3), Fraction(4, 3))  # to nearest, both would round inward
    assert thirds.rounded_outward() == (Fraction("0.666666666"), Fraction("1.333333334"))
