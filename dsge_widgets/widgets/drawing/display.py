"""The widgets that show a `Picture`: a legend, a grid of charts, text and notes."""

from collections.abc import Mapping
from dataclasses import replace
from html import escape
from typing import Any, NamedTuple, TypeVar

import ipywidgets as widgets
import numpy as np

from ...pictures import markup
from ...pictures.axes import Span, extent, round_step, steady
from ...pictures.picture import Curve, Heat, Panel, Picture
from ..factory import make, update
from .charts import Chart, HeatChart, LineChart

C = TypeVar("C", bound=Chart)


class Pin(NamedTuple):
    """A picture kept for comparison, its settings, and in words those that have since changed."""

    picture: Picture
    values: Mapping[str, Any]
    settings: str = ""


class Display:
    def __init__(self, *, typeset: bool = False) -> None:
        self.picture = Picture()
        self.shown: list[LineChart | HeatChart] = []
        self._charts: dict[tuple[type, int], Any] = {}
        self._colours: Span | None = None
        self._key = ""
        self.head = make(widgets.HTML, "dw-head")
        self.grid = make(widgets.Box, "dw-grid")
        self.maths = make(widgets.HTMLMath, "dw-typeset mathjax_process") if typeset else None
        self.foot = make(widgets.HTML, "dw-foot")
        self.widgets = tuple(filter(None, (self.head, self.grid, self.maths, self.foot)))

    def draw(self, picture: Picture, pin: Pin | None, *, held: bool) -> None:
        self.picture = picture
        lines = [panel for panel in picture.panels if isinstance(panel, Panel)]
        heats = [panel for panel in picture.panels if isinstance(panel, Heat)]
        self.shown = []
        for slot, panel in enumerate(lines):
            chart = self._chart(LineChart, slot)
            chart.draw(panel, _pinned_curves(panel, pin), held=held)
            self.shown.append(chart)
        self._key = markup.legend(lines, pin.settings if pin else "")
        if heats:
            self._draw_heats(heats, pin, held)
        is_square = any(panel.square for panel in lines)
        shape = "dw-maps" if heats else "dw-square" if is_square else "dw-wide"
        figures = tuple(chart.figure for chart in self.shown)
        count = f"dw-of-{min(len(figures), 5)}"
        update(self.grid, children=figures, _dom_classes=("dw-grid", shape, count))
        update(self.head, value=picture.lead + self._key, _dom_classes=("dw-head",))
        body = picture.body
        if pin and pin.picture.body:
            title = f"<h4>Pinned at {escape(pin.settings)}</h4>"
            body += f'<div class="dw-pinned">{title}{pin.picture.body}</div>'
        if self.maths:
            update(self.maths, value=picture.maths)
        update(self.foot, value=body + markup.notes(picture.notes))

    def explain(self, reason: str) -> None:
        """Say why there is no picture. The stylesheet greys out the last one."""
        value = markup.problem(reason) + self.picture.lead + self._key
        update(self.head, value=value, _dom_classes=("dw-head", "dw-failed"))

    def forget_limits(self) -> None:
        self._colours = None
        for chart in self._charts.values():
            chart.forget_limits()

    def close(self) -> None:
        for part in (*self._charts.values(), *self.widgets):
            part.close()

    def _chart(self, kind: type[C], slot: int) -> C:
        if (kind, slot) not in self._charts:
            self._charts[kind, slot] = kind()
        return self._charts[kind, slot]

    def _draw_heats(self, heats: list[Heat], pin: Pin | None, held: bool) -> None:
        """Draw the maps and the pinned ones beside them, on one colour scale."""
        if pin:
            heats += [
                replace(old, title=f"Pinned: {old.title}")
                for old in pin.picture.panels
                if isinstance(old, Heat) and old.unit == heats[0].unit
            ]
        data = extent(np.concatenate([heat.values.to_numpy(dtype=float).ravel() for heat in heats]))
        if heats[0].signed:
            largest = max(-data.low, data.high)
            data = extent(np.array([-largest, largest]))
        colours = steady(self._colours, data, held=held)
        if heats[0].signed and colours is not self._colours and not colours.flat:
            step = round_step(data.high / 10)
            end = float(np.ceil(data.high / step) * step)
            colours = Span(-end, end)
        self._colours = colours
        for slot, heat in enumerate(heats):
            chart = self._chart(HeatChart, slot)
            chart.draw(heat, colours)
            self.shown.append(chart)
        self._key += markup.colour_bar(heats[0], colours)
        if pin:
            self._key += markup.notes([f"Pinned at {pin.settings}"], "dw-pinned")


def _pinned_curves(panel: Panel, pin: Pin | None) -> list[Curve]:
    """The pinned curves that have the panel's title and units."""
    for old in pin.picture.panels if pin else ():
        same = (old.title, old.x_label, old.y_label) == (panel.title, panel.x_label, panel.y_label)
        if same and isinstance(old, Panel):
            return old.curves
    return []
