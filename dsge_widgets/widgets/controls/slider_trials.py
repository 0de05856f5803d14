"""Trial solves that choose sliders for a file that names none, and ends at which it solves."""

import warnings
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from time import process_time
from typing import Any

import numpy as np

from ...api.model import Model
from ...errors import ModelError
from ...pictures.axes import round_step, tidy
from ...pictures.settings import Slider
from ..background import within

_MOST_SECONDS = 1.0  # for models whose steady state is slow to find, or slow to rule out
_SMALL = 15  # variables, up to which a trial can afford the order that the charts open at
_PLACES = 32  # between a parameter's value and a guessed end, among which its last good one lies
_UNTRIED = 0.2  # the share of the way to a guessed end that is offered without a trial


@dataclass(frozen=True)
class Narrowed(Slider):
    """A slider cut down from a `guess`. A link or a script may still set any value of that."""

    guess: Slider | None = None

    def accept(self, value: Any) -> float:
        return self.guess.accept(value) if self.guess else super().accept(value)


class SliderTrials:
    """Judges by the responses of `variables` to `shock`, which are the first charts.

    Trials are counted, so that a file gets the same sliders on any machine. Time only cuts short
    the search for a steady state that is not there.
    """

    def __init__(self, model: Model, shock: str, variables: Sequence[str], order: int) -> None:
        self._model, self._shock, self._variables = model, shock, list(variables)
        self._size = len(model.variables) + len(model.states)
        self._order = min(order, 3) if self._size <= 2 * _SMALL else 1
        self._tried: dict[tuple[str, float], np.ndarray | None] = {}
        self.allow(1)
        self._usual = self._responses({})

    def allow(self, rounds: int) -> None:
        """Renew the allowance. A round costs a few tenths of a second at most, or six solves."""
        self._left = rounds * max(6, min(60, 1200 // self._size))
        self._seconds_left = _MOST_SECONDS

    def moving(self, sliders: Iterable[tuple[str, Slider]], count: int) -> list[str]:
        """The first parameters that move the charts. One that is left untried counts as such."""
        found: list[str] = []
        for name, slider in sliders:
            if len(found) == count:
                break
            if self._usual is None or not self._is_idle(name, slider, self._usual):
                found.append(name)
        return found

    def narrowed(self, name: str, slider: Slider) -> Slider:
        """The slider with ends at which the model solves, if it does at the file's own values."""
        if self._usual is None:
            return slider
        low, high = (self._last_good(name, slider, end) for end in (slider.low, slider.high))
        if low == high or (low, high) == (slider.low, slider.high):
            return slider
        return Narrowed(low, high, None, slider.value, slider.label, slider)

    def _is_idle(self, name: str, slider: Slider, usual: np.ndarray) -> bool:
        """Whether the farthest value that solves, on either side, leaves the charts as they are."""
        for end in sorted({slider.low, slider.high} - {slider.value}, reverse=True):
            value = self._last_good(name, slider, end)
            if value != slider.value:
                if (responses := self._tried.get((name, value))) is None:
                    return False
                return bool(np.all(np.abs(responses - usual) <= 1e-7 * np.abs(usual).max()))
        return self._may_try()

    def _last_good(self, name: str, slider: Slider, end: float) -> float:
        """The round value nearest to `end` at which the model solves, by bisection."""
        assert slider.value is not None
        if end == slider.value:
            return end
        grain = round_step(abs(end - slider.value) / _PLACES) * np.sign(end - slider.value)
        steps = range(
            int(np.floor(slider.value / grain + 1e-9)) + 1, int(np.ceil(end / grain - 1e-9))
        )
        values = [slider.value, *(tidy(step * grain) for step in steps), end]
        good, bad, place = 0, len(values), len(values) - 1
        while good < place:
            if (name, values[place]) not in self._tried:
                if not self._may_try():
                    return values[good] if bad < len(values) else _cautious(values)
                self._tried[name, values[place]] = self._trial(name, values[place])
            good, bad = (good, place) if self._tried[name, values[place]] is None else (place, bad)
            place = (good + bad) // 2
        return values[good]

    def _may_try(self) -> bool:
        return self._left > 0 and self._seconds_left > 0

    def _trial(self, name: str, value: float) -> np.ndarray | None:
        started = process_time()
        try:
            return within(0.2 + self._size / 500, lambda: self._responses({name: value}))
        except TimeoutError:
            return None
        finally:
            self._left -= 1
            self._seconds_left -= process_time() - started

    def _responses(self, changes: Mapping[str, float]) -> np.ndarray | None:
        """None if the model cannot be solved with these values."""
        try:
            with warnings.catch_warnings(action="ignore"):
                model = self._model.calibrate(changes) if changes else self._model
                if not self._shock or model.no_solution:
                    return None
                responses = model.solve(order=self._order).irf(self._shock, 12)
        except ModelError:
            return None
        shown = responses[self._variables].to_numpy()
        return shown if np.isfinite(shown).all() else None


def _cautious(values: Sequence[float]) -> float:
    """A little of the way along the values, and not past one, where roots tend to turn."""
    near = values[: 1 + int(_UNTRIED * len(values))]
    return [x for x in near if (abs(x) - 1) * (abs(values[0]) - 1) > 0 or abs(values[0]) == 1][-1]
