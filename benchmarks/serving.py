"""`grouprange serve` and Chromium, started for a benchmark, a test or a screenshot."""

import shutil
import subprocess
import sys
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any, NamedTuple

from playwright.sync_api import Browser, Page, sync_playwright

CHROMIUM = shutil.which("chromium") or shutil.which("chromium-browser")


class Served(NamedTuple):
    address: str
    process: "subprocess.Popen[str]"


@contextmanager
def served(*flags: str, **options: Any) -> Iterator[Served]:
    """`options` are those of `subprocess.Popen`."""
    words = [sys.executable, "-m", "grouprange", "serve", *(flags or ["--no-browser"])]
    pipes: Any = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE, "text": True}
    with subprocess.Popen(words, **pipes, **options) as process:
        try:
            if not (address := process.stdout and process.stdout.readline().strip()):
                raise RuntimeError(process.communicate()[1])
            yield Served(address, process)
        finally:
            process.terminate()
            try:
                process.wait(30)
            finally:
                process.kill()


@contextmanager
def chromium() -> Iterator[Browser]:
    with sync_playwright() as playwright:
        flags = ["--disable-gpu", "--disable-quic"]
        yield playwright.chromium.launch(executable_path=CHROMIUM, args=flags)


def settled(page: Page) -> None:
    """Wait until the page has shown its reply."""
    page.wait_for_selector("main[aria-busy=false]", state="attached", timeout=120_000)
