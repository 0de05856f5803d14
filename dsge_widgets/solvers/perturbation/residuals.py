"""Puts a rule back into the model, and measures what is left of each equation.

A residual counts as a share of the terms that had to cancel to leave it, which is the same in any
units. Some equations have only rounding noise for terms, as one that defines a constant does. So
where the plain share is too large, the terms are taken at the sizes that `term_sizes` gives.
"""

from dataclasses import dataclass
from functools import lru_cache

import numpy as np
from scipy.linalg import lapack

from ...model.structure import Economy
from ..algebra.distribution import Distribution, shock_table
from ..algebra.monomials import Basis, Series, basis
from .linearisation import Linearisation, term_sizes

_TINY = 1e-300


@lru_cache(maxsize=64)
def _irregular(count: int) -> np.ndarray:
    """Numbers from 1 to 2 with no simple relation between them."""
    return 1 + np.arange(1, count + 1) ** 1.5 * 0.6180339887 % 1


_identity = lru_cache(maxsize=4)(np.eye)


def _accumulated(motion: np.ndarray, push: np.ndarray) -> np.ndarray:
    """The states after a long run of pushes that fade into the past."""
    count = len(push)
    return lapack.dgesv(_identity(count) - 0.83 * motion[:count].T, push)[2] if count else push


def typical_point(motion: np.ndarray, shock_sizes: np.ndarray) -> np.ndarray:
    """(x, e): shocks of their usual size, and the states after a run of such shocks."""
    shocks = shock_sizes * _irregular(len(shock_sizes))
    return np.concatenate([_accumulated(motion, shocks.dot(motion[motion.shape[1] :])), shocks])


def _with_every_state(
    point: np.ndarray, motion: np.ndarray, system: Linearisation, parts: Series
) -> np.ndarray:
    """A state that does not move at first order, as price dispersion, is moved by higher terms."""
    states = system.timing.states
    moves = [abs(x / unit) for x, unit in zip(point.tolist(), system.units[states].tolist())]
    if not moves or min(moves) > 1e-4 * max(moves):
        return point
    still = np.array(moves) <= 1e-4 * max(moves)
    values = basis(len(parts[1])).evaluate(parts, np.append(point, 1.0)[:, None])[states, 0]
    moved = _accumulated(motion, (values - point @ motion) * still)
    return point + np.pad(moved * still, (0, len(point) - len(states)))


def passes_spot_check(system: Linearisation, slopes: np.ndarray) -> bool:
    """Whether a linear rule meets (3) at a typical point, and where every state has moved."""
    timing, nx = system.timing, len(system.timing.states)
    motion = slopes.take(timing.states, axis=1)
    points = np.array([typical_point(motion, system.shock_sizes), _irregular(len(slopes))])
    future = points.dot(motion).dot(slopes[:nx].take(timing.forward, axis=1))
    arguments = np.concatenate([points[:, :nx], points.dot(slopes), future, points[:, nx:]], 1).T
    terms = np.abs(system.jacobian).dot(np.abs(arguments))
    return np.count_nonzero(np.abs(system.jacobian.dot(arguments)) <= 1e-11 * terms) == terms.size


def _linear_terms(system: Linearisation, jacobian: np.ndarray, slopes: np.ndarray) -> np.ndarray:
    timing, nx = system.timing, len(system.timing.states)
    future = slopes[:, timing.states] @ slopes[:nx, timing.forward]
    given = np.hstack([jacobian[:, :nx], jacobian[:, len(timing.dated) :]]).T
    return given + np.hstack([slopes, future]) @ jacobian[:, nx : len(timing.dated)].T


def linear_gaps(system: Linearisation, slopes: np.ndarray) -> np.ndarray:
    """The left side of (3): (states and shocks, equations)."""
    return _linear_terms(system, system.jacobian, slopes)


def linear_residual(system: Linearisation, slopes: np.ndarray) -> float:
    """The largest share of (3) that is left, with states of their natural size and of size one."""
    timing, magnitudes = system.timing, np.abs(system.jacobian)
    sizes = np.array([system.influences.sizes(system.forcing), np.ones(timing.n)])
    shocks = np.array([system.shock_sizes, 0 * system.shock_sizes])
    points = np.hstack([sizes[:, timing.states], shocks])
    terms = points @ _linear_terms(system, magnitudes, np.abs(slopes)) + sizes @ system.slopes.T
    # Where no shock reaches an equation, any residual is of the second kind.
    terms[0, terms[0] == 0] = np.inf
    return float((points @ np.abs(linear_gaps(system, slopes)) / (terms + _TINY)).max())


