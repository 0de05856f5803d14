"""Names, numbers and units as a reader sees them, and kept as text wherever they go."""

from __future__ import annotations

import math
import re
import unicodedata
from html import escape
from typing import TYPE_CHECKING, NamedTuple

if TYPE_CHECKING:
    from ..api.model import Model

TRUTHS = ("exact", "global")
_PERIODS = {1: "years", 4: "quarters", 12: "months", 52: "weeks"}
_SUPERSCRIPTS = str.maketrans(
    "-0123456789abcdefghijklmnoprstuvwxyz", "⁻⁰¹²³⁴⁵⁶⁷⁸⁹ᵃᵇᶜᵈᵉᶠᵍʰⁱʲᵏˡᵐⁿᵒᵖʳˢᵗᵘᵛʷˣʸᶻ"
)
_SUBSCRIPTS = str.maketrans("0123456789aehijklmnoprstuvx", "₀₁₂₃₄₅₆₇₈₉ₐₑₕᵢⱼₖₗₘₙₒₚᵣₛₜᵤᵥₓ")
_SIMPLE_TEX = re.compile(r"(?:\\bar\{(\\?[A-Za-z]+)\}|(\\[A-Za-z]+|[A-Za-z]))(?:([_^])\{?(\w)\}?)?")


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
    """`gamma` as γ and `rho_a` as ρₐ. A lone letter with no subscript form follows as it is."""
    head, _, tail = name.partition("_")
    case = "SMALL" if head.islower() else "CAPITAL"
    try:
        letter = unicodedata.lookup(f"GREEK {case} LETTER {head.upper().replace('MBDA', 'MDA')}")
    except KeyError:
        return name
    if head.isupper():
        return name
    if all(ord(character) in _SUBSCRIPTS for character in tail):
        return letter + tail.translate(_SUBSCRIPTS)
    return letter + (tail if len(tail) == 1 else f"_{tail}")


def superscript(text: str) -> str:
    return text.translate(_SUPERSCRIPTS)


def symbol_of(model: Model, name: str) -> str:
    """The TeX name in plain letters, such as s² or εᵃ, if it is simple enough; else `symbol`."""
    match = _SIMPLE_TEX.fullmatch(model.label(name).tex)
    if not match:
        return symbol(name)
    barred, word, script, tail = match.groups("")
    word = barred or word
    letter = symbol(word.removeprefix("\\").removeprefix("var"))
    scripts = _SUPERSCRIPTS if script == "^" else _SUBSCRIPTS
    if len(letter) > 1 or (letter.isascii() and not all(ord(c) in scripts for c in tail)):
        return symbol(name)
    return letter + "\N{COMBINING MACRON}" * bool(barred) + tail.translate(scripts)


def _long_name(model: Model, name: str, most: int) -> str:
    long_name = model.label(name).long_name
    return "" if long_name == name else shorten(long_name, most)


def caption(model: Model, name: str) -> str:
    """'Risk aversion γ': the long name, if the file gives one, and the symbol."""
    long_name = _long_name(model, name, 44)
    return f"{sentence(long_name)} {symbol_of(model, name)}" if long_name else symbol(name)


def heading(model: Model, name: str) -> str:
    """'Consumption (c)', short enough to stand above a small chart; 'Growth shock'."""
    long_name = sentence(_long_name(model, name, 32))
    if long_name and _describes_shock(model, name):
        return long_name
    return f"{long_name} ({name})" if long_name else name


def the_shock(model: Model, name: str) -> str:
    """'the growth shock', for a sentence or an axis. With no such long name, 'the shock e'."""
    if not _describes_shock(model, name):
        return f"the shock {name}"
    long_name = _long_name(model, name, 32)
    is_capitalised = long_name[1:2].islower() and long_name[0].isascii()
    return f"the {long_name[0].lower() + long_name[1:] if is_capitalised else long_name}"


def _describes_shock(model: Model, name: str) -> bool:
    """Whether the long name says that this is a shock, and tells it from the others."""
    words = _long_name(model, name, 32)
    if not re.search(r"shock|innovation", words, re.IGNORECASE) or name not in model.shocks:
        return False
    return (
        len(model.shocks) <= 50
        and [_long_name(model, s, 32) for s in model.shocks].count(words) == 1
    )


def curve_label(name: str) -> str:
    """A curve's name in a legend, where the exact or global solution is called what it is."""
    return f"truth ({name} solution)" if name in TRUTHS else name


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
    return f"{float(mantissa):.{digits}g}×10{superscript(str(int(power)))}".replace("-", "−")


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
