"""Line charts and heat maps in a grid, with their legend or colour scale."""

import math
from collections.abc import Sequence
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.cm import ScalarMappable
from matplotlib.colors import Colormap, LinearSegmentedColormap, Normalize
from matplotlib.lines import Line2D
from matplotlib.patheffects import withStroke

from ..pictures.axes import Axis
from ..pictures.layout import FAINT, HeatPlot, Key, LinePlot
from ..pictures.palette import HUES, STROKES
from ..pictures.picture import Panel
from .sheet import (
    EDGE,
    FONT,
    INK,
    INNER,
    LEADING,
    PLAIN,
    RULE,
    SIZE,
    SMALL,
    SOFT,
    Sheet,
    width_of,
    wrapped,
)

_POINTS = 0.55  # on paper, for each pixel of a stroke on the screen
_GAP = 0.2
_BELOW = 0.33  # from a chart's lower edge to the end of a one-line label
_KEY = 0.62  # the room for a legend's sample of a stroke, and the space after its label


def _colour(stroke: str) -> str:
    return HUES[STROKES[stroke].hue][0]


def _style(stroke: str, *, dots: bool) -> dict[str, Any]:
    if dots:
        return {"color": _colour(stroke), "linestyle": "none", "marker": "o", "markersize": 4.5}
    _, dash, width = STROKES[stroke]
    pattern = "-" if dash == "none" else (0, [float(part) / width for part in dash.split()])
    caps = {"solid_capstyle": "round", "dash_capstyle": "round"}
    return {"color": _colour(stroke), "linewidth": _POINTS * width, "linestyle": pattern, **caps}


def draw_legend(sheet: Sheet, keys: Sequence[Key], pinned: str) -> None:
    if not keys:
        return
    labels = [" ".join(wrapped(key.label, INNER - _KEY, SIZE)[:1]) for key in keys]
    widths = np.array([width_of(label, SIZE) + _KEY for label in labels])
    columns = next(
        count
        for count in range(len(keys), 0, -1)
        if count == 1 or sum(part.max() for part in np.array_split(widths, count)) <= INNER
    )
    legend = sheet.figure.legend(
        [Line2D([], [], **_style(key.stroke, dots=key.dot)) for key in keys],
        ["key"] * len(keys),
        loc="upper left",
        bbox_to_anchor=(EDGE, sheet.y),
        bbox_transform=sheet.inches,
        ncols=columns,
        prop={"family": FONT, "size": SIZE},
        frameon=False,
        borderpad=0.2,
        borderaxespad=0,
        handlelength=3,
        handletextpad=0.6,
        columnspacing=1.5,
        labelspacing=0.4,
    )
    for text, label in zip(legend.get_texts(), labels):
        text.set(text=label, color=INK, **PLAIN)
    sheet.y += math.ceil(len(keys) / columns) * SIZE * 1.5 / 72 + 0.04
    sheet.paragraph(f"Faint curves are pinned at {pinned}." if pinned else "")


def draw_plots(sheet: Sheet, plots: Sequence[LinePlot | HeatPlot]) -> None:
    if not plots:
        return
    columns = 1 if len(plots) == 1 else 2 if len(plots) in (2, 4) else 3
    maps = [plot for plot in plots if isinstance(plot, HeatPlot)]
    height = {1: 3.0 if maps else 2.5, 2: 2.2 if maps else 1.8, 3: 1.35}[columns]
    names = [wrapped(plot.y.label, height + 0.3, SMALL) for plot in plots]
    needs = [_widest(p.y) + 0.14 + len(name) * SMALL * LEADING for p, name in zip(plots, names)]
    margins = np.array([max(needs[column::columns]) for column in range(columns)])
    room = (INNER + _GAP - 0.12 - margins.sum()) / columns - _GAP
    width = min(room, 1.25 * height) if maps else room
    lefts = EDGE + (margins + room + _GAP).cumsum() - _GAP - (room + width) / 2
    for start in range(0, len(plots), columns):
        row = plots[start : start + columns]
        titles = [wrapped(plot.panel.title, width + 0.2, SIZE) for plot in row]
        labels = [wrapped(plot.x.label, width + 0.2, SMALL) for plot in row]
        top = sheet.y + 0.1 + max(map(len, titles)) * SIZE * LEADING
        for column, plot in enumerate(row):
            axes = sheet.axes(lefts[column], top, width, height)
            axes.set_title("\n".join(titles[column]), size=SIZE, color=INK, pad=5, y=1, **PLAIN)
            _frame(axes, plot.x.thinned(width / (0.12 + _widest(plot.x))), plot.y)
            axes.set_xlabel("\n".join(labels[column]), size=SMALL, color=SOFT, **PLAIN)
            axes.set_ylabel("\n".join(names[start + column]), size=SMALL, color=SOFT, **PLAIN)
            _fill(axes, plot)
        sheet.y = top + height + _BELOW + (max(map(len, labels)) - 1) * SMALL * LEADING + 0.06
    if maps:
        _colour_scale(sheet, maps[0])


