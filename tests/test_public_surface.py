"""Pins what users' programs may rely on. A line of public_surface.txt is never removed."""

import dataclasses
import inspect
import re
from pathlib import Path

import numpy as np

import grouprange as gr
from grouprange.charts.kinds import KINDS
from grouprange.charts.rules import RULES
from grouprange.cli.main import COMMANDS, build_parser
from grouprange.data.dataset import UNUSED
from grouprange.estimation.methods import METHODS


def arguments(name, function):
    yield name
    for position, p in enumerate(inspect.signature(function).parameters.values()):
        place = "*" if p.kind is p.KEYWORD_ONLY else position
        yield f"{name}({place}: {p.name}" + (")" if p.default is p.empty else f"={p.default!r})")


def python_names():
    for name in gr.__all__:
        item = getattr(gr, name)
        yield from arguments(name, item) if callable_by_users(item) else [name]
        if inspect.isclass(item) and item is not gr.InputError:
            fields = dataclasses.fields(item) if dataclasses.is_dataclass(item) else ()
            for member in {*dir(item), *(field.name for field in fields)}:
                if inspect.isfunction(method := getattr(item, member, None)) and member[0] != "_":
                    yield from arguments(f"{name}.{member}", method)
                elif member[0] != "_":
                    yield f"{name}.{member}"


def callable_by_users(item):
    return inspect.isfunction(item) or item is gr.Accumulator


def flags():
    commands = next(a for a in build_parser(COMMANDS)._actions if a.choices).choices
    for command, parser in commands.items():
        yield from (f"grouprange {command} {flag}" for flag in parser._option_string_actions)


def keys(path, value):
    yield path
    if isinstance(value, dict):
        for key, item in value.items():
            yield from keys(f"{path}.{'SIZE' if key.isdecimal() else key}", item)
    elif isinstance(value, list):
        for item in value:
            yield from keys(path, item)


def json_keys(file):
    hours = gr.read(file)
    values = np.random.default_rng(0).normal(size=(6, 2, 3))
    results = {
        "plan": gr.plan(22, dist="exponential", explain=True),
        "constants": gr.constants(5),
        "estimate": gr.estimate(hours, compare=True),
        "chart": gr.chart(hours, size=5, lsl=0, usl=500, change=2),
        "gauge": gr.gauge(values, tolerance=10),
        "type 1": gr.gauge(values.ravel(), reference=0, tolerance=10),
    }
    for name, result in results.items():
        yield from keys(f"json {name}", result.to_dict())
    yield from keys("json estimate.fitted", gr.estimate(hours, dist="weibull").to_dict()["fitted"])
    movement = gr.chart(np.repeat([0, 9], 18) + values.ravel()).to_dict()["movement"]
    yield from keys("json chart.movement", movement)
    for name, charts in {
        "stages": gr.chart(values.ravel(), stage=np.repeat(["before", "after"], 18)),
        "screen": gr.screen({"bore": values.ravel()}),
    }.items():
        yield from keys(f"json {name}", charts.to_dict() | {"results": None})  # each is a chart
    for name, kind in KINDS.items():
        panels = gr.chart(values.ravel(), size=None if kind.individuals else 3, kind=name).panels
        yield from (f"json chart.panels.{panel}" for panel in panels)


def words():
    source = "".join(path.read_text("utf-8") for path in Path(gr.__file__).parent.rglob("*.py"))
    codes = [UNUSED, *re.findall(r'Note\(\s*"(\w+)"', source)]
    for option, choices in {
        "method": METHODS,
        "kind": KINDS,
        "rules": RULES,
        "note": codes,
    }.items():
        yield from (f"{option} {choice}" for choice in choices)


def surface(file):
    return {*python_names(), *flags(), *json_keys(file), *words()}


def test_the_public_surface(hours_file):
    pinned = set(Path(__file__).with_name("public_surface.txt").read_text("utf-8").splitlines())
    offered = surface(hours_file)
    assert pinned - offered == set(), "these were released, and must keep working"
    assert offered - pinned == set(), "these are new: pin them, or make them private"
