"""A chart is of one machine or characteristic, picked from the parts that `by` makes."""

from dataclasses import replace

from grouprange.data.dataset import Dataset
from grouprange.errors import InputError
from grouprange.reading.words.phrases import either, listed
from grouprange.wording import Choice, flags_of

_OFFERED = 20


def one_label(data: Dataset | dict[str, Dataset], by: object, only: str | None) -> Dataset:
    """`data` is what `read` returned for that `by`, which may be None."""
    if isinstance(data, Dataset):
        if only is not None:
            raise InputError(
                Choice(only=...),
                " picks a label from a column; name that column with ",
                Choice(by=...),
            )
        return data
    if only not in data:
        choices = [Choice(only=label) for label in list(data)[:_OFFERED]]
        if len(data) > _OFFERED:
            choices.append(Choice(only=...))
        columns = listed(map(repr, by)) if isinstance(by, tuple) else repr(by)
        raise InputError(f"a chart is of one label in {columns}; give ", either(choices))
    reading = data[only].reading
    lines = (*reading.lines, f"Only the rows labelled {only!r} are charted.")
    flags = (*reading.flags, *flags_of({"only": only}))
    return replace(data[only], reading=replace(reading, lines=lines, flags=flags))
