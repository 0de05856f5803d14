"""The two calls in a source that a notebook never shows, because their values take their place."""

import math
from random import Random
from typing import TypeVar

T = TypeVar("T")


def draw(low: float, high: float, generator: Random | None = None) -> float:
    """A short decimal in a range, one of at least 50. With no seed, as in a script, the middle."""
    # Of a generator's methods, only random() gives the same numbers in every version of Python.
    share = generator.random() if generator else 0.5
    return round(low + share * (high - low), math.ceil(math.log10(50 / (high - low))))


def known(value: T) -> T:
    """A value that is worked out when the set is written, so that no submission can change it."""
    return value
