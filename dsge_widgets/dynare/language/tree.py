"""Syntax trees: what a statement looks like, before its names mean anything."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any, TypeVar

from lark import Token

from .source import Span

T = TypeVar("T")


@dataclass(frozen=True, eq=False, repr=False, slots=True)
class Node:
    """`start` is the offset of `text`, the node's own word or operator, in its statement.

    `kind` is "number", "name", "string", "apply" (a call, lead or index), "unary", "binary",
    "range", "vector", "transpose", or "declare" for a name with a mark such as `|e`.
    """

    kind: str
    text: str
    start: int
    args: tuple["Node", ...] = ()


@dataclass(frozen=True, slots=True)
class Formula:
    """A tree with the text it was read from."""

    span: Span
    root: Node

    def at(self, node: Node) -> Span:
        return self.span.part(node.start, node.start + len(node.text))

    def nodes(self) -> list[Node]:
        """Arguments first, left to right. Not recursive: a long sum is a deep tree."""
        found, stack = [], [self.root]
        while stack:
            found.append(stack.pop())
            stack.extend(found[-1].args)
        return found[::-1]

    def fold(self, visit: Callable[[Node, list[T]], T]) -> T:
        results: list[T] = []
        for node in self.nodes():
            first = len(results) - len(node.args)
            results[first:] = [visit(node, results[first:])]
        return results[0]


@dataclass(frozen=True)
class Declaration:
    name: Node
    tex: str
    options: dict[str, str]


@dataclass(frozen=True)
class Line:
    """An equation, or the definition of the `#` variable `local`. Without `=`, `right` is None."""

    tags: dict[str, str]
    left: Node
    right: Node | None = None
    local: Node | None = None


def _node(kind: str, token: Token, *args: Node) -> Node:
    return Node(kind, str(token), token.start_pos or 0, args)


class Builder:
    """Lark calls the method named after each rule as it parses, with the rule's children."""

    def number(self, children: list[Any]) -> Node:
        return _node("number", children[0])

    def string(self, children: list[Any]) -> Node:
        return _node("string", children[0])

    def name(self, children: list[Any]) -> Node:
        if len(children) == 2:
            return _node("declare", children[0], _node("string", children[1]))
        return _node("name", children[0])

    def arguments(self, children: list[Any]) -> list[Any]:
        return children

    def apply(self, children: list[Any]) -> Node:
        name, *lists = children
        if len(lists) == 2 and name.lower() != "expectation":
            return _node("adjacent", name)
        return _node("apply", name, *(argument for group in lists for argument in group))

    def unary(self, children: list[Any]) -> Node:
        return _node("unary", *children)

    def binary(self, children: list[Any]) -> Node:
        return _node("binary", children[1], children[0], children[2])

    def range(self, children: list[Any]) -> Node:
        return Node("range", children[0].text, children[0].start, tuple(children[::2]))

    def transpose(self, children: list[Any]) -> Node:
        return _node("transpose", children[1], children[0])

    def vector(self, children: list[Any]) -> Node:
        return _node("vector", *children)

    def option(self, children: list[Any]) -> tuple[str, str]:
        name, value = children
        return name.lower(), value[1:-1] if value else ""

    def options(self, children: list[Any]) -> dict[str, str]:
        return dict(children)

    tags = options
    declarations = arguments

    def declaration(self, children: list[Any]) -> Declaration:
        name, tex, options = children
        return Declaration(_node("name", name), tex[1:-1] if tex else "", options)

    def equals(self, children: list[Any]) -> tuple[Node, ...]:
        return tuple(children)

    def local(self, children: list[Any]) -> tuple[Node | None, ...]:
        return children[1], None, _node("name", children[0])

    def equation(self, children: list[Any]) -> Line:
        tags, body = children
        return Line(tags, *body) if isinstance(body, tuple) else Line(tags, body)
