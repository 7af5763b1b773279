"""The sieve in front of the vocabulary never changes an answer: Python's own `re` is the judge."""

import random
import re

import pytest

from grouprange.reading.words import limits, vocabulary
from grouprange.reading.words.matching import narrowed

NAMES = ("LABEL", "WHEN", "SUMMARY", "IN_SUBGROUP", "CHARACTERISTIC", "DURATION_UNIT", "DEFECTS")
PATTERNS = {name: getattr(vocabulary, name) for name in NAMES} | {"limits": limits.ANY_NAME}


@pytest.mark.parametrize("pattern", PATTERNS.values(), ids=PATTERNS)
def test_names_match_as_they_do_the_whole_pattern(pattern):
    generator, words = random.Random(1), re.findall(r"\w+", pattern)
    pieces = [*words, *(word[:-1] for word in words), "no", "id", "bore", "2"]
    pairs = (generator.choice(["", " "]).join(generator.choices(pieces, k=2)) for _ in range(60))
    means = re.compile(rf"{pattern}(?: ?{vocabulary.SERIAL})?").fullmatch
    mentions = re.compile(rf"(?:^| ){pattern}(?: |$)").search
    for name in (*pieces, *pairs):
        assert vocabulary.means(name, pattern) == bool(means(vocabulary.bare(name))), name
        assert vocabulary.mentions(name, pattern) == bool(mentions(vocabulary.bare(name))), name


def test_only_the_possible_words_are_kept():
    words = "(?:(?:sub.?)?totals?|(?:mean|[ul]cl)|x.?bar)"
    assert narrowed(words, "total ucl") == "(?:(?:sub.?)?totals?|[ul]cl)"
    assert narrowed(words, "bore") is None
