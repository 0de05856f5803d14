"""Tables and headline figures, with rules as a journal sets them."""

from collections.abc import Sequence

import numpy as np
import pandas as pd

from ..pictures.picture import Tile
from ..pictures.wording import cell_text
from .sheet import EDGE, INK, INNER, LEADING, SIZE, SMALL, SOFT, Sheet, width_of, wrapped

MOST_ROWS = 60
MOST_COLUMNS = 12
_GAP = 0.16
_WORDIEST = 2.2  # the inches after which a cell's words wrap
_MOST_SLACK = 0.5
_FIGURE = 13


def draw_tiles(sheet: Sheet, tiles: Sequence[Tile]) -> None:
    columns = 2 if len(tiles) == 4 else 3
    width = (INNER + _GAP) / columns - _GAP
    for start in range(0, len(tiles), columns):
        ends = []
        for column, tile in enumerate(tiles[start : start + columns]):
            x = EDGE + column * (width + _GAP)
            sheet.rule(sheet.y + 0.02, 0.5, x, width)
            y = sheet.lines(x, sheet.y + 0.06, wrapped(tile.name, width, SIZE), SIZE, color=SOFT)
            sheet.text(x, y, tile.value, _FIGURE, weight="bold")
            used = width_of(tile.value, _FIGURE, "bold") + 0.05
            unit = wrapped(tile.unit, width - used, SMALL) or [""]
            y = sheet.lines(x + used, y + (_FIGURE - SMALL) / 72, unit, SMALL) + 0.04
            weight = "bold" if tile.unreliable else "normal"
            truth = wrapped(tile.truth, width, SMALL, weight)
            y = sheet.lines(x, y, truth, SMALL, weight=weight)
            ends.append(sheet.lines(x, y, wrapped(tile.words, width, SMALL), SMALL, color=SOFT))
        sheet.y = max(ends) + 0.1


def draw_table(sheet: Sheet, table: pd.DataFrame, colour: str = INK) -> None:
    shown = table.iloc[:MOST_ROWS, :MOST_COLUMNS]
    heads = [str(name) for name in (shown.index.name or "", *shown.columns)]
    rows = [[str(name), *map(cell_text, row)] for name, *row in shown.itertuples(name=None)]
    numeric = [False, *(dtype.kind in "fi" for dtype in shown.dtypes)]
    widths = np.array(
        [
            min(max(width_of(text, SMALL) for text in ("", *head.split(), *cells)), _WORDIEST)
            for head, *cells in zip(heads, *rows)
        ]
    )
    shrink = min(1.0, INNER / (widths + _GAP).sum())
    size, widths = SMALL * shrink, (widths + _GAP) * shrink
    widths += min((INNER - widths.sum()) / len(widths), _MOST_SLACK)
    lefts, pad = EDGE + widths.cumsum() - widths, _GAP * shrink / 2

    def write(cells: list[str]) -> None:
        ends = [
            sheet.lines(
                left + width - pad if right else left + pad,
                sheet.y + 0.02,
                wrapped(text, width - 1.9 * pad, size),
                size,
                ha="right" if right else "left",
                color=colour,
            )
            for text, left, width, right in zip(cells, lefts, widths, numeric)
        ]
        sheet.y = max(*ends, sheet.y + size * LEADING) + 0.01

    for part, thickness in (([], 0.8), ([heads], 0.4), (rows, 0.8)):
        for cells in part:
            write(cells)
        sheet.rule(sheet.y + 0.02, thickness, width=widths.sum())
        sheet.y += 0.04
    sheet.y += 0.06
    for kind, some, total in zip(("rows", "columns"), shown.shape, table.shape):
        if some < total:
            sheet.paragraph(f"These are the first {some} of {total} {kind}.")
