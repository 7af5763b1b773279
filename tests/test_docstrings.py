"""What `help()` shows: every public name has a numpydoc docstring, and its examples run."""

import dataclasses
import doctest
import importlib
import inspect
import pkgutil
import re

import matplotlib.pyplot as plt
import pytest

import grouprange as gr
from grouprange.charts.options import SharedOptions
from grouprange.reading.options import OPTION_NAMES

FLAGS = doctest.ELLIPSIS | doctest.NORMALIZE_WHITESPACE
PUBLIC = {name: getattr(gr, name) for name in gr.__all__}
CLASSES = {name: item for name, item in PUBLIC.items() if inspect.isclass(item)}
METHODS = {
    f"{name}.{member}": method
    for name, item in CLASSES.items()
    for member, method in inspect.getmembers(item, inspect.isfunction)
    if not member.startswith("_")
}
FUNCTIONS = {name: item for name, item in PUBLIC.items() if name not in CLASSES} | METHODS


def each(items):
    return pytest.mark.parametrize("item", items.values(), ids=items)


def sections(item):
    _, *parts = re.split(r"^(\w[\w ]*)\n-{3,}\n", inspect.getdoc(item) or "", flags=re.M)
    return dict(zip(parts[::2], parts[1::2], strict=True))


def described(item, heading):
    """The names in a section that have a description under them."""
    section = sections(item).get(heading, "")
    entries = re.findall(r"^([\w*][\w*, ]*?)(?: : .*)?\n {4}\S", section, re.M)
    return {name.strip("* ") for entry in entries for name in entry.split(",")}


@each(PUBLIC | METHODS)
def test_there_is_an_example(item):
    examples = doctest.DocTestParser().get_examples(sections(item).get("Examples", ""))
    assert examples
    assert not any(example.options.get(doctest.SKIP) for example in examples)


@each(FUNCTIONS | {"Accumulator": gr.Accumulator})
def test_every_argument_is_described(item):
    names = set(inspect.signature(item).parameters) - {"self"}
    if item is gr.screen:  # which takes those of `read` and `chart` as keywords
        names = names - {"options"} | {*OPTION_NAMES, *SharedOptions.__annotations__}
    assert described(item, "Parameters") == names


@each(FUNCTIONS)
def test_what_is_returned_is_described(item):
    returns_nothing = inspect.signature(item).return_annotation in (None, "None")
    assert ("Returns" in sections(item)) != returns_nothing


@each(CLASSES)
def test_every_attribute_is_described(item):
    fields = dataclasses.fields(item) if dataclasses.is_dataclass(item) else ()
    names = {field.name for field in fields} | set(getattr(item, "_fields", ()))
    names |= {name for name, member in inspect.getmembers(item) if isinstance(member, property)}
    owners = [base for base in item.__mro__ if base in CLASSES.values()]
    told = set().union(*(described(owner, "Attributes") for owner in owners))
    assert {name for name in names if not name.startswith("_")} <= told


def test_the_examples_run(tmp_path, monkeypatch):
    """In an empty folder, since some write files, and none may need the repository's."""
    monkeypatch.chdir(tmp_path)
    names = [found.name for found in pkgutil.walk_packages(gr.__path__, "grouprange.")]
    modules = [importlib.import_module(name) for name in names if "__main__" not in name]
    outcomes = [doctest.testmod(module, optionflags=FLAGS) for module in modules]
    plt.close("all")
    assert sum(outcome.attempted for outcome in outcomes) > len(PUBLIC)
    assert not any(outcome.failed for outcome in outcomes)
