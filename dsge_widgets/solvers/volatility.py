"""Finds a model's volatility process in its equations.

Wherever a shock is multiplied by something that moves, as in `sqrt(s2(-1))*e`, the product is
taken as an innovation in its own right. That leaves a *core* model with additive innovations,
whose covariance V(x) depends on the lagged states.
"""

from dataclasses import replace
from functools import cached_property, lru_cache

import numpy as np

from ..errors import MethodError, Place, quoted
from ..model.blocks import blocks
from ..model.expressions import Expr, call, fold, number, rewrite, symbols, walk
from ..model.structure import Economy, Structure
from ..model.tape import Tape
from .algebra.monomials import Basis, summing_matrix

_NONLINEAR = 2


def degree_in(root: Expr, ops: set[str]) -> int:
    """0 if the expression is free of symbols of these kinds, 1 if affine in them, else 2."""
    return fold([root], lambda node, args: _degree(node, args, ops))[0]


def _degree(node: Expr, args: list[int], ops: set[str]) -> int:
    if not args:
        return int(node.op in ops)
    if node.op in ("+", "-", "neg", "local"):
        return max(args)
    if node.op == "*" or (node.op == "/" and not args[1]):
        return min(sum(args), _NONLINEAR)
    return _NONLINEAR * any(args)


def _is_innovation(node: Expr, args: list[bool]) -> bool:
    """Whether the node is a sum of shocks times things, and so is zero without shocks."""
    if node.op in ("+", "-", "neg", "local"):
        return all(args)
    if node.op in ("*", "/"):
        return any(args) and degree_in(node, {"shock"}) == 1
    return node.op == "shock"


def _loading(term: Expr, shock: str) -> Expr:
    """An innovation's coefficient on one shock."""
    return rewrite([term], lambda x: number(x.name == shock) if x.op == "shock" else x)[0]


def _radicand(node: Expr) -> Expr | None:
    """x, if the node is sqrt(x) or x^0.5."""
    if node.op == "^" and not symbols(node.args[1]):
        return node.args[0] if Tape(node.args[1:], []).values([]) == [0.5] else None
    return node.args[0] if node.op == "sqrt" else None


def clip_roots(roots: list[Expr]) -> list[Expr]:
    """Read sqrt(x) as sqrt(max(x, 0)), because a Gaussian variance can go negative."""

    def change(node: Expr) -> Expr:
        radicand = _radicand(node)
        return call("sqrt", call("max", radicand, number(0))) if radicand else node

    return rewrite(roots, change)


@lru_cache(maxsize=32)
def variances(structure: Structure) -> list[int]:
    """The exogenous variables that stand alone under a square root."""
    radicands = map(_radicand, walk(equation.residual for equation in structure.equations))
    names = {node.name for node in radicands if node and node.op == "variable"}
    return [i for i in blocks(structure).exogenous if structure.variables[i] in names]


