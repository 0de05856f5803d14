"""The roots of the linearised model, and its saddle path, by an ordered QZ decomposition.

Without shocks and static variables, the model is D w_{t+1} = E w_t in w_t = (x_{t-1}, y_t), where
y stands for the forward variables. A bounded path must lie in the span of the Schur vectors
(Z_x; Z_y) of the stable roots. If there is one such root for each state, that gives

    y_t = Z_y Z_x^-1 x_{t-1}.                                                                   (2)
"""

import math
from dataclasses import dataclass

import numpy as np
from scipy.linalg import lapack

from .linearisation import Linearisation

UNIT_CIRCLE = 1 + 1e-6
"""Roots up to this modulus count as stable, as in Dynare."""


@dataclass(frozen=True)
class Roots:
    """Generalised eigenvalues, stable first."""

    numerators: np.ndarray
    denominators: np.ndarray
    stable: int
    singular: bool
    """Whether the equations fail to be independent."""

    @property
    def values(self) -> np.ndarray:
        finite = np.abs(self.denominators) > 1e-12 * np.abs(self.numerators)
        infinite = np.full(len(finite), np.inf, dtype=complex)
        return np.divide(self.numerators, self.denominators, out=infinite, where=finite)


def _is_stable(real: float, imaginary: float, denominator: float) -> bool:
    return real * real + imaginary * imaginary <= (UNIT_CIRCLE * denominator) ** 2


def _decompose(system: Linearisation) -> tuple[Roots, np.ndarray]:
    """The roots and the Schur vectors."""
    timing, present = system.timing, system.present
    static, count = len(timing.static), len(timing.states) + len(timing.forward)
    pencil = np.concatenate(
        [
            present.take(timing.states, axis=1),
            system.future,
            -system.past,
            present.take(timing.forward, axis=1) * -timing.only_forward,
        ],
        axis=1,
    )
    singular = False
    if static:  # A QR decomposition finds the combinations of equations that leave them out.
        columns = present.take(timing.static, axis=1)
        packed, reflectors, _, _ = lapack.dgeqrf(columns)
        pairs = zip(packed.diagonal().tolist(), columns.T.tolist())
        singular = any(abs(left) <= 1e-13 * math.hypot(*column) for left, column in pairs)
        if count:
            pencil = lapack.dormqr("L", "T", packed, reflectors, pencil, 64 * count)[0][static:]
    if not count:
        return Roots(np.zeros(0, complex), np.zeros(0), 0, singular), np.zeros((0, 0))
    pencil = np.concatenate([pencil, timing.links])
    *_, stable, real, imaginary, denominators, _, vectors, _, failed = lapack.dgges(
        _is_stable, pencil[:, count:], pencil[:, :count], jobvsl=0, sort_t=1
    )
    numerators = real + 1j * imaginary
    sizes = map(math.hypot, real.tolist(), imaginary.tolist(), denominators.tolist())
    singular |= bool(failed) or min(sizes) < 1e-12
    return Roots(numerators, denominators, stable, singular), vectors


def find_roots(system: Linearisation) -> Roots:
    parts = [_decompose(system.part(*part))[0] for part in system.unconnected()]
    if not parts:
        return _decompose(system)[0]
    explosive = np.concatenate([np.arange(len(part.numerators)) >= part.stable for part in parts])
    order = np.argsort(explosive, kind="stable")
    return Roots(
        np.concatenate([part.numerators for part in parts])[order],
        np.concatenate([part.denominators for part in parts])[order],
        sum(part.stable for part in parts),
        any(part.singular for part in parts),
    )


def saddle_path(system: Linearisation) -> np.ndarray | None:
    """The slopes in (2), (states, forward variables); None if a Blanchard-Kahn condition fails."""
    roots, vectors = _decompose(system)
    nx, nf = len(system.timing.states), len(system.timing.forward)
    if roots.singular or roots.stable != nx:
        return None
    if not nx or not nf:
        return np.zeros((nx, nf))
    _, _, slopes, failed = lapack.dgesv(vectors[:nx, :nx].T, vectors[nx:, :nx].T)
    return None if failed or not np.abs(slopes).max() < 1e11 else slopes