@lru_cache(maxsize=64)
def _factors(now: Basis, nx: int, degree: int) -> np.ndarray:
    """Where the factors of two lists of monomials stand in (x, e, 1, h(x, e), moments).

    The first are those of (x, e, σ, u), and the second those of next period's (x, u, σ). Each
    product of next period's shocks u is replaced by its moment.
    """
    sigma = now.count - 1
    ne = sigma - nx
    columns = []
    for space, first, places in (
        (basis(now.count + ne), sigma + 1, np.arange(now.count + ne).clip(max=sigma)),
        (now, nx, np.append(sigma + 1 + np.arange(nx), np.full(ne + 1, sigma))),
    ):
        factors = [sigma + 1 + nx + shock_table(space, degree, first, ne, sigma).moments]
        rows = np.arange(len(space[degree]))
        for d in range(degree, 0, -1):
            factors.append(places[space[d].last[rows]])
            rows = space[d].parent[rows]
        columns.append(np.array(factors))
    return np.hstack(columns)


@dataclass(frozen=True)
class Known:
    """What the lower degrees put into one degree of (1), as parts in (x, e, σ, u)."""

    sources: np.ndarray
    """The nonlinear steps of f."""
    future: np.ndarray
    """The forward variables next period."""


class HigherResiduals:
    """Each degree of (1), at a typical point: arrays (degree, equation).

    Polynomials are evaluated here, where the solver composes them, so neither the Sylvester
    equations nor A^-1 are taken on trust. `to_outputs` carries the sources to the equations.
    """

    def __init__(
        self,
        system: Linearisation,
        distribution: Distribution,
        parts: Series,
        known: list[Known],
        to_outputs: np.ndarray,
    ) -> None:
        self._system = system
        timing, now, nx = system.timing, basis(len(parts[1])), len(system.timing.states)
        motion = parts[1][:-1].take(timing.states, axis=1)
        point = _with_every_state(typical_point(motion, system.shock_sizes), motion, system, parts)
        following = point.dot(motion)
        factors = np.concatenate([point, [1.0], following, distribution.moments(len(parts) - 1)])
        forward = parts[1][:nx].take(timing.forward, axis=1)

        # A row a degree: the arguments of f, in the order of the Jacobian, and then its sources.
        y, ahead = nx + timing.n, len(timing.dated)
        given = system.jacobian.shape[1]
        values = np.zeros((len(parts) - 1, given + len(to_outputs)))
        values[0, :nx], values[0, ahead:given] = point[:nx], point[nx:]
        values[0, nx:y] = point.dot(parts[1][:-1])
        for degree, (row, part, lower) in enumerate(zip(values[1:], parts[2:], known), start=2):
            monomials = np.multiply.reduce(factors.take(_factors(now, nx, degree)))
            here, later = monomials[: -len(part)], monomials[-len(part) :]
            row[nx:y] = here[: len(part)].dot(part)
            row[y:ahead] = later.dot(part)[timing.forward] + here.dot(lower.future)
            row[given:] = here.dot(lower.sources)
        values[:, y:ahead] += values[:, nx:y].take(timing.states, axis=1).dot(forward)
        if not system.has_model_units:
            values[:, :ahead] /= system.units[timing.dated]
        slopes = np.concatenate([system.jacobian.T, to_outputs * system.rows])
        self._gaps, self._terms = np.abs(values.dot(slopes)), np.abs(values).dot(np.abs(slopes))

    def are_rounding(self, economy: Economy) -> bool:
        """Whether every degree holds to eleven digits, or to rounding in the terms' usual sizes."""
        allowed = 1e-11 * self._terms + (1e-15 * self._terms[0] + _TINY)
        if np.count_nonzero(self._gaps < allowed) == allowed.size:
            return True
        return bool((self._shares(economy, least=1e-2) <= 1e-13).all())

    def worst(self, economy: Economy) -> tuple[float, int]:
        """The top degree's largest residual, beside the terms of that degree or the first, and its
        equation.
        """
        shares = np.nan_to_num(self._shares(economy, least=1)[-1], nan=np.inf)
        return float(shares.max()), int(shares.argmax())

    def _shares(self, economy: Economy, least: float) -> np.ndarray:
        """As if each equation were as nonlinear as the most nonlinear one, or as `least` says."""
        system = self._system
        usual = system.slopes @ (term_sizes(economy) / system.units)
        moved = usual > 0
        growth = (self._terms[:, moved] / usual[moved]).max(axis=1, keepdims=True, initial=least)
        return self._gaps / np.where(moved, growth * usual, np.inf)
