"""Names, numbers and units as a reader sees them, and kept as text wherever they go."""

from __future__ import annotations

import math
import re
import unicodedata
from html import escape
from typing import TYPE_CHECKING, NamedTuple

if TYPE_CHECKING:
    from ..api.model import Model

_PERIODS = {1: "years", 4: "quarters", 12: "months", 52: "weeks"}
_SUPERSCRIPTS = str.maketrans("-0123456789", "⁻⁰¹²³⁴⁵⁶⁷⁸⁹")


class Unit(NamedTuple):
    """How a variable is shown: `factor` times its change, or times its distance from `origin`."""

    factor: float
    change: str
    level: str
    from_steady_state: bool = False

    @property
    def short(self) -> str:
        """The unit of any difference, such as an error."""
        return self.change.removesuffix(" deviation")


def unit_of(model: Model, variable: str) -> Unit:
    """Logs are shown in percent, rates in percent a year, and the rest as they are."""
    unit = model.label(variable).unit
    if unit == "log":
        return Unit(100, "% deviation", "% from steady state", from_steady_state=True)
    if unit == "rate":
        period = "a year" if model.periods_per_year else "a period"
        return Unit(100 * (model.periods_per_year or 1), f"% points {period}", f"% {period}")
    return Unit(1, shorten(unit, 24) or "model units", shorten(unit, 24) or "model units")


def periods_of(model: Model) -> str:
    return _PERIODS.get(model.periods_per_year or 0, "periods")


def rate_unit(model: Model) -> str:
    return "% a year" if model.periods_per_year else "% a period"


def symbol(name: str) -> str:
    """`gamma` as γ and `rho_a` as ρ_a."""
    head, bar, tail = name.partition("_")
    case = "SMALL" if head.islower() else "CAPITAL"
    try:
        letter = unicodedata.lookup(f"GREEK {case} LETTER {head.upper().replace('MBDA', 'MDA')}")
    except KeyError:
        return name
    return name if head.isupper() else letter + bar + tail


def caption(model: Model, name: str) -> str:
    """'Risk aversion γ': the long name, if the file gives one, and the symbol."""
    long_name = shorten(model.label(name).long_name, 44)
    if long_name in ("", name):
        return symbol(name)
    return f"{sentence(long_name)} {symbol(name)}"


def heading(model: Model, name: str) -> str:
    """'Consumption (c)', short enough to stand above a small chart."""
    long_name = model.label(name).long_name
    if long_name in ("", name):
        return name
    return f"{sentence(shorten(long_name, 32))} ({name})"


def curve_label(name: str) -> str:
    """A curve's name in a legend, where the exact or global solution is called what it is."""
    return f"truth ({name} solution)" if name in ("exact", "global") else name


def sentence(text: str) -> str:
    return text[:1].upper() + text[1:] if text[:1].isascii() else text


def shorten(text: str, most: int) -> str:
    return text if len(text) <= most else text[: most - 1].rstrip() + "…"


def number(value: float, digits: int = 4) -> str:
    """A number with a true minus sign, and a power of ten if it is very large or small."""
    if math.isnan(value):
        return "–"
    if math.isinf(value):
        return "∞" if value > 0 else "−∞"
    if value and not 1e-4 <= abs(value) < 1e6:
        return scientific(value, digits)
    return f"{float(f'{value:.{digits}g}') + 0.0:.12g}".replace("-", "−")


def scientific(value: float, digits: int) -> str:
    mantissa, power = f"{value:.{digits - 1}e}".split("e")
    exponent = str(int(power)).translate(_SUPERSCRIPTS)
    return f"{float(mantissa):.{digits}g}×10{exponent}".replace("-", "−")


def cell_text(value: object) -> str:
    """What a cell of a table reads."""
    if isinstance(value, float | int) and not isinstance(value, bool):
        return number(value)
    return str(value)


def html(text: str) -> str:
    """Text for a page, with `names` in backticks set as code."""
    return re.sub(r"`([^`\n]+)`", r"<code>\1</code>", escape(text))


def plain(text: str) -> str:
    """Text without the backticks around its `names`."""
    return re.sub(r"`([^`\n]+)`", r"\1", text)


def without_maths(text: str) -> str:
    """Text for a widget's description, where Jupyter would typeset anything between delimiters."""
    return text.replace("$", "＄").replace("\\", "＼")


def spreadsheet_text(text: str) -> str:
    """Text for a CSV cell, which a spreadsheet must not take for a formula."""
    return "'" + text if text.lstrip().startswith(("=", "+", "-", "@")) else text
