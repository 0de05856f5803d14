"""A global solution: Chebyshev collocation in up to three states, solved by Newton's method.

The states are the lagged endogenous variables k and the current exogenous processes z. The
degrees and the quadrature are raised until the equations hold between the nodes.
"""

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
import scipy.linalg

from ..errors import MethodError, quoted
from ..model.blocks import blocks
from ..model.structure import Economy, Structure
from ..model.tape import Tape
from .chebyshev import Box
from .current_states import in_current_states
from .monomials import basis
from .processes import Processes
from .rule import PolynomialRule, Rule

MOST_STATES = 3
_MOST_UNKNOWNS = 6000
_MOST_POLYNOMIALS = 41
_STEP = 1e-7


def global_states(structure: Structure) -> list[int]:
    """The variables that are states, endogenous first; a `MethodError` if the method cannot apply."""
    parts = blocks(structure)
    processes = [structure.variables[i] for i in parts.processes]
    for key in parts.carried:
        if key[0] == "shock" or key[1] in processes:
            others = set(range(len(structure.variables))) - set(parts.processes)
            user = next(i for i in sorted(others) if key in parts.symbols(i))
            what = f"the shock `{key[1]}`" if key[0] == "shock" else f"the lag of `{key[1]}`"
            raise MethodError(
                f"{what} enters this equation directly. The global method assumes that shocks act"
                " through the current values of exogenous processes.",
                parts.equation(user).place,
            )
    names = [name for _, name, _ in parts.carried] + processes
    if not 1 <= len(names) <= MOST_STATES:
        raise MethodError(
            f"The global method takes one to {MOST_STATES} states, and this model has"
            f" {len(names)}{': ' + quoted(names) if names else ''}."
        )
    return [structure.variables.index(name) for name in names]


@dataclass(frozen=True, eq=False)
class GlobalRule(Rule):
    """Every variable's deviation as a Chebyshev series in the states' deviations."""

    box: Box
    coefficients: np.ndarray
    processes: Processes
    nodes: int = 7
    """Quadrature nodes a shock."""
    error: float = np.nan

    @cached_property
    def arguments(self) -> list[int]:
        return global_states(self.economy.structure)

    @cached_property
    def stocks(self) -> list[int]:
        return self.arguments[: len(blocks(self.economy.structure).carried)]

    @cached_property
    def _stock_rows(self) -> np.ndarray:
        return np.searchsorted(self.states, self.stocks)

    def at(self, points: np.ndarray) -> np.ndarray:
        """y_t at points (k_{t-1}, z_t)."""
        values = self.box.evaluate(self.coefficients, points)
        values[self.arguments[len(self.stocks) :]] = points[len(self.stocks) :]
        return values

    def evaluate(self, states: np.ndarray, shocks: np.ndarray) -> np.ndarray:
        processes = self.processes.advance(states, shocks)
        return self.at(np.concatenate([states[self._stock_rows], processes]))

    def lost(self, values: np.ndarray) -> np.ndarray:
        """Polynomials say nothing far outside their box, so a path ends at twice its width."""
        return ~(np.abs(self.box.scaled(values[self.arguments])) <= 2).all(axis=0)


