"""A typed formula, read by the grammar of model files and evaluated on arrays. It is never run."""

import re
import unicodedata
from collections.abc import Mapping
from typing import Any

import numpy as np

from ..dynare.language.parser import parse_expression
from ..dynare.language.source import File, Source
from ..dynare.language.tree import Node
from ..errors import ArgumentError, ModelError, quoted, suggestion

_LONGEST = 300
_FUNCTIONS: dict[str, np.ufunc] = {
    "exp": np.exp,
    "log": np.log,
    "ln": np.log,
    "sqrt": np.sqrt,
    "abs": np.abs,
}
_BINARY: dict[str, np.ufunc] = {
    "+": np.add,
    "-": np.subtract,
    "*": np.multiply,
    "/": np.divide,
    "^": np.power,
}
_UNARY: dict[str, np.ufunc] = {"+": np.positive, "-": np.negative}
_SIGNS = {"−": "-", "–": "-", "×": "*", "·": "*", "²": "^2", "³": "^3", "½": "(1/2)", "**": "^"}


def _spelled(letter: re.Match[str]) -> str:
    name = unicodedata.name(unicodedata.normalize("NFKC", letter[0]), "?").split()[-1]
    name = name.replace("LAMDA", "LAMBDA")
    return name.capitalize() if letter[0].isupper() else name.lower()


def in_ascii(text: str) -> str:
    """The text with Greek letters spelled out, and the usual signs as a model file has them."""
    for sign, plain in _SIGNS.items():
        text = text.replace(sign, plain)
    return re.sub("[Α-Ωα-ωϕϵµ]", _spelled, " ".join(text.split()))


def evaluate(text: str, values: Mapping[str, Any]) -> np.ndarray:
    """The formula at these values of its symbols: NaN or infinite where it has no value."""
    if not 0 < len(text.strip()) <= _LONGEST:
        raise ArgumentError(f"Type a formula in {quoted(values)}, of up to {_LONGEST} characters.")
    if "=" in text:
        raise ArgumentError("Type only the right-hand side, with no `=`.")
    try:
        formula = parse_expression(Source.of(File("formula", in_ascii(text))).whole())
    except ModelError as error:  # Its advice is for a file, which has statements and semicolons.
        message = re.sub(r", or a semicolon,|, and end each statement with `;`", "", error.message)
        raise ArgumentError(message.replace("statement", "formula")) from None

    def visit(node: Node, arguments: list[Any]) -> Any:
        word = node.text
        if node.kind == "number":
            return np.float64(word.lower().replace("d", "e"))
        if node.kind == "name" and word in values:
            return values[word]
        if node.kind == "name":
            advice = suggestion(word, values) or f" Use {quoted(values)}."
            raise ArgumentError(f"`{word}` is not one of the symbols.{advice}")
        if word in values or node.kind == "adjacent":
            raise ArgumentError(f"A `*` is missing after `{word}`, before a bracket.")
        known = {"apply": _FUNCTIONS, "unary": _UNARY}.get(node.kind, _BINARY)
        if word not in known:
            raise ArgumentError(f"`{word}` cannot be used. Use + - * / ^, {quoted(_FUNCTIONS)}.")
        if len(arguments) != known[word].nin:
            raise ArgumentError(f"`{word}` takes one argument.")
        return known[word](*arguments)

    with np.errstate(all="ignore"):
        return np.broadcast_arrays(formula.fold(visit), *values.values())[0]
