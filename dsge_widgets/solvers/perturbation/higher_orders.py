"""Perturbation of any order, by one algorithm.

Write v = (x_{t-1}, e_t, σ), u = σ e_{t+1} for next period's shock, and g^(k) for the terms of g of
degree k. Suppose that g^(1) to g^(k-1) are known. In degree k of (1), the unknown g^(k) enters only
through the slopes of f and g: once as y_t, once through the states that y_{t+1} starts from, and
once as next period's rule. All else is a known polynomial r^(k). With A as in (3),

    A g^(k)(v) + future E_t g^(k)(h^(1)(v), u, σ) + E_t r^(k)(v, u) = 0.                        (5)

Each degree takes two steps: `HigherOrders.change` finds r^(k), and `solve` finds g^(k).
"""

from functools import lru_cache

import numpy as np

from ...errors import MethodError, ModelError
from ...model.structure import Economy
from ..algebra.distribution import Distribution, shock_table
from ..algebra.monomials import Series, basis, size
from ..algebra.series import Expansion
from ..algebra.sylvester import Sylvester
from ..rule import PolynomialRule
from .first_order import FirstOrder
from .limits import check_order
from .residuals import HigherResiduals, Known
from .stability import first_order

_TOLERABLE = 1e-5
"""The largest residual that is not refused, as a share of its equation's terms."""


def perturb(economy: Economy, order: int, third: np.ndarray | None = None) -> PolynomialRule:
    """The Taylor rule of the given order. `third` is the shocks' third moments, if not zero."""
    check_order(economy.structure, order)
    distribution = Distribution.of(economy, third)
    if order == 1:
        return PolynomialRule(economy, distribution, linear_parts(first_order(economy)))
    with np.errstate(all="ignore"):
        parts = _quickly(economy, distribution, order) or _carefully(economy, distribution, order)
    return PolynomialRule(economy, distribution, parts)


def _quickly(economy: Economy, distribution: Distribution, order: int) -> Series | None:
    """The rule, checked once at the end; None if it has lost digits."""
    solver = HigherOrders(economy, first_order(economy, "unchecked"), distribution, order)
    for _ in range(2, order + 1):
        solver.solve(solver.change(), careful=False)
    return solver.parts if solver.check().are_rounding(economy) else None


def _carefully(economy: Economy, distribution: Distribution, order: int) -> Series:
    """The rule, with every linear equation refined; or else the reason that there is none."""
    solver = HigherOrders(economy, first_order(economy, "refined"), distribution, order)
    for degree in range(2, order + 1):
        solver.solve(solver.residual())
        share, equation = solver.check().worst(economy)
        if share > _TOLERABLE:
            raise MethodError(
                f"The terms of order {degree} cannot be found in floating point: they miss this"
                f" equation by {share:.0e} of its terms. That happens when states move almost in"
                f" step, so that huge coefficients must cancel. Solve at order {degree - 1}, or"
                " make the small difference between those states a variable, and lag that.",
                economy.structure.equations[equation].place,
            )
    return solver.parts


def linear_parts(first: FirstOrder) -> Series:
    zero = np.zeros((1, first.slopes.shape[1]))
    return [zero, np.concatenate([first.slopes, zero])]


class Dates:
    """The arguments of f as series in (v, u), from the series of a rule."""

    def __init__(self, states: np.ndarray, linear: np.ndarray) -> None:
        self.states, self.nx = states, len(states)
        self.sigma = len(linear) - 1
        self.ne = self.sigma - self.nx
        self.now, self.space = basis(self.sigma + 1), basis(self.sigma + 1 + self.ne)
        self._identity, first = _selectors(self.nx, self.ne)
        first = first.copy()
        first[: len(linear), : self.nx] = linear.take(states, axis=1)
        self.next: Series = [np.empty(0), first]
        """Next period's v: (h(v), u, σ)."""

    def extend(self, part: np.ndarray) -> None:
        """Add the rule's next part to `next`."""
        extended = np.zeros((len(self.space[len(self.next)]), self.now.count))
        extended[: len(part), : self.nx] = part.take(self.states, axis=1)
        self.next.append(extended)

    def arguments(self, present: np.ndarray, future: np.ndarray, degree: int) -> np.ndarray:
        """One part of (x_{t-1}, y_t, y_{t+1}, e_t)."""
        nx, end = self.nx, self.nx + present.shape[1]
        part = np.zeros((len(future), end + future.shape[1] + self.ne))
        part[: len(present), nx:end] = present
        part[:, end : end + future.shape[1]] = future
        if degree == 1:
            part[:, :nx] = self._identity[:, :nx]
            part[:, end + future.shape[1] :] = self._identity[:, nx : self.sigma]
        return part


@lru_cache(maxsize=16)
def _selectors(nx: int, ne: int) -> tuple[np.ndarray, np.ndarray]:
    """(v, u) and (0, u, σ), as linear parts in (v, u)."""
    identity, sigma = np.eye(nx + 2 * ne + 1), nx + ne
    blank = np.zeros((len(identity), nx))
    return identity, np.hstack([blank, identity[:, sigma + 1 :], identity[:, sigma, None]])


