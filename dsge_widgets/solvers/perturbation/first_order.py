"""First order: the stable solution of the linearised model, by an ordered QZ decomposition."""

from dataclasses import dataclass
from functools import lru_cache
from typing import Any

import numpy as np
from scipy import sparse
from scipy.linalg import lapack
from scipy.sparse import csgraph

from ...errors import ModelError
from ...model.structure import Economy
from ...model.tape import dense

UNIT_CIRCLE = 1 + 1e-6
"""Roots up to this modulus count as stable, as in Dynare."""


class Timing:
    """Index tables for n variables, of which `states` are lagged and `forward` have leads."""

    def __init__(self, n: int, states: tuple[int, ...], forward: tuple[int, ...]) -> None:
        self.states, self.forward = np.array(states, dtype=int), np.array(forward, dtype=int)
        self.static = np.setdiff1d(np.arange(n), states + forward)
        self.only_forward = 1.0 - np.isin(self.forward, self.states)
        _, as_state, as_forward = np.intersect1d(self.states, self.forward, return_indices=True)
        identity = np.eye(len(states) + len(forward))
        self.links = np.hstack([identity[as_state], identity[len(states) + as_forward]])


_timing = lru_cache(maxsize=64)(Timing)


def timing_of(n: int, states: np.ndarray, forward: np.ndarray) -> Timing:
    return _timing(n, tuple(states.tolist()), tuple(forward.tolist()))


@dataclass(frozen=True)
class Linearisation:
    """past x_{t-1} + present y_t + future E_t y^f_{t+1} + impact e_t = 0, well scaled.

    The model's equations have been multiplied by `rows`; y is measured in `units`.
    """

    timing: Timing
    past: np.ndarray
    present: np.ndarray
    future: np.ndarray
    impact: np.ndarray
    rows: np.ndarray
    units: np.ndarray
    sensitivities: Any = None


def linearise(economy: Economy) -> Linearisation:
    structure = economy.structure
    tape, n, nx = structure.tape, len(structure.variables), len(structure.states)
    sensitivities = tape.sensitivities(economy.slots)
    jacobian = dense(sensitivities[tape.output_rows][:, : tape.moving_count])
    if not np.isfinite(jacobian).all():
        row, column = np.argwhere(~np.isfinite(jacobian))[0]
        raise ModelError(
            f"The derivative of this equation in `{structure.moving[column][1]}` does not exist at"
            " the steady state. Look for a root, logarithm, power or ratio of something that is"
            " zero there.",
            structure.equations[row].place,
        )
    end = nx + n + len(structure.forward)
    magnitudes = np.abs(jacobian[:, :end])
    largest = magnitudes[:, nx : nx + n]
    for dated, first in ((structure.states, 0), (structure.forward, nx + n)):
        largest[:, dated] = np.maximum(largest[:, dated], magnitudes[:, first : first + len(dated)])
    units, sizes = np.ones(n), largest.max(axis=1)
    if not _can_pair((largest > 1e-3 * sizes[:, None]).tobytes(), n):
        units = _units(largest)
        jacobian[:, :end] *= np.concatenate(
            [units[structure.states], units, units[structure.forward]]
        )
        sizes = (largest * units).max(axis=1)
    rows = np.ldexp(1.0, -np.frexp(sizes)[1])
    jacobian *= rows[:, None]
    return Linearisation(
        timing_of(n, structure.states, structure.forward),
        jacobian[:, :nx],
        jacobian[:, nx : nx + n],
        jacobian[:, nx + n : end],
        jacobian[:, end:],
        rows,
        units,
        sensitivities,
    )


@lru_cache(maxsize=64)
def _can_pair(felt: bytes, n: int) -> bool:
    """Whether each variable has an equation of its own in which it is not negligible.

    If so the model's units are kept: tiny slopes are then just small effects, as near γ = 1/ψ.
    """
    graph = sparse.csr_matrix(np.frombuffer(felt, dtype=bool).reshape(n, n))
    return bool((csgraph.maximum_bipartite_matching(graph) >= 0).all())


