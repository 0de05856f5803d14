"""Curves against a parameter, which end where the model's solution does."""

from collections.abc import Callable, Sequence
from contextlib import suppress
from typing import Any

import numpy as np
import pandas as pd

from ....api.model import Model
from ....errors import MethodError, ModelError, NoSolutionError
from ...calculation import Approximation, Calculation, is_slow
from ...picture import Panel, Remark, Upright
from ...wording import TRUTHS, number, symbol_of
from .charts import caveats

_HALVINGS = 8


def sweep(
    model: Model, parameter: str, grid: tuple, methods: list[dict], measure: Callable, options: dict
) -> pd.DataFrame:
    rows: dict = {value: {} for value in np.linspace(*grid)}
    notes = {}
    for value, row in rows.items():
        changed = model.calibrate({parameter: value})
        for method in methods:
            try:
                if not changed.no_solution:
                    solution = changed.solve(**method)
                    figures, notes[solution.name, value] = measure(solution, **options)
                    row |= {(solution.name, name): figures[name] for name in figures}
            except ModelError:
                continue
    table = pd.DataFrame(rows).T
    table.attrs["notes"] = sorted({(name, note) for (name, _), note in notes.items() if note})
    return table


def side_by_side(tables: list[pd.DataFrame]) -> pd.DataFrame:
    return pd.DataFrame({key: table[key] for table in tables for key in table}, dtype=float)


def swept(
    calc: Calculation,
    compare: Sequence[Approximation],
    points: int,
    measure: Callable[..., tuple[dict, str]],
    **options: Any,
) -> pd.DataFrame:
    """The figures that `measure` gives for each solution, across the slider of `over`.

    `measure` also gives a caveat, or "". A slow curve is kept while only that slider moves.
    """
    model, parameter = calc.model, calc["over"]
    named = [(entry, method) for entry in compare if (method := calc.arguments(entry))]
    quick = [entry for entry, method in named if not is_slow(entry, method)]
    slow = {method["method"]: method for entry, method in named if is_slow(entry, method)}
    grid = (*calc.ends(parameter), points)
    shared = {"model": model, "parameter": parameter, "grid": grid, "measure": measure}
    tables = []
    if quick:
        if not model.no_solution:  # Any reason for failure is given here, not lost in the sweep.
            solutions = calc.solutions(quick)
            measure(solutions[0], **options)
            with suppress(ModelError):  # The first is often order 1, which has no risk to warn of.
                measure(solutions[-1], **options)
        methods = [method for entry, method in named if entry in quick]
        methods = [method for i, method in enumerate(methods) if method not in methods[:i]]
        tables.append(calc.run(sweep, "approximations", methods=methods, options=options, **shared))
    others = model.calibrate({parameter: grid[0]}).python()
    for name, method in slow.items():
        key = repr((others, parameter, grid, options))
        if calc.defer and quick and not calc.remembers(f"{name}_curves", key):
            calc.awaited.append(name)
            continue
        table = calc.recall(
            sweep, f"{name}_curves", key, methods=[method], options=options, **shared
        )
        if table.empty and not model.no_solution:
            entry = "truth" if ("truth", method) in named else name
            measure(calc.solutions([*quick, entry])[-1], **options)  # For the reason.
        tables.append(table)
    calc.notes += caveats(pair for table in tables for pair in table.attrs["notes"])
    frame = calc.run(side_by_side, tables=tables)
    if frame.empty and model.no_solution:
        raise NoSolutionError(model.no_solution)
    if frame.empty:
        raise MethodError(f"No solution was found at any of {points} values of `{parameter}`.")
    return frame


def mark_sweep(calc: Calculation, frame: pd.DataFrame, panels: Sequence[Panel]) -> list[str]:
    """Mark the parameter's present value and where the solution ends; the notes on the gaps."""
    model, parameter = calc.model, calc["over"]
    now = model.parameters[parameter]
    exists = solvable(model, parameter, frame.index)
    for panel in panels:
        panel.uprights.append(Upright(now, f"now {number(now)}"))
    notes = mark_ends(model, parameter, frame.index.to_numpy(), exists, panels)
    missing = frame[exists].isna().T.groupby(level=0).all().any(axis=1)
    if missing.drop(list(TRUTHS), errors="ignore").any():
        notes.append("Where an approximation is missing, it could not be solved.")
    elif missing.any():
        notes.append("Where the truth is missing, the global method found no solution.")
    return notes


def solvable(model: Model, parameter: str, values: Sequence[float]) -> np.ndarray:
    """False for each value at which the model is known to have no solution."""
    return np.array([not _reason(model, parameter, value) for value in values], dtype=bool)


def _reason(model: Model, parameter: str, value: float) -> str | None:
    try:
        return model.calibrate({parameter: value}).no_solution
    except ModelError:
        return None


def mark_ends(
    model: Model, parameter: str, values: np.ndarray, exists: np.ndarray, panels: Sequence[Panel]
) -> list[str]:
    """Draw a line wherever the solution ceases to exist between two of the values."""
    notes = []
    for i in np.flatnonzero(exists[1:] != exists[:-1]):
        outward = slice(i, None) if exists[i] else slice(i + 1, None, -1)
        inside, outside = values[outward][:2]
        beyond = values[outward][[*exists[outward][1:], True].index(True)]
        for _ in range(_HALVINGS):
            middle = (inside + outside) / 2
            inside, outside = (
                (inside, middle) if _reason(model, parameter, middle) else (middle, outside)
            )
        side = "above" if beyond > inside else "below"
        for panel in panels:
            panel.uprights.append(Upright(outside, "the solution ends", "end"))
            panel.remarks.append(Remark("no solution", (outside + beyond) / 2, None, "end"))
        edge = f"{symbol_of(model, parameter)} = {number(outside, _digits(outside, inside))}"
        notes.append(f"The curves end because the model has no solution {side} about {edge}.")
    return notes


def _digits(a: float, b: float) -> int:
    """The significant digits that two ends of an interval have in common, and at least two."""
    return max(2, int(np.log10(max(abs(a), abs(b)) / abs(a - b))))
