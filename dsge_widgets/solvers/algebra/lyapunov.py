"""The equation of a long-run variance, and a limit on the work of solving it."""

import math
from typing import Any

import numpy as np
import scipy.linalg
from scipy import sparse

from ...errors import LimitError, MethodError
from ...model.tape import dense
from ...progress import progress
from .powers import thin

MOST_WORK = 2e11
"""Operations in products of dense matrices: a few seconds' worth."""


def lyapunov_work(motion: Any, slowest: float) -> float:
    """About how many operations `lyapunov` takes, given the matrix or its number of rows."""
    steps = 1 + math.log2(20 / -math.log(max(slowest, 0.5)))
    if sparse.issparse(motion):  # An operation on a sparse matrix is some thirty times as slow.
        return steps * 120 * motion.nnz * motion.shape[0]
    return steps * 6 * float(motion if isinstance(motion, int) else len(motion)) ** 3


def check_work(operations: float, task: str) -> None:
    if operations > MOST_WORK:
        raise LimitError(
            f"{task} in closed form would take about {operations / 1e9:,.0f} billion operations"
            f" for this model and order, and the limit is {MOST_WORK / 1e9:.0f} billion. Use"
            " simulated_moments, or a lower order."
        )


def lyapunov(motion: Any, source: np.ndarray) -> np.ndarray:
    """The V with V = M' V M + source, for states in comparable units.

    It is summed by doubling and then put back in. If it misses, a Schur method takes over.
    """
    with np.errstate(all="ignore"):
        variance = _by_doubling(motion, source)
        if _holds(variance, motion, source):
            return variance
        variance = scipy.linalg.solve_discrete_lyapunov(dense(motion).T, source, "bilinear")
    if not _holds(variance, motion, source):
        raise MethodError(
            "The long-run variance cannot be found in floating point, because the states' law of"
            " motion is ill-conditioned. Use simulated_moments."
        )
    return variance


def _by_doubling(motion: Any, source: np.ndarray) -> np.ndarray:
    total = source
    for _ in progress(range(40), "Moments"):
        term = motion.T @ (motion.T @ total).T
        total = total + term
        if not (np.abs(term.diagonal()) > 1e-17 * np.abs(total.diagonal())).any():
            break
        motion = thin(motion @ motion)
    return total


def _holds(variance: np.ndarray, motion: Any, source: np.ndarray) -> bool:
    """Whether the equation holds when applied to one irregular vector."""
    probe = np.cos(np.arange(len(source)) ** 2.0)
    missed = motion.T @ (variance @ (motion @ probe)) + source @ probe - variance @ probe
    std = np.sqrt(np.abs(variance.diagonal()))
    reach = std + abs(motion).T @ std
    return bool((np.abs(missed) <= 1e-10 * (reach + 1e-3 * std.max(initial=0)) * reach.sum()).all())
