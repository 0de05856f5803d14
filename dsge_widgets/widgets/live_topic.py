"""One topic kept up to date with its controls: what was drawn, what failed, what is pinned."""

import logging
import warnings
from collections import deque
from collections.abc import Callable, Mapping
from time import perf_counter
from typing import Any, NamedTuple

from ..errors import NoSolutionError
from ..pictures.calculation import Calculation, Topic
from ..pictures.layout import Pin
from ..pictures.picture import Picture
from ..pictures.settings import Choice
from . import background
from .controls.model_controls import Controls
from .drawing.display import Display

TOO_SLOW_TO_FOLLOW = 0.12  # seconds
_log = logging.getLogger(__name__)


class _Outcome(NamedTuple):
    calc: Calculation
    picture: Picture
    pin: Pin | None
    seconds: float


class LiveTopic:
    """`name` stands for it in links. `pinned_at` has the controls that had been moved when the
    pin was set, from which a link can compute it again.
    """

    def __init__(
        self, topic: Topic, controls: Controls, fixed: Mapping[str, Any], name: str
    ) -> None:
        self.topic, self._controls, self._fixed, self.name = topic, controls, fixed, name
        self.display = Display(typeset=topic.typeset)
        self.calc: Calculation | None = None
        self.error: Exception | None = None
        self.warnings: list[str] = []
        self.pinned_at = controls.pin_from_link(name)
        self.stale = True
        self.drawn_in_drag = False
        self._pin: Pin | None = None
        self._memory: dict[Any, Any] = {}
        self._job: background.Job[_Outcome] | None = None
        self._new_work = True
        self._seconds: deque[float] = deque([0.0], maxlen=2)

    def values(self) -> dict[str, Any]:
        """The parameters that have controls, and the settings that the topic reads."""
        controls, fixed = self._controls, self._fixed
        parameters = (key for key in controls.parameters if key in controls.by_key)
        keys = [*parameters, *self.topic.reads()]
        return {key: fixed[key] if key in fixed else controls.value(key) for key in keys}

    @property
    def awaits_truth(self) -> bool:
        pictures = [self.display.layout.picture, *([self._pin.picture] if self._pin else [])]
        return self.error is None and any(picture.awaited for picture in pictures)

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
            if is_read or key in self._controls.parameters:
                self.invalidate()
            self._new_work |= is_read and key != "size"
            if is_read and key != "order" and isinstance(self._controls.setting(key), Choice):
                self.display.limits.forget()

    def invalidate(self) -> None:
        """Go stale, and stop any work for the old settings."""
        if self._job is not None:
            self._job.stop()
        self.stale, self._job = True, None

    def draw(self, *, whole: bool = False) -> None:
        """Compute and show the picture, or why there is none. Only a `whole` one has the truth."""
        background.abandon()
        self._show(lambda: self._work(defer=not whole)())

    def draw_in_background(self) -> bool:
        """Start on the approximations or else the truth, or show what is ready. True if shown."""
        if background.is_busy():
            return False
        if self._job is not None and self._job.finished:
            self._show(self._job.result)
            return True
        try:
            self._job = background.Job(self._work(defer=self.stale))
        except Exception:  # The model cannot be calibrated, which a drawing will explain.
            self.draw()
            return True
        return False

    def repaint(self) -> None:
        """Show the last picture again, with the axes free to move."""
        self.drawn_in_drag = False
        self.display.draw(self.display.layout.picture, self._described_pin(), held=False)
        self.display.explain(self.warnings, self.error)

    def set_pin(self, pinned: bool) -> None:
        """Pin the picture shown, if it is not an old one under an error. Or drop the pin."""
        if pinned and self.calc and self.error is None:
            self._pin = Pin(self.display.layout.picture, self.calc.values)
            self.pinned_at = self._controls.moved_values()
        elif not pinned:
            self._pin = self.pinned_at = None
        self.repaint()

    def reset(self) -> None:
        self.invalidate()
        self._pin = self.pinned_at = None
        self.display.limits.forget()

    def _work(self, *, defer: bool) -> Callable[[], _Outcome]:
        """The computation for the present settings. It reads no control, so any thread will do."""
        controls, topic, pin = self._controls, self.topic, self._pin
        model, values = controls.model, self.values()
        calc = Calculation(model, values, controls.ends, defer=defer, memory=self._memory)
        old = None
        if self.pinned_at is not None and (pin is None or (pin.picture.awaited and not defer)):
            old_model, old_values = controls.at(self.pinned_at, values.keys() - self._fixed.keys())
            old = Calculation(old_model, values | old_values, controls.ends, defer=defer)

        def work() -> _Outcome:
            started = perf_counter()
            with warnings.catch_warnings(action="ignore"):  # The page shows the model's own.
                picture, new_pin = topic.picture(calc), _pin_of(topic, old) if old else pin
            return _Outcome(calc, picture, new_pin, perf_counter() - started)

        return work

    def _show(self, compute: Callable[[], _Outcome]) -> None:
        held = self._controls.held
        self.stale, self.drawn_in_drag, self.error, self._job = False, held, None, None
        try:
            calc, picture, pin, seconds = compute()
            if calc.defer:
                self._seconds.append(seconds)
            self._pin = pin if self.pinned_at is not None else None
            self.pinned_at = self.pinned_at if pin else None
            self.display.draw(picture, self._described_pin(), held=held)
            self.calc = calc
        except Exception as error:  # A callback that raises is silent, and leaves stale charts.
            _log.debug("A view could not be drawn", exc_info=True)
            self.error = error
        said = self.error.message if isinstance(self.error, NoSolutionError) else None
        self.warnings = [line for line in self._controls.warnings() if line != said]
        self.display.explain(self.warnings, self.error)
        self._new_work = False

    def _described_pin(self) -> Pin | None:
        if self._pin is None:
            return None
        now = self.values()
        changed = {key: value for key, value in self._pin.values.items() if value != now[key]}
        words = self._controls.describe(changed) or "the present settings"
        return self._pin._replace(settings=words)


def _pin_of(topic: Topic, calc: Calculation) -> Pin | None:
    """A link's pin. One that cannot be computed must not cost the view its picture."""
    try:
        return Pin(topic.picture(calc), calc.values)
    except Exception:
        _log.debug("A link's pin could not be drawn", exc_info=True)
        return None
