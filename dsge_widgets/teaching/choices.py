"""Exercises whose reply is a choice: one of some options, or a line of a model file."""

import textwrap
from collections.abc import Mapping, Sequence
from html import escape
from typing import Any

from ..errors import ArgumentError, counted, position
from .card import radio_group
from .exercises import Exercise, UnreadError


def checked_options(
    options: Sequence[str], answer: str, reasons: Mapping[str, str] | None
) -> tuple[list[str], dict[str, str]]:
    """The options and their reasons as text, once the answer and each reason name an option."""
    texts = [] if isinstance(options, str) else [str(option).strip() for option in options]
    if len(texts) < 2 or len(set(texts)) < len(texts):
        raise ArgumentError("`options` must be a list of two or more different texts.")
    if not isinstance(reasons, Mapping | None):
        raise ArgumentError("`reasons` must map an option to what is said of it.")
    said = {str(option).strip(): str(why) for option, why in (reasons or {}).items()}
    for option in (str(answer).strip(), *said):
        position(option, texts, "option")
    return texts, said


class ChoiceExercise(Exercise):
    def __init__(
        self,
        kind: str,
        fields: str,
        options: list[str],
        answer: str,
        reasons: Mapping[str, str],
        hint: str,
    ) -> None:
        super().__init__(kind, fields, hint)
        self._options, self._answer, self._reasons = options, answer, reasons

    def _mark(self, reply: str) -> tuple[bool, str]:
        chosen = next((o for o in self._options if reply in (o, o.removeprefix("line "))), None)
        if chosen is None:
            raise UnreadError("Choose one first.")
        right = chosen == self._answer
        return right, self._reasons.get(chosen, "" if right else self._hint)

    def _foreseen(self) -> list[tuple[str, Any]]:
        return [(why, option) for option, why in self._reasons.items() if option != self._answer]


def choose(
    question: str,
    options: Sequence[str],
    *,
    answer: str,
    reasons: Mapping[str, str] | None = None,
    hint: str = "",
) -> Exercise:
    """A question with `options`. A wrong choice gets its reason, and the reader tries again.

    `reasons` maps an option, which may be the answer, to what is said of it. Other wrong choices
    get `hint`. Unlike a prediction, it veils nothing and never gives the answer away.
    """
    texts, said = checked_options(options, answer, reasons)
    fields = radio_group("Choose", str(question), ((text, escape(text)) for text in texts))
    return ChoiceExercise("choice", fields, texts, str(answer).strip(), said, hint)


def spot_fault(
    text: str,
    *,
    answer: int | str,
    reasons: Mapping[Any, str] | None = None,
    hint: str = "",
    question: str = "Which line is wrong?",
) -> Exercise:
    """The lines of a `.mod` text, of which the reader picks the faulty one. It is only shown.

    A line is named by its number, from 1, or by a piece of text that only it has. `reasons` maps
    a line, which may be the answer, to what is said of it. Other wrong lines get `hint`.
    """
    rows = textwrap.dedent(str(text)).strip("\n").splitlines()
    lines = {number: row for number, row in enumerate(rows, 1) if row.strip()}
    if len(lines) < 2:
        raise ArgumentError("`text` must have two or more lines to choose from.")

    def named(line: int | str) -> str:
        found = [
            n for n, row in lines.items() if n == line or isinstance(line, str) and line in row
        ]
        if len(found) != 1:
            raise ArgumentError(f"{line!r} must name one line, not {counted(len(found), 'line')}.")
        return f"line {found[0]}"

    labels = {
        f"line {number}": f"<small>{number}</small> <code>{escape(row)}</code>"
        for number, row in lines.items()
    }
    said = {named(line): str(why) for line, why in (reasons or {}).items()}
    fields = radio_group("Spot the fault", str(question), labels.items())
    return ChoiceExercise("fault", fields, list(labels), named(answer), said, hint)
