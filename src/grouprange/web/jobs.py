"""A worker's part: get the result, and reply with its answer, a picture or a download."""

import json
import tempfile
from collections.abc import Callable
from contextlib import suppress
from functools import partial
from typing import Any

import grouprange as gr
from grouprange.display.kit import figures
from grouprange.screening.result import Screening
from grouprange.web import calls, settings, shipped
from grouprange.web.answers import Picture, answer_of
from grouprange.web.markup import render
from grouprange.web.messages import Job, Reply
from grouprange.web.remedies import as_controls
from grouprange.web.rows import first_rows, menus
from grouprange.web.uploads import Stored
from grouprange.wording import as_flags, speaking


def warm_up(is_wanted: Callable[[], bool]) -> None:
    """Answer for the examples until there is real work, which then waits for no import."""
    rehearsals = [(name, example.given) for name, example in shipped.EXAMPLES.items()]
    rehearsals.append((rehearsals[0][0], {"dist": "auto", "usl": "30"}))
    for name, given in rehearsals:
        if is_wanted():
            return
        with suppress(Exception):  # real work will report a fault, if it meets it
            _reply(Job("answer", None, Stored(shipped.path_of(name), name), given, False))


def run(job: Job) -> Reply:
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
    if job.want == "answer":
        return Reply(json.dumps(_answer(job, view, given)).encode())
    result = calls.result_of(view, job.data, given)
    answer = answer_of(result)
    for block in answer.blocks:
        if isinstance(block, Picture) and block.heading == job.want:
            return Reply(_drawn(block, job.narrow).encode(), "text/plain")
    if job.want in answer.downloads:
        with speaking(as_flags):  # as the command writes it
            return Reply(answer.downloads[job.want].content(), "application/octet-stream")
    return _refusal(400, "This result has no such picture or download.")


def _answer(job: Job, view: str, given: calls.Given) -> dict[str, Any]:
    reply: dict[str, Any] = {"view": view}
    try:
        result = calls.result_of(view, job.data, given)
    except gr.InputError as error:
        cause = calls.cause_of(error, view, job.data, given)
        # A question on how to read the file belongs beside its rows.
        on_reading = cause is None or settings.SETTINGS[cause] in settings.READING
        question = on_reading and bool(error.choices)
        reply["error"] = {
            "html": render("error.html", text=error.message),
            "setting": None if question else cause,
            "question": question,
        }
        result = None
    else:
        reply["answer"] = render(
            "answer.html",
            answer=answer_of(result),
            draw=partial(_drawn, narrow=job.narrow),
            command=settings.command(view, job.data.name, given),
        )
    # A screening reads each characteristic alike, so the rows are shown as for one of them.
    selections = list(result._selections.values()) if isinstance(result, Screening) else []
    preview = calls.preview_of(view, job.data, {**given, **next(iter(selections), {})})
    measured = {selection.get("value") for selection in selections}
    reading = getattr(preview.data if result is None else result, "reading", None)
    return reply | {"rows": first_rows(preview, measured, reading), "menus": menus(preview)}


def _drawn(picture: Picture, narrow: bool) -> str:
    return figures.picture_url(partial(picture.figure, figures.NARROW if narrow else figures.WIDE))


def _refusal(status: int, text: str) -> Reply:
    return Reply(text.encode(errors="backslashreplace"), "text/plain", status)
