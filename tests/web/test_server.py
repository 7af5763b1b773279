"""The guards, the uploads and the workers, over plain HTTP."""

import asyncio
import json
import os
import shlex
import signal
import socket
import subprocess
import sys
import time
import tomllib
from pathlib import Path

import pytest

from benchmarks.serving import served
from grouprange.cli import serve
from grouprange.web import uploads, workers

DATA = b"x1,x2,x3\n5.1,7.2,6.0\n6.3,4.4,5.2\n7.0,5.5,6.1\n6.6,5.0,5.8\n"
ROUTES = [
    ("GET", ""),
    ("GET", "static/page.js"),
    ("GET", "examples/proschan_hours.csv"),
    ("POST", "uploads"),
    ("POST", "jobs"),
    ("GET", "progress/unknown"),
]
posix = pytest.mark.skipif(os.name != "posix", reason="needs POSIX signals and named pipes")


def eventually(holds):
    deadline = time.monotonic() + 30
    while not holds():
        assert time.monotonic() < deadline
        time.sleep(0.02)


def begin_slow_job(server):
    """The upload becomes a named pipe, so that reading it takes as long as the test likes."""
    ticket = server.upload(DATA)
    (path := server.stored()[ticket]).unlink()
    os.mkfifo(path)
    connection = server.send(*server.job(ticket))
    return connection, path.open("wb", buffering=0)  # which returns once a worker is reading


def has_no_reader(pipe):
    try:
        pipe.write(b"1\n")
    except BrokenPipeError:
        return True
    return False


@pytest.mark.parametrize(("method", "path"), ROUTES)
def test_a_request_needs_the_key_and_our_host_and_origin(server, method, path):
    ours = f"127.0.0.1:{server.port}"
    assert server.request(method, path, Origin=f"http://{ours}").status in (200, 400)
    assert server.request(method, path, Host=f"localhost:{server.port}").status in (200, 400)
    key = server.base.strip("/")
    for start in ("/", f"/{key[:-1]}/", f"/{key}x/", f"/{key.swapcase()}/", "/%C3%A9/"):
        assert server.request(method, start + path).status == 403
    for host in (f"example.test:{server.port}", "127.0.0.1", f"{ours}.example.test"):
        assert server.request(method, path, Host=host).status == 403
    for origin in ("http://example.test", "null", "http://127.0.0.1", f"https://{ours}"):
        assert server.request(method, path, Origin=origin).status == 403


def test_every_reply_carries_the_strict_policy_and_a_refusal_hides_the_key(server):
    for path in ("", "static/page.css", "missing", "/"):
        response = server.request("GET", path)
        policy = response.getheader("Content-Security-Policy")
        assert "default-src 'none'" in policy
        assert "frame-ancestors 'none'" in policy
        assert "unsafe" not in policy
        assert response.getheader("X-Content-Type-Options") == "nosniff"
        assert server.base.strip("/").encode() not in response.content


@pytest.mark.skipif(sys.platform != "linux", reason="reads Linux's table of sockets")
def test_it_listens_on_the_loopback_address_alone(server):
    tables = (path for path in Path("/proc/net").glob("tcp*"))
    rows = (line.split() for path in tables for line in path.read_text().splitlines())
    listening = [row[1] for row in rows if row[3] == "0A" and int(row[1][-4:], 16) == server.port]
    assert listening == [f"0100007F:{server.port:04X}"]