class _Grid:
    """The endogenous equations on a product of points in k and in z. Axes are (k, z, node)."""

    def __init__(self, rule: GlobalRule, tape: Tape, k: np.ndarray, z: np.ndarray) -> None:
        self._rule, self._tape, self._k = rule, tape, k
        structure, count = rule.economy.structure, len(rule.stocks)
        self.exogenous = rule.arguments[count:]
        self.unknown = np.setdiff1d(np.arange(len(structure.variables)), self.exogenous)
        self.forward = np.intersect1d(structure.forward, self.unknown)
        self.shape = (k.shape[1], z.shape[1])
        self.points = np.concatenate([k.repeat(z.shape[1], axis=1), np.tile(z, k.shape[1])])
        shocks, self._weights = rule.distribution.quadrature(rule.nodes)
        present = np.zeros((len(structure.variables), z.shape[1]))
        present[self.exogenous] = z
        lagged = present[structure.states].repeat(len(self._weights), axis=1)
        following = rule.processes.advance(lagged, np.tile(shocks, z.shape[1]))
        self._z = following.reshape(len(z), z.shape[1], len(self._weights))
        self._in_z = rule.box[count:].polynomials(following).reshape(*self._z.shape[1:], -1)
        self._k_box = rule.box[:count]
        self.scales = np.maximum(np.abs(rule.economy.steady_state), 1e-2)

    def _in_k(self, values: np.ndarray) -> np.ndarray:
        return self._k_box.polynomials(values[self._rule.stocks]).reshape(*self.shape, -1)

    def _future(self, values: np.ndarray, coefficients: np.ndarray) -> dict[int, np.ndarray]:
        in_k = self._in_k(values).transpose(1, 0, 2)
        future = dict(zip(self.exogenous, self._z))
        for i in self.forward:
            table = coefficients[i].reshape(in_k.shape[2], -1)
            future[i] = (in_k @ table @ self._in_z.transpose(0, 2, 1)).transpose(1, 0, 2)
        return future

    def _integrand(self, values: np.ndarray, future: dict[int, np.ndarray]) -> list[np.ndarray]:
        economy = self._rule.economy
        structure, steady = economy.structure, economy.steady_state
        lagged = dict(zip(self._rule.stocks, self._k[:, :, None, None]))
        return self._tape.arrays(
            [
                *(steady[i] + lagged.get(i, 0.0) for i in structure.states),
                *(values + steady[:, None]).reshape(len(values), *self.shape, 1),
                *(steady[i] + future[i] for i in structure.forward),
                *[0.0] * len(structure.shocks),
                *economy.fixed,
            ]
        )

    def _mean(self, integrand: list[np.ndarray]) -> np.ndarray:
        full = (*self.shape, len(self._weights))
        return np.array([(np.broadcast_to(x, full) @ self._weights).ravel() for x in integrand]).T

    def residuals(self, values: np.ndarray, coefficients: np.ndarray) -> np.ndarray:
        """(points, equations)"""
        return self._mean(self._integrand(values, self._future(values, coefficients)))

    def local_slopes(self, values: np.ndarray, coefficients: np.ndarray) -> np.ndarray:
        """(points, equations, unknowns): the effect of y_t, with next period's rule held."""
        base, columns = self.residuals(values, coefficients), []
        for i in self.unknown:
            moved = values.copy()
            moved[i] += _STEP * self.scales[i]
            columns.append((self.residuals(moved, coefficients) - base) / (_STEP * self.scales[i]))
        return np.stack(columns, axis=2)

    def newton(
        self, values: np.ndarray, coefficients: np.ndarray
    ) -> Callable[[np.ndarray], np.ndarray]:
        """A function from residuals to the Newton step in the unknowns, (unknowns, points).

        Only the forward variables tie the points together, so the others are eliminated first.
        """
        inverse = np.linalg.inv(self.local_slopes(values, coefficients))
        points, rows = len(inverse), np.searchsorted(self.unknown, self.forward)
        if not len(rows):
            return lambda residuals: -np.einsum("pue,pe->up", inverse, residuals)
        future, in_k = self._future(values, coefficients), self._in_k(values).reshape(points, -1)
        base = self._integrand(values, future)
        full, effects = (*self.shape, len(self._weights)), []
        for i in self.forward:
            step = _STEP * self.scales[i]
            moved = self._integrand(values, {**future, i: future[i] + step})
            slopes = np.stack(
                [np.broadcast_to((a - b) / step, full) for a, b in zip(moved, base)], 2
            )
            in_z = (slopes * self._weights) @ self._in_z
            effects.append(inverse @ in_z.reshape(points, len(base), -1))
        effect = np.stack(effects, axis=2)  # (points, unknowns, forward, polynomials in z)
        matrix = np.einsum("pufz,pk->upfkz", effect[:, rows], in_k, order="C")
        matrix = matrix.reshape(len(rows), points, len(rows), points)
        own = self._rule.box.polynomials(self.points)
        for i in range(len(rows)):
            matrix[i, :, i] += own
        matrix = matrix.reshape(len(rows) * points, -1)
        factors = scipy.linalg.lu_factor(matrix.T, overwrite_a=True)

        def solve(residuals: np.ndarray) -> np.ndarray:
            local = -np.einsum("pue,pe->up", inverse, residuals)
            change = scipy.linalg.lu_solve(factors, local[rows].ravel(), 1, check_finite=False)
            later = in_k @ change.reshape(len(rows), in_k.shape[1], -1)
            return local - np.einsum("pufz,fpz->up", effect, later)

        return solve


