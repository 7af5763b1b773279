"""From a tab's settings to a call of `chart`, `screen` or `gauge`."""

from collections.abc import Mapping
from functools import lru_cache
from typing import Any

import grouprange as gr
from grouprange.reading.formats.sources import Upload
from grouprange.reading.one_label import one_label
from grouprange.reading.options import OPTION_NAMES, Options
from grouprange.reading.preview import Preview, preview
from grouprange.web import settings
from grouprange.web.uploads import Stored

Given = Mapping[str, Any]

_PREVIEW_ROWS = 30
_FORMAT = {setting.name for setting in settings.FORMAT}


def result_of(view: str, file: Stored, given: Given) -> Any:
    return _result(view, file, _frozen(given))


def preview_of(file: Stored, given: Given) -> Preview:
    """Options that clash are left out, so that there are always rows to show."""
    for names in (OPTION_NAMES, _FORMAT):
        try:
            return _preview(file, _frozen({k: v for k, v in given.items() if k in names}))
        except gr.InputError:
            continue
    return _preview(file, ())


def suited_view(file: Stored, given: Given) -> str:
    stop = preview_of(file, given).error
    commands = [choice.command for choice in stop.choices] if stop else []
    return "screen" if "screen" in commands else "chart"


def cause_of(error: gr.InputError, view: str, file: Stored, given: Given) -> str | None:
    """The setting that is to blame: the latest one without which the error doesn't arise."""
    if isinstance(error, settings.Mistyped):
        return error.setting
    for name in reversed(list(given)):
        try:
            result_of(view, file, {k: v for k, v in given.items() if k != name})
        except gr.InputError as other:
            # Another reading of the file would fail in its own way, which shows nothing.
            if other.message == error.message or settings.SETTINGS[name] in settings.READING:
                continue
        return name
    return None


_Frozen = tuple[tuple[str, Any], ...]


def _frozen(given: Given) -> _Frozen:
    """The arguments, in a form that can be a cache's key."""
    arguments = sorted(settings.arguments(given).items())
    return tuple((k, tuple(v) if isinstance(v, list) else v) for k, v in arguments)


@lru_cache(maxsize=4)  # a change of setting doesn't read the file again
def _preview(file: Stored, options: _Frozen) -> Preview:
    return preview(_source(file), Options(**dict(options)), _PREVIEW_ROWS)


@lru_cache(maxsize=2)  # nor does a download compute it again
def _result(view: str, file: Stored, frozen: _Frozen) -> Any:
    arguments = dict(frozen)
    if view == "gauge":
        return gr.gauge(_source(file), **arguments)
    if view == "screen":
        return gr.screen(_source(file), **arguments)
    options = {name: arguments.pop(name) for name, _ in frozen if name in OPTION_NAMES}
    read = _preview(file, tuple(options.items()))
    if read.error:
        raise read.error.with_traceback(None)
    assert read.data is not None
    data = one_label(read.data, options.get("by"), arguments.pop("only", None))
    return gr.chart(data, **arguments)


def _source(file: Stored) -> Upload:
    return Upload(file.path, file.name)
