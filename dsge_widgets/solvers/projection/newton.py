"""Newton's method for the coefficients of a global rule, on a fixed domain and basis."""

from dataclasses import replace

import numpy as np

from .global_rule import GlobalRule
from .grid import Grid, Linearisation

_MOST_JACOBIANS = 12


def collocate(rule: GlobalRule, precision: float) -> tuple[GlobalRule, Linearisation] | None:
    """Damped steps from `rule` until one is below `precision`; None if that fails.

    A factorisation is used for as long as the steps shrink quickly.
    """
    grid, sizes = Grid(rule), rule.scales[:, None]
    trial = grid.trial(rule.coefficients)

    def length(step: np.ndarray) -> float:
        return float(np.abs(step / sizes).max(initial=0))

    for _ in range(_MOST_JACOBIANS):
        if not np.isfinite(trial.residuals).all():
            return None
        try:
            system = Linearisation(grid, trial)
        except np.linalg.LinAlgError:
            return None
        step, damping, fresh = system.step(trial.residuals), 1.0, True
        while True:
            coefficients = trial.coefficients + damping * rule.basis.fit(step)
            if length(step) < precision:
                return replace(rule, coefficients=coefficients), system
            moved = grid.trial(coefficients)
            following = system.step(moved.residuals)
            ratio = length(following) / length(step)
            if ratio < 1:
                trial, step, damping, fresh = moved, following, 1.0, False
                if ratio > 0.25:
                    break
            elif length(step) < 1e-8:  # What is left is rounding.
                return replace(rule, coefficients=trial.coefficients), system
            elif not fresh:
                break
            elif (damping := damping / 2) < 0.05:
                return None
    return None
