"""A model's equations at many states, given a global rule, and their Newton step."""

from typing import NamedTuple

import numpy as np
from scipy.linalg import lapack

from .adjoint import array_tape
from .global_rule import GlobalRule
from .outlook import Prospects


class Trial(NamedTuple):
    """The equations under one set of coefficients, with what their slopes need."""

    coefficients: np.ndarray
    residuals: np.ndarray
    """(equation, point)"""
    slots: list
    stocks: np.ndarray
    in_head: np.ndarray
    partial_sums: np.ndarray
    future: np.ndarray


class Grid:
    """The equations that are left to solve, at `points` or else at the rule's nodes."""

    def __init__(self, rule: GlobalRule, points: np.ndarray | None = None) -> None:
        self.rule = rule
        reduced, steady = rule.reduced, rule.economy.steady_state
        if points is None:
            points, self._polynomials = rule.nodes, rule.basis.at_nodes
        else:
            self._polynomials = rule.basis.at(rule.domain.units(points))
        processes = points[len(reduced.stocks) :][: len(reduced.processes)]
        self.prospects = prospects = Prospects(rule, processes)
        self._present = np.zeros((len(steady), prospects.count))
        self._present[reduced.processes] = processes
        self.forward = np.searchsorted(reduced.unknown, reduced.forward)
        """The forward variables, among the unknown ones."""
        states = prospects.quadrature.spread(points + rule.levels[:, None])
        self._known = [*states, *prospects.processes, *prospects.quadrature.shocks]
        self._tape = array_tape(
            reduced.equations, reduced.equations.moving_count + len(self._known)
        )
        self._constants = self._tape.constants(rule.economy.fixed)

    def trial(self, coefficients: np.ndarray) -> Trial:
        prospects, reduced = self.prospects, self.rule.reduced
        quadrature, steady = prospects.quadrature, self.rule.economy.steady_state
        self._present[reduced.unknown] = values = coefficients @ self._polynomials
        stocks = self._present[reduced.stock_rows]
        in_head = prospects.in_head(stocks)
        partial_sums = prospects.partial_sums(coefficients[self.forward])
        future = prospects.values(partial_sums, in_head)
        inputs = [
            *quadrature.spread(values + steady[reduced.unknown, None]),
            *(x + steady[i] for x, i in zip(future, reduced.forward)),
            *self._known,
        ]
        slots = self._tape.run(inputs, self._constants)
        residuals = np.empty_like(values)
        for row, integrand in zip(residuals, self._tape.outputs(slots)):
            row[:] = quadrature.expect(integrand)
        return Trial(coefficients, residuals, slots, stocks, in_head, partial_sums, future)

    def slopes(self, trial: Trial) -> tuple[np.ndarray, list[tuple[int, int, np.ndarray]]]:
        """The residuals' derivatives in this period's unknowns, (point, equation, unknown), and
        in next period's forward variables, as (equation, forward variable, array by node).
        """
        count = len(trial.residuals)
        local, later = np.zeros((count, count, self.prospects.count)), []
        for row, integrand in enumerate(self._tape.outputs(trial.slots)):
            weights = self.prospects.quadrature.weights(np.shape(integrand))
            for slot, slope in self._tape.gradient(trial.slots, row, weights).items():
                if slot < count:
                    local[row, slot] = slope.ravel()
                else:
                    later.append((row, slot - count, slope))
        return local.transpose(2, 0, 1), later

    def units(self, trial: Trial) -> np.ndarray:
        """(equation, point): each equation's largest slope, which its residual is measured by."""
        return (np.abs(self.slopes(trial)[0]) * self.rule.sizes).max(axis=2, initial=0).T


class Linearisation:
    """Newton's linear system at the rule's nodes.

    Only the forward variables tie the nodes together, so the others are eliminated first.
    """

    def __init__(self, grid: Grid, trial: Trial) -> None:
        self._grid = grid
        rule, prospects, forward = grid.rule, grid.prospects, grid.forward
        local, later = grid.slopes(trial)
        self._through_stocks(trial, local, later)
        self._inverse, size = np.linalg.inv(local), len(rule.basis)
        if not later:
            self._effects = np.zeros((size, 0, size))
            return
        self._rows, self._columns, slopes = map(list, zip(*later))
        weights = np.array([np.broadcast_to(slope, trial.future.shape[1:]) for slope in slopes])
        self._effects = prospects.weighted(weights, trial.in_head)
        """(node, pair of an equation and a forward variable, product)"""
        matrix = np.empty((len(forward), size, len(forward), size))
        passed_on = self._inverse[:, forward][:, :, self._rows]
        for column in range(len(forward)):
            pairs = np.equal(self._columns, column)
            block = passed_on[:, :, pairs] @ self._effects[:, pairs]
            matrix[:, :, column] = block.transpose(1, 0, 2)
            matrix[column, :, column] += rule.basis.at_nodes.T
        self._factors = lapack.dgetrf(matrix.reshape(len(forward) * size, -1).T, overwrite_a=1)[:2]

    def _through_stocks(self, trial: Trial, local: np.ndarray, later: list) -> None:
        """Add what a stock does by moving the point at which next period's rule is read."""
        rule, prospects = self._grid.rule, self._grid.prospects
        for axis, row in enumerate(rule.reduced.stock_rows):
            if row in rule.reduced.unknown:
                step = 1e-8 * (rule.domain.high[axis] - rule.domain.low[axis])
                moved = trial.stocks.copy()
                moved[axis] += step
                change = (prospects.in_head(moved) - trial.in_head) / step
                change = prospects.values(trial.partial_sums, change)
                for equation, column, slope in later:
                    effect = (slope * change[column]).reshape(-1, prospects.count).sum(axis=0)
                    local[:, equation, rule.reduced.unknown.index(row)] += effect

    def step(self, residuals: np.ndarray) -> np.ndarray:
        """The change (unknown, node) that takes these residuals to zero."""
        values = -np.einsum("pue,ep->up", self._inverse, residuals)
        if not self._effects.size:
            return values
        forward = values[self._grid.forward]
        change = lapack.dgetrs(*self._factors, forward.ravel(), trans=1)[0].reshape(forward.shape)
        later = np.einsum("pjn,jn->pj", self._effects, change[self._columns])
        return values - np.einsum("puj,pj->up", self._inverse[:, :, self._rows], later)

    def horizons(self) -> np.ndarray:
        """(forward variable, node): by how much it moves if its equation is off by one everywhere.

        For a discounted sum this is its length in periods. If it is positive at all nodes, the sum
        converges.
        """
        basis, count = self._grid.rule.basis, len(self._grid.forward)
        if not self._effects.size:
            return np.zeros((0, len(basis)))
        errors = np.kron(np.eye(count), np.ones((len(basis), 1)))
        changes = lapack.dgetrs(*self._factors, errors, trans=1)[0].reshape(count, -1, count)
        return changes.diagonal(axis1=0, axis2=2).T @ basis.at_nodes

    def influence(self, point: np.ndarray) -> np.ndarray:
        """(forward variable, node): how its value at `point` hangs on its errors at the nodes.

        For utility or a price these are the discounted, risk-adjusted chances of the states.
        """
        rule, count = self._grid.rule, len(self._grid.forward)
        if not self._effects.size:
            return np.zeros((0, len(rule.basis)))
        wanted = np.kron(np.eye(count), rule.basis.at(rule.domain.units(point)))
        weights = lapack.dgetrs(*self._factors, wanted)[0].reshape(count, -1, count)
        return weights.diagonal(axis1=0, axis2=2).T
