"""Where a study has several readings, the user is offered those that lead to an answer."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace

from grouprange.data.crossed_checks import NoStudy
from grouprange.errors import InputError
from grouprange.reading.gauge.options import GaugeOptions
from grouprange.reading.words.phrases import either
from grouprange.wording import Choice, Message

OFFERED = 6  # choices of one kind


@dataclass(eq=False)
class Question(Exception):
    """It never leaves this package: `Follower.stop` makes an error of it."""

    doubt: str
    choices: Sequence[Choice]
    otherwise: str = ""  # a remedy that needs no option
    explained: bool = False  # whether to say what each choice means


@dataclass
class Follower:
    """Follows choices to their end, while its allowance of attempts lasts."""

    attempt: Callable[[GaugeOptions], object]  # raises a question or an error, if it fails
    allowance: int
    pointing: Callable[[], Choice | None]  # the offer of a block, where the source has cells

    def stop(self, question: Question, options: GaugeOptions) -> InputError:
        faults = {choice: self.fault(choice, options) for choice in question.choices}
        message = Message(question.doubt)
        if working := [choice for choice, fault in faults.items() if fault is None]:
            message = Message(message, " Give ", _offer(working, question.explained), ".")
        if question.otherwise:
            message = Message(message, " ", question.otherwise, ".")
        is_of_labels = any("only" in choice.options for choice in question.choices)
        if not is_of_labels and (block := self.pointing()):
            advice = " If the table is only some of the cells, point at them with "
            message = Message(message, advice, block, ".")
        # A slip in the right column must not leave the user with only the wrong ones.
        failed = [(choice, fault) for choice, fault in faults.items() if fault is not None]
        slips = [pair for pair in failed if not isinstance(pair[1], NoStudy)]
        for choice, fault in (slips if working else slips or failed)[:1]:
            message = Message(message, f" As for {_meaning(choice)}: ", fault.message, ".")
        *parts, last = message.parts
        return InputError(*parts, str(last).removesuffix("."))

    def fault(self, choice: Choice, options: GaugeOptions) -> InputError | None:
        """Why the choice leads to no answer, even by way of further choices."""
        if self.allowance <= 0:
            return None
        self.allowance -= 1
        try:
            options = replace(options, **choice.options)
            self.attempt(options)
        except InputError as error:
            return error
        except Question as question:
            first = None
            for further in question.choices:
                if (fault := self.fault(further, options)) is None:
                    return None
                first = first or fault
            return first or NoStudy(question.doubt.removesuffix("."))
        return None


def _offer(choices: list[Choice], explained: bool) -> Message:
    if not explained:
        return either(choices)
    parts = [part for choice in choices for part in (choice, f" for {_meaning(choice)}", ", or ")]
    return Message(*parts[:-1])


def _meaning(choice: Choice) -> str:
    return choice.about[:1].lower() + choice.about[1:]
