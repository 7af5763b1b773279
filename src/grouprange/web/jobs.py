"""A worker's part: get the result, and reply with its answer, a picture or a download."""

import json
import re
import tempfile
from collections.abc import Callable
from contextlib import suppress
from functools import partial
from typing import Any

import grouprange as gr
from grouprange.charts.result import Chart
from grouprange.charts.stages import Stages
from grouprange.charts.view import workings_of
from grouprange.display.kit import figures
from grouprange.display.kit.formats import printable
from grouprange.screening.result import Screening
from grouprange.screening.view import selections_of
from grouprange.web import calls, settings, shipped
from grouprange.web.answers import Picture, answer_of
from grouprange.web.markup import render
from grouprange.web.messages import Job, Progress, Reply
from grouprange.web.remedies import as_controls
from grouprange.web.rows import first_rows, menus, subject_of
from grouprange.web.typed import Mistyped
from grouprange.web.uploads import Stored
from grouprange.wording import Message, as_flags, speaking

_NAME_WIDTH = 60  # characters of a characteristic, in a file's name


def warm_up(is_wanted: Callable[[], bool]) -> None:
    """Answer for the examples until there is real work, which then waits for no import."""
    rehearsals = [(name, example.given) for name, example in shipped.EXAMPLES.items()]
    rehearsals.append((rehearsals[0][0], {"dist": "auto", "usl": "30"}))
    for name, given in rehearsals:
        if is_wanted():
            return
        with suppress(Exception):  # real work will report a fault, if it meets it
            _reply(Job("answer", None, Stored(shipped.path_of(name), name), given, False))


def run(job: Job, tell: Callable[[Progress], None]) -> Reply:
    calls.PROGRESS.set(lambda done, total: tell(Progress(done, total)))
    tempfile.tempdir = str(job.data.path.parent)  # so that the reader's scratch files go with it
    try:
        with speaking(as_controls):
            return _reply(job)
    except gr.InputError as error:
        return _refusal(422, error.message.worded(as_controls))
    except BaseException as error:  # a panic in Polars is no Exception
        return _refusal(500, f"grouprange failed, which is a bug; please report it. {error!r}")


def _reply(job: Job) -> Reply:
    if job.want == "data":
        return Reply(job.data.path.read_bytes(), "application/octet-stream")
    view = job.view or calls.suited_view(job.data, job.given)
    given = settings.for_view(view, job.given)
    if job.want == "subject":
        subject = subject_of(view, calls.preview_of(view, job.data, given), given.get("only"))
        return Reply(json.dumps({"view": view, "subject": subject}).encode())
    if job.want == "answer":
        return Reply(json.dumps(_answer(job, view, given)).encode())
    answer = answer_of(calls.outcome_of(view, job.data, given).result)
    for block in answer.blocks:
        if isinstance(block, Picture) and block.heading == job.want:
            return Reply(_drawn(block, _width(job)).encode(), "text/plain")
    if job.want in answer.downloads:
        with speaking(as_flags):  # as the command writes it
            return Reply(answer.downloads[job.want].content(), "application/octet-stream")
    return _refusal(400, "This result has no such picture or download.")


def _answer(job: Job, view: str, given: calls.Given) -> dict[str, Any]:
    try:
        outcome = calls.outcome_of(view, job.data, given)
    except gr.InputError as error:
        result, reply = None, {"error": _error(error, calls.cause_of(error, view, job.data, given))}
    else:
        result, reply = outcome.result, _outcome(outcome, job, view)
    # A screening reads each characteristic alike, so the rows are shown as for one of them.
    selections = list(selections_of(result).values()) if isinstance(result, Screening) else []
    preview = calls.preview_of(view, job.data, {**given, **next(iter(selections), {})})
    measured = {selection.get("value") for selection in selections}
    reading = getattr(preview.data if result is None else result, "reading", None)
    return reply | {
        "view": view,
        "rows": first_rows(preview, measured),
        "account": render("messages.html", texts=reading.lines if reading else ()),
        "menus": menus(preview),
    }


def _error(error: gr.InputError, cause: str | None) -> dict[str, Any]:
    """It stands beside its `setting`; a question on how to read the file, beside the rows."""
    on_reading = cause is None or settings.SETTINGS[cause] in settings.READING
    question = bool(error.choices) and (on_reading or isinstance(error, Mistyped))
    return {
        "html": render("messages.html", texts=[error.message]),
        "setting": None if question and on_reading else cause,
        "question": question,
    }


def _outcome(outcome: calls.Outcome, job: Job, view: str) -> dict[str, Any]:
    answer = answer_of(outcome.result)
    reply: dict[str, Any] = {"specification": _specification(outcome.result)}
    reply["answer"] = render(
        "answer.html",
        answer=answer,
        width=_width(job),
        draw=partial(_drawn, width=_width(job)),
        stem=_stem(answer.identity.about.characteristic, job.data.name),
        command=settings.command(view, job.data.name, outcome.given),
        waiting=outcome.waiting.setting if outcome.waiting else None,
    )
    if outcome.waiting:
        setting, why = outcome.waiting
        html = render("messages.html", texts=[Message("Not used yet: ", why.message)])
        reply["waiting"] = {"html": html, "setting": setting, "question": True}
    return reply


def _specification(result: object) -> list[float | None] | None:
    """A chart's, typed or from the file, which the tab may pass on to a screening."""
    if isinstance(result, Stages):
        result = next(iter(result.results.values()))
    if not isinstance(result, Chart) or workings_of(result).standard.offset:
        return None
    found = result.capability
    return [found.lsl, found.usl, found.target] if found else None


def _stem(characteristic: str | None, file: str) -> str:
    """The start of a download's name, such as march-Bore-mm, which any system takes."""
    stem = re.sub(r"\.\w+$", "", file)
    name = "-".join(re.findall(r"\w+", characteristic or ""))[:_NAME_WIDTH]
    return printable(stem if name.casefold() in ("", stem.casefold()) else f"{stem}-{name}")


def _width(job: Job) -> float:
    return figures.NARROW if job.narrow else figures.WIDE


def _drawn(picture: Picture, width: float) -> str:
    return figures.picture_url(partial(picture.figure, width))


def _refusal(status: int, text: str) -> Reply:
    return Reply(text.encode(errors="backslashreplace"), "text/plain", status)
