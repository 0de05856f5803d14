"""A global solution: Chebyshev collocation in up to three states, solved by Newton's method.

The degrees and the quadrature are raised until the equations hold between the nodes.
"""

from dataclasses import replace

import numpy as np

from ...errors import MethodError
from ...model.blocks import blocks
from ...model.structure import Economy
from ...model.tape import Tape
from ...progress import progress
from ..algebra.chebyshev import Box
from ..algebra.distribution import Distribution
from ..algebra.monomials import basis
from ..perturbation.current_states import CurrentStateRule, in_current_states
from ..rule import PolynomialRule
from .global_rule import GlobalRule, global_states
from .grid import Grid
from .processes import Processes

_MOST_UNKNOWNS = 6000
_MOST_POLYNOMIALS = 41
_LARGE_SHOCK = 5
"""Standard deviations: the polynomials cover the next period's states after such a shock."""


def _collocate(rule: GlobalRule, tape: Tape) -> GlobalRule | None:
    """Damped Newton steps from `rule`, reusing the factorisation while they shrink quickly."""
    box, count = rule.box, len(rule.stocks)
    grid = Grid(rule, tape, box[:count].nodes(), box[count:].nodes())
    values = rule.at(grid.points)

    def length(step: np.ndarray) -> float:
        return float(np.abs(step / grid.scales[grid.unknown, None]).max())

    for _ in range(12):
        try:
            solve = grid.newton(values, box.fit(values))
        except (np.linalg.LinAlgError, ValueError):
            return None
        step, damping = solve(grid.residuals(values, box.fit(values))), 1.0
        while True:
            trial = values.copy()
            trial[grid.unknown] += damping * step
            following = solve(grid.residuals(trial, box.fit(trial)))
            stalled = not length(following) < length(step)
            if length(step) < 1e-12 or (length(step) < 1e-7 and stalled):
                return replace(rule, coefficients=box.fit(values))
            if stalled:
                damping /= 2
                if damping < 0.05:
                    return None
                continue
            values, quick, step = trial, length(following) < length(step) / 4, following
            if not quick:
                break
            damping = 1.0
    return None


def _by_continuation(rule: GlobalRule, tape: Tape) -> GlobalRule | None:
    """Let risk grow from nothing, for when it is too large for perturbation to give a guess."""
    full, reached, step = rule.distribution, 0.0, 1 / 16
    while reached < 1 and step > 1e-3:
        share = min(1.0, reached + step)
        scaled = Distribution(share * full.covariance)
        if solved := _collocate(replace(rule, distribution=scaled), tape):
            rule, reached, step = solved, share, 2 * step
        else:
            step /= 4
    return replace(rule, distribution=full) if reached == 1 else None


def _error(rule: GlobalRule, tape: Tape) -> float:
    """The largest residual on the region, between nodes, relative to its equation's slope."""
    region, count = rule.region, len(rule.stocks)
    between = [np.polynomial.chebyshev.chebpts2(n + 1) for n in rule.box.counts]
    k, z = region[:count].place(between[:count]), region[count:].place(between[count:])
    grid = Grid(rule, tape, k, z)
    values = rule.at(grid.points)
    slopes = np.abs(grid.local_slopes(values, rule.coefficients))
    sizes = (slopes * np.minimum(grid.scales[grid.unknown], 1)).max(axis=2)
    return float(np.abs(grid.residuals(values, rule.coefficients) / sizes).max())


def _refine(rule: GlobalRule | None, tape: Tape, tolerance: float) -> GlobalRule:
    for _ in progress(range(_MOST_POLYNOMIALS), "Refining"):
        if rule is None:
            break
        error, box = _error(replace(rule, nodes=rule.nodes + 2), tape), rule.box
        if error < tolerance:
            return rule
        if rule.nodes < 15 and error > 2 * _error(rule, tape):
            rule = _collocate(replace(rule, nodes=rule.nodes + 2), tape)
            continue
        tails = box.tails(rule.coefficients)
        counts = np.array(box.counts) + 2 * (tails > tails.max() / 30)
        forward = np.setdiff1d(rule.economy.structure.forward, rule.arguments[len(rule.stocks) :])
        if counts.prod() * len(forward) > _MOST_UNKNOWNS or counts.max() > _MOST_POLYNOMIALS:
            raise MethodError(
                f"The global solution did not converge: its error is still {error:.1e}, above"
                f" the tolerance {tolerance:.0e}, with {' × '.join(map(str, box.counts))}"
                " polynomials. Try a narrower `width` or `region`, or a larger `tolerance`."
            )
        box = replace(box, counts=tuple(counts.tolist()))
        finer = replace(rule, box=box, coefficients=box.fit(rule.at(box.nodes())))
        rule = _collocate(finer, tape)
    raise MethodError(
        "The global solution did not converge: Newton's method found no rule that meets the"
        " equations on this region. Try smaller shocks, a narrower `width` or `region`, or"
        " model.in_logs() if the model is in levels."
    )


def _reachable(guess: PolynomialRule, current: CurrentStateRule, region: Box) -> Box:
    """The region and where its corners lead in one period, to first order."""
    economy, states = guess.economy, global_states(guess.economy.structure)
    count = len(blocks(economy.structure).carried)
    corners = region.place([np.array([-1.0, 1.0])] * len(states))
    slopes = np.hstack([current.present[1][:-1, states[:count]], current.processes[1][:-1]])
    impact = guess.parts[1][len(guess.states) : -1, states].T @ guess.distribution.factor
    surprise = _LARGE_SHOCK * np.linalg.norm(impact, axis=1) * (np.arange(len(states)) >= count)
    following = slopes.T @ corners
    low = np.minimum(region.low, following.min(axis=1) - surprise)
    high = np.maximum(region.high, following.max(axis=1) + surprise)
    return replace(region, low=np.minimum(region.low, feasible(economy, states, low)), high=high)


def solve_globally(
    guess: PolynomialRule, low: np.ndarray, high: np.ndarray, tolerance: float
) -> GlobalRule:
    """The rule on the region from `low` to `high`, in deviations, from a perturbation `guess`."""
    economy = guess.economy
    structure, parts = economy.structure, blocks(economy.structure)
    unknown = [i for i in range(len(structure.variables)) if i not in parts.processes]
    tape = Tape([parts.equation(i).residual for i in unknown], structure.moving, structure.fixed)
    current, region = in_current_states(guess), Box(low, high, (5,) * len(low))
    box = _reachable(guess, current, region)
    nodes = np.vstack([box.nodes(), np.ones(5 ** len(low))])

    def start(order: int) -> GlobalRule:
        values = basis(len(nodes)).evaluate(current.present[: order + 1], nodes)
        return GlobalRule(
            economy, guess.distribution, region, box, box.fit(values), Processes(economy)
        )

    if not unknown:
        return start(1)
    with np.errstate(all="ignore"):
        rough = _collocate(start(guess.order), tape) or _by_continuation(start(1), tape)
        return _refine(rough, tape, tolerance)


def feasible(economy: Economy, states: list[int], low: np.ndarray) -> np.ndarray:
    """Raise each state's lower bound until the equations have a value there, as for a variance."""
    structure, low = economy.structure, low.copy()
    steady = np.array(economy.slots[: len(structure.moving)])
    for i, state in enumerate(states):
        moved = [key[:2] == ("variable", structure.variables[state]) for key in structure.moving]
        for _ in range(200):
            point = (steady + low[i] * np.array(moved)).tolist()
            if np.isfinite(structure.tape.values(point + economy.fixed)).all():
                break
            low[i] *= 0.9
    return low
