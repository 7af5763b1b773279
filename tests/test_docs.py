"""The manual's examples, run as a reader would run them."""

import doctest
import importlib
import os
import pkgutil
import re
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

import grouprange as gr
from docs.scripts import subgroup_size

ROOT = Path(__file__).parents[1]
PAGES = [*sorted(ROOT.glob("*.md")), *sorted(ROOT.glob("docs/*.md"))]
FLAGS = doctest.ELLIPSIS | doctest.NORMALIZE_WHITESPACE


def blocks(page, language):
    return re.findall(rf"^```{language}\n(.*?)^```", page.read_text("utf-8"), re.M | re.S)


def pages_with(language):
    return pytest.mark.parametrize(
        "page", [page for page in PAGES if blocks(page, language)], ids=lambda page: page.name
    )


@pytest.fixture
def scratch(tmp_path, monkeypatch):
    shutil.copytree(ROOT / "examples", tmp_path / "examples")
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("PATH", str(Path(sys.executable).parent), prepend=os.pathsep)


@pages_with("python")
def test_python_examples(page, scratch):
    source = "\n".join(blocks(page, "python"))
    examples = doctest.DocTestParser().get_doctest(source, {}, page.name, str(page), 0)
    outcome = doctest.DocTestRunner(optionflags=FLAGS).run(examples)
    assert outcome.attempted
    assert not outcome.failed


@pages_with("console")
def test_console_examples(page, scratch):
    for example in "".join(blocks(page, "console")).replace("\\\n", "").split("$ ")[1:]:
        line, _, expected = example.partition("\n")
        run = subprocess.run(line, shell=True, capture_output=True, text=True)
        printed = run.stderr + run.stdout
        assert doctest.OutputChecker().check_output(expected, printed, FLAGS), printed


def test_docstrings():
    names = [found.name for found in pkgutil.walk_packages(gr.__path__, "grouprange.")]
    modules = [importlib.import_module(name) for name in names if "__main__" not in name]
    outcomes = [doctest.testmod(module, optionflags=FLAGS) for module in modules]
    assert sum(outcome.attempted for outcome in outcomes)
    assert not any(outcome.failed for outcome in outcomes)


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links(page):
    targets = re.findall(r"\]\((?!https?:)([^)#]+)", page.read_text("utf-8"))
    assert [target for target in targets if not (page.parent / target).exists()] == []


def test_the_tables_of_subgroup_sizes_are_current():
    page = (ROOT / "docs" / "subgroup-size.md").read_text("utf-8")
    for table in (subgroup_size.best_sizes, subgroup_size.wrong_family):
        assert subgroup_size.markdown(table()) in page
