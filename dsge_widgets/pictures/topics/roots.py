"""The roots of the linearised model against the unit circle."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from ...api.model import Model
from ...errors import StabilityError
from ..calculation import Calculation, Topic
from ..picture import Curve, Panel, Picture, Tile
from ..wording import number

_REACH = 1.5
_NEAR = 0.2
_LISTED = 12


def roots(model: Model) -> pd.DataFrame:
    return model.roots()


@dataclass(frozen=True)
class Roots(Topic):
    """The roots against the unit circle. It also draws when the Blanchard-Kahn conditions fail."""

    name = "roots"
    title = tab = "Roots"
    needs_solution = False

    def draw(self, calc: Calculation) -> Picture:
        frame = calc.run(roots, model=calc.model)
        stable, moduli = frame["stable"].to_numpy(dtype=bool), frame["modulus"].to_numpy()
        x, y = frame["real"].to_numpy(), frame["imaginary"].to_numpy()
        seen = np.maximum(np.abs(x), np.abs(y)) <= _REACH
        angle = np.linspace(0, 2 * np.pi, 97)
        circle = Curve("unit circle", np.cos(angle), np.sin(angle), "guide")
        panel = Panel(
            "The complex plane",
            "real part",
            "imaginary part",
            _dots(x, y, stable, seen),
            zero=True,
            guides=[circle],
        )
        panel.limits, panel.square = (-_REACH, _REACH), True
        panels, near = [panel], np.abs(moduli - 1) < _NEAR
        if near.any():
            rank = np.arange(1.0, len(moduli) + 1)
            edge = Curve("unit circle", np.array([0.5, len(moduli) + 0.5]), np.ones(2), "guide")
            curves = [*_dots(rank, moduli, stable, near), edge]
            panels.append(Panel("Those near the circle", "rank by modulus", "modulus", curves))
        try:
            calc.model.solve(order=1)
            verdict = Tile("Blanchard–Kahn", "Holds", "", "There is one stable solution.")
        except StabilityError as error:
            verdict = Tile("Blanchard–Kahn", "Fails", "", "See below.")
            calc.notes.append(error.message)
        tiles = [
            Tile("Stable roots", str(stable.sum()), "", _moduli(moduli[stable][::-1])),
            Tile("Unstable roots", str((~stable).sum()), "", _moduli(moduli[~stable])),
            verdict,
        ]
        notes = [f"Roots too large for the chart: {(~seen).sum()}."] if not seen.all() else []
        return Picture(panels, notes, tiles, download=frame)


def _dots(x: np.ndarray, y: np.ndarray, stable: np.ndarray, shown: np.ndarray) -> list[Curve]:
    kinds = (("stable", stable & shown, "series-1"), ("unstable", ~stable & shown, "series-2"))
    return [Curve(name, x[kind], y[kind], stroke, dots=True) for name, kind, stroke in kinds]


def _moduli(values: np.ndarray) -> str:
    listed = [number(value if value > 1e-10 else 0.0) for value in values[:_LISTED]]
    return f"Modulus {', '.join(listed)}{'…' if len(values) > _LISTED else ''}" if listed else ""
