"""Writing the certificate, and reading partitions from it."""

import json
from collections import Counter
from dataclasses import replace

import pytest

from grouprange.theory.certificate import proved_partition
from proofs.__main__ import main
from proofs.theorems import CLAIMS


def test_partitions_match_a_plain_dynamic_programme(family, enclosures):
    value = {j: float(c.high) for j, c in enclosures.items()}
    best = {0: (0.0, ())}
    for n in range(2, 301):
        best[n] = max(
            (best[n - j][0] + c, (*best[n - j][1], j)) for j, c in value.items() if n - j in best
        )
        assert proved_partition(family, n) == Counter(best[n][1])


def test_any_n_is_answered_at_once_with_the_largest_size_first():
    # Sills and Champ's theorem: 4q + 2 takes two fives and q − 2 fours.
    q = 10**30
    assert list(proved_partition("exponential", 4 * q + 2).items()) == [(5, 2), (4, q - 2)]


@pytest.mark.parametrize(("name", "n"), [("uniform", 10), ("normal", 1), ("normal", -8)])
def test_nothing_else_is_claimed(name, n):
    assert proved_partition(name, n) is None


@pytest.mark.parametrize("family", ["exponential"])
def test_the_command_writes_what_is_recorded(family, entry, tmp_path):
    path = tmp_path / "certificate.json"
    main({family: CLAIMS[family]}, path)
    assert json.loads(path.read_text()) == {family: entry}
    assert list(tmp_path.iterdir()) == [path]


def test_a_failed_proof_is_loud_and_writes_nothing(tmp_path):
    true = CLAIMS["exponential"]
    with pytest.raises(SystemExit, match="sevens: NOT PROVED: size 7"):
        main({"fours": true, "sevens": replace(true, best=7)}, tmp_path / "certificate.json")
    assert not list(tmp_path.iterdir())
