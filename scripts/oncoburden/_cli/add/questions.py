"""Asking the user what a file cannot settle."""

from collections.abc import Sequence
from dataclasses import dataclass

from oncoburden._cli.terminal import say, say_wrapped
from oncoburden._core.errors import InputError


@dataclass(frozen=True)
class Asker:
    may_ask: bool
    """False under --yes, where a question stops the command."""

    def choose(self, question: str, choices: Sequence[str]) -> int:
        """The position of the choice that the user takes. A lone choice needs no question."""
        if len(choices) == 1:
            return 0
        numbered = "\n".join(f"  {n}. {choice}" for n, choice in enumerate(choices, start=1))
        while True:
            answer = self.text(f"{question}\n{numbered}")
            if answer.isdecimal() and 1 <= int(answer) <= len(choices):
                return int(answer) - 1
            if answer in choices:
                return choices.index(answer)
            say(f"Answer with a number from 1 to {len(choices)}.")

    def pick(self, question: str, choices: Sequence[str]) -> str:
        """The choice that the user takes."""
        return choices[self.choose(question, choices)]

    def text(self, question: str) -> str:
        """The user's own words."""
        if not self.may_ask:
            raise InputError(
                f"{question}\nThe file does not settle this, so nothing was written. Run the "
                "command without --yes to answer."
            )
        say()
        say_wrapped("", question, "bold")
        try:
            return input("> ").strip()
        except EOFError:
            raise InputError("the question got no answer, so nothing was written.") from None
