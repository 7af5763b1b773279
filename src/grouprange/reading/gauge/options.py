"""The options by which a gauge study is read."""

from dataclasses import dataclass

from grouprange.errors import InputError
from grouprange.reading.options import Name, Options
from grouprange.wording import Choice


@dataclass(frozen=True, kw_only=True)
class GaugeOptions(Options):
    """Here `transpose` says that each column of readings is a part."""

    part: Name | None = None
    operator: Name | None = None
    only: str | None = None
    one_part: bool = False  # a type 1 study, which needs no labels

    def __post_init__(self) -> None:
        super().__post_init__()
        if self.only is not None and self.by is None:
            raise InputError(
                Choice(only=...),
                " picks a label from a column; name that column with ",
                Choice(by=...),
            )
        if self.transpose and (self.part is not None or self.value is not None):
            raise InputError(
                Choice(transpose=True),
                " says that each column of readings is a part; drop it, or drop ",
                Choice(value=...) if self.part is None else Choice(part=...),
            )

    @property
    def names(self) -> dict[str, list[Name]]:
        own = {"part": self.part, "operator": self.operator}
        return super().names | {option: [name] for option, name in own.items() if name is not None}
