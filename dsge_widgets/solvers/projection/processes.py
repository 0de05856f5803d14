"""The exact law of motion of a model's exogenous processes."""

import numpy as np

from ...model.blocks import blocks
from ...model.structure import Economy
from ...model.tape import Tape
from ..volatility import clip_roots


class Processes:
    """Solves the exogenous equations, which may be implicit, by the chord method."""

    def __init__(self, economy: Economy) -> None:
        structure, self._economy = economy.structure, economy
        parts = blocks(structure)
        block = parts.closure(parts.processes)
        self._wanted = np.searchsorted(block, parts.processes)
        self._steady = economy.steady_state[block, None]
        self._lagged = economy.steady_state[structure.states, None]
        given = structure.given
        self._tape = Tape(
            clip_roots([parts.equation(i).residual for i in block]),
            [("variable", structure.variables[i], 0) for i in block],
            given + structure.fixed,
        )
        steady = [*self._steady[:, 0].tolist(), *self._lagged[:, 0].tolist()]
        slots = self._tape.run(steady + [0.0] * len(structure.shocks) + economy.fixed)
        self._inverse = np.linalg.pinv(self._tape.jacobian(slots)) if block else np.zeros((0, 0))

    def advance(self, states: np.ndarray, shocks: np.ndarray) -> np.ndarray:
        """The processes' deviations at t, from the lagged states' deviations and the shocks."""
        given = [*(states + self._lagged), *shocks, *self._economy.fixed]
        values = np.repeat(self._steady, states.shape[1], axis=1)
        residuals = np.empty_like(values)
        for _ in range(300):
            for row, residual in enumerate(self._tape.arrays([*values, *given])):
                residuals[row] = residual
            step = self._inverse @ residuals
            values = values - step
            unsettled = np.abs(step) > 1e-14 * np.abs(values).max(axis=1, keepdims=True) + 1e-17
            if not unsettled.any():
                break
        values[:, unsettled.any(axis=0)] = np.nan
        return (values - self._steady)[self._wanted]
