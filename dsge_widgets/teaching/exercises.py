"""An exercise that checks a typed number against one computed from the model."""

import math
import re
from collections.abc import Callable, Iterator, Mapping
from functools import cached_property
from typing import Any

import traitlets

from ..errors import ArgumentError
from ..pictures.settings import is_number
from ..pictures.wording import number
from .card import Card

Answer = float | Callable[[], float]
Mistake = float | Callable[[float], float]

_DECIMAL = r"(?:\d+[.,]?\d*|[.,]\d+)(?:e[+-]?\d+)?"
_NUMBER = re.compile(rf"([+-]?) *({_DECIMAL})(?: */ *({_DECIMAL}))?", re.ASCII | re.IGNORECASE)
_MINUS_SIGNS = str.maketrans("−–", "--")
_LONGEST = 60
_ROUNDING = 1e-12
_NEAR = 3  # in tolerances


def read_number(text: str) -> float | None:
    """A decimal with a point or a comma, or a fraction of two. None for any other text."""
    match = len(text) <= _LONGEST and _NUMBER.fullmatch(text.strip().translate(_MINUS_SIGNS))
    if not match:
        return None
    sign, top, bottom = (part.replace(",", ".") for part in match.groups("1"))
    value = float(sign + top) / (float(bottom) or math.nan)
    return value if math.isfinite(value) else None


class Exercise(Card):
    """A box for a number, with a button that checks it. `exercise` makes one.

    `feedback` is the text that the last check put in the page.
    """

    feedback = traitlets.Unicode().tag(sync=True)
    _verdict = traitlets.Unicode().tag(sync=True)
    _unit = traitlets.Unicode().tag(sync=True)

    def __init__(
        self, answer: Answer, unit: str, hint: str, mistakes: Mapping[str, Mistake], within: float
    ) -> None:
        super().__init__(_unit=unit)
        self._answer, self._hint, self._mistakes, self._within = answer, hint, mistakes, within
        self.on_msg(self._receive)

    def check(self, answer: str | float) -> bool:
        """Whether `answer` is right. The page shows the same as if it had been typed."""
        text = str(answer).strip()
        value = read_number(text.removesuffix("%") if "%" in self._unit else text)
        if value is None:
            self._show("unread", "Type one number, such as 0.25, −1.5e-3 or 1/3.")
        elif self._matches(value, self._right):
            shown = f"{number(self._right)} {self._unit}".strip().replace(" %", "%")
            self._show("right", f"Right. The model gives {shown}.")
        else:
            hints = (hint for hint, wrong in self._slips() if self._matches(value, wrong))
            near = self._matches(value, self._right, _NEAR) and "Close: keep more digits. "
            self._show("wrong", f"Not yet. {next(hints, (near or '') + self._hint)}".strip())
        return self._verdict == "right"

    @cached_property
    def _right(self) -> float:
        value = self._answer() if callable(self._answer) else self._answer
        if not is_number(value):
            raise ArgumentError(f"The answer must be one finite number, not {value!r}.")
        return float(value)

    def _slips(self) -> Iterator[tuple[str, float]]:
        """The author's mistakes, and then those that any exercise invites."""
        right = self._right
        for hint, wrong in self._mistakes.items():
            yield hint, wrong(right) if callable(wrong) else wrong
        yield "The size is right. Check the sign.", -right
        for factor in (100, 0.01):
            yield (
                "You are out by a factor of 100. Check whether a percentage is wanted.",
                (factor * right),
            )

    def _matches(self, value: float, target: float, slack: float = 1) -> bool:
        return abs(value - target) <= slack * self._within * abs(target) + _ROUNDING

    def _show(self, verdict: str, feedback: str) -> None:
        with self.hold_sync():
            self._verdict, self.feedback = verdict, feedback

    def _receive(self, _: object, typed: Any, buffers: object) -> None:
        try:
            self.check(typed)
        except Exception as error:  # A callback that raises is silent, and the page would wait.
            self._show("unread", f"This could not be checked. {type(error).__name__}: {error}")
        self.send("checked")


def exercise(
    answer: Answer,
    *,
    unit: str = "",
    hint: str = "",
    mistakes: Mapping[str, Mistake] | None = None,
    tolerance: float = 0.01,
) -> Exercise:
    """A box that checks a number. The question goes in a markdown cell above it.

    `answer` is a number, or a function that is first called when a reader checks. It stays in
    Python, so the page does not give it away. A reply within `tolerance` of it, as a share, is
    right. `mistakes` maps a hint to the wrong value that earns it: a number, or a function of the
    right one. Other wrong replies get `hint`. What the reader types is parsed, never executed.
    """
    mistakes = dict(mistakes or {})
    for value in (answer, *mistakes.values()):
        if not (callable(value) or is_number(value)):
            raise ArgumentError(
                f"An answer or a mistake must be a finite number or a function, not {value!r}."
            )
    if not (is_number(tolerance) and 0 <= tolerance < 1):
        raise ArgumentError(f"`tolerance` must be a share from 0 to below 1, not {tolerance!r}.")
    return Exercise(answer, unit, hint, mistakes, tolerance)