def _units(largest: np.ndarray) -> np.ndarray:
    """Powers of two for the variables that bring the nonzero slopes closest to one.

    Least squares on the logarithms does not depend on the model's own units (Curtis and Reid
    1972). Entries that stay tiny are then weighted down, as they may be rounding noise.
    """
    n = len(largest)
    used = largest > 0
    logs = np.log2(largest, where=used, out=np.zeros((n, n)))
    weights = used * 1.0
    for _ in range(6):
        normal = np.block(
            [[np.diag(weights.sum(1)), weights], [weights.T, np.diag(weights.sum(0))]]
        )
        weighted = weights * logs
        target = -np.concatenate([weighted.sum(1), weighted.sum(0)])
        shifts = np.linalg.solve(normal + 1e-9 * np.eye(2 * n), target)
        scaled = logs + shifts[:n, None] + shifts[n:]
        weights = used / (1 + (np.minimum(scaled, 0) / 3) ** 2)
    return np.exp2(np.round(shifts[n:]))


@dataclass(frozen=True)
class Roots:
    """Generalised eigenvalues, stable first, and the Schur vectors on (x_{t-1}, y^f_t)."""

    numerators: np.ndarray
    denominators: np.ndarray
    stable: int
    vectors: np.ndarray
    singular: bool
    """Whether the equations fail to be independent."""

    @property
    def values(self) -> np.ndarray:
        finite = np.abs(self.denominators) > 1e-12 * np.abs(self.numerators)
        infinite = np.full(len(finite), np.inf, dtype=complex)
        return np.divide(self.numerators, self.denominators, out=infinite, where=finite)


def _is_stable(real: float, imaginary: float, denominator: float) -> bool:
    return real * real + imaginary * imaginary <= (UNIT_CIRCLE * denominator) ** 2


def find_roots(system: Linearisation) -> Roots:
    """Decompose D w_{t+1} = E w_t in w_t = (x_{t-1}, y^f_t), once static variables are out."""
    timing, present = system.timing, system.present
    static, count = len(timing.static), len(timing.states) + len(timing.forward)
    pencil = np.concatenate(
        [
            present[:, timing.states],
            system.future,
            -system.past,
            present[:, timing.forward] * -timing.only_forward,
        ],
        axis=1,
    )
    singular = False
    if static:
        columns = present[:, timing.static]
        packed, reflectors, _, _ = lapack.dgeqrf(columns)
        singular = bool((np.abs(packed.diagonal()) <= 1e-13 * np.abs(columns).max(axis=0)).any())
        if count:
            pencil = lapack.dormqr("L", "T", packed, reflectors, pencil, 64 * count)[0][static:]
    if not count:
        return Roots(np.zeros(0, complex), np.zeros(0), 0, np.zeros((0, 0)), singular)
    pencil = np.concatenate([pencil, timing.links])
    *_, stable, real, imaginary, denominators, _, vectors, _, failed = lapack.dgges(
        _is_stable, pencil[:, count:], pencil[:, :count], jobvsl=0, sort_t=1
    )
    numerators = real + 1j * imaginary
    singular |= bool(failed) or (np.abs(numerators) + np.abs(denominators)).min() < 1e-12
    return Roots(numerators, denominators, stable, vectors, singular)


@dataclass(frozen=True)
class FirstOrder:
    """The linear rule, and the matrices with which every higher order is solved.

    Everything is in the model's units and multiplies row vectors. With A = present + future g_x,
    a residual r in the equations is removed by adding r @ `correction` (that is, -A^-1) to y_t,
    and an expected change z in the forward variables by adding z @ `anticipation`.
    """

    slopes: np.ndarray
    """(states and shocks, variables)"""
    correction: np.ndarray
    anticipation: np.ndarray
    sensitivities: Any


def stable_solution(system: Linearisation, roots: Roots) -> FirstOrder | None:
    """The unique stable solution, or None if there is none."""
    timing, nx = system.timing, len(system.timing.states)
    if roots.singular or roots.stable != nx:
        return None
    total = system.present.copy()
    if nx and len(timing.forward):
        top, bottom = roots.vectors[:nx, :nx], roots.vectors[nx:, :nx]
        _, _, forward, failed = lapack.dgesv(top.T, bottom.T)
        if failed or not np.abs(forward).max() < 1e11:
            return None
        total[:, timing.states] += system.future @ forward.T
    factors, pivots, failed = lapack.dgetrf(total)
    if failed:
        return None
    units = system.units
    inverse = lapack.dgetri(factors, pivots)[0].T * -units
    given = np.concatenate([system.past / units[timing.states], system.impact], axis=1)
    return FirstOrder(
        given.T @ inverse,
        inverse * system.rows[:, None],
        (system.future / units[timing.forward]).T @ inverse,
        system.sensitivities,
    )