class Split:
    """The core of a model, and the innovations that were taken out of it."""

    def __init__(self, structure: Structure) -> None:
        self.structure = structure
        self.terms: list[Expr] = []
        self.places: list[Place] = []
        self._replacements: dict[Expr, Expr] = {}
        equations = [
            replace(equation, residual=self._extract(equation.residual, equation.place))
            for equation in structure.equations
        ]
        names = tuple(node.name for node in self._replacements.values())
        self.core = replace(structure, shocks=structure.shocks + names, equations=tuple(equations))
        self.bare = np.array([("shock", name, 0) in self.core.used for name in structure.shocks])
        """Which shocks still appear on their own. The others count as zero in the core."""
        lagged = {name for op, name, _ in symbols(*self.terms) if op == "variable"}
        self.drivers = [i for i, name in enumerate(structure.variables) if name in lagged]
        self.process = blocks(structure).closure(self.drivers)
        """The variables that volatility depends on, directly or not."""
        own = [equations[row].residual for row in blocks(structure).rows[self.process]]
        self.feeds_itself = any(name in names for _, name, _ in symbols(*own))
        """Whether the shocks to volatility have a moving size themselves."""
        lags = structure.moving[: len(structure.states)]
        loadings = [_loading(term, shock) for term in self.terms for shock in structure.shocks]
        self.tape = Tape(clip_roots(loadings), lags, structure.fixed)

    def _extract(self, residual: Expr, place: Place) -> Expr:
        nodes = list(walk([residual]))
        pure = dict(zip(nodes, fold(nodes, _is_innovation)))
        inner = {arg for node in nodes if pure[node] for arg in node.args}
        outer = {arg for node in nodes if not pure[node] for arg in node.args}
        for node in nodes:
            largest = pure[node] and (node in outer or node not in inner)
            if largest and node not in self._replacements and degree_in(node, {"variable"}):
                shocks = "+".join(name for op, name, _ in symbols(node) if op == "shock")
                taken = {other.name for other in self._replacements.values()}
                name = f"ξ({shocks})"
                while name in taken:
                    name += "′"
                self._replacements[node] = Expr("shock", name=name)
                self.terms.append(node)
                self.places.append(place)
                self._check_timing(node, place)

        def visit(node: Expr, args: list[Expr]) -> Expr:
            return self._replacements.get(node) or replace(node, args=tuple(args))

        return fold([residual], visit)[0]

    def _check_timing(self, term: Expr, place: Place) -> None:
        if late := [name for op, name, lead in symbols(term) if op == "variable" and lead >= 0]:
            raise MethodError(
                f"The size of the shock in this equation depends on the current {quoted(late)}."
                " This method assumes that volatility is known a period ahead and that the"
                " variance or standard deviation is linear, as in sqrt(s2(-1))*e.",
                place,
            )

    def require_linear_process(self) -> None:
        for variable in self.process:
            equation = self.core.equations[blocks(self.structure).rows[variable]]
            looks_ahead = any(lead > 0 for _, _, lead in symbols(equation.residual))
            if looks_ahead or degree_in(equation.residual, {"variable", "shock"}) > 1:
                drivers = quoted(self.structure.variables[i] for i in self.drivers)
                raise MethodError(
                    f"Volatility depends on {drivers} and so on this equation, which"
                    f" {'looks ahead' if looks_ahead else 'is not linear'}. This method assumes"
                    " that volatility follows a linear exogenous process.",
                    equation.place,
                )


split = lru_cache(maxsize=32)(Split)


