"""A picture made ready to draw: its limits, ticks, layers and legend, with what is pinned.

The screen and paper both draw from a `Layout`, and neither decides anything about the data.
"""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any, NamedTuple

import numpy as np

from .axes import NOISE, Axis, Span, extent, round_step, steady
from .palette import DIVERGING, SEQUENTIAL, depth, strokes_for
from .picture import Curve, Heat, Panel, Picture, Remark
from .wording import curve_label, number

FAINT = 0.3  # the opacity of pinned curves
HEADROOM = 0.45  # lets a response grow in a drag before it leaves the chart
_OVERSHOOT = 20  # how many chart heights a path may run past the edge before it is cut


class Pin(NamedTuple):
    """A picture kept for comparison, its settings, and in words those that have since changed."""

    picture: Picture
    values: Mapping[str, Any]
    settings: str = ""


class Layer(NamedTuple):
    curve: Curve
    opacity: float = 1.0


class Key(NamedTuple):
    """An entry of the legend. One that is `awaited` keeps the place of a curve still to come."""

    label: str
    stroke: str
    dot: bool = False
    awaited: bool = False


@dataclass(frozen=True)
class LinePlot:
    """`lines` and `dots` are safe to draw, from the bottom up.

    `panel` and `pinned` have the values as they were computed.
    """

    panel: Panel
    pinned: Sequence[Curve]
    x: Axis
    y: Axis
    lines: list[Layer]
    dots: list[Layer]
    remarks: list[Remark]


@dataclass(frozen=True)
class HeatPlot:
    """`cells` are finite and within `colours`, the values at the two ends of `ramp`."""

    panel: Heat
    x: Axis
    y: Axis
    cells: np.ndarray
    colours: Span
    ramp: list[str]
    remarks: list[Remark]


@dataclass(frozen=True)
class Layout:
    picture: Picture
    pin: Pin | None = None
    plots: Sequence[LinePlot | HeatPlot] = ()
    legend: Sequence[Key] = ()

    def fitted(self) -> "Layout":
        """With limits that fit the data, wherever the sliders have been and may yet go."""
        return Limits(headroom=0).lay_out(self.picture, self.pin)


class Limits:
    """The limits of one view's axes, remembered from one picture to the next to keep them still."""

    def __init__(self, headroom: float = HEADROOM) -> None:
        self._headroom = headroom
        self._plots: Sequence[LinePlot | HeatPlot] = ()

    def forget(self) -> None:
        self._plots = ()

    def lay_out(self, picture: Picture, pin: Pin | None = None, *, held: bool = False) -> Layout:
        """While a slider is `held` the axes stay put. While the truth is awaited none shrinks."""
        lines = [panel for panel in picture.panels if isinstance(panel, Panel)]
        heats = [panel for panel in picture.panels if isinstance(panel, Heat)]
        plots: list[LinePlot | HeatPlot] = []
        for slot, panel in enumerate(lines):
            pinned = _pinned_curves(panel, pin)
            before = self._last(slot, panel)
            spans = _spans(panel, pinned, before, held, bool(picture.awaited), self._headroom)
            plots.append(_line_plot(panel, pinned, *spans))
        if heats:
            last = next((p.colours for p in self._plots if isinstance(p, HeatPlot)), None)
            heats += _pinned_heats(heats[0].unit, pin)
            colours = _colours(heats, last, held)
            plots += [_heat_plot(heat, colours) for heat in heats]
        self._plots = plots
        return Layout(picture, pin, plots, _legend(lines, picture.awaited) if lines else ())

    def _last(self, slot: int, panel: Panel) -> tuple[Span | None, Span | None]:
        """The limits that were last shown in this place, if it showed the same quantity."""
        for plot in self._plots[slot : slot + 1]:
            if (plot.panel.title, plot.panel.y_label) == (panel.title, panel.y_label):
                return plot.x.span, plot.y.span
        return None, None


def _pinned_curves(panel: Panel, pin: Pin | None) -> list[Curve]:
    """The pinned curves that have the panel's title and units."""
    for old in pin.picture.panels if pin else ():
        same = (old.title, old.x_label, old.y_label) == (panel.title, panel.x_label, panel.y_label)
        if same and isinstance(old, Panel):
            return old.curves
    return []


def _pinned_heats(unit: str, pin: Pin | None) -> list[Heat]:
    maps = [old for old in (pin.picture.panels if pin else ()) if isinstance(old, Heat)]
    return [replace(old, title=f"Pinned: {old.title}") for old in maps if old.unit == unit]


def _legend(panels: Sequence[Panel], awaited: Sequence[str]) -> list[Key]:
    """The curves, with the truth last whether it is there or awaited, and then the guides."""
    curves = [Key(curve_label(c.name), c.stroke, c.dots) for p in panels for c in p.curves]
    for name, stroke in zip(awaited, strokes_for(awaited)):
        curves.append(Key(curve_label(name), stroke, awaited=True))
    curves.sort(key=lambda key: key.stroke == "truth")
    guides = [Key(c.name, c.stroke, c.dots) for panel in panels for c in panel.guides]
    guides += [Key(line.name, line.stroke) for panel in panels for line in panel.uprights]
    keys: dict[str, Key] = {}
    for key in (*curves, *guides):
        keys.setdefault(key.label, key)
    return [key for key in keys.values() if key.label]


