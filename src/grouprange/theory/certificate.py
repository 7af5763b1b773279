"""The partitions that are proved optimal, read from the certificate that `proofs/` writes."""

import json
from collections import Counter
from functools import cache
from importlib.resources import files
from typing import Any


def proved_partition(family: str, n: int) -> dict[int, int] | None:
    """The one optimal partition of n, as size -> count, or None where nothing is proved.

    It is optimal among all partitions into sizes of 2 or more, with no trim.

    >>> proved_partition("normal", 101)
    {8: 10, 7: 3}
    """
    rule = _certificate().get(family)
    if rule is None or n < 2:
        return None
    best = rule["best"]
    exception = rule["exceptions"].get(str(n)) if n < rule["start"] else None
    parts = exception or rule["residues"][n % best]
    counts = Counter(parts) + Counter({best: (n - sum(parts)) // best})
    return dict(sorted(counts.items(), reverse=True))


@cache
def _certificate() -> Any:
    return json.loads(files("grouprange.theory").joinpath("certificate.json").read_bytes())
