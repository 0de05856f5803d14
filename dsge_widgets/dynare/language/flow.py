"""Groups statements under the MATLAB `if`, `for` and other blocks that enclose them."""

import re
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field

from ...errors import LimitError
from .. import bounds
from .source import Span
from .statements import MATLAB_STRING, Statement

_OPENER = re.compile(r"(if|for|parfor|while|switch|try|function)\b(?!\s*=)")
_DIVIDER = re.compile(r"(elseif|else|case|otherwise|catch)\b(?!\s*=)")
_CLOSER = re.compile(r"end(if|for|while|switch|function|_try_catch)?")
_NESTING = re.compile(rf"{MATLAB_STRING}|(?P<open>[(\[{{])|(?P<close>[)\]}}])")
_SEPARATOR = re.compile(rf"{_NESTING.pattern}|(?P<found>[;,])")
_TAIL = re.compile(rf"{_NESTING.pattern}|(?P<found>(?<=[\w)\]'])\s+(?=[A-Za-z_]))")
_EQUALS = re.compile(rf"{_NESTING.pattern}|[=~!<>]=|(?P<found>=)")


@dataclass
class Branch:
    """`word` is `if`, `else`, `for` and so on; `head` is the condition or range after it."""

    word: str
    span: Span
    head: Span
    body: list["Statement | Block"] = field(default_factory=list)


@dataclass
class Block:
    branches: list[Branch]


def flatten(items: Iterable[Statement | Block]) -> Iterator[Statement]:
    for item in items:
        if isinstance(item, Statement):
            yield item
        else:
            for branch in item.branches:
                yield from flatten(branch.body)


def _outside_brackets(pattern: re.Pattern[str], text: str) -> Iterator[re.Match[str]]:
    depth = 0
    for match in pattern.finditer(text):
        depth += bool(match["open"]) - bool(match["close"])
        if depth <= 0 and match["found"]:
            yield match


def assignment_sides(command: Span) -> tuple[Span, Span] | None:
    """What stands before and after the `=` of a MATLAB assignment."""
    equals = next(_outside_brackets(_EQUALS, command.text), None)
    return (command.part(0, equals.start()), command.part(equals.end())) if equals else None


def _commands(line: Span) -> Iterator[Span]:
    """The commands on one line of MATLAB."""
    start = 0
    for match in _outside_brackets(_SEPARATOR, line.text):
        yield from _clauses(line.part(start, match.start()))
        start = match.end()
    yield from _clauses(line.part(start))


def _clauses(command: Span) -> Iterator[Span]:
    """`if x > 0 y = 1` and `else y = 2` are each two commands."""
    for _ in range(bounds.BLOCK_DEPTH):
        match = _OPENER.match(command.text) or _DIVIDER.match(command.text)
        if match is None or match[0] in ("function", "catch"):
            break
        tail: re.Match[str] | None = match
        if match[0] not in ("else", "try", "otherwise"):
            gaps = _outside_brackets(_TAIL, command.text)
            tail = next((gap for gap in gaps if gap.start() > match.end()), None)
        if tail is None:
            break
        yield command.part(0, tail.end())
        command = command.part(tail.end())
    if command.text:
        yield command


def nest(statements: Iterable[Statement]) -> list[Statement | Block]:
    """Blocks left open close at the end of the file."""
    top: list[Statement | Block] = []
    stack: list[Block] = []
    count = bounds.statement_budget()

    def add(item: Statement | Block) -> None:
        (stack[-1].branches[-1].body if stack else top).append(item)

    for statement in statements:
        if statement.kind != "matlab":
            add(statement)
            continue
        for span in _commands(statement.span):
            count.spend(1, span.place)
            if match := _OPENER.match(span.text):
                block = Block([Branch(match[0], span, span.part(match.end()))])
                add(block)
                stack.append(block)
                if len(stack) > bounds.BLOCK_DEPTH:
                    message = f"MATLAB blocks are nested over {bounds.BLOCK_DEPTH} deep, the limit."
                    raise LimitError(message, span.place)
            elif stack and (match := _DIVIDER.match(span.text)):
                stack[-1].branches.append(Branch(match[0], span, span.part(match.end())))
            elif stack and _CLOSER.fullmatch(span.text):
                stack.pop()
            else:
                add(Statement("matlab", span, statement.options, span))
    return top
