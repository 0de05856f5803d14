"""Moving expressions in time."""

from collections.abc import Callable, Iterable

from ...model.expressions import Expr, fold
from ..bounds import Budget

DATED = ("variable", "shock", "trend")


def substitute(
    roots: Iterable[Expr], change: Callable[[Expr], Expr], budget: Budget | None = None
) -> list[Expr]:
    """Apply `change` to each leaf. A `#` variable whose value changes loses its name."""

    def visit(node: Expr, args: list[Expr]) -> Expr:
        if budget:
            budget.spend(2)
        if not args:
            return change(node)
        if tuple(args) == node.args:
            return node
        return args[0] if node.op == "local" else Expr(node.op, tuple(args), node.name, node.lead)

    return fold(roots, visit)


def shifted(root: Expr, periods: int, budget: Budget) -> Expr:
    def move(leaf: Expr) -> Expr:
        return Expr(leaf.op, name=leaf.name, lead=leaf.lead + periods) if leaf.op in DATED else leaf

    return substitute([root], move, budget)[0] if periods else root


def at_rest(roots: Iterable[Expr], budget: Budget | None = None) -> list[Expr]:
    """With every variable at its steady state and no shocks."""

    def rest(leaf: Expr) -> Expr:
        if leaf.op == "variable":
            return Expr("steady", name=leaf.name)
        return Expr("number") if leaf.op == "shock" else leaf

    return substitute(roots, rest, budget)
