"""What a screening's display and the page may know beyond its public figures."""

from collections.abc import Mapping
from typing import Any

from grouprange.screening.result import Screening


def records_of(screening: Screening) -> list[dict[str, Any]]:
    """The rows of `to_frame`."""
    return screening._records()


def selections_of(screening: Screening) -> Mapping[str, Mapping[str, Any]]:
    """The options that single each characteristic out of its table."""
    return screening._selections
