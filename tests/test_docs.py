"""The manual's examples, run as a reader would run them."""

import dataclasses
import doctest
import os
import re
import shlex
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

import grouprange as gr
from docs.scripts import subgroup_size
from grouprange.data.dataset import UNUSED

ROOT = Path(__file__).parents[1]
README = ROOT / "README.md"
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


@pytest.fixture
def run(command):
    """Runs a line; in this process, which saves the imports, if it needs nothing of a shell."""

    def run(line):
        if line.startswith("grouprange ") and not re.search(r"[|&;<>*$`]", line):
            return command(*shlex.split(line)[1:])
        done = subprocess.run(line, shell=True, capture_output=True, text=True)
        return done.returncode, done.stdout, done.stderr

    return run


@pages_with("console")
def test_console_examples(page, scratch, run):
    session = "".join(blocks(page, "console")).replace("\\\n", "")
    for example in re.split(r"^\$ ", session, flags=re.M)[1:]:
        line, _, expected = example.partition("\n")
        status, output, remarks = run(line)
        printed = remarks + output
        assert doctest.OutputChecker().check_output(expected, printed, FLAGS), printed
        assert status == 0 or expected.strip() != "...", printed  # which would match an error


def test_the_readmes_example_as_a_whole_process(scratch):
    line = blocks(README, "sh")[0].split(".venv/bin/")[-1]
    done = subprocess.run(line, shell=True, capture_output=True, text=True, check=True)
    assert done.stdout.startswith(blocks(README, "text")[0])


def test_the_readmes_table_of_commands(scratch, run):
    lines = re.findall(r"\| `(grouprange .*)` \|", README.read_text("utf-8"))
    assert lines
    assert [line for line in lines if run(line)[0]] == []


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_and_examples_exist(page):
    """The site's strict build checks the anchors."""
    text = page.read_text("utf-8")
    paths = [page.parent / target for target in re.findall(r"\]\((?!https?:)([^)#]+)", text)]
    paths += [ROOT / name for name in re.findall(r"\bexamples/\w+\.\w+", text)]
    assert [path for path in paths if not path.exists()] == []


def test_the_python_page_has_every_public_name():
    page = (ROOT / "docs" / "python.md").read_text("utf-8")
    assert sorted(re.findall(r"^::: grouprange\.(\w+)", page, re.M)) == sorted(gr.__all__)


def test_the_manual_explains_every_note_code():
    source = "".join(path.read_text("utf-8") for path in Path(gr.__file__).parent.rglob("*.py"))
    codes = {UNUSED, *re.findall(r'Note\(\s*"(\w+)"', source)}
    page = (ROOT / "docs" / "notes.md").read_text("utf-8")
    assert set(re.findall(r"^\| `(\w+)` \|", page, re.M)) == codes


def test_the_references_json_keys_are_the_results_fields():
    rows = re.findall(r"^\| `(\w+)` \| (.*) \|$", reference_section("JSON keys"), re.M)
    assert rows
    for name, keys in rows:
        fields = {field.name for field in dataclasses.fields(getattr(gr, name))}
        expected = {field for field in fields if not field.startswith("_")}
        if name == "Chart":
            expected |= {"panels", "sigma_overall_interval"}  # properties
        assert set(re.findall(r"\w+", keys)) == expected, name


def reference_section(heading):
    text = (ROOT / "docs" / "reference.md").read_text("utf-8")
    return text.split(f"\n## {heading}\n")[1].split("\n## ")[0]


def test_the_tables_of_subgroup_sizes_are_current():
    page = (ROOT / "docs" / "subgroup-size.md").read_text("utf-8")
    for table in (subgroup_size.best_sizes, subgroup_size.wrong_family):
        assert subgroup_size.markdown(table()) in page
