"""What every result shares: notes, JSON, and printing well."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, fields, is_dataclass
from fractions import Fraction
from typing import Any, NamedTuple, NoReturn, Self, TypeVar

import numpy as np
from numpy.typing import NDArray

from grouprange.wording import Choice, Message, as_flags

Floats = NDArray[np.float64]
Ints = NDArray[np.int64]
Mask = NDArray[np.bool_]
V = TypeVar("V")


@dataclass(frozen=True)
class Note:
    """A reason for caution.

    Attributes
    ----------
    code : str
        The kind of note, for programs.
    message : str
        The cause and a remedy, for people.
    choices : tuple of Choice
        The remedies that can be followed as they stand.

    Examples
    --------
    >>> import grouprange as gr
    >>> gr.estimate([[1.0, 3.5, None], [2.0, 2.7, 4.1]]).notes[0].code
    'missing_values'
    """

    code: str
    message: str

    @property
    def choices(self) -> tuple[Choice, ...]:
        return Message(self.message).choices


class Interval(NamedTuple):
    """A confidence interval. It unpacks as a pair.

    Attributes
    ----------
    low, high : float
        Its ends.

    Examples
    --------
    >>> import grouprange as gr
    >>> interval = gr.estimate([[9.8, 10.4, 10.1], [12.0, 11.1, 11.7]]).interval
    >>> low, high = interval
    >>> low == interval.low < interval.high == high
    True
    """

    low: float
    high: float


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


class Result:
    """An immutable answer. Subclasses are dataclasses with `frozen=True, repr=False`."""

    def to_dict(self) -> dict[str, Any]:
        """The result as the command's JSON.

        Returns
        -------
        dict
            Its keys are the attributes' names, and `json.dumps` takes it as it is.

        Examples
        --------
        >>> import grouprange as gr
        >>> gr.plan(22, dist="exponential").to_dict()["partition"]
        {'5': 2, '4': 3}
        """
        return public_fields(self)

    def __repr__(self) -> str:
        # The one import against the flow of data: it lets a result print itself.
        from grouprange.display.text import as_text

        return as_text(self)


def public_fields(record: Any) -> dict[str, Any]:
    """A dataclass as strict JSON, without the fields whose names start with an underscore."""
    names = (field.name for field in fields(record) if not field.name.startswith("_"))
    return {name: jsonable(getattr(record, name)) for name in names}


def jsonable(value: Any) -> Any:
    """Strict JSON: keys and fractions become text, and NaN and infinity become null."""
    if isinstance(value, Message):
        return value.worded(as_flags)
    if value is None or isinstance(value, str | int):
        return value
    if isinstance(value, np.ndarray | np.generic):
        return np.where(np.isfinite(value), value, np.array(None)).tolist()
    if isinstance(value, float):
        return value if math.isfinite(value) else None
    if isinstance(value, list | tuple):
        return [jsonable(item) for item in value]
    if isinstance(value, Mapping):
        return {str(key): jsonable(item) for key, item in value.items()}
    if isinstance(value, Result):
        return value.to_dict()
    if is_dataclass(value):
        return public_fields(value)
    return str(value) if isinstance(value, Fraction) else value
