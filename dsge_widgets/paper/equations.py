"""Equations set by matplotlib's own typesetter, which knows less TeX than a browser does."""

import re
from collections.abc import Iterator, Sequence

from matplotlib.font_manager import FontProperties
from matplotlib.textpath import text_to_path

from ..pictures.picture import Equation
from .sheet import EDGE, INNER, Sheet

MOST_EQUATIONS = 40
_SIZE = 10.5
_LONGEST = 2000  # characters of TeX, past which an equation would be too small to read
_INDENT = 0.4
_FONTS = "cm"
_SPELLINGS = {
    r"\lt": "<",
    r"\gt": ">",
    r"\le": r"\leq",
    r"\ge": r"\geq",
    r"\ne": r"\neq",
    r"\frac": r"\dfrac",
    r"\tfrac": r"\frac",
    r"\textrm": r"\text",
    r"\textit": r"\mathit",
    r"\textbf": r"\mathbf",
    "&": "",
}
_TOKEN = re.compile(r"\\[A-Za-z]+|\\.|.", re.DOTALL)


def draw_equations(sheet: Sheet, equations: Sequence[Equation]) -> None:
    for equation, name in equations[:MOST_EQUATIONS]:
        sheet.paragraph(name)
        try:
            if len(equation) > _LONGEST:
                raise ValueError
            lines = [(part, _measure(part)) for line in _lines(equation) for part in _broken(line)]
        except (ValueError, RecursionError):
            sheet.paragraph(equation[:_LONGEST])
            continue
        for row, (line, (width, height, depth)) in enumerate(lines):
            left = _INDENT * (row > 0)
            shrink = min(1.0, (INNER - left) / width) if width else 1.0
            size, baseline = _SIZE * shrink, sheet.y + 0.04 + (height - depth) * shrink
            style = {"parse_math": True, "math_fontfamily": _FONTS}
            sheet.text(EDGE + left, baseline - size / 72, f"${line}$", size, **style)
            sheet.y = baseline + depth * shrink + 0.02
        sheet.y += 0.09
    if len(equations) > MOST_EQUATIONS:
        sheet.paragraph(f"These are the first {MOST_EQUATIONS} of {len(equations)} equations.")


def _measure(tex: str) -> tuple[float, float, float]:
    """The width, the height and the part of that below the baseline, in inches."""
    font = FontProperties(size=_SIZE, math_fontfamily=_FONTS)
    width, height, depth = text_to_path.get_text_width_height_descent(f"${tex}$", font, True)
    return width / 72, height / 72, depth / 72


def _lines(tex: str) -> list[str]:
    """The lines of an equation, in the words that matplotlib knows."""
    tokens = _TOKEN.findall(re.sub(r"\\(begin|end)\{aligned\}|(?<==)\{\}", "", tex))
    text = "".join("\n" if t == r"\\" else _SPELLINGS.get(t, t) for t in tokens if t != "\n")
    return [line.strip() for line in text.split("\n") if line.strip()] or [r"\,"]


def _terms(tex: str) -> Iterator[str]:
    """The pieces between which a line may break: before each sign outside all brackets."""
    depth, term = 0, ""
    for token in _TOKEN.findall(tex):
        if token in ("+", "-", "=") and not depth and term.endswith(" "):
            yield term
            term = ""
        depth += (token in ("{", r"\left")) - (token in ("}", r"\right"))
        term += token
    yield term


def _broken(line: str) -> list[str]:
    """The line in as many parts as it takes to fit the sheet."""
    if _measure(line)[0] <= INNER - _INDENT:
        return [line]
    parts: list[str] = []
    room = 0.0
    for term in _terms(line):
        width = _measure(term)[0] + 0.04
        if width > room:
            parts.append("")
            room = INNER - _INDENT
        parts[-1] += term
        room -= width
    return parts
