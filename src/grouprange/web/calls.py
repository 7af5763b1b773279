"""From a tab's settings to a call of `chart`, `screen` or `gauge`."""

from collections.abc import Container, Mapping
from contextlib import suppress
from functools import lru_cache
from typing import Any

import grouprange as gr
from grouprange.reading.formats.sources import Upload
from grouprange.reading.gauge.options import GaugeOptions
from grouprange.reading.gauge.study import is_gauge_study
from grouprange.reading.one_label import one_label
from grouprange.reading.options import OPTION_NAMES, Options
from grouprange.reading.preview import Preview, preview
from grouprange.web import settings
from grouprange.web.uploads import Stored

Given = Mapping[str, Any]
_Frozen = tuple[tuple[str, Any], ...]

_PREVIEW_ROWS = 30
_FORMAT = {setting.name for setting in settings.FORMAT}


def result_of(view: str, file: Stored, given: Given) -> Any:
    return _result(view, file, _frozen(given))


def preview_of(view: str, file: Stored, given: Given) -> Preview:
    """Options that clash are left out, so that there are always rows to show."""
    study = (("one_part", "reference" in given),) if view == "gauge" else ()
    own = ("part", "operator", "only") if study else ()
    for names in ((*OPTION_NAMES, *own), _FORMAT):
        with suppress(gr.InputError):
            return _preview(file, _frozen(_among(names, given)) + study)
    return _preview(file, study)


def suited_view(file: Stored, given: Given) -> str:
    if is_gauge_study(_source(file), **_among(_FORMAT, given)):
        return "gauge"
    stop = preview_of("chart", file, settings.for_view("chart", given)).error
    commands = [choice.command for choice in stop.choices] if stop else []
    return "screen" if "screen" in commands else "chart"


def cause_of(error: gr.InputError, view: str, file: Stored, given: Given) -> str | None:
    """The setting that is to blame: the latest one without which the error doesn't arise."""
    if isinstance(error, settings.Mistyped):
        return error.setting
    choices = [part for part in error.message.parts if isinstance(part, gr.Choice)]
    mentioned = {name for choice in choices for name in choice.options}
    for name in reversed(list(given)):
        try:
            result_of(view, file, {k: v for k, v in given.items() if k != name})
        except gr.InputError as other:
            # Another reading of the file would fail in its own way, which shows nothing.
            unproven = settings.SETTINGS[name] in settings.READING and name not in mentioned
            if unproven or other.message == error.message:
                continue
        return name
    return None


def _among(names: Container[str], given: Given) -> Given:
    return {name: value for name, value in given.items() if name in names}


def _frozen(given: Given) -> _Frozen:
    """The arguments, in a form that can be a cache's key."""
    arguments = sorted(settings.arguments(given).items())
    return tuple((k, tuple(v) if isinstance(v, list) else v) for k, v in arguments)


@lru_cache(maxsize=4)  # a change of setting doesn't read the file again
def _preview(file: Stored, frozen: _Frozen) -> Preview:
    options = dict(frozen)
    kind = GaugeOptions if "one_part" in options else Options
    return preview(_source(file), kind(**options), _PREVIEW_ROWS)


@lru_cache(maxsize=2)  # nor does a download compute it again
def _result(view: str, file: Stored, frozen: _Frozen) -> Any:
    arguments = dict(frozen)
    if "specs" in arguments:
        arguments["specs"] = _source(arguments["specs"])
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
