"""The search for a steady state: which starting points and methods are tried, in which order."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from .newton import Effort, Form, newton
from .system import StaticModel


class Point(NamedTuple):
    parameters: list[float]
    levels: list[float]


class Search:
    def __init__(self, static: StaticModel, unknown: Sequence[int]) -> None:
        self._static = static
        self._system = static.system(unknown)

    def find(self, guess: Point, anchor: tuple[Point, Point] | None, recent: Point | None) -> Point:
        with np.errstate(all="ignore"):
            point = newton(
                Form(self._system.at(np.array(guess.levels + guess.parameters))), Effort(1e7)
            )
        return Point(guess.parameters, point.state[: len(guess.levels)].tolist())
