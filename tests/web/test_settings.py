"""The controls against the command's flags, and remedies as buttons."""

import shlex

import pytest
from hypothesis import given
from hypothesis import strategies as st

from grouprange.cli.identity import pairs_of
from grouprange.cli.main import build_parser
from grouprange.web import remedies, settings, typed
from grouprange.web.remedies import pieces
from grouprange.wording import Choice, Message

SAMPLES = {"number": "-1.5", "whole": "3", "columns": ["a", "b"], "labels": ["a"], "flag": True}
PARSER = build_parser(settings.VIEWS)


def parsed(view, file, given):
    return PARSER.parse_args(shlex.split(settings.command(view, file, given))[1:])


@pytest.mark.parametrize(
    "name", [name for name in settings.SETTINGS if name not in ("details", "causes")]
)
def test_each_control_is_a_flag_of_its_commands_with_the_same_value(name):
    setting = settings.SETTINGS[name]
    for view in setting.views:
        for value in list(setting.menu) or [SAMPLES.get(setting.control, "a")]:
            if (view, name) == ("gauge", "by"):
                value = "a"
            argument = settings.arguments({name: value})[name]
            expected = ",".join(argument) if name == "wide" else argument
            assert getattr(parsed(view, "a.csv", {name: value}), name) == expected


@given(st.text(st.characters(min_codepoint=32), min_size=1), st.text("ab,-$'\" ", min_size=3))
def test_the_command_keeps_any_files_name_and_any_label_whole(file, label):
    arguments = parsed("chart", file, {"exclude": [f"{label},", "7"]})
    assert arguments.file in (file, f"./{file}")
    assert arguments.exclude == [f"{label},", "7"]


@pytest.mark.parametrize(
    ("name", "text"), [("usl", "24,5,1"), ("usl", "nan"), ("usl", "1e999"), ("baseline", "2.5")]
)
def test_a_mistyped_number_names_its_control(name, text):
    with pytest.raises(typed.Mistyped, match=text) as caught:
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


def test_details_and_causes_are_repeated_flags():
    given = {"details": {"Part": "A=1", "By": "-"}, "causes": {"7": "Clamp, loose"}}
    arguments = parsed("chart", "a.csv", given)
    assert pairs_of("", arguments.detail) == given["details"]
    assert pairs_of("", arguments.cause) == given["causes"]
    assert settings.well_formed(given)
    assert not settings.well_formed({"causes": {"7": ["a"]}})
    assert not settings.well_formed({"causes": "7=a"})


@pytest.mark.parametrize(
    ("text", "number"),
    [("24,95", 24.95), ("0,125", 0.125), ("\N{MINUS SIGN},5", -0.5), ("24,", 24), ("1.250", 1.25)],
)
def test_a_number_takes_either_decimal_mark(text, number):
    assert settings.arguments({"usl": text}) == {"usl": number}
    assert parsed("chart", "a.csv", {"usl": text}).usl == number


@pytest.mark.parametrize(("text", "numbers"), [("1,250", [1.25, 1250]), ("-20,000", [-20, -20000])])
def test_a_comma_that_could_mark_thousands_is_asked_about(text, numbers):
    with pytest.raises(typed.Mistyped) as caught:
        settings.arguments({"usl": text})
    assert [settings.arguments(c.options)["usl"] for c in caught.value.choices] == numbers


@pytest.mark.parametrize(
    ("labels", "text", "expected"),
    [
        ("5 10 12 14 20", "5, 10-14", "5 10 12 14"),
        ("5 10 12 14 20", "14 to 12", "12 14"),
        ("10 12 14 10-14", "10-14", "10-14"),
        ("03-01 03-02 03-05 03-06", "03-02-03-06", "03-02 03-05 03-06"),
        ("1 2 3", "2-9", "2-9"),  # which the chart then refuses by name
    ],
)
def test_a_run_covers_the_charts_own_labels(labels, text, expected):
    assert typed.spelled_out([text], labels.split()) == expected.split()


def test_in_a_screening_a_remedy_in_ones_own_units_is_for_that_one_alone():
    message = Message(Choice(origin=2.5), Choice(dist="auto"))
    own, every = remedies.pieces(remedies.for_one(message, {"value": "bore"}))
    assert (own.action["view"], own.action["set"]) == ("chart", {"value": "bore", "origin": 2.5})
    assert (every.action["view"], every.action["set"]) == (None, {"dist": "auto"})


def test_a_button_speaks_as_an_engineer_and_does_the_whole_remedy():
    assert remedies.pieces(Message("Give ", Choice("No subgroups", group=())))[0] == "Choose "
    assert remedies.remedy(Choice(group=())).text == "Each value on its own"
    message = Message(Choice("Allow", wander=True), ", and leave out ", Choice(rules=None))
    button, _, rest = remedies.pieces(message)
    assert (button.text, button.action["set"]) == ("Allow", {"wander": True, "rules": None})
    assert rest == "“Run rules”"


def test_a_button_is_chosen_where_a_flag_is_given():
    message = Message("Give ", "", Choice("Subgroups by lot", group=["lot"]))
    words, button = pieces(message)
    assert (words, button.text) == ("Choose ", "Subgroups by lot")
