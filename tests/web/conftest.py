import http.client
import json
import os
from urllib.parse import urlencode, urlsplit

import pytest

from benchmarks.serving import CHROMIUM, chromium, served


class Client:
    """Plain HTTP, to a server that a test started."""

    def __init__(self, server, folder):
        self.address, self.process = server
        self.folder = folder  # its temporary files
        parts = urlsplit(self.address)
        self.port, self.base = parts.port, parts.path

    def send(self, method, path, body=None, **headers):
        """Returns the connection, whose reply is still to be read."""
        connection = http.client.HTTPConnection("127.0.0.1", self.port, timeout=120)
        headers = {name.replace("_", "-"): value for name, value in headers.items()}
        connection.request(method, path if path[:1] == "/" else self.base + path, body, headers)
        return connection

    def request(self, *arguments, **headers):
        connection = self.send(*arguments, **headers)
        response = connection.getresponse()
        response.content = response.read()
        connection.close()
        return response

    def upload(self, content, name="data.csv"):
        response = self.request("POST", f"uploads?{urlencode({'name': name})}", content)
        return json.loads(response.content)["ticket"]

    def job(self, ticket, want="answer", view=None, **given):
        job = {"want": want, "view": view, "ticket": ticket, "given": given, "narrow": False}
        return "POST", "jobs", json.dumps(job)

    def ask(self, *arguments, **given):
        return self.request(*self.job(*arguments, **given))

    def stored(self):
        return {path.parent.name: path for path in self.folder.glob("*/*/content")}


def started(folder):
    with served(env=os.environ | {"TMPDIR": str(folder)}, start_new_session=True) as server:
        yield Client(server, folder)


@pytest.fixture(scope="session")
def server(tmp_path_factory):
    yield from started(tmp_path_factory.mktemp("served"))


@pytest.fixture
def own_server(tmp_path):
    """For a test that stops it."""
    yield from started(tmp_path)


@pytest.fixture(scope="module")  # Playwright holds the thread's event loop for as long as it runs
def browser():
    if CHROMIUM is None:
        pytest.skip("the page's tests need Chromium, and it isn't on the PATH")
    with chromium() as launched:
        yield launched
