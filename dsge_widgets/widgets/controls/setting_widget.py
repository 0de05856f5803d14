"""One setting, its present value, and the slider, menu or button that changes it."""

from collections.abc import Callable
from typing import Any

import ipywidgets as widgets

from ...pictures.axes import tidy
from ...pictures.settings import Choice, Seed, Setting, Slider
from ...pictures.wording import number, without_maths
from ..lean_widgets import make, update


class _ValueLast:
    """The page rounds a slider's value to its step, so a new step must arrive ahead of it."""

    def get_state(self, *arguments: Any, **options: Any) -> dict[str, Any]:
        state = super().get_state(*arguments, **options)  # type: ignore[misc]
        return dict(sorted(state.items(), key=lambda item: item[0] == "value"))


class _FloatSlider(_ValueLast, widgets.FloatSlider):
    pass


class _IntSlider(_ValueLast, widgets.IntSlider):
    pass


class SettingWidget:
    """`changed` is called when the user moves the widget, which is built when first shown.

    `moved` says that the value has been set since the start or the last reset.
    """

    def __init__(self, key: str, setting: Setting, changed: Callable[[list[str]], None]) -> None:
        self.key = key
        self.setting = self.original = setting
        self.value: Any = setting.value
        self._changed = changed
        self._widget: Any = None
        self.moved = False
        self._quiet = False

    @property
    def widget(self) -> widgets.DOMWidget:
        if self._widget is None:
            self._widget = self._build()
        return self._widget

    @property
    def has_options(self) -> bool:
        return isinstance(self.setting, Slider) or len(self.setting.options) > 1

    def set(self, value: Any) -> None:
        """Take a value that the setting has accepted, and tell nobody."""
        self.moved = self.moved or value != self.value
        self._show(value)

    def follow(self, value: float) -> None:
        """Show the value that the file computes for a parameter from others."""
        if isinstance(self.setting, Slider) and value != self.value and abs(value) < 1e100:
            self._show(value)

    def _show(self, value: Any) -> None:
        self.value = value
        if self._widget is None or isinstance(self.setting, Seed):
            return
        traits = self._traits()
        if all(getattr(self._widget, name) == new for name, new in traits.items()):
            return
        self._quiet = True
        try:
            with self._widget.hold_sync(), self._widget.hold_trait_notifications():
                for name, new in traits.items():
                    setattr(self._widget, name, new)
        finally:
            self._quiet = False

    def set_range(self, low: float, high: float) -> None:
        """Give a slider other ends, and bring its value within them."""
        assert isinstance(self.setting, Slider)
        old = self.setting
        self.setting = Slider(low, high, old.step, old.value, old.label)
        self.set(min(max(self.value, low), high))

    def reset(self) -> None:
        self.setting = self.original
        self.moved = False
        self._show(self.original.value)

    def describe(self, value: Any) -> str:
        if isinstance(self.setting, Choice):
            return self.setting.labels()[value]
        return number(value, 6)

    def close(self) -> None:
        if self._widget is not None:
            self._widget.close()
            self._widget = None

    def _traits(self) -> dict[str, Any]:
        """What the widget needs to show its value exactly: ends around it, and a step onto it."""
        setting, value = self.setting, self.value
        if isinstance(setting, Choice):
            return {"value": value}
        low, high, step = min(setting.low, value), max(setting.high, value), setting.stride()
        steps = (value - low) / step
        if abs(steps - round(steps)) > 1e-9:
            step = 1 if setting.whole else (value - low) / max(round(steps), 1)
        return {"min": low, "max": high, "step": step, "value": value}

    def _build(self) -> widgets.DOMWidget:
        setting, label = self.setting, without_maths(self.setting.label or self.key)
        classes = f"dw-control dw-set-{self.key}" + " dw-remarked" * ("\n" in label)
        if isinstance(setting, Seed):
            button = make(widgets.Button, f"{classes} dw-button", description="New draw")
            button.on_click(lambda _: self._moved((self.value + 1) % int(setting.high)))
            return button
        traits: dict[str, Any] = {"description": label, **self._traits()}
        if isinstance(setting, Choice):
            options = [(text, option) for option, text in setting.labels().items()]
            widget = make(widgets.Dropdown, classes, options=options, **traits)
        elif setting.whole:
            widget = make(_IntSlider, classes, **traits)
        else:
            digits = ".3e" if max(-setting.low, setting.high) < 1e-3 else ".5"
            widget = make(_FloatSlider, classes, readout_format=digits, **traits)
        widget.observe(lambda change: self._moved(change["new"]), "value")
        return widget

    def _moved(self, value: Any) -> None:
        if self._quiet:
            return
        setting = self.setting
        if isinstance(setting, Slider) and not setting.whole:
            crumb = 1e-9 * (setting.high - setting.low)
            if abs(value - self.value) < crumb:
                return
            value = 0.0 if abs(value) < crumb else tidy(value)
            update(self._widget, step=setting.stride())
        self.value, self.moved = value, True
        self._changed([self.key])
