"""What a lab knows about one function that the student writes."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from types import SimpleNamespace
from typing import Any

import numpy as np

from ...api.loading import load

Parts = list[np.ndarray]


class Fault(Exception):
    """What is wrong with a student's function, in words for the student."""


@dataclass(frozen=True)
class Step:
    """The student's function has the name and the arguments of `answer`, and returns `parts`.

    `cases` gives the arguments to try, the notebook's own first. `answer(..., slip=key)` makes
    the mistake that `slips[key]` describes. `symptoms` maps a message to a test of the parts, for
    mistakes that have no one result. `uses` names the earlier steps that this one may call.

    Where right answers differ, `read(result, *arguments)` reduces a result to what they share.
    Its numbers are shown to the student only if the step is `quotable`.
    """

    answer: Callable[..., Any]
    parts: tuple[str, ...]
    cases: Callable[[], Sequence[tuple]]
    hint: str
    slips: Mapping[str, str] = field(default_factory=dict)
    symptoms: Mapping[str, Callable[[Parts], Any]] = field(default_factory=dict)
    uses: tuple[str, ...] = ()
    read: Callable[..., Any] | None = None
    quotable: bool = True

    @property
    def name(self) -> str:
        return self.answer.__name__


def calibrations(model: str, *changes: Mapping[str, float]) -> list[SimpleNamespace]:
    """The parameters of a built-in as they stand, and then after each set of changes."""
    usual = dict(load(model).parameters)
    return [SimpleNamespace(**{**usual, **change}) for change in ({}, *changes)]
