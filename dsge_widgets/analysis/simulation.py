"""Simulation under the three schemes, one path or many."""

from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from ..errors import ArgumentError, position
from ..solvers.rule import Rule
from ..solvers.volatility import variances
from . import labels
from .paths import Iteration, check_size

SCHEMES = ("pruned", "unpruned", "moving_average")


@dataclass(frozen=True, eq=False, repr=False)
class Paths:
    """Many simulated paths. `paths["k"]` is a table with a row a period and a column a path."""

    variables: tuple[str, ...]
    values: np.ndarray
    """(variable, period, path), in the variables' own units; NaN once a path has exploded."""

    def __getitem__(self, variable: str) -> pd.DataFrame:
        table = pd.DataFrame(self.values[position(variable, self.variables, "variable")])
        return table.rename_axis(index="period", columns="path")

    def __repr__(self) -> str:
        _, periods, paths = self.values.shape
        return f"<{paths} paths of {periods} periods, {self.exploded_share:.1%} exploded>"

    @property
    def exploded_at(self) -> np.ndarray:
        """The period in which each path exploded, or -1."""
        lost = np.isnan(self.values[0])
        return np.where(lost[-1], lost.argmax(axis=0), -1)

    @property
    def exploded_share(self) -> float:
        return float(np.mean(self.exploded_at >= 0))


def generator(seed: Any) -> np.random.Generator:
    try:
        return np.random.default_rng(seed)
    except (TypeError, ValueError):
        raise ArgumentError(f"`seed` must be a whole number, at least 0, not {seed!r}.") from None


def draw(rule: Rule, periods: int, paths: int, seed: Any) -> np.ndarray:
    periods, paths = labels.whole(periods, "periods"), labels.whole(paths, "paths")
    check_size(rule, periods, paths)
    return rule.distribution.draw(periods, paths, generator(seed))


def paired_draws(rule: Rule, periods: int, pairs: int) -> np.ndarray:
    """Seeded draws for twice as many paths. If the shocks are symmetric, half are mirror images."""
    if not rule.distribution.symmetric:
        return draw(rule, periods, 2 * pairs, seed=0)
    shocks = draw(rule, periods, pairs, seed=0)
    return np.concatenate([shocks, -shocks], axis=2)


def under_scheme(dynamics: Iteration, scheme: str) -> tuple[Iteration, np.ndarray]:
    """The recursion that a scheme uses, and where it starts."""
    position(scheme, SCHEMES, "scheme")
    if scheme == "unpruned":
        dynamics = Iteration(dynamics.rule)
    return dynamics, dynamics.rest if scheme == "moving_average" else dynamics.origin


def levels(dynamics: Iteration, shocks: np.ndarray, scheme: str) -> np.ndarray:
    """(variable, period, path), in the variables' own units."""
    dynamics, start = under_scheme(dynamics, scheme)
    values = dynamics.run(shocks, start)
    values += dynamics.rule.economy.steady_state[:, None, None]
    return values


def simulate(dynamics: Iteration, shocks: np.ndarray, scheme: str) -> pd.DataFrame:
    structure = dynamics.rule.economy.structure
    path = levels(dynamics, shocks, scheme)[:, :, 0]
    table = labels.by_period(structure, path)
    table.attrs["exploded_at"] = int(np.isnan(path[0]).argmax()) if np.isnan(path[0, -1]) else None
    table.attrs["negative_variance"] = float((path[variances(structure)] < 0).any(axis=0).mean())
    return table


def simulate_many(dynamics: Iteration, shocks: np.ndarray, scheme: str) -> Paths:
    structure = dynamics.rule.economy.structure
    return Paths(labels.declared(structure), levels(dynamics, shocks, scheme)[: structure.declared])
