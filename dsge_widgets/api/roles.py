"""What a model's parts mean, from its `// dsge-widgets:` notes and from common names."""

from collections.abc import Mapping
from functools import cached_property

from ..errors import ArgumentError, position
from ..model.expressions import Expr, symbols
from ..model.modfile import ModFile
from ..model.transform import Transform

NOTES = (
    "title",
    "periods_per_year",
    "show",
    "sliders",
    "consumption",
    "capital",
    "euler_equation",
    "log_discount_factor",
    "log_return",
)


class Roles:
    """Shared by every calibration of a model, so that nothing is parsed on a slider move."""

    def __init__(
        self, file: ModFile, notes: Mapping[str, str], transform: Transform | None = None
    ) -> None:
        self.file, self.notes, self.transform = file, notes, transform
        self.structure = transform.structure if transform else file.structure
        self.variables = self.structure.variables[: self.structure.declared]
        for key in notes:
            if not key.startswith("exact."):
                position(key, NOTES, "note")
        self.show = self._names("show", self.variables, "variable")
        self.sliders = self._names("sliders", file.parameters, "parameter")
        self.consumption, self.capital = (
            self._variable("consumption", "c"),
            self._variable("capital", "k"),
        )
        self.periods_per_year = self._whole("periods_per_year", 366)
        self._euler_number = self._whole("euler_equation", len(self.variables))

    def _names(self, key: str, known: tuple[str, ...], kind: str) -> tuple[str, ...]:
        names = self.notes.get(key, "").replace(",", " ").split()
        return tuple(known[position(name, known, kind)] for name in names)

    def _variable(self, key: str, letter: str) -> str | None:
        labels = self.structure.labels
        named = [name for name in self.variables if labels[name].long_name.lower() == key]
        usual = [name for name in self.variables if name.lower() == letter]
        return next(iter([*self._names(key, self.variables, "variable"), *named, *usual]), None)

    def _whole(self, key: str, most: int) -> int | None:
        text = self.notes.get(key)
        if text is not None and text not in map(str, range(1, most + 1)):
            raise ArgumentError(
                f"The note `{key}` must be a whole number from 1 to {most}, not `{text}`."
            )
        return None if text is None else int(text)

    @cached_property
    def euler_equation(self) -> int:
        """The row named in the notes, tagged as an Euler equation, or alone in looking like one."""
        if self.consumption is None:
            raise ArgumentError(
                "Euler errors are in units of consumption. Name that variable with"
                " model.annotate(consumption='c')."
            )
        equations = self.structure.equations
        rows = [
            row
            for row, equation in enumerate(equations)
            if ("variable", self.consumption, 0) in (used := symbols(equation.residual))
            and any(lead > 0 for _, _, lead in used)
        ]
        if self._euler_number is not None:
            rows = [row for row in rows if row == self._euler_number - 1]
        tagged = [row for row in rows if "euler" in equations[row].tags.get("name", "").lower()]
        if not tagged and len(rows) != 1:
            raise ArgumentError(
                f"{'More than one' if rows else 'No'} candidate for the Euler equation has both a"
                f" lead and the current `{self.consumption}`. Choose with model.annotate("
                "euler_equation=2, consumption='c'); marginal utility can stand in for consumption."
            )
        return (tagged or rows)[0]

    @property
    def has_prices(self) -> bool:
        return "log_discount_factor" in self.notes

    @cached_property
    def discount_and_return(self) -> list[Expr]:
        if not (self.has_prices and "log_return" in self.notes):
            raise ArgumentError(
                "Asset prices need the log discount factor and a log return, as in model.annotate("
                "log_discount_factor='log(beta) - gamma*(c(+1) - c)', log_return='r(+1)')."
            )
        both = [
            self.file.expression(self.notes[key]) for key in ("log_discount_factor", "log_return")
        ]
        return self.transform.expressions(both) if self.transform else both

    @cached_property
    def closed_form(self) -> dict[str, Expr]:
        formulas = {}
        for key, text in self.notes.items():
            if key.startswith("exact."):
                name = self.variables[
                    position(key.removeprefix("exact."), self.variables, "variable")
                ]
                formula = self.file.expression(text)
                formulas[name] = (
                    self.transform.formula(name, formula) if self.transform else formula
                )
        return formulas
