"""Coordinates for the states that set unit roots apart, in whatever units the model is written."""

from dataclasses import dataclass, replace

import numpy as np
import scipy.linalg
from scipy import sparse
from scipy.sparse import csgraph

from ..model.structure import Economy
from ..solvers.algebra.powers import squares_well, thin
from ..solvers.perturbation.linearisation import term_sizes

UNIT_ROOT = 1 - 1e-6
"""A root of this modulus or more does not die out."""


def natural_units(economy: Economy) -> np.ndarray:
    """`term_sizes`, with a hundredth of its level for a variable that no shock reaches."""
    sizes, steady = term_sizes(economy), economy.steady_state
    return np.where(sizes > 0, sizes, np.ldexp(1.0, np.frexp(steady)[1] - 7))


def moduli(motion: np.ndarray) -> np.ndarray:
    """Of the roots. A large matrix is taken a set of jointly determined states at a time."""
    if len(motion) <= 50:
        return np.abs(np.linalg.eigvals(motion))
    count, labels = csgraph.connected_components(sparse.csr_matrix(motion), connection="strong")
    groups = (np.flatnonzero(labels == label) for label in range(count))
    return np.abs(np.concatenate([np.linalg.eigvals(motion[np.ix_(g, g)]) for g in groups]))


@dataclass(frozen=True)
class Coordinates:
    """z = x @ `to` and x = z @ `back`, where z_t = z_{t-1} @ `motion` if no shock comes.

    The first `unit` coordinates have the unit roots. The others evolve without them, and converge.
    """

    to: np.ndarray
    back: np.ndarray
    motion: np.ndarray
    unit: int
    slowest: float
    """The largest modulus of a root that dies out."""

    @classmethod
    def of(cls, motion: np.ndarray, units: np.ndarray, kept: np.ndarray) -> "Coordinates":
        """For the states `kept`, which must depend on no others.

        They are only rescaled, unless a unit root or an ill-conditioned motion calls for the Schur
        form. Its rotation mixes the states, which is why they must be in comparable `units`.
        """
        own = units[kept]
        motion = motion[np.ix_(kept, kept)] * own[:, None] / own
        roots = moduli(motion)
        slowest = float(roots[roots < UNIT_ROOT].max(initial=0))
        vectors, unit = np.eye(len(kept)), 0
        if (roots >= UNIT_ROOT).any() or not squares_well(thin(motion)):
            triangle, vectors, unit = scipy.linalg.schur(
                motion.T, sort=lambda real, imaginary: np.hypot(real, imaginary) >= UNIT_ROOT
            )
            motion = triangle.T
        to, back = np.zeros((len(units), len(kept))), np.zeros((len(kept), len(units)))
        to[kept], back[:, kept] = vectors / own[:, None], vectors.T * own
        return cls(to, back, motion, unit, slowest)

    @property
    def stable(self) -> "Coordinates":
        """Those that converge."""
        own = slice(self.unit, None)
        motion = self.motion[own, own]
        return replace(self, to=self.to[:, own], back=self.back[own], motion=motion, unit=0)