def _widest(axis: Axis) -> float:
    return max(width_of(label, SMALL) for label in axis.tick_labels)


def _frame(axes: Axes, x: Axis, y: Axis) -> None:
    for drawn, axis in ((axes.xaxis, x), (axes.yaxis, y)):
        drawn.set_ticks(axis.ticks, axis.tick_labels, **PLAIN)
    axes.set(xlim=x.span[:2], ylim=y.span[:2], axisbelow=True)
    axes.tick_params(labelsize=SMALL, colors=SOFT, length=2.5, width=0.6, pad=2.5)
    axes.spines[["top", "right"]].set_visible(False)
    axes.spines[["left", "bottom"]].set(color=SOFT, linewidth=0.6)
    axes.grid(False)


def _fill(axes: Axes, plot: LinePlot | HeatPlot) -> None:
    if isinstance(plot, HeatPlot):
        edges = (*plot.x.span[:2], *plot.y.span[:2])
        style: dict[str, Any] = {"origin": "lower", "aspect": "auto", "interpolation": "none"}
        axes.imshow(plot.cells, *_scale(plot), extent=edges, **style)
    else:
        axes.grid(True, axis="y", color=RULE, linewidth=0.5)
        for curve, opacity in (*plot.lines, *plot.dots):
            name = f"{curve.name}, pinned" if opacity == FAINT else curve.name
            style = _style(curve.stroke, dots=curve.dots)
            axes.plot(curve.x, curve.y, alpha=opacity, label=name, clip_on=not curve.dots, **style)
    if isinstance(plot.panel, Panel) and plot.panel.square:
        axes.set_aspect("equal")
    halo = [withStroke(linewidth=2.5, foreground="white")]
    for text, x, y, stroke in plot.remarks:
        style = {"size": SMALL, "color": _colour(stroke), "path_effects": halo, **PLAIN}
        axes.text(x, y or 0.0, text, ha="center", va="center", **style)


def _scale(plot: HeatPlot) -> tuple[Colormap, Normalize]:
    return LinearSegmentedColormap.from_list("ramp", plot.ramp), Normalize(*plot.colours[:2])


def _colour_scale(sheet: Sheet, plot: HeatPlot) -> None:
    axis, axes = Axis(plot.colours, plot.panel.unit), sheet.axes(2.0, sheet.y + 0.06, 3.0, 0.09)
    ramp, norm = _scale(plot)
    bar = sheet.figure.colorbar(ScalarMappable(norm, ramp), cax=axes, orientation="horizontal")
    axis = axis.thinned(3.0 / (0.12 + _widest(axis)))
    bar.set_ticks(axis.ticks, labels=axis.tick_labels, **PLAIN)
    bar.set_label(axis.label, size=SMALL, color=SOFT, **PLAIN)
    axes.tick_params(labelsize=SMALL, colors=SOFT, length=2.5, width=0.6, pad=2.5)
    axes.spines["outline"].set_visible(False)
    sheet.y += 0.22 + _BELOW
