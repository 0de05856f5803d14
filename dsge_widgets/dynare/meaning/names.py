"""The declared names of a model, with their kinds and labels."""

import math
from dataclasses import dataclass

from ...errors import LimitError, ModelError, suggestion
from ...model.structure import Label
from ...model.tex import name_tex, safe_tex
from .. import bounds
from ..language.parser import parse_declarations, parse_expression
from ..language.source import Span
from ..language.statements import Statement
from ..language.tree import Formula
from .remarks import Remarks

NOUNS = {
    "var": "variable",
    "varexo": "shock",
    "varexo_det": "deterministic shock",
    "parameters": "parameter",
    "trend_var": "trend",
    "log_trend_var": "trend",
    "model_local_variable": "`#` variable",
}
_TREND_OPTIONS = ("deflator", "log_deflator", "growth_factor", "log_growth_factor")


@dataclass
class Name:
    """`kind` is the keyword that declared the name.

    `trend` is a variable's deflator or a trend's growth factor, which is `additive` in logs.
    """

    kind: str
    span: Span
    label: Label
    predetermined: bool = False
    in_logs: bool = False
    trend: Formula | None = None
    additive: bool = False


class Names(dict[str, Name]):
    def __init__(self, remarks: Remarks) -> None:
        self._remarks = remarks
        self._by_kind: dict[tuple[str, ...], tuple[str, ...]] = {}

    def of_kind(self, *kinds: str) -> tuple[str, ...]:
        if kinds not in self._by_kind:
            self._by_kind[kinds] = tuple(text for text, name in self.items() if name.kind in kinds)
        return self._by_kind[kinds]

    def kind(self, text: str) -> str:
        return self[text].kind if text in self else ""

    def undeclared(self, span: Span, *others: str) -> ModelError:
        hint = suggestion(span.text, [*self, *others])
        advice = " Declare it with `var`, `varexo` or `parameters`."
        return span.error(f"`{span.brief()}` is not declared.{hint or advice}")

    def require(self, span: Span, *kinds: str) -> Name:
        if span.text not in self:
            raise self.undeclared(span)
        name = self[span.text]
        if name.kind not in kinds:
            raise span.error(
                f"`{span.text}` is a {NOUNS[name.kind]}, but a {NOUNS[kinds[0]]} is needed here."
            )
        return name

    def add(self, kind: str, span: Span, label: Label | None = None) -> Name:
        """Declare a name. Saying the same again is allowed, and keeps the first label."""
        text = label.name if label else span.text
        if "." in text or len(text) > 200:
            raise span.error("A name is made of at most 200 letters, digits and `_`.")
        if len(self) >= 2 * bounds.PARAMETERS:
            raise LimitError(f"The file declares over {len(self):,} names, the limit.", span.place)
        self._by_kind.clear()
        name = self.setdefault(text, Name(kind, span, label or Label(text, tex=name_tex(text))))
        if name.kind != kind:
            raise span.error(
                f"`{text}` is already a {NOUNS[name.kind]} (line {name.span.place.line}), "
                f"so it cannot be a {NOUNS[kind]} too. Rename one of them."
            )
        return name

    def declare(self, statement: Statement) -> None:
        settings = statement.settings()
        if unknown := set(settings) - {"log", *_TREND_OPTIONS}:
            raise statement.options.error(f"The option `{min(unknown)[:60]}` is not supported.")
        trend = next((option for option in _TREND_OPTIONS if option in settings), "")
        if statement.kind.endswith("trend_var") and not trend:
            raise statement.span.error("A trend needs a growth factor: `(growth_factor = g)`.")
        formula = parse_expression(settings[trend]) if trend else None
        for span, tex, options in self.listed(statement):
            label = Label(
                span.text,
                " ".join(options.get("long_name", "").split()),
                safe_tex(tex) or name_tex(span.text),
                options.get("unit", ""),
                self._range(span, options.get("range")),
            )
            name = self.add(statement.kind, span, label)
            name.in_logs |= "log" in settings
            if formula:
                name.trend, name.additive = formula, trend.startswith("log")

    def listed(self, statement: Statement) -> list[tuple[Span, str, dict[str, str]]]:
        """The names after a keyword, each with its TeX name and options."""
        rest, whole = statement.rest, statement.span
        return [
            (Formula(rest, item.name).at(item.name), item.tex, item.options)
            for item in parse_declarations(rest, whole)
        ]

    def predetermine(self, statement: Statement) -> None:
        for span, _, _ in self.listed(statement):
            self.require(span, "var").predetermined = True

    def change_type(self, statement: Statement) -> None:
        kind = statement.options.text.lower()
        kinds = ("var", "varexo", "varexo_det", "parameters")
        if kind not in kinds:
            raise statement.span.error("Give the new type, as in `change_type(var) x;`.")
        for span, _, _ in self.listed(statement):
            self.require(span, *kinds).kind = kind
        self._by_kind.clear()

    def _range(self, span: Span, text: str | None) -> tuple[float, float] | None:
        if text is None:
            return None
        try:
            low, high = map(float, text.replace(",", " ").split())
        except ValueError:
            low = high = math.nan
        if low < high and math.isfinite(high - low):
            return low, high
        self._remarks.warn(span, f"The range of `{span.text}` is not two rising numbers.")
        return None
