"""One topic kept up to date with its controls: what was drawn, what failed, what is pinned."""

import logging
from collections import deque
from collections.abc import Mapping
from time import perf_counter
from typing import Any

from ..errors import ModelError
from ..pictures.calculation import Calculation, Topic
from ..pictures.settings import Choice
from .controls.shared import Controls
from .drawing.display import Display, Pin

TOO_SLOW_TO_FOLLOW = 0.12  # seconds
_log = logging.getLogger(__name__)


class LiveTopic:
    def __init__(self, topic: Topic, controls: Controls, fixed: Mapping[str, Any]) -> None:
        self.topic, self._controls, self._fixed = topic, controls, fixed
        self.display = Display(typeset=topic.typeset)
        self.calc: Calculation | None = None
        self.error: Exception | None = None
        self.pin: Pin | None = None
        self.stale = True
        self.drawn_in_drag = False
        self._new_work = True
        self._seconds: deque[float] = deque([0.0], maxlen=2)

    def values(self) -> dict[str, Any]:
        """The parameters that have controls, and the settings that the topic reads."""
        controls, fixed = self._controls, self._fixed
        keys = [
            *(key for key in controls.parameters if key in controls.by_key),
            *self.topic.reads(),
        ]
        return {key: fixed[key] if key in fixed else controls.value(key) for key in keys}

    def is_slow(self) -> bool:
        """Whether the topic says so, or the last two drawings showed it."""
        return self.topic.slow(self.values()) or min(self._seconds) > TOO_SLOW_TO_FOLLOW

    def may_take_long(self) -> bool:
        """False only if the next drawing is the same kind of work as a last, quick one."""
        return self._new_work or self._seconds[-1] > TOO_SLOW_TO_FOLLOW / 2 or self.is_slow()

    def note_change(self, keys: list[str]) -> None:
        """Go stale if these settings matter. Another shock or variable also needs other axes."""
        for key in keys:
            is_read = key in self.topic.reads() and key not in self._fixed
            self.stale |= is_read or key in self._controls.parameters
            self._new_work |= is_read and key != "size"
            if is_read and key != "order" and isinstance(self._controls.setting(key), Choice):
                self.display.forget_limits()

    def draw(self) -> None:
        """Compute and show the picture, or the reason that there is none."""
        controls, started = self._controls, perf_counter()
        self.stale, self.drawn_in_drag, self.error = False, controls.held, None
        try:
            calc = Calculation(controls.model, self.values(), controls.ends)
            picture = self.topic.draw(calc)
            picture.notes += calc.notes
            self.display.draw(picture, self._described_pin(), held=controls.held)
            self.calc = calc
        except Exception as error:  # A callback that raises is silent, and leaves stale charts.
            _log.debug("A view could not be drawn", exc_info=True)
            self.error = error
            self.display.explain(_reason(error))
        self._new_work = False
        self._seconds.append(perf_counter() - started)

    def repaint(self) -> None:
        """Show the last picture again, with the axes free to move."""
        self.drawn_in_drag = False
        if self.calc is not None:
            self.display.draw(self.display.picture, self._described_pin(), held=False)
        if self.error is not None:
            self.display.explain(_reason(self.error))

    def set_pin(self, pinned: bool) -> None:
        self.pin = Pin(self.display.picture, self.calc.values) if pinned and self.calc else None
        self.repaint()

    def reset(self) -> None:
        self.pin, self.stale = None, True
        self.display.forget_limits()

    def _described_pin(self) -> Pin | None:
        if self.pin is None:
            return None
        now = self.values()
        changed = {key: value for key, value in self.pin.values.items() if value != now[key]}
        return self.pin._replace(
            settings=self._controls.describe(changed) or "the present settings"
        )


def _reason(error: Exception) -> str:
    if isinstance(error, ModelError):
        return str(error)
    return f"This could not be computed. {type(error).__name__}: {error}"