def _collocate(rule: GlobalRule, tape: Tape) -> GlobalRule:
    """Damped Newton steps from `rule`, reusing the factorisation while they shrink quickly."""
    box, count = rule.box, len(rule.stocks)
    grid = _Grid(rule, tape, box[:count].nodes(), box[count:].nodes())
    values = rule.at(grid.points)

    def length(step: np.ndarray) -> float:
        return float(np.abs(step / grid.scales[grid.unknown, None]).max())

    for _ in range(25):
        try:
            solve = grid.newton(values, box.fit(values))
        except (np.linalg.LinAlgError, ValueError):
            break
        step, damping = solve(grid.residuals(values, box.fit(values))), 1.0
        while damping > 1e-3:
            trial = values.copy()
            trial[grid.unknown] += damping * step
            following = solve(grid.residuals(trial, box.fit(trial)))
            stalled = not length(following) < length(step)
            if length(step) < 1e-12 or (length(step) < 1e-8 and stalled):
                return replace(rule, coefficients=box.fit(values))
            if stalled:
                damping /= 2
                continue
            values, quick, step = trial, length(following) < length(step) / 4, following
            if not quick:
                break
            damping = 1.0
        else:
            break
    raise MethodError(
        "The global solution did not converge: Newton's method found no rule that meets the"
        " equations on this region. Try a narrower `width` or `region`, or smaller shocks."
    )


def _error(rule: GlobalRule, tape: Tape) -> float:
    """The largest residual between the nodes and on the edges, relative to its equation's slope."""
    box, count = rule.box, len(rule.stocks)
    between = [np.polynomial.chebyshev.chebpts2(n + 1) for n in box.counts]
    k, z = box[:count].place(between[:count]), box[count:].place(between[count:])
    grid = _Grid(rule, tape, k, z)
    values = rule.at(grid.points)
    slopes = np.abs(grid.local_slopes(values, rule.coefficients))
    sizes = (slopes * np.minimum(grid.scales[grid.unknown], 1)).max(axis=2)
    return float(np.abs(grid.residuals(values, rule.coefficients) / sizes).max())


def solve_globally(
    guess: PolynomialRule, low: np.ndarray, high: np.ndarray, tolerance: float
) -> GlobalRule:
    """The rule on the box from `low` to `high`, in deviations, from a perturbation `guess`."""
    economy = guess.economy
    structure, parts = economy.structure, blocks(economy.structure)
    unknown = [i for i in range(len(structure.variables)) if i not in parts.processes]
    tape = Tape([parts.equation(i).residual for i in unknown], structure.moving, structure.fixed)
    forward = max(1, len(np.intersect1d(structure.forward, unknown)))

    box = Box(low, high, (5,) * len(low))
    nodes = np.concatenate([box.nodes(), np.ones((1, 5 ** len(low)))])
    start = basis(len(nodes)).evaluate(in_current_states(guess).present, nodes)
    rule = GlobalRule(economy, guess.distribution, box, box.fit(start), Processes(economy))
    if not unknown:
        return replace(rule, error=0.0)
    with np.errstate(all="ignore"):
        while True:
            rule = _collocate(rule, tape)
            error = _error(replace(rule, nodes=rule.nodes + 2), tape)
            if error < tolerance:
                return replace(rule, error=error)
            if rule.nodes < 21 and error > 2 * _error(rule, tape):
                rule = replace(rule, nodes=rule.nodes + 2)
                continue
            tails = box.tails(rule.coefficients)
            counts = np.array(box.counts) + 2 * (tails > tails.max() / 30)
            if counts.prod() * forward > _MOST_UNKNOWNS or counts.max() > _MOST_POLYNOMIALS:
                raise MethodError(
                    f"The global solution did not converge: its error is still {error:.1e}, above"
                    f" the tolerance {tolerance:.0e}, with {' × '.join(map(str, box.counts))}"
                    " polynomials. Try a narrower `width` or `region`, or a larger `tolerance`."
                )
            box = Box(low, high, tuple(counts.tolist()))
            rule = replace(rule, box=box, coefficients=box.fit(rule.at(box.nodes())))


def feasible_low(economy: Economy, variable: int, low: float) -> float:
    """Raise a state's lower bound until the equations can be evaluated there, as for a variance."""
    structure = economy.structure
    moved = np.array(
        [key[:2] == ("variable", structure.variables[variable]) for key in structure.moving]
    )
    steady = np.array(economy.slots[: len(moved)])
    for _ in range(200):
        if np.isfinite(
            structure.tape.values((steady + low * moved).tolist() + economy.fixed)
        ).all():
            break
        low *= 0.9
    return low
