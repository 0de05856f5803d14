"""A polynomial rule as LaTeX."""

import re
from collections.abc import Iterable

import numpy as np

from ..errors import position
from ..model.expressions import Key
from ..model.structure import Structure
from ..model.tex import dated_tex
from ..solvers.rule import Rule
from . import labels
from .tables import SIGMA, terms_of

_TERMS_A_LINE = 4
_LETTER_AND_SCRIPTS = re.compile(r"([A-Za-z]|\\[A-Za-z]+)([_^].*)?")


def _symbol(structure: Structure, key: Key) -> str:
    op, name, lead = key
    if key == SIGMA:
        return r"\sigma"
    if name not in structure.labels:  # An innovation, such as ξ(e_a).
        shocks = name[2 : name.rindex(")")].split("+")
        return rf"\xi_{{t}}({', '.join(structure.labels[shock].tex for shock in shocks)})"
    tex = structure.labels[name].tex
    if op == "variable":
        letter = _LETTER_AND_SCRIPTS.fullmatch(tex)
        tex = rf"\hat{{{letter[1]}}}{letter[2] or ''}" if letter else rf"\widehat{{{tex}}}"
    return dated_tex(tex, lead)


def _power(symbol: str, power: int) -> str:
    if power == 1:
        return symbol
    return f"({symbol})^{{{power}}}" if "^" in symbol else f"{symbol}^{{{power}}}"


def _term(value: float, digits: int, symbols: list[str], powers: list[int]) -> str:
    mantissa, _, exponent = f"{abs(value):.{digits}g}".partition("e")
    size = rf"{mantissa}\times 10^{{{int(exponent)}}}" if exponent else mantissa
    factors = [_power(symbol, power) for symbol, power in zip(symbols, powers) if power]
    return ("- " if value < 0 else "+ ") + r"\,".join([size, *factors])


def _significant(values: np.ndarray, degrees: np.ndarray) -> np.ndarray:
    """The terms that are not rounding noise beside the linear ones and those of their degree."""
    sizes = np.abs(values)
    largest = np.zeros(degrees.max() + 2)
    np.maximum.at(largest, degrees, sizes)
    return np.flatnonzero(
        (degrees > 0) & (sizes > 1e-12 * np.maximum(largest[degrees], largest[1]))
    )


def _foremost(rows: np.ndarray, exponents: np.ndarray, most: int) -> np.ndarray:
    """Up to `most` rows, in order. Linear terms are chosen first, then those of risk."""
    ranking = np.lexsort((exponents[:, -1] == 0, exponents.sum(axis=1) > 1))
    return np.sort(rows[ranking[:most]])


def rule_latex(
    rule: Rule, variables: Iterable[str] | None, form: str, digits: int, max_terms: int | None
) -> list[str]:
    terms, structure = terms_of(rule, form), rule.economy.structure
    digits = labels.whole(digits, "digits")
    most = len(terms.exponents) if max_terms is None else labels.whole(max_terms, "max_terms")
    names = [name for _, name, _ in terms.outputs]
    symbols = [_symbol(structure, key) for key in terms.arguments]
    if isinstance(variables, str):
        variables = [variables]
    equations = []
    for name in names if variables is None else variables:
        column = position(name, names, "variable")
        values = terms.coefficients[:, column]
        rows = _significant(values, terms.exponents.sum(axis=1))
        shown = _foremost(rows, terms.exponents[rows], most)
        pieces = [_term(values[i], digits, symbols, terms.exponents[i].tolist()) for i in shown]
        lines = [
            " ".join(pieces[i : i + _TERMS_A_LINE]) for i in range(0, len(pieces), _TERMS_A_LINE)
        ]
        right = r" \\ & ".join(lines).removeprefix("+ ") or "0"
        right += r" + \cdots" * (len(rows) > most)
        left = _symbol(structure, terms.outputs[column])
        equations.append(rf"\begin{{aligned}} {left} ={{}}& {right} \end{{aligned}}")
    return equations
