"""The methods of `Model.solve`: their names, options, assumptions and solvers."""

from collections.abc import Callable, Mapping
from itertools import permutations
from typing import Any, NamedTuple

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


class Method(NamedTuple):
    """`solve` takes the economy, its roles, and by keyword the options given and any order."""

    title: str
    legend: str
    solve: Callable[..., Rule]
    check: Callable[[Economy, Roles], object] = lambda economy, roles: None
    """Raises a `ModelError` if the model is outside the method's class."""
    options: tuple[str, ...] = ()

    @property
    def has_order(self) -> bool:
        return "{order}" in self.legend


def _perturb(economy: Economy, _: Roles, order: int, third_moments: Any = None) -> Rule:
    economy = with_relative_states(economy)
    return perturb(economy, order, _third_moments(economy, third_moments))


def _exact(economy: Economy, roles: Roles) -> Rule:
    return exact_rule(economy, roles.closed_form)


METHODS = {
    "perturbation": Method("Perturbation", "order {order}", _perturb, options=("third_moments",)),
    "conditionally_linear": Method(
        "Conditionally linear",
        "conditionally linear, order {order}",
        lambda economy, _, order: conditionally_linear.solve_conditionally_linear(economy, order),
        lambda economy, _: conditionally_linear.check_class(economy),
    ),
    "lognormal": Method(
        "Log-normal",
        "log-normal",
        lambda economy, _: lognormal.solve_lognormal(economy),
        lambda economy, _: lognormal.check_class(economy),
    ),
    "global": Method(
        "Global solution",
        "global",
        lambda economy, _, **options: solve_globally(economy, **options),
        lambda economy, _: global_states(economy.structure),
        ("width", "region", "tolerance"),
    ),
    "exact": Method("Exact solution", "exact", _exact, _exact),
}


def chosen_order(method: str, order: int | None, default: int | None) -> int | None:
    """The order in force: 2 unless the call or the file says otherwise, as in Dynare."""
    position(method, METHODS, "method")
    if not METHODS[method].has_order:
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
        if name not in METHODS[method].options:
            owner = next(key for key, other in METHODS.items() if name in other.options)
            raise ArgumentError(f"`{name}` is an option of method='{owner}' only.")
    return METHODS[method].solve(economy, roles, **options, **({"order": order} if order else {}))


def applicable(economy: Economy, roles: Roles) -> tuple[str, ...]:
    """The methods whose assumptions the model meets."""
    found = []
    for name, method in METHODS.items():
        try:
            method.check(economy, roles)
        except NoSolutionError:
            pass  # The method applies, and says so.
        except ModelError:
            continue
        found.append(name)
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
