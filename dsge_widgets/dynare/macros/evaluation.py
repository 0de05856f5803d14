"""Evaluates macro expressions."""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

from lark import Tree

from ...errors import LimitError, suggestion
from .. import bounds
from . import operations
from .operations import Mismatch, Value

_CONSTANTS: dict[str, Value] = {"true": True, "false": False, "inf": math.inf, "nan": math.nan}


@dataclass(frozen=True)
class Function:
    arguments: tuple[str, ...]
    body: Tree


class Macros:
    """The macro variables and functions. Each rule of the grammar has a method of its name."""

    def __init__(self) -> None:
        self.variables: dict[str, Value] = {}
        self.functions: dict[str, Function] = {}
        self.budget = bounds.Budget(
            bounds.MACRO_STEPS, "The macros take more than {} steps to expand, which is the limit."
        )
        self._depth = 0

    def is_defined(self, name: str) -> bool:
        return name in self.variables or name in self.functions

    def value(self, tree: Tree) -> Value:
        if self._depth >= bounds.BLOCK_DEPTH:
            raise LimitError(
                f"Macro expressions are nested over {bounds.BLOCK_DEPTH} deep, the limit."
            )
        self._depth += 1
        try:
            value = getattr(self, f"_{tree.data}")(*tree.children)
        finally:
            self._depth -= 1
        self.budget.spend(operations.weight(value))
        return value

    def rounds(self, member: Tree, condition: Tree | None) -> Iterator[Value]:
        """For `names in array`: binds the names to each element that meets the condition."""
        target, source = member.children if member.data == "within" else (member, None)
        leaves: Any = target.children if target.data == "tuple" else [target]
        if source is None or any(leaf.data != "name" for leaf in leaves):
            raise Mismatch("A loop is written `name in array` or `(name, name) in array`.")
        names = [str(leaf.children[0]) for leaf in leaves]
        items = self.value(source)
        if not isinstance(items, list):
            raise Mismatch(f"A loop runs over an array, not {operations.noun(items)}.")
        for item in items:
            parts = item if len(names) != 1 else (item,)
            if not isinstance(parts, tuple) or len(parts) != len(names):
                raise Mismatch(f"Each element must be a tuple of {len(names)} values.")
            self.variables.update(zip(names, parts))
            if condition is None or operations.truth(self.value(condition)):
                yield item

    def _number(self, token: str) -> Value:
        return float(token.lower().replace("d", "e"))

    def _string(self, token: str) -> Value:
        return token[1:-1]

    def _name(self, token: str) -> Value:
        if token in self.variables:
            return self.variables[token]
        if token.lower() in _CONSTANTS:
            return _CONSTANTS[token.lower()]
        hint = suggestion(token, self.variables) or f" Add `@#define {token[:60]} = ...` above."
        raise Mismatch(f"The macro variable `{token[:60]}` is not defined.{hint}")

    def _tuple(self, *items: Tree) -> Value:
        return tuple(map(self.value, items))

    def _array(self, *items: Tree) -> Value:
        return list(map(self.value, items))

    def _chain(self, first: Tree, *rest: Any) -> Value:
        result = self.value(first)
        for op, operand in zip(rest[::2], rest[1::2]):
            if op not in ("&&", "||"):
                result = operations.binary(str(op), result, self.value(operand), self.budget)
                self.budget.spend(operations.weight(result) - 1)
            elif operations.truth(result) == (op == "||"):
                return op == "||"
            else:
                result = operations.truth(self.value(operand))
        return result

    def _within(self, item: Tree, collection: Tree) -> Value:
        return operations.binary("in", self.value(item), self.value(collection), self.budget)

    def _span(self, *ends: Tree) -> Value:
        return operations.series(list(map(self.value, ends)), self.budget)

    def _prefix(self, op: str, operand: Tree) -> Value:
        return operations.prefix(str(op), self.value(operand))

    def _index(self, name: str, *indices: Tree) -> Value:
        return operations.select(self._name(name), list(map(self.value, indices)))

    def _filtered(self, member: Tree, condition: Tree) -> Value:
        return list(self.rounds(member, condition))

    def _mapped(self, element: Tree, loop: Tree) -> Value:
        return [self.value(element) for _ in self.rounds(*loop.children)]

    def _call(self, name: str, *args: Tree) -> Value:
        if name.lower() == "defined" and len(args) == 1 and args[0].data == "name":
            return self.is_defined(str(args[0].children[0]))
        values = list(map(self.value, args))
        if name in self.functions:
            return self._invoke(name, values)
        if name.lower() in operations.FUNCTIONS:
            return operations.apply(name.lower(), values)
        hint = suggestion(name, [*self.functions, *operations.FUNCTIONS])
        raise Mismatch(f"`{name[:60]}` is not a macro function.{hint}")

    def _invoke(self, name: str, values: list[Value]) -> Value:
        function, outer = self.functions[name], self.variables
        if len(values) != len(function.arguments):
            raise Mismatch(f"`{name}` takes {len(function.arguments)} values, not {len(values)}.")
        self.budget.spend(len(outer) // 100)
        self.variables = outer | dict(zip(function.arguments, values))
        try:
            return self.value(function.body)
        finally:
            self.variables = outer
