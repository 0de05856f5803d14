"""bqplot figures that are built once and redrawn in place from a `Panel` or a `Heat`."""

from collections.abc import Sequence
from typing import Any

import bqplot as bq
import numpy as np

from ...pictures.axes import NOISE, Span, extent, steady, tick_format, ticks
from ...pictures.palette import DIVERGING, SEQUENTIAL, colour, depth
from ...pictures.picture import Curve, Heat, Panel, Remark
from ...pictures.wording import number
from ..factory import make, update

MARGIN = {"top": 30, "bottom": 44, "left": 76, "right": 14}
FAINT = 0.3  # the opacity of pinned curves
HEADROOM = 0.45  # lets a response grow in a drag before it leaves the chart
_OVERSHOOT = 20  # how many chart heights a path may run past the edge before it is cut


class Axis:
    """A scale and its axis, with round ticks."""

    def __init__(self, side: str) -> None:
        self.span: Span | None = None
        self.scale = bq.LinearScale(min=0, max=1, allow_padding=False)
        self.widget = bq.Axis(
            scale=self.scale,
            side=side,
            tick_format=".3~g",
            tick_labels={"0": "0"},
            grid_lines="solid" if side == "left" else "none",
            label_offset="62px" if side == "left" else "35px",
        )

    def show(self, span: Span, label: str, *, whole: bool = False) -> None:
        if span == self.span and label == self.widget.label:
            return
        self.span = span
        positions = np.array(ticks(span, whole=whole))
        update(self.scale, min=span.low, max=span.high)
        update(self.widget, label=label, tick_values=positions, tick_format=tick_format(span))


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

    def forget_limits(self) -> None:
        self.x.span = self.y.span = None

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

    def _frame(self) -> dict[str, Any]:
        spans = {"x": self.x.span, "y": self.y.span}
        limits = {name: [span.low, span.high] for name, span in spans.items() if span}
        return {**limits, "x_label": self.x.widget.label}


class LineChart(Chart):
    def __init__(self) -> None:
        super().__init__()
        self.panel = Panel("", "", "", [])
        self.pinned: Sequence[Curve] = ()

    def draw(self, panel: Panel, pinned: Sequence[Curve] = (), *, held: bool = False) -> None:
        """Show the panel over its pinned curves. While a slider is `held` the axes stay put."""
        if (panel.title, panel.y_label) != (self.panel.title, self.panel.y_label):
            self.forget_limits()
        self.panel, self.pinned = panel, pinned
        x, y = self._limits(held)
        whole = np.array_equal(panel.curves[0].x, np.round(panel.curves[0].x))
        self.x.show(x, panel.x_label, whole=whole and x.width >= 1 and not panel.square)
        self.y.show(y, panel.y_label)
        update(self.figure, title=panel.title)

        layers = [(curve, FAINT) for curve in pinned]
        layers += [(curve, 1.0) for curve in sorted(panel.curves, key=lambda c: depth(c.stroke))]
        layers += [
            (guide, 0.55 if guide.stroke == "guide" else 1.0) for guide in self._guides(x, y)
        ]
        self._lines([layer for layer in layers if not layer[0].dots], y)
        self._dots([layer for layer in layers if layer[0].dots], x, y)
        self._write(self._remarks(x, y))

    def readings(self) -> dict[str, Any]:
        """The true values behind the chart, for the page to show under the pointer."""
        named = [(curve.name, curve) for curve in self.panel.curves]
        named += [(f"{curve.name}, pinned", curve) for curve in self.pinned]
        curves = [
            {"name": name, "x": _json(c.x), "y": _json(c.y), "colour": colour(c.stroke)}
            for name, c in named
        ]
        panel = self.panel
        return {
            **self._frame(),
            "curves": curves,
            "unit": panel.y_label,
            "scatter": any(curve.dots for curve in panel.curves),
        }

    def _limits(self, held: bool) -> tuple[Span, Span]:
        panel = self.panel
        curves = [*panel.curves, *self.pinned]
        xs = np.concatenate([[line.x for line in panel.uprights], *(curve.x for curve in curves)])
        fitted = [curve for curve in curves if curve.fitted] or curves
        ys = np.concatenate([[0.0] * panel.zero, *(curve.y for curve in fitted)])
        y = steady(self.y.span, extent(ys), held=held, room=HEADROOM * panel.zero)
        y = Span(*panel.limits) if panel.limits else y
        if panel.square:
            return y, y
        return steady(self.x.span, extent(xs), held=held, tight=True), y

    def _guides(self, x: Span, y: Span) -> list[Curve]:
        guides = list(self.panel.guides)
        if self.panel.zero:
            guides.append(Curve("zero", np.array(x[:2]), np.zeros(2), "guide"))
        for line in self.panel.uprights:
            guides.append(Curve(line.name, np.full(2, line.x), np.array(y[:2]), line.stroke))
        return guides

    def _lines(self, layers: list[tuple[Curve, float]], span: Span) -> None:
        """One mark draws all the lines; one that ends early repeats its last point."""
        layers = [layer for layer in layers if len(layer[0].x)]
        length = max((len(curve.x) for curve, _ in layers), default=0)
        x, y = np.empty((2, len(layers), length))
        for row, (curve, _) in enumerate(layers):
            end = len(curve.y) - int(np.isfinite(curve.y)[::-1].argmax())
            x[row], y[row] = curve.x[end - 1], curve.y[end - 1]
            x[row, :end], y[row, :end] = curve.x[:end], curve.y[:end]
        y[np.isinf(y)] = np.nan
        traits = {
            "x": x,
            "y": y.clip(span.at(-_OVERSHOOT), span.at(1 + _OVERSHOOT)),
            "labels": [curve.name for curve, _ in layers],
            "colors": [colour(curve.stroke) for curve, _ in layers],
            "opacities": [opacity for _, opacity in layers],
        }
        self._mark(bq.Lines, traits)

    def _dots(self, layers: list[tuple[Curve, float]], across: Span, up: Span) -> None:
        dots = [
            (x, y, colour(curve.stroke), opacity)
            for curve, opacity in layers
            for x, y in zip(curve.x, curve.y)
            if across.low <= x <= across.high and up.low <= y <= up.high
        ]
        traits = {
            "x": np.array([dot[0] for dot in dots], dtype=float),
            "y": np.array([dot[1] for dot in dots], dtype=float),
            "colors": [dot[2] for dot in dots] or [colour("total")],
            "opacities": np.array([dot[3] for dot in dots] or [1.0]),
        }
        self._mark(bq.Scatter, traits, default_size=90, apply_clip=False)

    def _remarks(self, x: Span, y: Span) -> list[Remark]:
        panel = self.panel
        remarks = [
            remark._replace(
                x=min(max(remark.x, x.at(0.14)), x.at(0.86)),
                y=y.at(0.9) if remark.y is None else min(max(remark.y, y.at(0.06)), y.at(0.94)),
            )
            for remark in panel.remarks
        ]
        for curve in panel.curves:
            if not curve.dots:
                remarks += exits(curve, x, y)
        if panel.if_flat and all(extent(curve.y).flat for curve in panel.curves):
            level = extent(panel.curves[-1].y).low
            remarks.append(
                Remark(panel.if_flat, x.at(0.5), y.at(0.3 if level > y.at(0.6) else 0.75))
            )
        return remarks


