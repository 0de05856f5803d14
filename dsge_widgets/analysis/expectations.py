"""Next period as seen from many points, for expectations by quadrature."""

import numpy as np

from ..solvers.projection.long_run import SolvedRule
from ..solvers.projection.outlook import Outlook
from ..solvers.rule import Rule
from .paths import Iteration

_VALUES_AT_ONCE = 100_000


def _quadrature(rule: Rule) -> tuple[np.ndarray, np.ndarray]:
    return rule.distribution.quadrature(15 if rule.distribution.count == 1 else 9)


def points_at_once(rule: Rule) -> int:
    """How many points an outlook can take while its arrays stay small."""
    return max(1, _VALUES_AT_ONCE // len(_quadrature(rule)[1]))


class PlainOutlook:
    """The rule at each node of one quadrature rule. Arrays have the axes (node, point)."""

    def __init__(self, dynamics: Iteration, layers: np.ndarray) -> None:
        nodes, self._weights = _quadrature(dynamics.rule)
        position = np.tile(layers[:, dynamics.rule.states], len(self._weights))
        future = dynamics.step(nodes.repeat(layers.shape[2], axis=1), position).sum(axis=0)
        self.future = list(future.reshape(len(future), len(self._weights), -1))

    def spread(self, values: np.ndarray) -> np.ndarray:
        return values[:, None]

    def expect(self, values: np.ndarray) -> np.ndarray:
        return self._weights @ values if len(values) > 1 else values[0]


def outlook_of(dynamics: Iteration, layers: np.ndarray) -> Outlook | PlainOutlook:
    """Given this period's deviations (layer, variable, point).

    A global rule brings its own quadrature, which allows for the floor of a variance.
    """
    if isinstance(dynamics.rule, SolvedRule):
        return Outlook(dynamics.rule.for_prices, layers[0])
    return PlainOutlook(dynamics, layers)