class Volatility:
    """V(x) = constant + x linear + x quadratic x, the covariance of the core's innovations.

    x is the states' deviation from the steady state. The innovations are the model's own shocks,
    then the terms taken out. A standard deviation that is linear in x gives `quadratic`.
    """

    def __init__(self, economy: Economy) -> None:
        self.split = parts = split(economy.structure)
        parts.require_linear_process()
        self._economy = economy
        self._steady = economy.steady_state[economy.structure.states]
        self._drivers = rows = np.searchsorted(economy.structure.states, parts.drivers)
        ne = len(economy.covariance)
        self._slope = slope = np.zeros((len(rows), ne + len(parts.terms), ne))
        self.in_deviations = np.ones(ne + len(parts.terms), dtype=bool)
        """By innovation: whether its standard deviation is linear, or constant."""
        if parts.terms:
            slots = parts.tape.run(self._steady.tolist() + economy.fixed)
            slope[:, ne:] = parts.tape.jacobian(slots).T[rows].reshape(slope[:, ne:].shape)
            self._probe()

    def _probe(self) -> None:
        """Two probes tell a linear standard deviation from a linear variance, or from neither."""
        level, covariance = self._level, self._economy.covariance
        reach = np.where(self._steady == 0, 1e-3, self._steady)[:, None]
        probes = reach * np.random.default_rng(0).uniform(0.1, 0.4, (len(reach), 2))
        found, change = self.loadings(probes), np.tensordot(probes[self._drivers].T, self._slope, 1)
        self.in_deviations = np.isclose(found, level + change, rtol=1e-10, atol=0).all(axis=(0, 2))
        half, straight = change @ covariance @ level.T, change * self.in_deviations[:, None]
        assumed = (
            half + half.transpose(0, 2, 1) + straight @ covariance @ straight.transpose(0, 2, 1)
        )
        actual = found @ covariance @ found.transpose(0, 2, 1)
        error = np.abs(actual - self.constant - assumed)
        spread = np.sqrt(actual.diagonal(axis1=1, axis2=2))
        wrong = ~(error <= 1e-9 * spread[:, None] * spread[:, :, None])
        if len(rows := np.flatnonzero(wrong.any(axis=(0, 1))[len(covariance) :])):
            raise MethodError(
                "Neither the variance nor the standard deviation of the shock in this equation"
                " (with its covariances) is linear in the states around a positive steady state,"
                " as this method assumes. Write it as sqrt(s2(-1))*e or s(-1)*e.",
                self.split.places[rows[0]],
            )

    @cached_property
    def _level(self) -> np.ndarray:
        return self.loadings(np.zeros((len(self._steady), 1)))[0]

    @cached_property
    def constant(self) -> np.ndarray:
        return self._level @ self._economy.covariance @ self._level.T

    @cached_property
    def linear(self) -> np.ndarray:
        half = self._slope @ self._economy.covariance @ self._level.T
        linear = np.zeros((len(self._steady), *self.constant.shape))
        linear[self._drivers] = half + half.transpose(0, 2, 1)
        return linear

    @cached_property
    def quadratic(self) -> np.ndarray:
        quadratic = np.zeros((len(self._steady), *self.linear.shape))
        quadratic[np.ix_(self._drivers, self._drivers)] = self._curvature
        return quadratic

    @cached_property
    def _curvature(self) -> np.ndarray:
        """`quadratic` in the few states that volatility depends on."""
        slope = self._slope * self.in_deviations[:, None]
        return np.einsum("xie,yje->xyij", slope @ self._economy.covariance, slope)

    @property
    def curved(self) -> np.ndarray:
        """The terms whose variance is quadratic in the states."""
        covariance = self._economy.covariance
        variances = (self._slope @ covariance * self._slope).sum(axis=(0, 2))
        return np.flatnonzero((variances * self.in_deviations)[len(covariance) :])

    def core(self) -> Economy:
        """The core model, with risk at its steady state."""
        return replace(self._economy, structure=self.split.core, covariance=self.constant)

    def loadings(self, states: np.ndarray) -> np.ndarray:
        """(points, innovations, shocks): how the innovations load on the shocks."""
        ne, terms, points = len(self._economy.covariance), len(self.split.terms), states.shape[1]
        inputs = [*(states + self._steady[:, None]), *self._economy.fixed]
        loadings = np.empty((points, ne + terms, ne))
        loadings[:, :ne] = np.diag(self.split.bare)
        for i, value in enumerate(self.split.tape.arrays(inputs)):
            loadings[:, ne + i // ne, i % ne] = value
        return loadings

    def innovations(self, states: np.ndarray, shocks: np.ndarray) -> np.ndarray:
        """The innovations, with volatility left unapproximated."""
        return np.einsum("pie,ep->ip", self.loadings(states), shocks)

    def variation(self, space: Basis, states: np.ndarray, sigma: int) -> np.ndarray:
        """V - constant as a second-degree part in `space`, with a column an entry of V.

        `states` is x as a first-degree part. The linear term is carried by σ.
        """
        count, entries, states = len(self._drivers), self.constant.size, states[:, self._drivers]
        quadratic = self._curvature.reshape(count, count, entries)
        tensor = np.einsum("ax,by,xyv->abv", states, states, quadratic, optimize=True)
        linear = self.linear[self._drivers].reshape(count, entries)
        tensor[np.count_nonzero(space.weights[:sigma] == 1)] += states @ linear
        keys = space.keys[space.weights == 1]
        rows = space[2].find(np.add.outer(keys, keys).ravel())
        return summing_matrix(rows, len(space[2])) @ tensor.reshape(len(rows), entries)
