"""Running a set at a seed, and putting the numbers that result into its cells."""

import ast
import re
from collections.abc import Iterator
from dataclasses import replace
from functools import partial
from pathlib import Path
from pprint import pformat
from random import Random
from typing import Any

import numpy as np

from .markers import draw, known
from .source import CODE, Cell, read

_FIELD = re.compile(r"<<(.+?):([^:<>]*)>>")


def seeded(path: Path, seed: int) -> list[Cell]:
    """The cells of the notebook. Every solution has passed its tests at this seed."""
    names = {"draw": partial(draw, generator=Random(f"{seed} {path.stem}")), "known": known}
    cells = []
    for cell in read(path):
        try:
            if cell.kind in CODE:
                text = _with_values(cell.text, names)
                exec(text, names)
            else:
                text = _FIELD.sub(lambda field: format(eval(field[1], names), field[2]), cell.text)
        except Exception as error:
            error.add_note(f"In {path.name} at seed {seed}, in this cell:\n{cell.text}")
            raise
        if cell.kind != "key":
            cells.append(replace(cell, text=text))
    return cells


def _with_values(code: str, names: dict[str, Any]) -> str:
    """The code with a literal for each marker. A marker sees only the cells before its own."""
    for written in [ast.get_source_segment(code, call) or "" for call in _markers(ast.parse(code))]:
        literal = pformat(_plain(eval(written, names)), width=88, compact=True, sort_dicts=False)
        code = code.replace(written, literal.replace("\n", "\n    "), 1)
    return code


def _markers(node: ast.AST) -> Iterator[ast.Call]:
    if isinstance(node, ast.Call) and getattr(node.func, "id", None) in ("draw", "known"):
        yield node
    else:
        for child in ast.iter_child_nodes(node):
            yield from _markers(child)


def _plain(value: Any) -> Any:
    """Built-in types only, with floats to twelve digits."""
    if isinstance(value, dict):
        return {name: _plain(entry) for name, entry in value.items()}
    if isinstance(value, int | str):
        return value
    if np.iterable(value):
        return [_plain(entry) for entry in value]
    return float(f"{value:.12g}")
