"""What a control may be set to: a slider's range or a menu's options."""

from __future__ import annotations

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from numbers import Real
from typing import Any

from ..errors import ArgumentError, quoted
from .axes import round_step


@dataclass(frozen=True)
class Slider:
    """A number from `low` to `high`. A `step` that is an int makes it a whole number.

    What is left out comes from the model or the view, where they know the setting.
    """

    low: float
    high: float
    step: float | None = None
    value: float | None = None
    label: str = ""

    def __post_init__(self) -> None:
        ends = (self.low, self.high)
        if not all(map(is_number, ends)) or not 1e-200 < self.high - self.low < 1e200:
            raise ArgumentError(f"A slider needs two finite ends, the lower first, not {ends}.")
        if self.step is not None and not (is_number(self.step) and self.step > 0):
            raise ArgumentError(f"A slider's step must be above zero, not {self.step!r}.")

    @property
    def whole(self) -> bool:
        return isinstance(self.step, int)

    def accept(self, value: Any) -> float:
        """The value as the slider holds it. Text from a link is read as a number."""
        try:
            number = float(value)
        except (TypeError, ValueError, OverflowError):
            number = math.nan
        if not self.low <= number <= self.high or (self.whole and not number.is_integer()):
            kind = "a whole number" if self.whole else "a number"
            raise ArgumentError(f"must be {kind} from {self.low:g} to {self.high:g}")
        return int(number) if self.whole else number

    def starting_at(self, value: Any) -> Slider:
        """The slider with this default, widened if need be to take it in."""
        if not is_number(value):
            raise ArgumentError("must be a finite number")
        wide = replace(self, low=min(self.low, value), high=max(self.high, value))
        return replace(wide, value=wide.accept(value))

    def stride(self) -> float:
        """The step, or a round one that lands on both ends and, if it can, on the default."""
        if self.step is not None:
            return self.step
        width = self.high - self.low
        steps = sorted({round_step(width / count) for count in (150, 300, 700, 1500)}, reverse=True)
        start = self.low if self.value is None else self.value

        def misses(step: float) -> list[bool]:
            return [
                abs(math.remainder((x - self.low) / step, 1)) > 1e-6 for x in (self.high, start)
            ]

        best = min(steps, key=misses)
        return width / 200 if misses(best)[0] else best


@dataclass(frozen=True)
class Choice:
    """One of several `options`: a list of values, or a mapping from each value to its label."""

    options: Sequence[Any] | Mapping[Any, str]
    value: Any = None
    label: str = ""

    def __post_init__(self) -> None:
        if not self.options:
            raise ArgumentError("A choice needs at least one option.")

    def labels(self) -> dict[Any, str]:
        if isinstance(self.options, Mapping):
            return dict(self.options)
        return {option: str(option) for option in self.options}

    def accept(self, value: Any) -> Any:
        for option in self.options:
            if value in (option, str(option)):
                return option
        raise ArgumentError(f"must be one of {quoted(map(str, self.options))}")

    def starting_at(self, value: Any) -> Choice:
        return replace(self, value=self.accept(value))


@dataclass(frozen=True)
class Seed(Slider):
    """The seed of the random shocks, which a button moves on by one."""


Setting = Slider | Choice


def is_number(value: Any) -> bool:
    return isinstance(value, Real) and not isinstance(value, bool) and math.isfinite(value)


def customised(known: Setting | None, wish: Any) -> Setting:
    """A known setting with the range or options that the user asked for, or a new one."""
    if isinstance(wish, tuple) and len(wish) in (2, 3) and all(map(is_number, wish)):
        wish = Slider(*wish)
    elif isinstance(wish, list | tuple | Mapping):
        wish = Choice(wish)
    if wish is None and known is not None:
        return known
    if not isinstance(wish, Slider | Choice):
        raise ArgumentError("needs a range (low, high), a list of options, a Slider or a Choice")
    wish = replace(wish, label=wish.label or (known.label if known else ""))
    value = wish.value if wish.value is not None or known is None else known.value
    if isinstance(wish, Choice):
        if isinstance(known, Choice) and not isinstance(wish.options, Mapping):
            labels = known.labels()
            wish = replace(wish, options={key: labels[known.accept(key)] for key in wish.options})
        unsuited = wish.value is None and value not in wish.options
        return wish.starting_at(next(iter(wish.options)) if unsuited else value)
    if isinstance(known, Choice):
        raise ArgumentError("needs a list of options, not a range")
    if known is not None and known.whole and not wish.whole:
        wish = replace(wish, step=1)
    elif known is not None and wish.step is not None and not known.whole:
        wish = replace(wish, step=float(wish.step))
    if wish.value is None:
        value = wish.low if value is None else min(max(value, wish.low), wish.high)
    return wish.starting_at(value)
