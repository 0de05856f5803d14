"""Axis limits that are round, ignore rounding noise and move as seldom as they can."""

import math
from typing import NamedTuple

import numpy as np

from .wording import scientific

NOISE = 1e-11  # variation below this, in the units shown, is rounding error
RELATIVE_NOISE = 1e-9
HUGE = 1e100
LEAST_FILL = 0.25  # the share of an axis that the data must span for the axis to stay


class Span(NamedTuple):
    """The limits of an axis. `flat` says that they were made up for data with no variation."""

    low: float
    high: float
    flat: bool = False

    @property
    def width(self) -> float:
        return self.high - self.low

    def at(self, share: float) -> float:
        return self.low + share * self.width

    def covers(self, other: "Span") -> bool:
        return self.low <= other.low and other.high <= self.high


class Axis(NamedTuple):
    """An axis as it is drawn. The ticks of a `whole` one are whole numbers."""

    span: Span
    label: str
    whole: bool = False
    most_gaps: float = 7

    @property
    def ticks(self) -> list[float]:
        return ticks(self.span, whole=self.whole, most_gaps=self.most_gaps)

    @property
    def tick_format(self) -> str:
        return tick_format(self.span)

    @property
    def tick_labels(self) -> list[str]:
        """The ticks as text, all with as many decimals as the step has, or all in powers of ten."""
        positions = self.ticks
        if self.tick_format.endswith("e"):
            return [scientific(x, 13) if x else "0" for x in positions]
        decimals = max(len(np.format_float_positional(x).partition(".")[2]) for x in positions)
        return [f"{x:.{decimals}f}".replace("-", "−") if x else "0" for x in positions]

    def thinned(self, room: float) -> "Axis":
        """With fewer ticks, if there is `room` for only so many labels."""
        return self._replace(most_gaps=min(self.most_gaps, max(room, 2.5)))


def extent(values: np.ndarray) -> Span:
    """The range of the values that can be drawn."""
    usable = values[np.abs(values) < HUGE]
    if not usable.size:
        return Span(0.0, 0.0, flat=True)
    low, high = float(usable.min()), float(usable.max())
    return Span(low, high, high - low <= max(NOISE, RELATIVE_NOISE * max(-low, high)))


def round_step(least: float) -> float:
    """The smallest of 1, 2 or 5 times a power of ten that is not below `least`."""
    power = math.floor(math.log10(least))
    steps = (float(f"{digit}e{power}") for digit in (1, 2, 5, 10))
    return next(step for step in steps if step >= least * (1 - 1e-9))


def tidy(value: float) -> float:
    """The value without the last digits that floating-point steps leave behind."""
    return float(f"{value:.13g}") + 0.0


def around(data: Span, room: float = 0.0) -> Span:
    """Limits around the data, with `room` for it to grow away from zero by that share."""
    if data.flat:
        centre = data.low if abs(data.low) > NOISE else 0.0
        half = abs(centre) / 4 or 1.0
        return Span(centre - half, centre + half, flat=True)
    step = round_step(data.width / 20)
    below = above = 0.06 * data.width
    if data.low <= 0 <= data.high:
        below, above = max(below, -room * data.low), max(above, room * data.high)
    low = math.floor((data.low - below) / step) * step
    high = math.ceil((data.high + above) / step) * step
    return Span(tidy(low), tidy(high))


def steady(
    current: Span | None, data: Span, *, held: bool, tight: bool = False, room: float = 0.0
) -> Span:
    """The limits to show next: the current ones in a drag, and while they suit the data.

    A `tight` axis, such as time, ends where the data do.
    """
    if current is not None and not current.flat:
        suits = current.covers(data) and (data.flat or data.width >= LEAST_FILL * current.width)
        if held or (suits and not tight):
            return current
    return data if tight and not data.flat else around(data, room)


def ticks(span: Span, *, whole: bool = False, most_gaps: float = 7) -> list[float]:
    """Round positions within the span: by default from two to eight."""
    step = round_step(span.width / most_gaps)
    step = max(step, 1.0) if whole else step
    first, last = math.ceil(span.low / step - 1e-9), math.floor(span.high / step + 1e-9)
    return [tidy(i * step) for i in range(first, last + 1)]


def tick_format(span: Span) -> str:
    """A d3 format with enough digits to tell the span's ticks apart."""
    largest = max(-span.low, span.high)
    digits = max(3, math.ceil(math.log10(largest / span.width)) + 2)
    is_plain = largest < 1e5 and (largest >= 0.01 or span.width > 3.5e-4)
    return f".{digits}~r" if is_plain else f".{digits - 1}~e"
