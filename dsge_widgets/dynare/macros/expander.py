"""Expands the macro directives of a file, keeping track of where each piece of text came from.

As in Dynare, this comes before anything else is read, so directives hold even inside `/* */`.
"""

import os
import re
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from pathlib import Path

from lark import Tree

from ...errors import ArgumentError, LimitError, ModelError
from .. import bounds
from ..language.decoding import opened
from ..language.parser import parse_macro
from ..language.source import File, Piece, Source, Span, placed
from .directives import Directive, outline
from .evaluation import Function, Macros
from .operations import Mismatch, Value, from_python, noun, printed, truth

_SUBSTITUTION = re.compile(r"@\{((?:\"[^\"\n]*\"|[^}\n])*+)(\}?)")
_COMMENTED = re.compile(r"(?:'[^'\n]*'|[^%/\n]|/(?!/))*+[%/]")
_DEFINITION = re.compile(r"([A-Za-z_]\w*)\s*(?:\(([\w\s,]*)\)\s*)?(=|$)", re.A)
_FIRST_LINE = re.compile(r"\s*//\s*--\+\s*options:([^\n]*)\+--")
_OPTION = re.compile(r"-D([A-Za-z_]\w*)(?:=((?:\"[^\"]*\"|\[[^\]]*\]|[^\s,])+))?|-I([^\s,]+)")


def expand(file: File, defines: Mapping[str, object]) -> tuple[Source, list[tuple[Span, str]]]:
    """The text to read, and warnings. `defines` act as `@#define` lines above the first."""
    expander = _Expander(file, defines)
    expander.run(file, outline(file))
    return Source(expander.pieces or [Piece("", file, 0, 0)]), expander.warnings


@contextmanager
def _blaming(span: Span) -> Iterator[None]:
    try:
        with placed(span):
            yield
    except Mismatch as mismatch:
        raise span.error(str(mismatch)) from None


