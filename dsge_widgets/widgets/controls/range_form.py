"""A small form that changes the ends of a parameter's slider."""

from collections.abc import Callable, Sequence

import ipywidgets as widgets

from ...errors import ArgumentError
from ...pictures import markup
from ...pictures.settings import Slider
from ..lean_widgets import make
from .setting_widget import SettingWidget


class RangeForm:
    def __init__(
        self, controls: Sequence[SettingWidget], changed: Callable[[list[str]], None]
    ) -> None:
        self._controls = {control.key: control for control in controls}
        self._changed = changed
        self._showing = False
        options = [(control.setting.label.partition("\n")[0], control.key) for control in controls]
        self._which = make(
            widgets.Dropdown, "dw-control", description="Change the range of", options=options
        )
        self._low = make(widgets.FloatText, "dw-control dw-low", description="From")
        self._high = make(widgets.FloatText, "dw-control dw-high", description="To")
        self._note = make(widgets.HTML, "dw-limit")
        parts = (self._which, self._low, self._high, self._note)
        self.widget = make(widgets.Box, "dw-ranges", children=parts)
        self.show()
        self._which.observe(lambda _: self.show(), "value")
        for end in (self._low, self._high):
            end.observe(lambda _: self._apply(), "value")

    def show(self) -> None:
        """Fill in the ends of the chosen slider."""
        slider = self._controls[self._which.value].setting
        assert isinstance(slider, Slider)
        self._showing = True
        self._low.value, self._high.value, self._note.value = slider.low, slider.high, ""
        self._showing = False

    def close(self) -> None:
        for widget in (*self.widget.children, self.widget):
            widget.close()

    def _apply(self) -> None:
        if self._showing:
            return
        control = self._controls[self._which.value]
        try:
            control.set_range(self._low.value, self._high.value)
        except ArgumentError as error:
            self._note.value = markup.notes([str(error)], "dw-warning")
        else:
            self._note.value = ""
            self._changed([control.key])
