"""Exercises whose reply is one number: a value to compute, or a setting to find."""

import math
import re
from collections.abc import Callable, Iterator, Mapping
from functools import cached_property
from typing import Any

from ..errors import ArgumentError, ModelError
from ..pictures.settings import is_number
from ..pictures.wording import number
from .card import text_box
from .exercises import Exercise, UnreadError

Answer = float | Callable[[], float]
Mistake = float | Callable[[float], float]
Interval = tuple[float, float]
Condition = Interval | Callable[[float], bool]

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


def _typed_number(reply: str, unit: str) -> float:
    value = read_number(reply.removesuffix("%") if "%" in unit else reply)
    if value is None:
        raise UnreadError("Type one number, such as 0.25, −1.5e-3 or 1/3.")
    return value


class NumberExercise(Exercise):
    def __init__(
        self, answer: Answer, unit: str, hint: str, mistakes: Mapping[str, Mistake], within: float
    ) -> None:
        super().__init__("number", text_box(unit), hint, list(mistakes))
        self._answer, self._unit, self._mistakes, self._within = answer, unit, mistakes, within

    def _mark(self, reply: str) -> tuple[bool, str]:
        value = _typed_number(reply, self._unit)
        if self._matches(value, self._right):
            shown = f"{number(self._right)} {self._unit}".strip().replace(" %", "%")
            return True, f"The model gives {shown}."
        hints = (hint for hint, wrong in self._slips() if self._matches(value, wrong))
        near = self._matches(value, self._right, _NEAR) and "Close: keep more digits. "
        return False, next(hints, (near or "") + self._hint)

    def _foreseen(self) -> list[tuple[str, Any]]:
        return list(self._slips())[: len(self._mistakes)]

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
    return NumberExercise(answer, unit, hint, mistakes, tolerance)


class SettingExercise(Exercise):
    def __init__(
        self,
        answer: Condition,
        between: Interval,
        unit: str,
        hint: str,
        mistakes: Mapping[str, Condition],
    ) -> None:
        super().__init__("setting", text_box(unit), hint, (between, list(mistakes)))
        self._answer, self._between, self._unit, self._mistakes = answer, between, unit, mistakes

    def _mark(self, reply: str) -> tuple[bool, str]:
        value, (low, high) = _typed_number(reply, self._unit), self._between
        if not low <= value <= high:
            raise UnreadError(f"Look between {number(low)} and {number(high)}.")
        try:
            if _holds(self._answer, value):
                return True, ""
            hints = (hint for hint, wrong in self._mistakes.items() if _holds(wrong, value))
            return False, next(hints, self._hint)
        except ModelError as error:
            return False, f"The model cannot be solved there. {error.message}"

    def _foreseen(self) -> list[tuple[str, Any]]:
        low, high = self._between
        grid = [low + (high - low) * step / 40 for step in range(41)]

        def example(hint: str, wrong: Condition) -> float | None:
            tries = grid if callable(wrong) else [sum(wrong) / 2, *wrong]
            return next((x for x in tries if self._mark(str(x)) == (False, hint)), None)

        return [(hint, example(hint, wrong)) for hint, wrong in self._mistakes.items()]


def _holds(condition: Condition, value: float) -> bool:
    return bool(condition(value)) if callable(condition) else condition[0] <= value <= condition[1]


def checked_interval(pair: Any, what: str) -> Interval:
    is_pair = isinstance(pair, tuple | list) and len(pair) == 2 and all(map(is_number, pair))
    if not (is_pair and pair[0] < pair[1]):
        raise ArgumentError(f"{what} must be a pair (low, high) of finite numbers, not {pair!r}.")
    return float(pair[0]), float(pair[1])


def find_setting(
    answer: Condition,
    *,
    between: Interval,
    unit: str = "",
    hint: str = "",
    mistakes: Mapping[str, Condition] | None = None,
) -> Exercise:
    """A box for a setting at which something happens. Any setting that does it is right.

    `answer` is an interval (low, high), or a function that says whether a setting will do. It is
    only given settings in `between`, which is usually the range of the slider. `mistakes` maps a
    hint to the interval or function that earns it. Other wrong replies get `hint`.
    """
    low, high = between = checked_interval(between, "`between`")
    mistakes = dict(mistakes or {})
    for condition in (answer, *mistakes.values()):
        if not callable(condition):
            start, end = checked_interval(condition, "An answer or mistake that is no function")
            if end < low or start > high:
                raise ArgumentError(f"The interval {condition} lies outside `between`.")
    return SettingExercise(answer, between, unit, hint, mistakes)
