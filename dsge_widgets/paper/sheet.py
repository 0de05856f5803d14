"""A figure of fixed width that is filled from the top down, in inches, and then cut to length."""

from functools import lru_cache
from io import BytesIO
from typing import Any

from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.font_manager import FontProperties
from matplotlib.lines import Line2D
from matplotlib.text import Text
from matplotlib.textpath import text_to_path
from matplotlib.transforms import Affine2D

from ..pictures.palette import HUES

WIDTH = 6.5  # the text of a page with margins of one inch
EDGE = 0.06
INNER = WIDTH - 2 * EDGE
INK, SOFT, RULE = HUES["ink"][0], "#535d70", "#e3e6ec"
SIZE, SMALL = 8.5, 7.5
LEADING = 1.35 / 72  # inches from one line to the next, for each point of type
FONT = "DejaVu Sans"  # It comes with matplotlib, and has Greek letters and subscripts.
PLAIN: dict[str, Any] = {"family": FONT, "parse_math": False, "usetex": False}


class PaperFigure(Figure):
    def _repr_png_(self) -> bytes:
        """Lets a notebook show the figure without pyplot."""
        file = BytesIO()
        self.savefig(file, format="png", dpi=130)
        return file.getvalue()


class Sheet:
    """`y` is how far down the sheet is filled."""

    def __init__(self) -> None:
        self.figure = PaperFigure(facecolor="white")
        self.figure.set_layout_engine("none")
        self.y = EDGE
        self._to_shares = Affine2D()
        self.inches = self._to_shares + self.figure.transFigure
        self._boxes: list[tuple[Axes, tuple[float, float, float, float]]] = []

    def text(self, x: float, y: float, text: str, size: float = SIZE, **style: Any) -> Text:
        """One line, whose slot starts at the height `y`."""
        style = {**PLAIN, "color": INK, "va": "baseline", **style}
        return self.figure.text(x, y + size / 72, text, size=size, transform=self.inches, **style)

    def lines(self, x: float, y: float, lines: list[str], size: float, **style: Any) -> float:
        """Write lines one below the other, and return the height at which they end."""
        for row, line in enumerate(lines):
            self.text(x, y + row * size * LEADING, line, size, **style)
        return y + len(lines) * size * LEADING

    def paragraph(
        self, text: str, size: float = SMALL, color: str = SOFT, weight: str = "normal"
    ) -> None:
        if text:
            lines = wrapped(text, INNER, size, weight)
            self.y = self.lines(EDGE, self.y, lines, size, color=color, weight=weight) + 0.04

    def rule(self, y: float, thickness: float, left: float = EDGE, width: float = INNER) -> None:
        line = Line2D([left, left + width], [y, y], lw=thickness, c=INK, transform=self.inches)
        self.figure.add_artist(line)

    def axes(self, left: float, top: float, width: float, height: float) -> Axes:
        axes = self.figure.add_axes((0, 0, 1, 1), facecolor="white")
        self._boxes.append((axes, (left, top, width, height)))
        return axes

    def cut(self) -> Figure:
        length = self.y + EDGE
        self.figure.set_size_inches(WIDTH, length)
        self._to_shares.scale(1 / WIDTH, -1 / length).translate(0, 1)
        for axes, (left, top, width, height) in self._boxes:
            bottom = length - top - height
            axes.set_position((left / WIDTH, bottom / length, width / WIDTH, height / length))
        return self.figure


@lru_cache(maxsize=1024)
def _letter_width(letter: str, weight: str) -> float:
    font = FontProperties(family=FONT, weight=weight, size=1)
    two, three = (
        text_to_path.get_text_width_height_descent(text, font, ismath=False)[0]
        for text in ("||", f"|{letter}|")
    )
    return (three - two) / 72


def width_of(text: str, size: float, weight: str = "normal") -> float:
    """In inches, with a little to spare for the hinting of small type."""
    return 1.02 * size * sum(_letter_width(letter, weight) for letter in " ".join(text.split()))


def wrapped(text: str, width: float, size: float, weight: str = "normal") -> list[str]:
    """The text as lines that fit. A word that is too long for a line is cut short."""
    lines: list[str] = []
    for word in text.split():
        if lines and width_of(f"{lines[-1]} {word}", size, weight) <= width:
            lines[-1] += f" {word}"
            continue
        word = word[:200]
        while len(word) > 2 and width_of(word, size, weight) > width:
            word = word[:-2] + "…"
        lines.append(word)
    return lines