class _Expander:
    def __init__(self, file: File, defines: Mapping[str, object]) -> None:
        self.pieces: list[Piece] = []
        self.warnings: list[tuple[Span, str]] = []
        self._macros = Macros()
        self._folders = [file.path.parent] if file.path else []
        self._including = [file]
        self._depth = 0
        self._trees: dict[tuple[str, str], Tree] = {}
        self._files: dict[Path, tuple[File, list[Directive | Span]]] = {}
        self._room = bounds.Budget(
            bounds.FILE_SIZE, "The macros expand to more than {} characters, which is the limit."
        )
        self._read_first_line(file)
        self._given = _checked(defines)
        self._macros.variables |= self._given
        self._unused = [name for name in self._given if not _mentions(file, name)]

    def _read_first_line(self, file: File) -> None:
        """Dynare takes command-line options from a first line `// --+ options: ... +--`."""
        if line := _FIRST_LINE.match(file.text):
            options = Source.of(file).whole().group(line, 1)
            for option in _OPTION.finditer(options.text):
                if option[1]:
                    value = self._value(options.group(option, 2)) if option[2] else 1.0
                    self._macros.variables[option[1]] = value
                elif self._folders:
                    self._folders.append(self._folders[0] / option[3])

    def run(self, file: File, items: list[Directive | Span]) -> None:
        self._depth += 1
        for item in items:
            if isinstance(item, Span):
                with placed(item):
                    self._text(file, item)
                continue
            with _blaming(item.argument if item.argument.text else item.head):
                if self._depth > bounds.BLOCK_DEPTH:
                    raise LimitError(f"Macro blocks are nested over {bounds.BLOCK_DEPTH} deep.")
                self._macros.budget.spend(3)
                self._directive(file, item)
        self._depth -= 1
        if not self._depth:
            for name in self._unused:
                start = Source.of(file).whole().part(0, 0)
                self.warnings.append((start, f"The file has no macro variable `{name}`."))

    def _tree(self, span: Span, rule: str = "expression") -> Tree:
        key = span.text, rule
        if key not in self._trees:
            self._macros.budget.spend(2 * len(span.text), span.place)
            self._trees[key] = parse_macro(span, rule)
        return self._trees[key]

    def _value(self, span: Span) -> Value:
        with _blaming(span):
            return self._macros.value(self._tree(span))

    def _emit(self, text: str, file: File, start: int, end: int, copied: bool) -> None:
        self._room.spend(len(text))
        self._macros.budget.spend()
        if text:
            self.pieces.append(Piece(text, file, start, end, copied))

    def _text(self, file: File, span: Span) -> None:
        position, end = span.start, span.start + len(span.text)
        for match in _SUBSTITUTION.finditer(file.text, position, end):
            inside = Span(span.source, match.start(1), match[1])
            try:
                if not match[2]:
                    raise Span(span.source, match.start(), "@{").error("`@{` has no closing `}`.")
                text = printed(self._value(inside))
            except ModelError as error:
                line = file.text.rfind("\n", 0, match.start()) + 1
                if isinstance(error, LimitError) or not _COMMENTED.match(
                    file.text, line, match.start()
                ):
                    raise
                self._macros.budget.spend(1000 + len(self._macros.variables))
                continue
            self._emit(file.text[position : match.start()], file, position, match.start(), True)
            self._emit(text, file, *match.span(), False)
            position = match.end()
        self._emit(file.text[position:end], file, position, end, True)

    def _directive(self, file: File, directive: Directive) -> None:
        word, argument = directive.word, directive.argument
        if word == "define":
            self._define(argument)
        elif word.startswith("if"):
            branch: Directive | None = directive
            while branch and not self._holds(branch):
                branch = branch.otherwise
            self.run(file, branch.body if branch else [])
        elif word == "for":
            for _ in self._macros.rounds(*self._tree(argument, "loop").children):
                self.run(file, directive.body)
        elif word == "include":
            self._include(argument)
        elif word == "includepath" and self._folders:
            self._folders.append(self._folders[0] / self._path(argument))
        elif word == "error":
            message = printed(self._value(argument))[:500]
            raise directive.head.error(f"The file stops itself with this message: {message}")

    def _holds(self, branch: Directive) -> bool:
        if branch.word == "else":
            return True
        with _blaming(branch.argument):
            if branch.word in ("if", "elseif"):
                return truth(self._value(branch.argument))
            if not branch.argument.text.isidentifier():
                raise Mismatch(f"`@#{branch.word}` takes the name of one macro variable.")
        return self._macros.is_defined(branch.argument.text) == (branch.word == "ifdef")

    def _define(self, span: Span) -> None:
        match = _DEFINITION.match(span.text)
        if match is None:
            raise Mismatch("Write a definition as `@#define name = value`.")
        name, right = match[1], span.part(match.end())
        if match[2] is not None:
            arguments = tuple(match[2].replace(",", " ").split())
            self._macros.functions[name] = Function(arguments, self._tree(right))
            return
        self._macros.variables[name] = value = self._value(right) if match[3] else 1.0
        if name in self._given and value != self._given.pop(name):
            message = (
                f"This line replaces the value that was passed for `{name}`, as it would in "
                f"Dynare. To make it a default, put it between `@#ifndef {name}` and `@#endif`."
            )
            self.warnings.append((span, message))

    def _path(self, span: Span) -> str:
        value = self._value(span)
        if not isinstance(value, str):
            raise Mismatch(f"A path must be a string in double quotes, not {noun(value)}.")
        return value.replace("\\", "/")

    def _include(self, span: Span) -> None:
        here = self._including[-1].path
        if here is None:
            raise Mismatch(
                "`@#include` is not available for text that was typed or uploaded. Paste the "
                "contents of that file here."
            )
        name = self._path(span)
        self._macros.budget.spend(20 * len(self._folders))
        candidates = (folder / name for folder in [*self._folders, here.parent])
        path = next(filter(os.path.isfile, candidates), None)
        if path is None:
            raise Mismatch(
                f"The file `{name[:200]}` is not found beside {self._including[0].name}."
            )
        if len(self._including) > bounds.INCLUDE_DEPTH:
            raise LimitError(
                f"Files include one another over {bounds.INCLUDE_DEPTH} deep, the limit. Does "
                f"{path.name} include itself?"
            )
        if path not in self._files:
            file = opened(path, span.place)
            self._macros.budget.spend(len(file.text) // 10)
            self._files[path] = file, outline(file)
            self._unused = [name for name in self._unused if not _mentions(file, name)]
        file, items = self._files[path]
        self._including.append(file)
        self.run(file, items)
        self._emit("\n", file, len(file.text), len(file.text), False)
        self._including.pop()


def _mentions(file: File, name: str) -> bool:
    return bool(re.search(rf"\b{name}\b", file.text))


def _checked(defines: Mapping[str, object]) -> dict[str, Value]:
    if not isinstance(defines, Mapping):
        raise ArgumentError('`defines` must be a dict, such as {"N": 3}.')
    values = {}
    for name, value in defines.items():
        try:
            if not (isinstance(name, str) and name.isidentifier()):
                raise Mismatch("that is not a name")
            values[name] = from_python(value)
        except (Mismatch, OverflowError, TypeError) as problem:
            raise ArgumentError(f"The macro variable `{name}` cannot be set: {problem}.") from None
    return values
