"""Expression trees, kept as the user wrote them.

Nothing is simplified, so an equation prints in its author's order and no input can start an
unbounded symbolic computation. Nodes compare by identity and may be shared. Every walk is
iterative and visits a shared node once.
"""

from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass, replace
from typing import TypeVar

T = TypeVar("T")

Key = tuple[str, str, int]
"""A symbol as (op, name, lead), such as ("variable", "k", -1)."""

SYMBOLS = frozenset({"parameter", "variable", "shock", "steady"})


@dataclass(frozen=True, eq=False, repr=False, slots=True)
class Expr:
    """One node. `op` is one of:

    - "number", with `value`
    - "parameter", "variable", "shock" or "steady" (a variable's steady state), with `name` and,
      for variables and shocks, `lead`
    - "local": a `#` variable with `name`, which stands for its one argument
    - a key of `functions.UNARY` or `functions.BINARY`, with `args`
    """

    op: str
    args: tuple["Expr", ...] = ()
    name: str = ""
    lead: int = 0
    value: float = 0.0

    @property
    def key(self) -> Key:
        return (self.op, self.name, self.lead)


def number(value: float) -> Expr:
    return Expr("number", value=float(value))


def call(op: str, *args: Expr) -> Expr:
    return Expr(op, args)


def walk(roots: Iterable[Expr]) -> Iterator[Expr]:
    """Each node once, arguments first."""
    seen: set[Expr] = set()
    stack = [(root, False) for root in reversed(list(roots))]
    while stack:
        node, ready = stack.pop()
        if ready:
            yield node
        elif node not in seen:
            seen.add(node)
            if not node.args:
                yield node
                continue
            stack.append((node, True))
            for arg in node.args[::-1]:
                stack.append((arg, False))


def fold(roots: Iterable[Expr], visit: Callable[[Expr, list[T]], T]) -> list[T]:
    """Compute `visit(node, results of its arguments)` upward, and return the roots' results."""
    roots = list(roots)
    done: dict[Expr, T] = {}
    for node in walk(roots):
        done[node] = visit(node, [done[arg] for arg in node.args])
    return [done[root] for root in roots]


def rewrite(roots: Iterable[Expr], change: Callable[[Expr], Expr]) -> list[Expr]:
    """Apply `change` to every node, after its arguments have been rewritten."""

    def visit(node: Expr, args: list[Expr]) -> Expr:
        return change(node if tuple(args) == node.args else replace(node, args=tuple(args)))

    return fold(roots, visit)


def symbols(*roots: Expr) -> list[Key]:
    """The distinct symbols, in order of first appearance."""
    return list(dict.fromkeys(node.key for node in walk(roots) if node.op in SYMBOLS))
