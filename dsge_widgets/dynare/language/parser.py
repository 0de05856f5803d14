"""Parses one statement with lark, and words its syntax errors for the model's author."""

import re
from functools import cache
from importlib.resources import files
from typing import Any

from lark import Lark, Tree, UnexpectedInput, UnexpectedToken

from ...errors import LimitError, ModelError
from .. import bounds
from .source import Span
from .statements import missing_semicolon
from .tree import Builder, Declaration, Formula, Line

_BRACKET = re.compile(r"'[^'\n]*'|\"[^\"\n]*\"|\$[^$\n]*\$|[()\[\]]")
_LOOKALIKES = dict(zip("−–—×·∗÷‘’`´“”", "---***/''''\"\""))
_OPERANDS = ("NAME", "NUMBER", "LPAR", "LSQB", "HASH")


@cache
def _parser(grammar: str, *starts: str) -> Lark:
    text = files(__package__).joinpath(grammar).read_text(encoding="utf-8")
    builder: Any = None if grammar == "macro.lark" else Builder()
    return Lark(text, parser="lalr", start=list(starts), transformer=builder)


def check_brackets(span: Span) -> None:
    opened = []
    for match in _BRACKET.finditer(span.text):
        if match[0] in "([":
            opened.append(match.start())
            if len(opened) > bounds.NESTING:
                message = f"Brackets are nested more than {bounds.NESTING} deep, the limit."
                raise LimitError(message, span.group(match, 0).place)
        elif match[0] in ")]":
            if not opened:
                raise span.group(match, 0).error("This bracket closes nothing.")
            opened.pop()
    if opened:
        raise span.part(opened[-1], opened[-1] + 1).error("This bracket is never closed.")


def _explain(error: UnexpectedInput, span: Span, statement: Span, noun: str) -> ModelError:
    at = error.pos_in_stream or 0
    kind, word = "", span.text[at : at + 1]
    if isinstance(error, UnexpectedToken):
        kind, word = error.token.type, str(error.token)
    if kind == "$END":
        last = span.part(max(0, len(span.text) - 1))
        return last.error(f"The {noun} stops short: something must follow here.")
    here, before = span.part(at, at + len(word)), span.text[:at].rstrip()
    complete = bool(re.search(r"[\w).]$", before[-1:])) and before.count("(") == before.count(")")
    if complete and kind in _OPERANDS and "\n" in span.text[len(before) : at]:
        return missing_semicolon(statement, here.start - statement.start, noun)
    if word == "=":
        written = statement.text[: here.start - statement.start]
        if "=" in written[: max(0, written.rfind("\n"))]:
            return missing_semicolon(statement, written.rfind("\n"), noun)
        return here.error("`=` cannot stand here. Is a semicolon missing before it?")
    return here.error(f"`{here.brief()}` cannot stand here.{_advice(kind, word, before, noun)}")


def _advice(kind: str, word: str, before: str, noun: str) -> str:
    if word in _LOOKALIKES:
        return f" Type a plain {_LOOKALIKES[word]} in its place."
    if word == "*" and before.endswith("*"):
        return " Write a power with `^`."
    if word == "^" and re.search(r"[\w)]", before[-1:]):
        return " Dynare does not chain powers: write `(a^b)^c` or `a^(b^c)`."
    if word in ("[", "{") or kind == "LAGS":
        return " Use round brackets, as in `k(-1)`."
    if word == "," and before[-1:].isdigit():
        return " Write decimals with a point, and end each statement with `;`."
    if word in ("'", '"', "$"):
        return " It is never closed."
    if not word.isascii():
        return " Names are made of the letters A to Z, digits and `_`."
    if kind in _OPERANDS and noun != "declaration":
        return " Is an operator such as `*`, or a semicolon, missing before it?"
    return ""


def _parse(span: Span, start: str, statement: Span, noun: str) -> Any:
    try:
        if span.text.count("(") > bounds.NESTING:
            check_brackets(span)
        parser = _parser("dynare.lark", "expression", "equation", "declarations")
        return parser.parse(span.text, start)
    except UnexpectedInput as error:
        failure = _explain(error, span, statement, noun)
    check_brackets(span)
    raise failure


def parse_expression(span: Span, statement: Span | None = None) -> Formula:
    return Formula(span, _parse(span, "expression", statement or span, "statement"))


def parse_assignment(span: Span) -> tuple[Span, Formula]:
    """The name and the value in `name = value`."""
    match = re.match(r"([A-Za-z_]\w*)\s*=(?!=)", span.text)
    if match is None:
        raise span.error("This should have the form `name = value;`.")
    return span.group(match, 1), parse_expression(span.part(match.end()), span)


def parse_equation(span: Span) -> Line:
    return _parse(span, "equation", span, "equation")


def parse_declarations(span: Span, statement: Span) -> list[Declaration]:
    return _parse(span, "declarations", statement, "declaration")


def parse_matlab(span: Span) -> Formula:
    """An expression in the small part of MATLAB that calibrations use."""
    try:
        root: Any = _parser("matlab.lark", "expression").parse(span.text)
    except UnexpectedInput:
        raise span.error(f"`{span.brief()}` needs MATLAB.") from None
    return Formula(span, root)


def parse_macro(span: Span, rule: str) -> Tree:
    """A macro "expression", or the head of a "loop"."""
    check_brackets(span)
    try:
        return _parser("macro.lark", "expression", "loop").parse(span.text, rule)
    except UnexpectedInput as error:
        at = error.pos_in_stream or 0
        word = str(error.token) if isinstance(error, UnexpectedToken) else span.text[at]
    if not word:
        raise span.part(max(0, len(span.text) - 1)).error("The macro expression stops short.")
    advice = {
        ";": " A macro line has no semicolon.",
        "'": " Macro strings take double quotes.",
        "=": " Compare with `==`.",
    }
    here = span.part(at, at + len(word))
    raise here.error(f"`{here.brief()}` cannot stand here in a macro.{advice.get(word, '')}")
