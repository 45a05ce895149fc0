"""A prediction on the page: a form while the kernel runs, and a folded answer without it."""

from collections.abc import Callable
from contextlib import suppress
from html import escape
from pathlib import Path
from typing import Any

import traitlets

from labkit._errors import InputError, LabkitError
from labkit.course._prediction import Prediction
from labkit.course._verdict import box, prose
from labkit.views import Still, StillWidget, assets


class Ballot(StillWidget):
    """Takes one guess, hands it to `remember`, and only then sends the browser the outcome."""

    _esm = assets("widget.js") + Path(__file__).with_name("ballot.js").read_text(encoding="utf-8")
    _css = Path(__file__).with_name("ballot.css").read_text(encoding="utf-8")
    _asked: Any = traitlets.Dict().tag(sync=True)
    _outcome = traitlets.Unicode().tag(sync=True)

    def __init__(
        self, prediction: Prediction, earlier: str | None, remember: Callable[[str], None]
    ) -> None:
        choices = [{"value": choice, "html": prose(choice)} for choice in prediction.choices]
        question = f"<b>Predict.</b> {prose(prediction.question)}"
        super().__init__(_asked={"question": question, "choices": choices, "unit": prediction.unit})
        self._prediction, self._remember = prediction, remember
        if earlier is not None:
            with suppress(InputError):  # The choices have changed since, so ask again.
                self._outcome = self._explain(earlier)
        self.on_msg(self._commit)

    def _commit(self, _: object, message: dict[str, Any], __: object) -> None:
        if self._outcome:
            return
        guess = str(message.get("guess", "")).strip()
        try:
            outcome = self._explain(guess)
        except InputError as error:
            self.send({"problem": str(error)})
            return
        try:
            self._remember(guess)
        except LabkitError as error:
            outcome += f"<p>Your prediction was not saved. {escape(str(error))}</p>"
        self._outcome = outcome

    def _explain(self, guess: str) -> str:
        right, reply = self._prediction.reply(guess)
        unit = self._prediction.unit
        said = prose(f"{guess.removesuffix(unit).strip()} {unit}".strip().rstrip("."))
        heading = "✓ That is what happens." if right else "Not quite."
        return (
            f"<p>You predicted: <i>{said}</i>.</p><p><b>{heading}</b> {prose(reply)}</p>"
            f"<p>{prose(self._prediction.explanation)}</p>"
        )

    def _still(self) -> Still:
        prediction = self._prediction
        items = "".join(f"<li>{prose(choice)}</li>" for choice in prediction.choices)
        unit = f" Give a number ({escape(prediction.unit)})." if prediction.unit else ""
        asked = self._asked["question"] + (f"<ul>{items}</ul>" if items else unit)
        answer = f"<b>{prose(prediction.answer)}</b> " if isinstance(prediction.answer, str) else ""
        beliefs = "".join(
            f"<li><i>{self._name(belief)}</i>: {prose(reply)}</li>"
            for belief, reply in prediction.replies.items()
        )
        folded = f"<p>{answer}</p><p>{prose(prediction.explanation)}</p><ul>{beliefs}</ul>"
        summary = '<summary style="cursor:pointer">Decide, and then open the answer</summary>'
        html = box(f"{asked}<details>{summary}{self._outcome or folded}</details>", "purple")
        return Still("\n  - ".join([f"Predict. {prediction.question}", *prediction.choices]), html)

    def _name(self, belief: Any) -> str:
        if isinstance(belief, str):
            return prose(belief.rstrip("."))
        low, high = belief
        span = f"{low:g}" if low == high else f"{low:g} to {high:g}"
        span = span.replace("-inf to", "Up to").replace("to inf", "or more")
        return escape(f"{span} {self._prediction.unit}".strip())