class HigherOrders:
    """Grows `parts` by a degree with each call of `residual` and `solve`."""

    def __init__(
        self, economy: Economy, first: FirstOrder, distribution: Distribution, order: int
    ) -> None:
        self._structure = structure = economy.structure
        self._steady_state = economy.steady_state
        self._first, self._distribution, self._order = first, distribution, order
        self.parts = linear_parts(first)
        self.dates = dates = Dates(structure.states, self.parts[1])
        self._expansion = Expansion(
            structure.tape, economy.slots, first.system.sensitivities, dates.space, order
        )
        self._response = self._expansion.to_outputs @ first.correction
        self._sylvester = Sylvester(
            first.slopes.take(structure.states, axis=1),
            first.anticipation.take(structure.forward, axis=1),
            order,
        )
        self._forward: Series = [np.empty(0)]
        self._known: list[Known] = []

    def residual(self) -> np.ndarray:
        """`change`, or an error that says why it is not finite."""
        change = self.change()
        if not np.isfinite(change).all():
            raise self._no_derivative(len(self.parts))
        return change

    def change(self) -> np.ndarray:
        """-A^-1 r^(k): the change in y_t that the known terms call for, a part in (v, u)."""
        dates, space, forward = self.dates, self.dates.space, self._forward
        done = len(self.parts) - 1
        forward.append(self.parts[done].take(self._structure.forward, axis=1))

        # Complete degree k - 1 of y_{t+1} = g(h(v), u, σ) with the terms that were found last:
        # g^(1)(h^(k-1)(v)) and g^(k-1)(h^(1)(v), u, σ).
        if done > 1:
            dates.extend(self.parts[done])
        future = dates.next[done] @ forward[1]
        if done > 1:
            future += self._known[-1].future
            future += space.substitute(dates.now, forward[done], done, dates.next, done)

        # Degree k of f's own curvature, from its arguments up to degree k - 1.
        self._expansion.accept(dates.arguments(self.parts[done], future, done))
        sources = self._expansion.sources()

        # Degree k of y_{t+1} without g^(k): the sum of g^(j)(h(v), u, σ) over 1 < j < k.
        future = np.zeros((len(sources), len(self._structure.forward)))
        for power in range(2, done + 1):
            future += space.substitute(dates.now, forward[power], power, dates.next, done + 1)

        self._known.append(Known(sources, future))
        return sources @ self._response + future @ self._first.anticipation

    def solve(self, change: np.ndarray, careful: bool = True) -> None:
        """Find g^(k), from the `change`. Unless `careful`, `check` must follow.

        With c = E_t change and K = -A^-1 future, (5) reads

            g^(k)(v) = c(v) + K E_t g^(k)(h^(1)(v), u, σ).                                      (6)

        The expectation turns u^j into σ^j times a moment of the shocks. So the terms in σ^s need
        only those in lower powers of σ, and are found in turn. Among them, the forward variables'
        terms in the states alone, Y(x) σ^s, stand on both sides:

            Y(x) = D(x) + K Y(h_x x),                                                           (7)

        where D is known. That is a Sylvester equation, and with Y, (6) gives all other terms.
        """
        dates, degree = self.dates, len(self.parts)
        nx, ne, forward = dates.nx, dates.ne, self._structure.forward
        ahead = shock_table(dates.space, degree, dates.sigma + 1, ne, dates.sigma)
        own = shock_table(dates.now, degree, nx, ne, dates.sigma)
        sylvester = self._sylvester.solve if careful else self._sylvester.solve_unchecked
        change = self._distribution.expect(change, ahead, self._order)
        part = np.zeros(change.shape)
        skewed = not self._distribution.symmetric
        end = 0
        for power in range(degree + 1):
            start, end = end, end + size(nx + ne, degree - power)
            if power == 1 or (power % 2 and not skewed):  # These moments of the shocks are zero.
                continue
            in_states = slice(start, start + size(nx, degree - power))
            known = change[in_states].take(forward, axis=1)
            if power:
                lower = part.take(forward, axis=1)
                known += self._distribution.expect(lower, own, self._order)[in_states]
            expected = sylvester(known, degree - power)
            part[start:end] = change[start:end] + expected @ self._first.anticipation
        self.parts.append(part)

    def check(self) -> HigherResiduals:
        """What the rule so far leaves of (3) and (5)."""
        return HigherResiduals(
            self._first.system,
            self._distribution,
            self.parts,
            self._known,
            self._expansion.to_outputs,
        )

    def _no_derivative(self, degree: int) -> ModelError:
        rows = self._expansion.singular_outputs()
        for name, level in zip(self._structure.variables, self._steady_state):
            if level and not 1e-200 < abs(level) < 1e200:
                return ModelError(
                    f"The steady state of `{name}` is {level:.0e}, too"
                    f" {'small' if abs(level) < 1 else 'large'} for floating point to hold its"
                    " derivatives. If it is a high power of a variable, as of utility in"
                    " Epstein-Zin preferences, divide that variable by its steady state before"
                    " taking the power.",
                    self._structure.equations[rows[0]].place if len(rows) else None,
                )
        if not len(rows):
            return ModelError(
                f"The terms of order {degree} overflow. Rescale the model or lower the order."
            )
        return ModelError(
            f"This equation has no derivatives of order {self._order} at the steady state. Look"
            " for a fractional power of something that is zero there, or lower the order.",
            self._structure.equations[rows[0]].place,
        )
