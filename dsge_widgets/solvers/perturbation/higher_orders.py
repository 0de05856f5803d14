"""Perturbation of any order, by one algorithm.

The rule is a series in v = (x_{t-1}, e_t, σ). At each degree k, the rule so far is put into the
equations as a series in (v, u), where u is next period's shock. The expectation over u leaves a
residual of degree k, which the rule's degree-k terms must remove.
"""

import numpy as np

from ...errors import ModelError
from ...model.structure import Economy
from ..algebra.distribution import Distribution, shock_table
from ..algebra.monomials import Series, basis, size
from ..algebra.series import Expansion
from ..algebra.sylvester import Sylvester
from ..rule import PolynomialRule
from .first_order import FirstOrder
from .limits import check_order
from .stability import first_order


def perturb(economy: Economy, order: int, third: np.ndarray | None = None) -> PolynomialRule:
    """The Taylor rule of the given order. `third` is the shocks' third moments, if not zero."""
    check_order(economy.structure, order)
    distribution = Distribution.of(economy, third)
    first = first_order(economy)
    parts = linear_parts(first)
    if order > 1:
        with np.errstate(all="ignore"):
            solver = HigherOrders(economy, first, distribution, order)
            for _ in range(2, order + 1):
                solver.solve(solver.residual())
        parts = solver.parts
    return PolynomialRule(economy, distribution, parts)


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
        self._identity = np.eye(self.space.count)
        first = np.concatenate(
            [
                self.space.pad(linear[:, states], 1),
                self._identity[:, self.sigma + 1 :],
                self._identity[:, self.sigma, None],
            ],
            axis=1,
        )
        self.next: Series = [np.empty(0), first]
        """Next period's v."""

    def extend(self, part: np.ndarray) -> None:
        """Add the rule's next part to `next`."""
        extended = np.zeros((len(self.space[len(self.next)]), self.now.count))
        extended[: len(part), : self.nx] = part[:, self.states]
        self.next.append(extended)

    def arguments(self, present: np.ndarray, future: np.ndarray, degree: int) -> np.ndarray:
        """One part of (x_{t-1}, y_t, y_{t+1}, e_t)."""
        given = self._identity if degree == 1 else np.zeros((len(future), self.sigma))
        present = self.space.pad(present, degree)
        columns = [given[:, : self.nx], present, future, given[:, self.nx : self.sigma]]
        return np.concatenate(columns, axis=1)


class HigherOrders:
    """Grows `parts` by a degree with each call of `residual` and `solve`."""

    def __init__(
        self, economy: Economy, first: FirstOrder, distribution: Distribution, order: int
    ) -> None:
        self._structure = structure = economy.structure
        self._first, self._distribution, self._order = first, distribution, order
        self.parts = linear_parts(first)
        self.dates = dates = Dates(structure.states, self.parts[1])
        self._expansion = Expansion(
            structure.tape, economy.slots, first.sensitivities, dates.space, order
        )
        self._response = self._expansion.to_outputs @ first.correction
        self._sylvester = Sylvester(
            first.slopes[:, structure.states], first.anticipation[:, structure.forward], order
        )
        self._forward: Series = [np.empty(0)]
        self._future = np.zeros((dates.space.count, len(structure.forward)))

    def residual(self) -> np.ndarray:
        """The change in y_t that the known terms of the next degree call for, in (v, u)."""
        dates, space, forward = self.dates, self.dates.space, self._forward
        done = len(self.parts) - 1
        forward.append(self.parts[done][:, self._structure.forward])
        if done > 1:
            dates.extend(self.parts[done])
            self._future += space.substitute(dates.now, forward[done], done, dates.next, done)
        self._future += dates.next[done] @ forward[1]
        self._expansion.accept(dates.arguments(self.parts[done], self._future, done))

        self._future = np.zeros((len(space[done + 1]), len(self._structure.forward)))
        for power in range(2, done + 1):
            self._future += space.substitute(dates.now, forward[power], power, dates.next, done + 1)
        change = self._expansion.sources() @ self._response
        change += self._future @ self._first.anticipation
        if not np.isfinite(change).all():
            raise self._no_derivative(done + 1)
        return change

    def solve(self, change: np.ndarray) -> None:
        """Find the next part. Its terms in σ^s depend on those in lower powers of σ alone."""
        dates, degree = self.dates, len(self.parts)
        nx, ne, forward = dates.nx, dates.ne, self._structure.forward
        ahead = shock_table(dates.space, degree, dates.sigma + 1, ne, dates.sigma)
        own = shock_table(dates.now, degree, nx, ne, dates.sigma)
        change = self._distribution.expect(change, ahead, self._order)
        part = np.zeros_like(change)
        skewed = not self._distribution.symmetric
        end = 0
        for power in range(degree + 1):
            start, end = end, end + size(nx + ne, degree - power)
            if power == 1 or (power % 2 and not skewed):
                continue
            in_states = slice(start, start + size(nx, degree - power))
            known = change[in_states, forward]
            if power:
                known += self._distribution.expect(part[:, forward], own, self._order)[in_states]
            expected = self._sylvester.solve(known, degree - power)
            part[start:end] = change[start:end] + expected @ self._first.anticipation
        self.parts.append(part)

    def _no_derivative(self, degree: int) -> ModelError:
        rows = self._expansion.singular_outputs()
        if not len(rows):
            return ModelError(
                f"The terms of order {degree} overflow. Rescale the model or lower the order."
            )
        return ModelError(
            f"This equation has no derivatives of order {self._order} at the steady state. Look"
            " for a fractional power of something that is zero there, or lower the order.",
            self._structure.equations[rows[0]].place,
        )
