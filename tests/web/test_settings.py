"""The controls against the command's flags, and remedies as buttons."""

import shlex

import pytest
from hypothesis import given
from hypothesis import strategies as st

from grouprange.cli.main import build_parser
from grouprange.web import remedies, settings
from grouprange.wording import Choice, Message

SAMPLES = {"number": "-1.5", "whole": "3", "columns": ["a", "b"], "labels": ["a"]}
PARSER = build_parser(settings.VIEWS)


def parsed(view, file, given):
    return PARSER.parse_args(shlex.split(settings.command(view, file, given))[1:])


@pytest.mark.parametrize("name", settings.SETTINGS)
def test_each_control_is_a_flag_of_its_commands_with_the_same_value(name):
    setting = settings.SETTINGS[name]
    for view in setting.views:
        for value in list(setting.menu) or [SAMPLES.get(setting.control, "a")]:
            argument = settings.arguments({name: value})[name]
            expected = ",".join(argument) if name == "wide" else argument
            assert getattr(parsed(view, "a.csv", {name: value}), name) == expected


@given(st.text(st.characters(min_codepoint=32), min_size=1), st.text("ab,-$'\" ", min_size=3))
def test_the_command_keeps_any_files_name_and_any_label_whole(file, label):
    arguments = parsed("chart", file, {"exclude": [f"{label},", "7"]})
    assert arguments.file in (file, f"./{file}")
    assert arguments.exclude == [f"{label},", "7"]


@pytest.mark.parametrize(
    ("name", "text"), [("usl", "24,5"), ("usl", "nan"), ("usl", "1e999"), ("baseline", "2.5")]
)
def test_a_mistyped_number_names_its_control(name, text):
    with pytest.raises(settings.Mistyped, match=text) as caught:
        settings.arguments({"lsl": "1", name: text})
    assert caught.value.setting == name


def test_a_remedy_is_a_button_where_the_page_has_its_controls():
    message = Message(
        "a\x1b", Choice(size=..., group=None), Choice(command="screen"), Choice(between=True)
    )
    text, sized, screen, flags = remedies.pieces(message)
    assert text == r"a\x1b"
    assert sized.action == {"view": None, "set": {"group": None}, "focus": "size"}
    assert (screen.text, screen.action["view"]) == ("All characteristics", "screen")
    assert flags == remedies.Flags("--between")
    assert remedies.remedy(Choice(command="estimate")) == remedies.Flags("grouprange estimate")