def test_no_request_can_name_a_path(server, tmp_path):
    (mine := tmp_path / "mine.csv").write_bytes(DATA)
    for name in (str(mine), "../../mine.csv"):
        ticket = server.upload(b"other", name)
        assert server.stored()[ticket].read_bytes() == b"other"
    ticket = server.upload(DATA)
    assert server.ask(str(mine)).status == 410
    for setting in ("limits", "specs"):
        assert server.ask(ticket, **{setting: str(mine)}).status == 410
        assert server.ask(ticket, **{setting: [str(mine)]}).status == 400
    for argument in ("source", "data", "output", "save_limits"):
        assert server.ask(ticket, **{argument: str(mine)}).status == 400
    for want in (str(tmp_path / "new.html"), "../report.html"):
        assert server.ask(ticket, want).status == 400
    for path in ("static/../routes.py", "static/..%2Froutes.py", "examples/..%2Fpyproject.toml"):
        assert server.request("GET", path).status == 404
    assert list(tmp_path.iterdir()) == [mine]
    assert mine.read_bytes() == DATA
    assert not list(server.folder.rglob("mine.csv"))


@pytest.mark.parametrize("body", ["", "[]", "{", "[" * 100_000, '{"want": "answer"}'], ids=len)
def test_a_malformed_job_is_refused(server, body):
    assert server.request("POST", "jobs", body).status == 400


def test_an_upload_past_100_mb_is_refused_before_it_is_sent(server):
    response = server.request("POST", "uploads", Content_Length=str(100_000_001))
    assert response.status == 413
    assert b"100 MB" in response.content


def test_an_upload_of_undeclared_length_is_cut_off_past_100_mb(server):
    megabytes = [bytes(1_000_000)] * 100
    before = set(server.folder.glob("*/*"))
    assert server.request("POST", "uploads", iter([*megabytes, b"1"])).status == 413
    assert set(server.folder.glob("*/*")) == before
    ticket = server.upload(iter(megabytes))
    assert server.stored()[ticket].stat().st_size == 100_000_000


def test_only_the_files_used_last_are_held(server):
    first, second, *_ = (server.upload(DATA) for _ in range(uploads.MAX_FILES))
    assert server.ask(first, "data").content == DATA
    server.upload(DATA)
    assert len(server.stored()) == uploads.MAX_FILES
    assert (server.ask(first, "data").status, server.ask(second, "data").status) == (200, 410)


def test_a_worker_is_kept_no_longer_than_the_file_that_it_read():
    with workers.Workers() as pool:
        (worker,) = pool._idle
        worker.job, worker.used = "a job", worker.used - 59 * 60
        pool.drop_old()
        assert worker.process.is_alive()
        worker.used -= 2 * 60
        pool.drop_old()
        assert not worker.process.is_alive()
        assert len(pool._idle) == 1


def test_a_file_is_held_for_an_hour_after_its_last_use(tmp_path):
    async def chunks():
        yield DATA

    store = uploads.Uploads(tmp_path)
    old, recent, busy = (asyncio.run(store.add("a.csv", chunks())) for _ in range(3))
    asyncio.run(store.get(busy).turn.acquire())
    for ticket, minutes in ((old, 61), (recent, 59), (busy, 61)):
        store.get(ticket).used -= 60 * minutes
    store.drop_old()
    assert {path.name for path in tmp_path.iterdir()} == {recent, busy}
    assert store.get(old) is None


def test_a_chart_crosses_the_columns_that_split_it_and_a_gauge_study_takes_one(server):
    rows = (f"{'ab'[i % 2]},{'xy'[i // 20]},{50 * (i % 2) + i * 37 % 23}\n" for i in range(40))
    ticket = server.upload(("line,tool,value\n" + "".join(rows)).encode())
    given = {"by": ["line", "tool"], "only": "b / y"}
    chart = json.loads(server.ask(ticket, "result.json", "chart", **given).content)
    assert chart["center"] == pytest.approx(sum(50 + i * 37 % 23 for i in range(21, 40, 2)) / 10)
    assert b"one column" in server.ask(ticket, "result.json", "gauge", **given).content


