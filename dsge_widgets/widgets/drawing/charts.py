"""bqplot figures that are built once and redrawn in place from a `LinePlot` or a `HeatPlot`."""

from collections.abc import Sequence
from typing import Any

import bqplot as bq
import numpy as np

from ...pictures import axes
from ...pictures.layout import HeatPlot, Layer, LinePlot
from ...pictures.palette import DIVERGING, colour
from ...pictures.picture import Remark
from ...pictures.wording import curve_label
from ..lean_widgets import make, update

MARGIN = {"top": 30, "bottom": 44, "left": 76, "right": 14}


class Axis:
    """A scale and its axis, with round ticks."""

    def __init__(self, side: str) -> None:
        self.shown: axes.Axis | None = None
        self.scale = bq.LinearScale(min=0, max=1, allow_padding=False)
        self.widget = bq.Axis(
            scale=self.scale,
            side=side,
            tick_format=".3~g",
            tick_labels={"0": "0"},
            grid_lines="solid" if side == "left" else "none",
            label_offset="62px" if side == "left" else "35px",
        )

    def show(self, axis: axes.Axis) -> None:
        if axis == self.shown:
            return
        self.shown = axis
        # The format goes first, or bqplot labels the new ticks in the old one.
        update(self.widget, tick_format=axis.tick_format)
        update(self.scale, min=axis.span.low, max=axis.span.high)
        update(self.widget, label=axis.label, tick_values=np.array(axis.ticks))


class Chart:
    """The frame of a chart: its title and axes, and the marks that are added when first needed."""

    def __init__(self) -> None:
        self.x, self.y = Axis("bottom"), Axis("left")
        self.marks: dict[type, bq.Mark] = {}
        self.figure = make(
            bq.Figure,
            "dw-chart",
            axes=[self.x.widget, self.y.widget],
            scale_x=self.x.scale,
            scale_y=self.y.scale,
            fig_margin=MARGIN,
            padding_y=0,
            display_toolbar=False,
        )

    def _draw_frame(self, plot: LinePlot | HeatPlot) -> None:
        self.x.show(plot.x)
        self.y.show(plot.y)
        update(self.figure, title=plot.panel.title)

    def close(self) -> None:
        for axis in (self.x, self.y):
            axis.widget.close()
            axis.scale.close()
        for widget in (*self.marks.values(), self.figure):
            widget.close()

    def _mark(self, kind: type, traits: dict[str, Any], **fixed: Any) -> None:
        if kind in self.marks:
            update(self.marks[kind], **traits)
        elif len(traits["x"]):
            scales = {"x": self.x.scale, "y": self.y.scale, **fixed.pop("scales", {})}
            keep = dict.fromkeys(scales, True)
            self.marks[kind] = kind(scales=scales, preserve_domain=keep, **traits, **fixed)
            self.figure.marks = list(self.marks.values())

    def _write(self, remarks: Sequence[Remark]) -> None:
        traits = {
            "x": np.array([remark.x for remark in remarks], dtype=float),
            "y": np.array([remark.y for remark in remarks], dtype=float),
            "text": np.array([remark.text for remark in remarks], dtype=str),
            "colors": [colour(remark.stroke) for remark in remarks] or [colour("total")],
        }
        self._mark(bq.Label, traits, align="middle", default_size=13, apply_clip=False)


class LineChart(Chart):
    def draw(self, plot: LinePlot) -> None:
        self.plot = plot
        self._draw_frame(plot)
        self._lines(plot.lines)
        self._dots(plot.dots)
        self._write(plot.remarks)

    def readings(self) -> dict[str, Any]:
        """The true values behind the chart, for the page to show under the pointer."""
        panel = self.plot.panel
        named = [(curve_label(curve.name), curve) for curve in panel.curves]
        named += [(f"{curve_label(curve.name)}, pinned", curve) for curve in self.plot.pinned]
        curves = [
            {"name": name, "x": _json(c.x), "y": _json(c.y), "colour": colour(c.stroke)}
            for name, c in named
        ]
        scatter = any(curve.dots for curve in panel.curves)
        return {**_frame(self.plot), "curves": curves, "unit": panel.y_label, "scatter": scatter}

    def _lines(self, layers: Sequence[Layer]) -> None:
        """One mark draws all the lines; one that ends early repeats its last point."""
        length = max((len(curve.x) for curve, _ in layers), default=0)
        x, y = np.empty((2, len(layers), length))
        for row, (curve, _) in enumerate(layers):
            end = len(curve.y) - int(np.isfinite(curve.y)[::-1].argmax())
            x[row], y[row] = curve.x[end - 1], curve.y[end - 1]
            x[row, :end], y[row, :end] = curve.x[:end], curve.y[:end]
        traits = {
            "x": x if layers else np.empty(0),
            "y": y if layers else np.empty(0),
            "labels": [curve.name for curve, _ in layers],
            "colors": [colour(curve.stroke) for curve, _ in layers] or [colour("total")],
            "opacities": [opacity for _, opacity in layers],
        }
        self._mark(bq.Lines, traits)

    def _dots(self, layers: Sequence[Layer]) -> None:
        dots = [
            (x, y, colour(curve.stroke), opacity)
            for curve, opacity in layers
            for x, y in zip(curve.x, curve.y)
        ]
        traits = {
            "x": np.array([dot[0] for dot in dots], dtype=float),
            "y": np.array([dot[1] for dot in dots], dtype=float),
            "colors": [dot[2] for dot in dots] or [colour("total")],
            "opacities": np.array([dot[3] for dot in dots] or [1.0]),
        }
        self._mark(bq.Scatter, traits, default_size=90, apply_clip=False)


class HeatChart(Chart):
    def __init__(self) -> None:
        super().__init__()
        self.scale = bq.ColorScale(colors=DIVERGING, min=-1, max=1)

    def draw(self, plot: HeatPlot) -> None:
        self.plot = plot
        self._draw_frame(plot)
        update(self.scale, min=plot.colours.low, max=plot.colours.high, colors=plot.ramp)
        values = plot.panel.values
        x, y = (np.asarray(axis, dtype=float) for axis in (values.columns, values.index))
        self._mark(bq.HeatMap, {"x": x, "y": y, "color": plot.cells}, scales={"color": self.scale})
        self._write(plot.remarks)

    def readings(self) -> dict[str, Any]:
        heat = self.plot.panel
        cells = {
            "x": _json(heat.values.columns),
            "y": _json(heat.values.index),
            "values": [_json(row) for row in heat.values.to_numpy()],
        }
        return {**_frame(self.plot), "cells": cells, "y_label": heat.y_label, "unit": heat.unit}

    def close(self) -> None:
        super().close()
        self.scale.close()


def _frame(plot: LinePlot | HeatPlot) -> dict[str, Any]:
    return {"x": plot.x.span[:2], "y": plot.y.span[:2], "x_label": plot.x.label}


def _json(values: Any) -> list[float | None]:
    return [v if abs(v) < np.inf else None for v in np.asarray(values, dtype=float).tolist()]
