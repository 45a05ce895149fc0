"""A question that a student commits to before the outcome shows."""

import math
import re
from collections.abc import Mapping, Sequence
from dataclasses import KW_ONLY, dataclass, field

from labkit._errors import InputError

Range = tuple[float, float]


@dataclass(frozen=True)
class Prediction:
    """Asks for one of the `choices`, or without them for a number in `unit`.

    `answer` is the right choice, or the range (low, high) of numbers that count as right.
    `replies` answers each wrong choice, or each range that a usual wrong belief leads to.
    Everyone then reads the `explanation`.

    >>> stop = Prediction(
    ...     "stop", "At twice the speed, how many times as long is the braking distance?",
    ...     answer=(3.5, 4.5), explanation="Four times: the brakes must take away ½ m v².",
    ...     replies={(1.5, 2.5): "That is how much longer it takes, but it is also faster."},
    ... )
    >>> stop.reply(2)
    (False, 'That is how much longer it takes, but it is also faster.')
    >>> stop.reply("10")
    (False, 'It is less than that.')
    """

    name: str
    question: str
    _: KW_ONLY
    answer: str | Range
    explanation: str
    replies: Mapping[str, str] | Mapping[Range, str] = field(default_factory=dict)
    choices: Sequence[str] = ()
    unit: str = ""

    def __post_init__(self) -> None:
        about = f"The prediction {self.name!r}"
        if self.choices:
            if self.answer not in self.choices:
                raise InputError(f"{about} has an answer that is none of its choices.")
            if {*self.replies} != {*self.choices} - {self.answer}:
                raise InputError(f"{about} needs a reply to each wrong choice, and to no other.")
        elif not all(map(_is_range, [self.answer, *self.replies])):
            raise InputError(f"{about} needs choices, or ranges (low, high) as answer and replies.")

    def reply(self, guess: str | float) -> tuple[bool, str]:
        """Return whether the guess is right, and if it is not, what to say to it."""
        replies: Mapping = self.replies
        if isinstance(self.answer, str):
            if guess not in self.choices:
                raise InputError("Choose one of the answers first.")
            return guess == self.answer, replies.get(guess, "")
        number, (low, high) = self._number(guess), self.answer
        if low <= number <= high:
            return True, ""
        beliefs = (text for (start, end), text in replies.items() if start <= number <= end)
        return False, next(beliefs, f"It is {'more' if number < low else 'less'} than that.")

    def _number(self, guess: str | float) -> float:
        text = str(guess).strip().removesuffix(self.unit).replace("−", "-").replace(" ", "")
        if re.fullmatch(r"-?[1-9]\d{0,2},\d{3}", text):
            raise InputError(f"Type {text.replace(',', '')} or {text.replace(',', '.')}.")
        try:
            number = float(text.replace(",", "."))
        except ValueError:
            number = math.nan
        if not math.isfinite(number):
            raise InputError("Type one number, such as 12 or 0.5. A rough guess will do.")
        return number


def _is_range(value: object) -> bool:
    numeric = isinstance(value, tuple) and all(isinstance(end, int | float) for end in value)
    return numeric and isinstance(value, tuple) and len(value) == 2 and value[0] <= value[1]
