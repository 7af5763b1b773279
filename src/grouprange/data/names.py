"""Finding a column by its name or its position."""

import unicodedata
from collections.abc import Sequence


def fold(name: str) -> str:
    """A name without its case and outer spaces, as names are compared."""
    return " ".join(unicodedata.normalize("NFKC", name).casefold().split())


class Names:
    """A name as it is written comes first, then in any case, then a position, then the `others`."""

    def __init__(self, names: Sequence[str], *others: Sequence[str]) -> None:
        positions = [str(i + 1) for i in range(len(names))]
        self._indexes: list[dict[str, list[int]]] = []
        for way in (names, map(fold, names), positions, *(map(fold, each) for each in others)):
            index: dict[str, list[int]] = {}
            self._indexes.append(index)
            for position, name in enumerate(way):
                index.setdefault(name, []).append(position)

    def positions(self, wanted: str) -> list[int]:
        """From 0, of every column that answers to it."""
        exact, *loose = self._indexes
        if not (name := wanted.strip()):
            return []
        if name in exact:
            return exact[name]
        return next((index[fold(name)] for index in loose if fold(name) in index), [])
