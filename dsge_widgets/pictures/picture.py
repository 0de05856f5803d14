"""What a view shows at one setting, as plain data: charts, text and notes."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np
import pandas as pd

from .palette import strokes_for
from .wording import spreadsheet_text

MOST_ROWS = 200  # of a table that a topic puts on the page


@dataclass(frozen=True)
class Curve:
    """A line, or dots. A curve that is not `fitted` may leave the chart without moving its axes."""

    name: str
    x: np.ndarray
    y: np.ndarray
    stroke: str
    dots: bool = False
    fitted: bool = True


class Remark(NamedTuple):
    """A few words at a point of a chart. With no `y` they stand at the top."""

    text: str
    x: float
    y: float | None = None
    stroke: str = "total"


class Upright(NamedTuple):
    """A vertical line over the whole height of a chart. With a name it is in the legend."""

    x: float
    name: str = ""
    stroke: str = "guide"


@dataclass
class Panel:
    """One line chart.

    `zero` draws the zero line and keeps it in view. `if_flat` is written on the chart when no
    curve varies. `limits` fixes the vertical axis; `square` gives both axes the same scale.
    """

    title: str
    x_label: str
    y_label: str
    curves: list[Curve]
    zero: bool = False
    if_flat: str = ""
    guides: list[Curve] = field(default_factory=list)
    uprights: list[Upright] = field(default_factory=list)
    remarks: list[Remark] = field(default_factory=list)
    limits: tuple[float, float] | None = None
    square: bool = False


@dataclass
class Heat:
    """One heat map: the frame's columns run across and its index runs up."""

    title: str
    x_label: str
    y_label: str
    unit: str
    values: pd.DataFrame
    signed: bool = True
    if_flat: str = "Zero everywhere"


class Tile(NamedTuple):
    """A headline figure. `truth` is a line on its true value, which it is too far from to be
    trusted if it is `unreliable`.
    """

    name: str
    value: str
    unit: str
    words: str
    truth: str = ""
    unreliable: bool = False


class Equation(NamedTuple):
    tex: str
    name: str = ""


@dataclass
class Picture:
    """All that a view draws, from top to bottom: tiles, panels, equations, a table and notes.

    All but an equation's TeX is plain text, with names in backticks in the notes.
    `download` is the table to save, where that is not simply the charts' curves.
    `awaited` names the slow curves that were put off, with "" for a figure that has no curve.
    The picture is whole when nothing is awaited.
    """

    panels: Sequence[Panel | Heat] = ()
    notes: list[str] = field(default_factory=list)
    tiles: Sequence[Tile] = ()
    equations: Sequence[Equation] = ()
    table: pd.DataFrame | None = None
    download: pd.DataFrame | None = None
    awaited: Sequence[str] = ()

    def csv(self) -> str:
        """The numbers shown, with units in the headings."""
        table = self._table() if self.download is None else self.download
        table = table.map(_as_text).rename(index=_as_text, columns=_as_text)
        table.index.name = _as_text(table.index.name)
        return table.to_csv(lineterminator="\r\n", float_format="%.15g")

    def _table(self) -> pd.DataFrame:
        first = self.panels[0]
        if isinstance(first, Heat):
            cells = {
                f"{heat.title} [{heat.unit}]": heat.values.unstack()
                for heat in self.panels
                if isinstance(heat, Heat)
            }
            table = pd.DataFrame(cells).rename_axis([first.x_label, first.y_label])
            return table.reset_index(level=1)
        columns = {
            f"{panel.title} [{panel.y_label}]: {curve.name}".strip(" :"): pd.Series(
                curve.y, curve.x
            )
            for panel in self.panels
            if isinstance(panel, Panel)
            for curve in panel.curves
        }
        return pd.DataFrame(columns).rename_axis(first.x_label)


def _as_text(cell: object) -> object:
    return spreadsheet_text(cell) if isinstance(cell, str) else cell


def curves_by_panel(frame: pd.DataFrame) -> dict[str, list[Curve]]:
    """The curves of a frame whose columns are (curve, panel), or just curves, by panel."""
    keys = [key if isinstance(key, tuple) else (key, "") for key in frame.columns]
    names = list(dict.fromkeys(str(key[0]) for key in keys))
    strokes = dict(zip(names, strokes_for(names)))
    x, values = frame.index.to_numpy(dtype=float), frame.to_numpy(dtype=float)
    panels: dict[str, list[Curve]] = {}
    for (name, panel), y in zip(keys, values.T):
        panels.setdefault(str(panel), []).append(Curve(str(name), x, y, strokes[str(name)]))
    return panels


def curves_of(frame: pd.DataFrame) -> list[Curve]:
    """A curve for each column of a frame."""
    return curves_by_panel(frame).get("", [])
