"""The HTML around the charts: legends, messages, tables and figures in words."""

from collections.abc import Iterable, Sequence
from html import escape

import numpy as np
import pandas as pd

from .layout import HeatPlot, Key, Layout
from .palette import colour
from .picture import Equation, Tile
from .wording import html, number, without_maths

_SHADES = 24


def head(layout: Layout) -> str:
    """What stands above the charts: the tiles, and the legend or the colour scale."""
    pinned = layout.pin.settings if layout.pin else ""
    key = _legend(layout.legend, pinned)
    for plot in layout.plots[-1:]:
        if isinstance(plot, HeatPlot):
            key += _colour_bar(plot)
            key += notes([f"Pinned at {pinned}"] if pinned else [], "dw-pinned")
    return tiles(layout.picture.tiles) + key


def foot(layout: Layout) -> str:
    """What stands below the charts and equations: the table, a pinned one, and the notes."""
    picture, pin = layout.picture, layout.pin
    body = "" if picture.table is None else table(picture.table)
    if pin and pin.picture.table is not None:
        title = f"<h4>Pinned at {escape(pin.settings)}</h4>"
        body += f'<div class="dw-pinned">{title}{table(pin.picture.table)}</div>'
    return body + notes(picture.notes)


def _legend(keys: Sequence[Key], pinned: str) -> str:
    items = [
        ('<li class="dw-awaited">' if key.awaited else "<li>")
        + f"{_swatch(key.stroke, dot=key.dot)}{escape(key.label)}</li>"
        for key in keys
    ]
    if pinned and items:
        items.append(f'<li class="dw-pinned">faint: pinned at {escape(pinned)}</li>')
    return f'<ul class="dw-legend">{"".join(items)}</ul>' if items else ""


def _swatch(stroke: str, *, dot: bool = False) -> str:
    if dot:
        shape = f'<circle cx="28" cy="6" r="5" style="fill:{colour(stroke)}"/>'
    else:
        shape = f'<line x1="3" y1="6" x2="33" y2="6" style="stroke:{colour(stroke)}"/>'
    return f'<svg width="36" height="12" aria-hidden="true">{shape}</svg>'


def _colour_bar(plot: HeatPlot) -> str:
    ramp, span = plot.ramp, plot.colours
    channels = np.array([list(bytes.fromhex(shade[1:])) for shade in ramp]).T
    steps = np.linspace(0, len(ramp) - 1, _SHADES)
    mixed = zip(*(np.interp(steps, range(len(ramp)), channel).round() for channel in channels))
    shades = "".join(f'<i style="background:rgb({r:g},{g:g},{b:g})"></i>' for r, g, b in mixed)
    return (
        f'<div class="dw-colours">{number(span.low, 3)}<span>{shades}</span>'
        f"{number(span.high, 3)}<em>{escape(plot.panel.unit)}</em></div>"
    )


def problem(message: str) -> str:
    """Why there is nothing to draw. Lines after the first may be an excerpt with carets."""
    first, _, rest = message.partition("\n")
    excerpt = f"<pre>{escape(rest)}</pre>" if rest.strip() else ""
    return f'<div class="dw-problem" role="alert">{html(first)}{excerpt}</div>'


def notes(lines: Iterable[str], kind: str = "dw-note") -> str:
    return "".join(f'<p class="{kind}">{html(line)}</p>' for line in lines)


def folded(summary: str, lines: Sequence[str]) -> str:
    if not lines:
        return ""
    items = "".join(f"<li>{html(line)}</li>" for line in lines)
    return (
        f'<details class="dw-folded"><summary>{escape(summary)}</summary><ul>{items}</ul></details>'
    )


def tiles(items: Iterable[Tile]) -> str:
    cells = "".join(
        f'<div class="dw-tile{" dw-unreliable" * tile.unreliable}"><span>{escape(tile.name)}</span>'
        f"<b>{escape(tile.value)} <small>{escape(tile.unit)}</small></b>"
        f"{notes([tile.truth] if tile.truth else [], 'dw-truth')}<p>{escape(tile.words)}</p></div>"
        for tile in items
    )
    return f'<div class="dw-tiles">{cells}</div>' if cells else ""


def table(frame: pd.DataFrame) -> str:
    classes = ["" if dtype.kind in "fi" else "dw-words" for dtype in frame.dtypes]
    head = "".join(
        f'<th scope="col" class="{kind}">{escape(str(name))}</th>'
        for name, kind in zip(frame.columns, classes)
    )
    rows = "".join(
        f'<tr><th scope="row">{escape(str(name))}</th>{"".join(map(_cell, row))}</tr>'
        for name, *row in frame.itertuples(name=None)
    )
    corner = escape(str(frame.index.name or ""))
    return (
        f'<div class="dw-scroll" tabindex="0"><table class="dw-table"><thead><tr><th>{corner}</th>'
        f"{head}</tr></thead><tbody>{rows}</tbody></table></div>"
    )


def _cell(value: object) -> str:
    if isinstance(value, float | int) and not isinstance(value, bool):
        return f'<td title="{value:.12g}">{number(value)}</td>'
    return f'<td class="dw-words">{escape(str(value))}</td>'


def maths(equations: Iterable[Equation]) -> str:
    """Equations to be typeset one below the other, each under its name."""
    rows = "".join(
        "<div>"
        + notes([without_maths(name)] if name else [], "dw-note mathjax_ignore")
        + rf"\(\displaystyle {escape(tex)}\)</div>"
        for tex, name in equations
    )
    return f'<div class="dw-scroll dw-maths" tabindex="0">{rows}</div>' if rows else ""
