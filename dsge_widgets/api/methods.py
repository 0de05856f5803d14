"""Chooses the solver for `Model.solve`, and checks its options."""

from collections.abc import Mapping
from itertools import permutations
from typing import Any

import numpy as np

from ..analysis import labels
from ..errors import ArgumentError, ModelError, NoSolutionError, finite, position
from ..model.structure import Economy
from ..solvers.adjustments import conditionally_linear, lognormal
from ..solvers.closed_form import exact_rule
from ..solvers.perturbation.higher_orders import perturb
from ..solvers.perturbation.relative_states import with_relative_states
from ..solvers.projection.collocation import solve_globally
from ..solvers.projection.global_rule import global_states
from ..solvers.rule import Rule
from .roles import Roles

METHODS = ("perturbation", "conditionally_linear", "lognormal", "global", "exact")
_OPTIONS = {
    "third_moments": "perturbation",
    "width": "global",
    "region": "global",
    "tolerance": "global",
}


def chosen_order(method: str, order: int | None, default: int | None) -> int | None:
    """The order in force: 2 unless the call or the file says otherwise, as in Dynare."""
    if position(method, METHODS, "method") > 1:
        if order is not None and (method, order) != ("lognormal", 1):
            raise ArgumentError(f"method='{method}' has no order. Leave `order` out.")
        return None
    if order is None:
        return default if default and method == "perturbation" else 2
    return labels.whole(order, "order")


def solve(
    economy: Economy, roles: Roles, method: str, order: int | None, options: dict[str, Any]
) -> Rule:
    for name in options:
        if _OPTIONS[name] != method:
            raise ArgumentError(f"`{name}` is an option of method='{_OPTIONS[name]}' only.")
    if method == "perturbation" and order:
        economy = with_relative_states(economy)
        return perturb(economy, order, _third_moments(economy, options.get("third_moments")))
    if order:
        return conditionally_linear.solve_conditionally_linear(economy, order)
    if method == "lognormal":
        return lognormal.solve_lognormal(economy)
    if method == "exact":
        return exact_rule(economy, roles.closed_form)
    return solve_globally(economy, **options)


def applicable(economy: Economy, roles: Roles) -> tuple[str, ...]:
    """The methods whose assumptions the model meets."""
    checks = {
        "conditionally_linear": lambda: conditionally_linear.check_class(economy),
        "lognormal": lambda: lognormal.check_class(economy),
        "global": lambda: global_states(economy.structure),
        "exact": lambda: exact_rule(economy, roles.closed_form),
    }
    found = ["perturbation"]
    for method, check in checks.items():
        try:
            check()
        except NoSolutionError:
            pass  # The method applies, and says so.
        except ModelError:
            continue
        found.append(method)
    return tuple(found)


def _third_moments(economy: Economy, given: Any) -> np.ndarray | None:
    if given is None:
        return None
    if not isinstance(given, Mapping):
        raise ArgumentError(
            "`third_moments` maps a shock, or three, to E[e e e], as in {'e': -0.5}."
        )
    shocks = economy.structure.shocks
    third = np.zeros((len(shocks),) * 3)
    for key, value in given.items():
        names = key if isinstance(key, tuple) else (key,) * 3
        if len(names) != 3:
            raise ArgumentError(f"A third moment is of one shock or three, not {key!r}.")
        for place in permutations(position(name, shocks, "shock") for name in names):
            third[place] = finite(value, f"third_moments[{key!r}]")
    return third if third.any() else None
