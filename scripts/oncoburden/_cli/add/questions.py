"""Asking the user what a file cannot settle."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass

from oncoburden._cli.terminal import say, say_wrapped
from oncoburden._core.errors import InputError

_IS_YES = {"y": True, "yes": True, "n": False, "no": False}


@dataclass(frozen=True)
class Asker:
    """Puts questions at the terminal."""

    may_ask: bool
    """False under --yes, where a question stops the command."""

    def choose(self, question: str, choices: Sequence[str]) -> int:
        """Ask for one of the choices, and give its position. A lone choice needs no question."""
        if len(choices) == 1:
            return 0
        positions = {choice: at for at, choice in enumerate(choices)}
        positions |= {str(at + 1): at for at in range(len(choices))}
        numbered = "\n".join(f"  {n}. {choice}" for n, choice in enumerate(choices, start=1))
        return positions[self.text(f"{question}\n{numbered}", positions.__contains__)]

    def pick(self, question: str, choices: Sequence[str]) -> str:
        """Ask for one of the choices, and give it."""
        return choices[self.choose(question, choices)]

    def confirms(self, question: str) -> bool:
        """Ask for a yes or a no."""
        answer = self.text(f"{question} Answer yes or no.", lambda own: own.lower() in _IS_YES)
        return _IS_YES[answer.lower()]

    def insist(self, question: str) -> None:
        """Go on only after a yes."""
        self.stop_if(not self.confirms(question))

    def stop_if(self, is_declined: bool) -> None:
        """End the command at the user's wish."""
        if is_declined:
            raise InputError("nothing was written.")

    def text(self, question: str, is_valid: Callable[[str], bool] = bool) -> str:
        """Ask for the user's own words, until they are valid."""
        if not self.may_ask:
            raise InputError(
                f"{question}\nThe file does not settle this, so nothing was written. Run the "
                "command without --yes to answer."
            )
        say()
        say_wrapped("", question, "bold")
        try:
            while not is_valid(answer := input("> ").strip()):
                say("That is not one of the answers. Try again, or press Ctrl-C to stop.")
        except EOFError:
            raise InputError("the question got no answer, so nothing was written.") from None
        return answer
