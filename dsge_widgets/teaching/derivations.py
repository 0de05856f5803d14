"""An exercise whose reply is a formula, compared with the answer at seeded points."""

import re
from collections.abc import Mapping, Sequence
from html import escape
from typing import Any

import numpy as np

from ..errors import ArgumentError, ModelError
from .card import text_box
from .exercises import Exercise, UnreadError
from .formulas import evaluate, in_ascii
from .quantities import Interval, checked_interval

_POINTS = 24
_USUAL_RANGE = (0.1, 0.9)
_SHARE = 1e-8


class FormulaExercise(Exercise):
    def __init__(
        self,
        answer: str,
        ranges: Mapping[str, Interval],
        label: str,
        hint: str,
        mistakes: Mapping[str, str],
    ) -> None:
        draw = np.random.default_rng(0)
        points = {name: draw.uniform(*span, _POINTS) for name, span in ranges.items()}
        right, *wrong = (_authored(text, points) for text in (answer, *mistakes.values()))
        for text, values in zip(mistakes.values(), wrong):
            if _same(values, right):
                raise ArgumentError(f"The mistake `{text}` equals the answer.")
        symbols = ", ".join(f"<code>{escape(name)}</code>" for name in ranges)
        guide = f'<p class="dw-guide">A formula in {symbols}, with + − * / ^ and brackets.</p>'
        fields = guide + text_box(before=label and f"{label} =")
        super().__init__("formula", fields, hint, list(mistakes))
        self._points, self._right, self._mistakes = points, right, mistakes
        self._slips = [
            *zip(mistakes, wrong),
            ("Check the sign.", -right),
            ("It is twice the answer. Is a ½ missing?", 2 * right),
            ("It is half the answer.", right / 2),
        ]

    def _mark(self, reply: str) -> tuple[bool, str]:
        try:
            values = evaluate(reply, self._points)
        except ModelError as error:
            raise UnreadError(error.message) from None
        if _same(values, self._right):
            return True, ""
        return False, next((why for why, slip in self._slips if _same(values, slip)), self._hint)

    def _foreseen(self) -> list[tuple[str, Any]]:
        return list(self._mistakes.items())


def _same(values: np.ndarray, target: np.ndarray) -> bool:
    """Equal but for rounding, on the scale of the target, however small that is."""
    floor = 1e-13 * (np.abs(target).max() or 1)
    return bool((np.abs(values - target) <= _SHARE * np.abs(target) + floor).all())


def _authored(text: str, points: Mapping[str, np.ndarray]) -> np.ndarray:
    try:
        values = evaluate(str(text), points)
    except ModelError as error:
        raise ArgumentError(f"In `{text}`: {error.message}") from None
    if not np.isfinite(values).all():
        raise ArgumentError(f"`{text}` has no value at some points. Give `symbols` their ranges.")
    return values


def derive(
    answer: str,
    symbols: Sequence[str] | Mapping[str, Interval],
    *,
    label: str = "",
    hint: str = "",
    mistakes: Mapping[str, str] | None = None,
) -> Exercise:
    """A box for a formula in `symbols`. Any formula that equals `answer` is right.

    Formulas are written as in a model file, and compared at seeded points. Each symbol is drawn
    from 0.1 to 0.9, or from the range that `symbols` maps it to. `label` is the left-hand side.
    `mistakes` maps a hint to the wrong formula that earns it. Other wrong replies get `hint`.
    """
    if isinstance(symbols, str) or not symbols:
        raise ArgumentError('`symbols` must be a list of names, such as ["gamma", "sigma"].')
    spans = symbols if isinstance(symbols, Mapping) else dict.fromkeys(symbols, _USUAL_RANGE)
    ranges = {
        in_ascii(str(name)): checked_interval(span, f"The range of `{name}`")
        for name, span in spans.items()
    }
    for name in ranges:
        if not re.fullmatch(r"[A-Za-z_]\w*", name, re.ASCII):
            raise ArgumentError(f"`{name}` cannot be a symbol. Use letters, digits and `_`.")
    return FormulaExercise(answer, ranges, label, hint, dict(mistakes or {}))
