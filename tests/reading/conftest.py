import io

import numpy as np
import pytest

from grouprange.data.ranges import Ranges
from grouprange.errors import InputError
from grouprange.reading.api import read
from grouprange.reading.formats import grid, large_text, sources
from grouprange.wording import Message, as_flags


def contents(dataset):
    """Values for a series or a matrix, and (size, range) for each subgroup otherwise."""
    sample, flags = dataset._sample, dataset.reading.flags
    if isinstance(sample, Ranges) or {"--value", "--group"} <= set(flags):
        table = sample.table(0)
        return list(zip(table.sizes.tolist(), np.round(table.ranges, 9).tolist(), strict=True))
    return np.where(np.isnan(sample.values), None, sample.values).tolist()


def options_of(flags):
    """The keyword arguments that say the same as a reading's flags."""
    switches = {
        "--transpose": {"transpose": True},
        "--no-group": {"group": ()},
        "--day-first": {"day_first": True},
        "--month-first": {"day_first": False},
    }
    options, flags = {}, iter(flags)
    for flag in flags:
        if flag in switches:
            options |= switches[flag]
        elif flag == "--group":
            options.setdefault("group", []).append(next(flags))
        else:
            options[flag[2:]] = int(next(flags)) if flag == "--size" else next(flags)
    return options


class Loaded:
    """What was read from a source. With `replay`, the printed flags must read the same."""

    def __init__(self, source, replay=False, **options):
        def fresh():
            content = source.encode() if isinstance(source, str) else source
            return io.BytesIO(content) if isinstance(content, bytes) else content

        try:
            dataset = read(fresh(), **options)
        except InputError as error:
            error.args = (error.message.worded(as_flags),)
            raise
        self.dataset, self.context = dataset, dataset._context
        self.notes = {note.code: note for note in dataset._context.notes}
        self.sample, self.data = dataset._sample, contents(dataset)
        self.said = " ".join(Message(line).worded(as_flags) for line in dataset.reading.lines)
        self.flags = " ".join(dataset.reading.flags)
        if replay:
            again = read(fresh(), **options_of(dataset.reading.flags))
            np.testing.assert_equal(contents(again), self.data)
            assert again.reading.flags == dataset.reading.flags


@pytest.fixture(scope="session")
def load():
    return Loaded


def count_as_large(monkeypatch):
    """Makes a file of over 2 kB count as large, so that it is sampled and then scanned."""
    monkeypatch.setattr(sources, "SMALL", 2000)
    monkeypatch.setattr(large_text, "TOP_ROWS", 20)
    monkeypatch.setattr(large_text, "BLOCK_BYTES", 997)
    monkeypatch.setattr(large_text, "BATCH_BYTES", 3000)
    monkeypatch.setattr(grid, "_SAMPLE_ROWS", 200)


@pytest.fixture
def scanned(monkeypatch):
    count_as_large(monkeypatch)
