"""The addresses that the page calls. None takes a path: a file is asked for by its ticket."""

import asyncio
import json
from collections.abc import AsyncIterator
from contextlib import asynccontextmanager
from pathlib import Path
from typing import Any

from starlette.applications import Starlette
from starlette.exceptions import HTTPException
from starlette.requests import ClientDisconnect, Request
from starlette.responses import HTMLResponse, JSONResponse, Response
from starlette.routing import Mount, Route

from grouprange.display import kit
from grouprange.web import settings, shipped
from grouprange.web.markup import render
from grouprange.web.messages import Job
from grouprange.web.uploads import MAX_BYTES, Held, Uploads
from grouprange.web.workers import PATIENCE, Stopped, Workers

_MAX_JOB_BYTES = 1_000_000
_MAX_NAME = 255  # characters, as on most file systems
_SWEEP = 60.0  # seconds between looks for what is too old to keep
_ASSETS = {path.name: path for path in Path(__file__).with_name("static").iterdir()}
_ASSETS["verdict.css"] = Path(kit.__file__).with_name("verdict.css")  # the report's own colours
_MEDIA_TYPES = {".css": "text/css", ".js": "text/javascript", ".svg": "image/svg+xml"}
_TOO_LARGE = (
    f"The page takes files of up to {MAX_BYTES // 10**6} MB. Give a larger one to the command:"
    " grouprange chart FILE"
)


def application(uploads: Uploads, workers: Workers, key: str) -> Starlette:
    routes = [
        Route("/", _page),
        Route("/static/{name}", _asset),
        Route("/examples/{name}", _example),
        Route("/uploads", _upload, methods=["POST"]),
        Route("/jobs", _job, methods=["POST"]),
        Route("/progress/{ticket}", _progress),
    ]
    app = Starlette(
        routes=[Mount(f"/{key}", routes=routes)],
        exception_handlers={ClientDisconnect: lambda *_: Response(status_code=400)},
        lifespan=_sweeping,
    )
    app.state.uploads, app.state.workers = uploads, workers
    return app


@asynccontextmanager
async def _sweeping(app: Starlette) -> AsyncIterator[None]:
    async def sweep() -> None:
        while True:
            await asyncio.sleep(_SWEEP)
            app.state.uploads.drop_old()
            app.state.workers.drop_old()

    sweeper = asyncio.create_task(sweep())
    yield
    sweeper.cancel()


async def _page(request: Request) -> Response:
    limit = {"bytes": MAX_BYTES, "refusal": _TOO_LARGE}
    return HTMLResponse(
        render("page.html", settings=settings, examples=shipped.EXAMPLES, limit=limit)
    )


async def _asset(request: Request) -> Response:
    if not (path := _ASSETS.get(request.path_params["name"])):
        raise HTTPException(404)
    return Response(path.read_bytes(), media_type=_MEDIA_TYPES[path.suffix])


async def _example(request: Request) -> Response:
    if (name := request.path_params["name"]) not in shipped.EXAMPLES:
        raise HTTPException(404)
    return Response(shipped.path_of(name).read_bytes(), media_type="application/octet-stream")


async def _upload(request: Request) -> Response:
    name = request.query_params.get("name", "")[:_MAX_NAME] or "data"
    try:
        ticket = await request.app.state.uploads.add(name, _body(request, MAX_BYTES, _TOO_LARGE))
    except OSError as error:
        refusal = f"The file can't be kept ({error.strerror}). Make room in the temporary folder."
        raise HTTPException(507, refusal) from error
    return JSONResponse({"ticket": ticket})


async def _job(request: Request) -> Response:
    chunks = _body(request, _MAX_JOB_BYTES, "The settings are too long; shorten them.")
    job, held = _job_from(b"".join([chunk async for chunk in chunks]), request.app.state.uploads)

    async def work() -> Response:
        async with held.turn:
            content, media_type, status = await request.app.state.workers.run(job)
        return Response(content, status, media_type=media_type)

    # Once the body has been read, all that can arrive is the news that the tab has left.
    working, leaving = asyncio.create_task(work()), asyncio.ensure_future(request.receive())
    try:
        await asyncio.wait([working, leaving], return_when=asyncio.FIRST_COMPLETED)
        if not working.done():
            await asyncio.wait([working], timeout=PATIENCE)
            raise ClientDisconnect
        return working.result()
    except Stopped:
        raise HTTPException(503, "The work ended early, perhaps for lack of memory.") from None
    finally:
        working.cancel()
        leaving.cancel()


async def _progress(request: Request) -> Response:
    """How many of the charts of a file's screening are done; null for any other work."""
    held = request.app.state.uploads.get(request.path_params["ticket"])
    progress = request.app.state.workers.progress_on(held.file) if held else None
    return JSONResponse(progress and progress._asdict())


def _job_from(body: bytes, uploads: Uploads) -> tuple[Job, Held]:
    def held(ticket: str) -> Held:
        if found := uploads.get(ticket):
            return found
        raise HTTPException(410, "The file is no longer held. Choose it again.")

    try:
        document: Any = json.loads(body)
    except (ValueError, RecursionError):
        document = None
    match document:
        case {
            "want": str(want),
            "view": view,
            "ticket": str(ticket),
            "given": dict(given),
            "narrow": bool(narrow),
        } if view in (None, *settings.VIEWS) and settings.well_formed(given):
            files = {name: held(given[name]).file for name in settings.FILES if name in given}
            data = held(ticket)
            return Job(want, view, data.file, given | files, narrow), data
    raise HTTPException(400, "That isn't a request that the page makes.")


async def _body(request: Request, most: int, refusal: str) -> AsyncIterator[bytes]:
    """Refused before any of it is read, if it declares its length."""
    if int(request.headers.get("content-length", 0)) > most:
        raise HTTPException(413, refusal)
    size = 0
    async for chunk in request.stream():
        if (size := size + len(chunk)) > most:
            raise HTTPException(413, refusal)
        yield chunk