def test_a_screening_tells_how_far_it_is(server):
    def progress():
        return json.loads(server.request("GET", f"progress/{ticket}").content)

    rows = [[f"c{j}" for j in range(40)]]
    rows += [[str(100 * j + (i + j) ** 3 % 23) for j in range(40)] for i in range(12)]
    ticket = server.upload("\n".join(map(",".join, rows)).encode())
    connection, seen = server.send(*server.job(ticket, view="screen")), []
    eventually(lambda: seen.append(progress()) or seen[-1])
    assert 1 <= seen[-1]["done"] <= seen[-1]["total"] == 40
    assert "Screening of 40" in json.loads(connection.getresponse().read())["answer"]
    connection.close()
    assert progress() is None


@posix
def test_a_slow_file_holds_up_no_other_and_ends_when_its_tab_leaves(server):
    connection, pipe = begin_slow_job(server)
    with pipe:
        assert json.loads(server.ask(server.upload(DATA), "result.json").content)["sigma"] > 0
        assert not has_no_reader(pipe)
        connection.close()
        eventually(lambda: has_no_reader(pipe))


@pytest.mark.skipif(sys.platform != "linux", reason="finds the worker in Linux's /proc")
def test_a_worker_that_dies_is_reported(own_server):
    server = own_server
    connection, pipe = begin_slow_job(server)
    with pipe:
        pid = server.process.pid
        for child in Path(f"/proc/{pid}/task/{pid}/children").read_text().split():
            if any(str(fd.resolve()) == pipe.name for fd in Path(f"/proc/{child}/fd").iterdir()):
                os.kill(int(child), signal.SIGKILL)
        assert connection.getresponse().status == 503
    connection.close()


@posix
@pytest.mark.parametrize(
    ("name", "busy"), [("SIGINT", True), ("SIGTERM", False), ("SIGHUP", False)]
)
def test_a_signal_stops_it_cleanly(own_server, name, busy):
    own_server.upload(DATA)
    if busy:
        connection, pipe = begin_slow_job(own_server)
    os.killpg(own_server.process.pid, getattr(signal, name))  # as a terminal sends it
    # The workers share its standard error, so this waits for them too.
    _, errors = own_server.process.communicate(timeout=30)
    assert (own_server.process.returncode, len(errors.splitlines())) == (0, 1), errors
    assert list(own_server.folder.iterdir()) == []
    if busy:
        assert connection.getresponse().status == 503
        pipe.close()
        connection.close()


@posix
def test_it_opens_the_browser_on_the_port_given_with_a_new_key(server, tmp_path):
    with socket.create_server(("127.0.0.1", 0)) as free:
        port = free.getsockname()[1]
    (browser := tmp_path / "browser").write_text(f'#!/bin/sh\necho "$1" > {tmp_path}/opened\n')
    browser.chmod(0o700)
    (opened := tmp_path / "opened").touch()
    with served("--port", str(port), env=os.environ | {"BROWSER": str(browser)}) as (address, _):
        eventually(lambda: opened.read_text() == address + "\n")
    assert address.startswith(f"http://127.0.0.1:{port}/")
    assert server.base not in address
    assert len(address.split("/")[3]) >= 22  # 128 bits


def test_a_port_that_is_taken_or_absurd_is_named(server, command):
    status, _, error = command("serve", "--port", server.port)
    assert status == 2
    assert f"can't listen on port {server.port}" in error
    assert "--port 0" in error
    assert "65,535" in command("serve", "--port", 65536)[2]


def test_without_the_extra_it_names_a_command_that_installs_it(command, monkeypatch):
    monkeypatch.setattr(serve, "find_spec", lambda name: name != "uvicorn")
    status, _, error = command("serve")
    assert status == 2
    # With no index, pip can only confirm that these are the packages that the tests run on.
    words = shlex.split(error.splitlines()[-1])
    printed = subprocess.check_output([*words, "--no-index", "--no-deps", "--dry-run"], text=True)
    assert "satisfied: starlette" in printed
    assert "satisfied: uvicorn" in printed
    project = tomllib.loads((Path(__file__).parents[2] / "pyproject.toml").read_text("utf-8"))
    assert words[-2:] == project["project"]["optional-dependencies"]["web"]
