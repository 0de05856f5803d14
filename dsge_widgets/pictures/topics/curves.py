"""A figure of the user's own, with the controls and tools of every view."""

import inspect
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from ...errors import ArgumentError, NoSolutionError, position
from ..calculation import Calculation, Topic
from ..picture import Heat, Panel, Picture, curves_by_panel
from ..wording import heading
from .shared.sweeps import mark_ends, solvable

_KINDS = ("lines", "heat", "table")


def blanked(table: pd.DataFrame, exists: list[bool]) -> pd.DataFrame:
    return table.mul(np.where(exists, 1.0, np.nan), axis=0)


@dataclass(frozen=True)
class Curves(Topic):
    name = "curves"
    title = ""
    needs_solution = False  # Decided by what the figure is drawn against.

    compute: Callable[..., Any]
    x_label: str = ""
    y_label: str | Mapping[str, str] = ""
    kind: str = "lines"
    unit: str = ""
    note: str | Callable[[pd.DataFrame], str] = ""
    if_flat: str = "Flat at these settings"
    zero: bool = False
    on_release: bool = False

    def __post_init__(self) -> None:
        position(self.kind, _KINDS, "kind of figure")
        if not callable(self.compute):
            raise ArgumentError("`compute` must be a function of the model and any settings.")

    def _arguments(self) -> list[inspect.Parameter]:
        arguments = list(inspect.signature(self.compute).parameters.values())[1:]
        return [a for a in arguments if a.kind in (a.POSITIONAL_OR_KEYWORD, a.KEYWORD_ONLY)]

    def reads(self) -> tuple[str, ...]:
        return tuple(argument.name for argument in self._arguments())

    def defaults(self) -> dict[str, Any]:
        return {a.name: a.default for a in self._arguments() if a.default is not a.empty}

    def slow(self, values: Mapping[str, Any]) -> bool:
        return self.on_release

    def draw(self, calc: Calculation) -> Picture:
        frame = calc.run_users(self.compute, {key: calc[key] for key in self.reads()})
        frame = frame.to_frame(frame.name or "") if isinstance(frame, pd.Series) else frame
        if not isinstance(frame, pd.DataFrame) or frame.empty:
            raise ArgumentError("`compute` must return a DataFrame or a Series that is not empty.")
        parameter, exists = frame.index.name, np.ones(len(frame), dtype=bool)
        is_sweep = parameter in calc.model.free_parameters and frame.index.dtype.kind in "fi"
        if is_sweep:
            exists = solvable(calc.model, parameter, frame.index)
        elif calc.model.no_solution:
            raise NoSolutionError(calc.model.no_solution)
        if not exists.any():
            raise NoSolutionError(
                str(calc.model.calibrate({parameter: frame.index[0]}).no_solution)
            )
        if not exists.all():
            frame = calc.run(
                blanked, table=calc.known_as(calc.result, "result"), exists=exists.tolist()
            )
            frame = frame.to_frame(frame.name or "") if isinstance(frame, pd.Series) else frame
        note = self.note if isinstance(self.note, str) else self.note(frame)
        notes = [note] if note else []
        if self.kind == "table":
            flat = frame.set_axis([_joined(key) for key in frame.columns], axis=1)
            flat.index = pd.Index(map(_joined, frame.index), name=frame.index.name)
            return Picture(table=flat, notes=notes, download=flat)
        if self.kind == "heat":
            if min(frame.shape) < 2:
                raise ArgumentError("A heat map needs at least two rows and two columns.")
            signed = bool(frame.min(axis=None) <= 0 <= frame.max(axis=None))
            heat = Heat("", self.x_label, str(self.y_label), self.unit, frame, signed, self.if_flat)
            return Picture([heat], notes)
        panels = [
            Panel(
                heading(calc.model, name) if name in calc.model.variables else name,
                self.x_label or str(frame.index.name or ""),
                self.y_label if isinstance(self.y_label, str) else self.y_label.get(name, ""),
                curves,
                zero=self.zero,
                if_flat=self.if_flat,
            )
            for name, curves in curves_by_panel(frame).items()
        ]
        if is_sweep:
            notes += mark_ends(calc.model, parameter, frame.index.to_numpy(), exists, panels)
        return Picture(panels, notes)


def _joined(key: Any) -> str:
    return ", ".join(map(str, key)) if isinstance(key, tuple) else str(key)