def _spans(
    panel: Panel,
    pinned: Sequence[Curve],
    last: tuple[Span | None, Span | None],
    held: bool,
    partial: bool,
    headroom: float,
) -> tuple[Span, Span]:
    curves = [*panel.curves, *pinned]
    if not curves and last[0] and last[1]:
        return last[0], last[1]
    xs = np.concatenate([[line.x for line in panel.uprights], *(curve.x for curve in curves)])
    fitted = [curve for curve in curves if curve.fitted] or curves
    data = extent(np.concatenate([[0.0] * panel.zero, *(curve.y for curve in fitted)]))
    stays = held or (partial and last[1] is not None and last[1].covers(data))
    y = steady(last[1], data, held=stays, room=headroom * panel.zero)
    y = Span(*panel.limits) if panel.limits else y
    stays = held or (partial and last[0] is not None and _nearly(last[0], extent(xs)))
    return (y if panel.square else steady(last[0], extent(xs), held=stays, tight=True)), y


def _nearly(shown: Span, data: Span) -> bool:
    return shown.covers(data) and data.width > 0.5 * shown.width


def _line_plot(panel: Panel, pinned: Sequence[Curve], x: Span, y: Span) -> LinePlot:
    guides = list(panel.guides)
    if panel.zero:
        guides.append(Curve("zero", np.array(x[:2]), np.zeros(2), "guide"))
    for line in panel.uprights:
        guides.append(Curve(line.name, np.full(2, line.x), np.array(y[:2]), line.stroke))
    layers = [Layer(curve, FAINT) for curve in pinned]
    layers += [Layer(curve) for curve in sorted(panel.curves, key=lambda c: depth(c.stroke))]
    layers += [Layer(guide, 0.55 if guide.stroke == "guide" else 1.0) for guide in guides]
    layers = [layer for layer in layers if np.isfinite(layer.curve.y).any()]
    lines = [Layer(_cut(c, y), opacity) for c, opacity in layers if not c.dots]
    dots = [Layer(_within(c, x, y), opacity) for c, opacity in layers if c.dots]
    whole = _is_whole(panel.curves[0].x if panel.curves else np.array([0.5]))
    across = Axis(x, panel.x_label, whole and x.width >= 1 and not panel.square)
    up = Axis(y, panel.y_label)
    return LinePlot(panel, pinned, across, up, lines, dots, _remarks(panel, x, y))


def _is_whole(values: np.ndarray) -> bool:
    return np.array_equal(values, np.round(values))


def _cut(curve: Curve, y: Span) -> Curve:
    heights = np.where(np.isinf(curve.y), np.nan, curve.y)
    return replace(curve, y=heights.clip(y.at(-_OVERSHOOT), y.at(1 + _OVERSHOOT)))


def _within(curve: Curve, x: Span, y: Span) -> Curve:
    seen = (x.low <= curve.x) & (curve.x <= x.high) & (y.low <= curve.y) & (curve.y <= y.high)
    return replace(curve, x=curve.x[seen], y=curve.y[seen])


def _remarks(panel: Panel, x: Span, y: Span) -> list[Remark]:
    remarks = [
        remark._replace(
            x=min(max(remark.x, x.at(0.14)), x.at(0.86)),
            y=y.at(0.9) if remark.y is None else min(max(remark.y, y.at(0.06)), y.at(0.94)),
        )
        for remark in panel.remarks
    ]
    for curve in panel.curves:
        if not curve.dots:
            remarks += _exits(curve, x, y)
    if panel.if_flat and all(extent(curve.y).flat for curve in panel.curves):
        is_high = panel.curves and extent(panel.curves[-1].y).low > y.at(0.6)
        remarks.append(Remark(panel.if_flat, x.at(0.5), y.at(0.3 if is_high else 0.75)))
    return remarks


def _exits(curve: Curve, x: Span, y: Span) -> list[Remark]:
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


def _colours(heats: list[Heat], last: Span | None, held: bool) -> Span:
    """One colour scale for all the maps, centred on zero if they are signed."""
    data = extent(np.concatenate([heat.values.to_numpy(dtype=float).ravel() for heat in heats]))
    if heats[0].signed:
        largest = max(-data.low, data.high)
        data = extent(np.array([-largest, largest]))
    colours = steady(last, data, held=held)
    if heats[0].signed and colours is not last and not colours.flat:
        step = round_step(data.high / 10)
        end = float(np.ceil(data.high / step) * step)
        return Span(-end, end)
    return colours


def _heat_plot(heat: Heat, colours: Span) -> HeatPlot:
    axes = []
    for labels, name in ((heat.values.columns, heat.x_label), (heat.values.index, heat.y_label)):
        centres = np.asarray(labels, dtype=float)
        half = (centres[1] - centres[0]) / 2
        axes.append(Axis(Span(centres[0] - half, centres[-1] + half), name, _is_whole(centres)))
    x, y = axes
    values = heat.values.to_numpy(dtype=float)
    blank = 0.0 if heat.signed else colours.high
    cells = np.nan_to_num(values, nan=blank).clip(colours.low, colours.high)
    flat = np.all(np.abs(values) <= NOISE)
    remarks = [Remark(heat.if_flat, x.span.at(0.5), y.span.at(0.5))] if flat else []
    return HeatPlot(heat, x, y, cells, colours, DIVERGING if heat.signed else SEQUENTIAL, remarks)
