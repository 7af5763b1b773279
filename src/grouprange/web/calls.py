"""From a tab's settings to a call of `chart`, `screen` or `gauge`."""

from collections.abc import Callable, Container, Mapping
from contextlib import suppress
from contextvars import ContextVar
from functools import lru_cache
from typing import Any, NamedTuple

import grouprange as gr
from grouprange.charts.result import Chart
from grouprange.charts.view import every_stage
from grouprange.reading.formats.sources import Upload
from grouprange.reading.gauge.options import GaugeOptions
from grouprange.reading.gauge.study import is_gauge_study
from grouprange.reading.one_label import one_label
from grouprange.reading.options import OPTION_NAMES, Options
from grouprange.reading.preview import Preview, preview
from grouprange.screening.result import Screening
from grouprange.web import settings, typed
from grouprange.web.uploads import Stored

Given = Mapping[str, Any]
_Frozen = tuple[tuple[str, Any], ...]

# Told how many of a screening's charts are done, and of how many.
PROGRESS: ContextVar[Callable[[int, int], None] | None] = ContextVar("progress", default=None)

_FORMAT = {setting.name for setting in settings.FORMAT}
_OF_A_STUDY = ("part", "operator", "only")  # a gauge study's further options of reading
_HALF_TYPED = (("target",), ("lsl", "usl", "target"))  # what may have to wait, least first


class Waiting(NamedTuple):
    """A setting that isn't used yet."""

    setting: str
    why: gr.InputError


class Outcome(NamedTuple):
    result: Any
    given: Given  # as the command would be given them
    waiting: Waiting | None = None


def outcome_of(view: str, file: Stored, given: Given) -> Outcome:
    """A specification is typed a box at a time, so one that makes no sense yet is left out."""
    try:
        return _with_runs(view, file, given)
    except typed.Mistyped:
        raise
    except gr.InputError as error:
        for names in _HALF_TYPED:
            if waiting := [name for name in given if name in names]:
                with suppress(gr.InputError):
                    outcome = _with_runs(view, file, _without(names, given))
                    limits = [name for name in waiting if name != "target"]
                    return outcome._replace(waiting=Waiting((limits or waiting)[-1], error))
        raise


def _with_runs(view: str, file: Stored, given: Given) -> Outcome:
    """Only the chart's own labels tell whether 10-14 is one of them, or a run of five."""
    try:
        return Outcome(_result_of(view, file, given), given)
    except gr.InputError as error:
        if not isinstance(given.get("exclude"), list) or "exclude" not in _mentioned(error):
            raise
    labels = _labels(_result_of(view, file, _without(["exclude"], given)))
    given = {**given, "exclude": typed.spelled_out(given["exclude"], labels)}
    return Outcome(_result_of(view, file, given), given)


def _labels(result: Any) -> list[str]:
    if isinstance(result, Screening):
        result = next(iter(result.results.values()))
    parts = [result] if isinstance(result, Chart) else every_stage(result).values()
    return [label for part in parts for label in part.labels]


def preview_of(view: str, file: Stored, given: Given) -> Preview:
    """Options that clash are left out, so that there are always rows to show."""
    reading, study = set(OPTION_NAMES), _frozen({})
    if view == "gauge":
        reading, study = reading | set(_OF_A_STUDY), (("one_part", "reference" in given),)
    for names in (reading, _FORMAT, _FORMAT - {"cells"}):
        with suppress(gr.InputError):
            return _preview(file, _frozen(_among(names, given)) + study)
    return _preview(file, study)


def suited_view(file: Stored, given: Given) -> str:
    if is_gauge_study(_source(file), **_among(_FORMAT, given)):
        return "gauge"
    stop = preview_of("chart", file, settings.for_view("chart", given)).error
    choices = stop.choices if stop else ()
    # What may be a form is asked about: screening its columns would look like an answer.
    may_be_form = any(choice.options.keys() >= {"cells", "transpose"} for choice in choices)
    may_screen = any(choice.command == "screen" for choice in choices)
    return "screen" if may_screen and not may_be_form else "chart"


def cause_of(error: gr.InputError, view: str, file: Stored, given: Given) -> str | None:
    """The setting that is to blame: the latest one without which the error doesn't arise."""
    if isinstance(error, typed.Mistyped):
        return error.setting
    mentioned = _mentioned(error)
    for name in reversed(list(given)):
        try:
            _with_runs(view, file, _without([name], given))
        except gr.InputError as other:
            # Another reading of the file would fail in its own way, which shows nothing.
            unproven = name in OPTION_NAMES + _OF_A_STUDY and name not in mentioned
            if unproven or other.message == error.message:
                continue
        return name
    return None


def _mentioned(error: gr.InputError) -> set[str]:
    choices = [part for part in error.message.parts if isinstance(part, gr.Choice)]
    return {name for choice in choices for name in choice.options}


def _without(names: Container[str], given: Given) -> Given:
    return {name: value for name, value in given.items() if name not in names}


def _among(names: Container[str], given: Given) -> Given:
    return {name: value for name, value in given.items() if name in names}


def _frozen(given: Given) -> _Frozen:
    """The arguments, in a form that can be a cache's key."""
    return tuple((name, _hashable(x)) for name, x in sorted(settings.arguments(given).items()))


def _hashable(value: Any) -> Any:
    if isinstance(value, dict):
        return tuple(value.items())
    return tuple(value) if isinstance(value, list) else value


def _thawed(frozen: _Frozen) -> dict[str, Any]:
    arguments = dict(frozen)
    for name, value in frozen:
        if settings.SETTINGS[name].control == "pairs":
            arguments[name] = dict(value)
    if "specs" in arguments:
        arguments["specs"] = _source(arguments["specs"])
    return arguments


def _result_of(view: str, file: Stored, given: Given) -> Any:
    if view == "screen":
        return _screening(file, _frozen(given))
    return _result(view, file, _frozen(given))


@lru_cache(maxsize=4)  # a change of setting doesn't read the file again
def _preview(file: Stored, frozen: _Frozen) -> Preview:
    options = dict(frozen)
    kind = GaugeOptions if "one_part" in options else Options
    return preview(_source(file), kind(**options))


@lru_cache(maxsize=2)  # apart from the charts, so that going back from them is quick
def _screening(file: Stored, frozen: _Frozen) -> Screening:
    return gr.screen(_source(file), progress=PROGRESS.get(), **_thawed(frozen))


@lru_cache(maxsize=2)  # a picture or a download doesn't compute it again
def _result(view: str, file: Stored, frozen: _Frozen) -> Any:
    arguments = _thawed(frozen)
    if view == "gauge":
        if isinstance(by := arguments.get("by"), tuple) and len(by) > 1:  # as the command has it
            raise typed.Mistyped("by", "a gauge study is split by one column; remove the others")
        return gr.gauge(_source(file), **arguments)
    options = {name: arguments.pop(name) for name, _ in frozen if name in OPTION_NAMES}
    read = _preview(file, tuple(options.items()))
    if read.error:
        raise read.error.with_traceback(None)
    assert read.data is not None
    data = one_label(read.data, options.get("by"), arguments.pop("only", None))
    return gr.chart(data, **arguments)


def _source(file: Stored) -> Upload:
    return Upload(file.path, file.name)
