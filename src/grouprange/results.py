"""What every result shares: notes, JSON, and printing well."""

from abc import ABC, abstractmethod
from dataclasses import dataclass
from typing import Any, NoReturn, Self, TypeVar

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]
Ints = NDArray[np.int64]
V = TypeVar("V")


@dataclass(frozen=True)
class Note:
    """A reason for caution. `code` is for programs; `message` gives the cause and a remedy."""

    code: str
    message: str

    def to_dict(self) -> dict[str, str]:
        return {"code": self.code, "message": self.message}


class BySize(dict[int, V]):
    """A read-only dict from subgroup size to something, largest size first."""

    def __init__(self, items: Any = ()) -> None:
        super().__init__(sorted(dict(items).items(), reverse=True))

    def _refuse(self, *args: Any, **kwargs: Any) -> NoReturn:
        raise TypeError("results are immutable; change a copy, made with dict(...)")

    __setitem__ = __delitem__ = __ior__ = clear = pop = popitem = setdefault = update = _refuse

    def __hash__(self) -> int:  # type: ignore[override]
        return hash(tuple(self.items()))

    def __reduce__(self) -> tuple[type[Self], tuple[dict[int, V]]]:
        return type(self), (dict(self),)

    def _json(self) -> dict[str, V]:
        return {str(size): value for size, value in self.items()}


class Result(ABC):
    """An immutable answer. Subclasses are dataclasses with `frozen=True, repr=False`."""

    @abstractmethod
    def to_dict(self) -> dict[str, Any]:
        """The result as the command's JSON."""

    def __repr__(self) -> str:
        # The one import against the flow of data: it lets a result print itself.
        from grouprange.display.text import as_text

        return as_text(self)
