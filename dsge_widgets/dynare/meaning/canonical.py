"""From equations as written to stationary ones in Dynare's end-of-period timing."""

from collections.abc import Container

from ...errors import LimitError
from ...model.expressions import Expr, call, fold, number, rewrite, walk
from .. import bounds
from ..language.source import Span, placed
from .auxiliary import Auxiliaries
from .equations import ModelBlock
from .timing import DATED, at_rest, shifted, substitute


def mean_name(shock: str) -> str:
    """The hidden parameter that holds a shock's value in the steady state."""
    return f"steady_state({shock})"


def _depth(node: Expr, depths: list[int]) -> int:
    return 1 + max(depths, default=0)


class Canonical:
    """Removes what only the written form has. Leads and lags keep their length."""

    def __init__(
        self,
        block: ModelBlock,
        means: Container[str],
        auxiliaries: Auxiliaries,
        budget: bounds.Budget,
    ) -> None:
        self._names = block.names
        self._means = means
        self._auxiliaries = auxiliaries
        self._budget = budget
        self._trends: dict[str, Expr] = {}
        for text, name in self._names.items():
            if name.trend:
                trend = block.expression(name.trend, budget)
                self._check_trend(text, trend)
                self._trends[text] = trend

    def _check_trend(self, text: str, trend: Expr) -> None:
        """A deflator may use trends, but nothing may use a variable that is itself deflated."""
        for node in walk([trend]):
            is_trending = node.op in DATED and self._names[node.name].trend
            if is_trending and not (node.op == "trend" and self._names.kind(text) == "var"):
                raise self._names[text].span.error(
                    f"The trend of `{text}` cannot depend on `{node.name}`, which has a trend."
                )

    def __call__(self, written: Expr, origin: Span) -> Expr:
        with placed(origin):
            if self._trends:
                written = self._detrended(written)
            (plain,) = rewrite([written], lambda node: self._plain(node, origin))
            if fold([plain], _depth)[0] > bounds.CHAIN:
                raise LimitError(
                    f"The equation chains over {bounds.CHAIN:,} operations, which is the limit. "
                    "Give parts of it to new variables."
                )
            return plain

    def _detrended(self, root: Expr) -> Expr:
        for change in self._deflated, self._trend_level:
            (root,) = substitute([root], change, self._budget)
        return root

    def _deflated(self, leaf: Expr) -> Expr:
        if leaf.op != "variable" or leaf.name not in self._trends:
            return leaf
        op = "+" if self._names[leaf.name].additive else "*"
        return call(op, leaf, shifted(self._trends[leaf.name], leaf.lead, self._budget))

    def _trend_level(self, leaf: Expr) -> Expr:
        """A trend relative to its level today: the growth between the two dates."""
        if leaf.op != "trend":
            return leaf
        additive = self._names[leaf.name].additive
        forward, back = "+-" if additive else "*/"
        level = number(0 if additive else 1)
        for date in range(min(leaf.lead, 0) + 1, max(leaf.lead, 0) + 1):
            growth = shifted(self._trends[leaf.name], date, self._budget)
            level = call(forward if date > 0 else back, level, growth)
        return level

    def _plain(self, node: Expr, origin: Span) -> Expr:
        self._budget.spend()
        if node.op == "variable":
            name = self._names[node.name]
            if name.predetermined:
                node = Expr("variable", name=node.name, lead=node.lead - 1)
            return self._auxiliaries.through_log(node, origin) if name.in_logs else node
        if node.op == "shock":
            mean = Expr("parameter", name=mean_name(node.name))
            if self._names.kind(node.name) == "varexo_det":
                return mean
            return call("+", mean, node) if mean.name in self._means else node
        if node.op == "steady_state":
            return self._auxiliaries.in_declared(at_rest(node.args, self._budget)[0])
        if node.op == "diff":
            return call("-", node.args[0], shifted(node.args[0], -1, self._budget))
        if node.op == "expectation":
            return self._auxiliaries.expectation(node.args[0], node.lead, origin)
        return node
