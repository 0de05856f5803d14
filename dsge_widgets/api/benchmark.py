"""Chooses the best solution in reach, and sets another beside it."""

from typing import Any, NamedTuple

import pandas as pd

from ..analysis import labels
from ..analysis.accuracy import Outcomes, judged, outcomes
from ..analysis.moments import Ergodic
from ..errors import LimitError, MethodError, NoSolutionError
from ..solvers.perturbation import limits
from .problem import Problem


class Benchmark(NamedTuple):
    name: str
    note: str
    solved: Ergodic | None = None
    weak: bool = False


def accuracy_table(
    problem: Problem, own: Ergodic, benchmark: Benchmark, periods: int
) -> pd.DataFrame:
    roles, best = problem.roles, benchmark.solved
    rates = ["risk_free_rate"] * roles.has_prices + ["risk_premium"] * roles.has_return
    steady = labels.by_variable(roles.structure, problem.economy.steady_state)

    def of(solved: Ergodic, periods: int = periods) -> Outcomes:
        return outcomes(solved.dynamics, problem.prices(solved) if rates else None, rates, periods)

    if rates:  # Order 1 prices no risk.
        certain = of(problem.solve("perturbation", 1, {}), 1).rest[len(steady) :]
        steady = steady.rename({name: f"{name} (variable)" for name in rates})
        steady = pd.concat([steady, pd.Series(certain, rates)])
    table = judged(steady, list(roles.structure.shocks), of(own), of(best) if best else None)
    table["against"] = benchmark.name + " (weaker evidence)" * benchmark.weak
    table.attrs.update(benchmark=benchmark.name, note=benchmark.note)
    return table


def best_in_reach(
    problem: Problem, own: Ergodic, method: str, order: int | None, options: dict[str, Any]
) -> Benchmark:
    """The closed form, else the global solution, else a higher order."""
    if problem.no_solution:
        return Benchmark("none", problem.no_solution)
    # Third moments fix no distribution, so only perturbation can share them.
    skew, failure = {key: value for key, value in options.items() if key == "third_moments"}, ""
    for name, words in (("exact", "closed form"), ("global", "global solution")):
        if name in problem.methods and not skew:
            try:
                solved = own if name == method else problem.solve(name, None, {})
            except NoSolutionError as error:
                return Benchmark("none", error.message)
            except (MethodError, LimitError) as error:
                failure = f" {error.message}"
                continue
            itself = ", which is this solution itself" * (solved is own)
            return Benchmark(name, f"The benchmark is the {words}{itself}.", solved)

    # Only an even order moves a rest point. The risk adjustments have terms of order 3.
    order = order if order and method == "perturbation" else 3
    structure, least = problem.roles.structure, order + 2 - order % 2
    if least > limits.highest_order(structure):
        return Benchmark("none", f"No better solution is in reach, so nothing is checked.{failure}")
    higher = max(least, min(order + 4, limits.highest_order(structure, limits.MOST_LIVE_BYTES)))
    note = (
        f"The benchmark is order {higher}. That is weaker evidence than a true solution: two orders"
        f" can agree and both be wrong.{failure}"
    )
    return Benchmark(f"order {higher}", note, problem.solve("perturbation", higher, skew), True)