def exits(curve: Curve, x: Span, y: Span) -> list[Remark]:
    """An arrowhead at each of the first few places where the curve runs off the chart."""
    marks = []
    for outside, arrow, edge in ((curve.y > y.high, "▲", 0.97), (curve.y < y.low, "▼", 0.04)):
        if outside.any():
            outside &= (curve.x >= x.low) & (curve.x <= x.high)
            steps = np.flatnonzero((outside[1:] != outside[:-1]) & ~np.isnan(curve.y[1:]))
            places = [i + outside[i + 1] for i in steps[:4]]
            marks += [Remark(arrow, curve.x[i], y.at(edge), curve.stroke) for i in places]
            if outside.all():
                farthest = number(curve.y[np.abs(curve.y - y.at(0.5)).argmax()], 3)
                marks.append(Remark(f"{arrow} to {farthest}", x.at(0.5), y.at(edge), curve.stroke))
    return marks


class HeatChart(Chart):
    def __init__(self) -> None:
        super().__init__()
        self.scale = bq.ColorScale(colors=DIVERGING, min=-1, max=1)
        self.heat: Heat | None = None

    def draw(self, heat: Heat, colours: Span) -> None:
        """Show the map, with the ends of its colour scale at the ends of `colours`."""
        self.heat = heat
        x, y = (np.asarray(axis, dtype=float) for axis in (heat.values.columns, heat.values.index))
        for axis, centres, label in ((self.x, x, heat.x_label), (self.y, y, heat.y_label)):
            half = (centres[1] - centres[0]) / 2
            whole = np.array_equal(centres, np.round(centres))
            axis.show(Span(centres[0] - half, centres[-1] + half), label, whole=whole)
        update(self.figure, title=heat.title)
        ramp = DIVERGING if heat.signed else SEQUENTIAL
        update(self.scale, min=colours.low, max=colours.high, colors=ramp)
        values = heat.values.to_numpy(dtype=float)
        blank = 0.0 if heat.signed else colours.high
        cells = np.nan_to_num(values, nan=blank).clip(colours.low, colours.high)
        self._mark(bq.HeatMap, {"x": x, "y": y, "color": cells}, scales={"color": self.scale})
        flat = bool(np.all(np.abs(values) <= NOISE))
        self._write([Remark(heat.if_flat, x.mean(), y.mean())] if flat else [])

    def readings(self) -> dict[str, Any]:
        if self.heat is None:
            return {}
        values = self.heat.values
        cells = {
            "x": _json(values.columns),
            "y": _json(values.index),
            "values": [_json(row) for row in values.to_numpy()],
        }
        return {
            **self._frame(),
            "cells": cells,
            "y_label": self.heat.y_label,
            "unit": self.heat.unit,
        }

    def close(self) -> None:
        super().close()
        self.scale.close()


def _json(values: Any) -> list[float | None]:
    return [v if abs(v) < np.inf else None for v in np.asarray(values, dtype=float).tolist()]
