"""One setting, its present value, and the slider, menu or button that changes it."""

from collections.abc import Callable
from dataclasses import replace
from typing import Any

import ipywidgets as widgets

from .axes import tidy
from .plumbing import make, update
from .settings import Choice, Seed, Setting, Slider
from .text import number, without_maths


class Control:
    """`changed` is called when the user moves the widget, which is built when first shown."""

    def __init__(self, key: str, setting: Setting, changed: Callable[[list[str]], None]) -> None:
        self.key = key
        self.setting = self.original = setting
        self.value: Any = setting.value
        self._changed = changed
        self._widget: Any = None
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
        self.value = value
        self.show(value)

    def show(self, value: Any) -> None:
        """Move the widget alone, as for a parameter that follows another."""
        if self._widget is None or isinstance(self.setting, Seed):
            return
        self._quiet = True
        try:
            if isinstance(self.setting, Slider):
                self._stretch(min(self.setting.low, value), max(self.setting.high, value))
            update(self._widget, value=value)
        finally:
            self._quiet = False

    def set_range(self, low: float, high: float) -> None:
        """Give a slider other ends, and bring its value within them."""
        assert isinstance(self.setting, Slider)
        self.setting = replace(self.setting, low=low, high=high)
        self.set(min(max(self.value, low), high))

    def reset(self) -> None:
        self.setting = self.original
        self.set(self.original.value)

    def describe(self, value: Any) -> str:
        if isinstance(self.setting, Choice):
            return self.setting.labels()[value]
        return number(value, 6)

    def close(self) -> None:
        if self._widget is not None:
            self._widget.close()

    def _stretch(self, low: float, high: float) -> None:
        assert isinstance(self.setting, Slider)
        slider = self._widget
        if (slider.min, slider.max) != (low, high):
            update(slider, min=min(low, slider.min), max=max(high, slider.max))
            update(slider, min=low, max=high, step=self.setting.stride())

    def _build(self) -> widgets.DOMWidget:
        setting, label = self.setting, without_maths(self.setting.label or self.key)
        classes = f"dw-control dw-set-{self.key}"
        if isinstance(setting, Seed):
            button = make(widgets.Button, f"{classes} dw-button", description="New draw")
            button.on_click(lambda _: self._moved((self.value + 1) % int(setting.high)))
            return button
        traits: dict[str, Any] = {"description": label, "value": self.value}
        if isinstance(setting, Choice):
            options = [(text, option) for option, text in setting.labels().items()]
            widget = make(widgets.Dropdown, classes, options=options, **traits)
        else:
            traits |= {"min": setting.low, "max": setting.high, "step": setting.stride()}
            if setting.whole:
                widget = make(widgets.IntSlider, classes, **traits)
            else:
                tiny = max(-setting.low, setting.high) < 1e-3
                digits = ".2e" if tiny else ".5"
                widget = make(widgets.FloatSlider, classes, readout_format=digits, **traits)
        widget.observe(lambda change: self._moved(change["new"]), "value")
        return widget

    def _moved(self, value: Any) -> None:
        if self._quiet:
            return
        if isinstance(self.setting, Slider) and not self.setting.whole:
            crumb = abs(value) < 1e-12 * (self.setting.high - self.setting.low)
            value = 0.0 if crumb else tidy(value)
        self.value = value
        self._changed([self.key])
