import os
import re
import subprocess

import pytest
from hypothesis import given
from hypothesis import strategies as st

from grouprange.cli.options import Parser
from grouprange.wording import command_line, flags_of

AWKWARD = " \t\"'\\$`!%^&|<>()*?~#;,={}[]-/@aé"
WORDS = st.lists(st.text(AWKWARD, max_size=6), min_size=1, max_size=12)


def through_command_prompt(line):
    """A model of cmd.exe, and then of the C runtime's splitting, from Microsoft's rules."""
    passed = ""
    for quoted, escaped, bare in re.findall(r'("[^"]*")|\^(.)|(.)', line):
        assert bare == "" or bare not in '&|<>()"%', "cmd.exe would act on this"
        passed += quoted + escaped + bare
    words, word, inside = [], None, False
    while passed:
        slashes, quote = re.match(r'(\\*)("?)', passed).groups()
        taken, text = len(slashes + quote) or 1, slashes or passed[0]
        if quote and len(slashes) % 2:
            text = slashes[1::2] + quote
        elif quote and inside and passed[taken:].startswith('"'):
            taken, text = taken + 1, slashes[::2] + quote
        elif quote:
            text, inside = slashes[::2], not inside
        if text in (" ", "\t") and not inside:
            words, word = [*words, word], None
        else:
            word = (word or "") + text
        passed = passed[taken:]
    return [*words, word]


@pytest.mark.skipif(os.name != "posix", reason="needs a POSIX shell")
@given(WORDS)
def test_words_paste_back_in_a_posix_shell(words):
    line = f"printf '%s\\n' {command_line(words, windows=False)}"
    run = subprocess.run(["sh", "-c", line], capture_output=True, text=True, check=True)
    assert run.stdout.splitlines() == words


@given(WORDS)
def test_words_paste_back_in_command_prompt(words):
    assert through_command_prompt(command_line(words, windows=True)) == words


@pytest.mark.parametrize(
    ("word", "typed"),
    [
        ("x1,Größe", "x1,Größe"),
        ("Bore (mm)", '"Bore (mm)"'),
        ("Cost ($)", '"Cost ($)"'),
        ("Op's R&D, 5%", '"Op\'s R&D, 5%"'),
        (r"C:\data\a.csv", r'"C:\data\a.csv"'),
        ("", '""'),
    ],
)
def test_ordinary_words_have_one_spelling_for_both(word, typed):
    assert {command_line([word], windows=windows) for windows in (True, False)} == {typed}


def test_what_only_an_interactive_prompt_expands():
    assert command_line(["go!now"], windows=False) == "'go!now'"
    assert command_line(["a%TEMP%b"], windows=True) == '"a"^%"TEMP"^%"b"'


@pytest.mark.parametrize("value", ["-x", "--value", "-", "- x", "-1e-3", "-.5", "-3 sd", "a-b"])
def test_a_value_may_start_with_a_dash(value):
    parser = Parser()
    parser.add_argument("--value")
    parser.add_argument("--wide")
    parser.add_argument("--group", action="append")
    words = flags_of({"value": value, "wide": [value, "b"], "group": [value, "b"]})
    parsed = vars(parser.parse_args(words))
    assert parsed == {"value": value, "wide": f"{value},b", "group": [value, "b"]}


def test_a_lone_comma_is_quoted_for_powershell():
    words = ["--decimal", ",", "--wide", "a,b"]
    assert command_line(words, windows=True) == '--decimal "," --wide a,b'
    assert command_line(words, windows=False) == "--decimal , --wide a,b"
