"""The combinatorial half of the proof: it gives the certificate, and it refuses weak evidence."""

from dataclasses import replace
from fractions import Fraction

import pytest

from proofs.intervals import Interval, ProofError, least
from proofs.rule import losses, partitions, prove_rule, worst_shortest_path
from proofs.theorems import CLAIMS, certify

normal_only = pytest.mark.parametrize("family", ["normal"])


def test_certificate_follows_from_its_enclosures(family, entry, enclosures):
    assert certify(CLAIMS[family], enclosures) == entry


@pytest.mark.parametrize("best", [7, 9])
def test_a_false_best_size_is_rejected(family, enclosures, best):
    with pytest.raises(ProofError, match=f"size {best} is not shown to beat"):
        certify(replace(CLAIMS[family], best=best), enclosures)


@normal_only
@pytest.mark.parametrize(
    ("size", "by", "failure"),
    [
        (7, "0.02", "not shown to beat size 7"),
        (7, "0.002", r"\(9, 9\) and \(7, 7, 7, 7, 7, 7\) overlap"),  # a residue
        (11, "0.1", r"\(6, 5\).*overlap"),  # an exception
        (200, "210", "not shown to beat size 200"),
    ],
)
def test_a_widened_enclosure_is_rejected(enclosures, size, by, failure):
    low, high = enclosures[size]
    enclosures[size] = Interval(low - Fraction(by), high + Fraction(by))
    with pytest.raises(ProofError, match=failure):
        certify(CLAIMS["normal"], enclosures)


def test_a_tail_must_lose_more_than_the_worst_path(entry, enclosures):
    best = entry["best"]
    barely_beaten = enclosures[best].low / best - Fraction(1, 10_000)
    with pytest.raises(ProofError, match="not shown to lose enough"):
        prove_rule(best, enclosures, barely_beaten)


def test_a_missing_size_is_rejected(family, enclosures):
    del enclosures[20]
    with pytest.raises(ProofError, match="no enclosure"):
        certify(CLAIMS[family], enclosures)


def test_an_empty_enclosure_is_rejected(family, enclosures):
    enclosures[20] = Interval(enclosures[20].high, Fraction(0))
    with pytest.raises(ProofError, match="empty"):
        certify(CLAIMS[family], enclosures)


@normal_only
def test_an_exception_beyond_the_enclosures_is_rejected(enclosures):
    with pytest.raises(ProofError, match="exception 27"):
        prove_rule(8, {j: enclosures[j] for j in range(2, 26)}, tail=Fraction(1))


def test_intervals_that_touch_decide_nothing():
    with pytest.raises(ProofError, match="overlap"):
        least({"a": Interval(0, 1), "b": Interval(1, 2)})


@pytest.mark.parametrize("family", ["exponential"])
def test_exponential_losses_are_those_of_sills_and_champ(enclosures):
    loss = losses(4, enclosures)
    expected = [Fraction(23, 98), Fraction(51, 980), Fraction(305, 8036)]
    assert [loss[j] for j in (2, 3, 5)] == [(value, value) for value in expected]
    assert worst_shortest_path(4, loss) == Fraction(610, 8036)


def test_every_partition_is_listed_once():
    # Those with no part 1 number p(27) − p(26), for the partition function p.
    listed = list(partitions(27, 27))
    assert len(listed) == len(set(listed)) == 3010 - 2436
    assert all(sum(parts) == 27 and min(parts) >= 2 for parts in listed)
