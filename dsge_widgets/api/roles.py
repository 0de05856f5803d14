"""What a model's parts mean, from its `// dsge-widgets:` notes and from common names."""

from collections.abc import Iterable, Iterator, Mapping
from contextlib import contextmanager, suppress
from functools import cached_property

from ..analysis.prices.checks import check_discount_factor, check_inflation
from ..analysis.welfare import Utility
from ..dynare.modfile import ModFile
from ..errors import ArgumentError, ModelError, Place, position
from ..model.expressions import Expr, call, symbols
from ..model.shock_notes import ShockNotes
from ..model.transform import Transform
from ..solvers.closed_form import strips
from ..solvers.existence import Existence
from ..solvers.projection.global_rule import global_states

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
    "log_inflation",
    "utility",
    "utility_slope",
)
_CLOSED_FORMS = ("exact.", "strips.")
_FAMILIES = (*_CLOSED_FORMS, "finite.", "distribution.")
"""Notes that end in a name, such as `exact.k`."""


def _hint(**notes: str) -> str:
    lines = " and ".join(f"`// dsge-widgets: {key} = {value}`" for key, value in notes.items())
    return f"Say which in the file, with a line such as {lines}, or with `model.annotate`."


class Roles:
    """Shared by every calibration of a model, so that nothing is parsed on a slider move."""

    def __init__(
        self, file: ModFile, notes: Mapping[str, str], transform: Transform | None = None
    ) -> None:
        self.file, self.notes, self.transform = file, notes, transform
        self.structure = transform.structure if transform else file.structure
        self.variables = self.structure.variables[: self.structure.declared]
        for key in notes:
            if not key.startswith(_FAMILIES):
                with self._at(key):
                    position(key, NOTES, "note")
        self.shocks = ShockNotes(file.structure, notes, file.expression, file.note_place)
        self.show = self._names("show", self.variables, "variable")
        self.sliders = self._names("sliders", file.parameters, "parameter")
        self.consumption, self.capital = (
            self._variable("consumption", "c"),
            self._variable("capital", "k"),
        )
        self.periods_per_year = self._whole("periods_per_year", 366)
        self._euler_number = self._whole("euler_equation", len(self.variables))

    def place(self, key: str) -> Place | None:
        """Where the file has this note, unless it came from `annotate`."""
        return self.file.note_place(key, self.notes.get(key, ""))

    @contextmanager
    def _at(self, key: str) -> Iterator[None]:
        """Give an error the place of a note."""
        try:
            yield
        except ArgumentError as error:
            raise ArgumentError(error.message, error.place or self.place(key)) from None

    def _names(self, key: str, known: tuple[str, ...], kind: str) -> tuple[str, ...]:
        names = self.notes.get(key, "").replace(",", " ").split()
        with self._at(key):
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
                f"The note `{key}` must be a whole number from 1 to {most}, not `{text}`.",
                self.place(key),
            )
        return None if text is None else int(text)

    @property
    def needed_consumption(self) -> str:
        if self.consumption is None:
            raise ArgumentError(f"This result is a share of consumption. {_hint(consumption='c')}")
        return self.consumption

    @cached_property
    def euler_chain(self) -> list[tuple[int, str]]:
        """The Euler equation's row and the variable that it sets, then any row that leads from
        that variable to consumption, as the definition of marginal utility does.
        """
        if self.consumption is None:
            raise ArgumentError(f"Euler errors are shares of consumption. {_hint(consumption='c')}")
        equations, consumption = self.structure.equations, self.consumption
        used = [symbols(equation.residual) for equation in equations]
        now = [{name for op, name, lead in keys if op == "variable" and not lead} for keys in used]
        later = [{name for _, name, lead in keys if lead > 0} for keys in used]
        rows = range(len(equations))
        static = sorted(
            (i for i in rows if consumption in now[i] and not later[i]), key=lambda i: len(now[i])
        )

        chains = [[(row, consumption)] for row in rows if later[row] and consumption in now[row]]
        indirect = []
        for row in rows:
            links = [(i, x) for i in static for x in sorted(now[row] & later[row] & now[i])]
            if links and consumption not in now[row]:
                indirect.append([(row, links[0][1]), (links[0][0], consumption)])
        both = chains + indirect
        if self._euler_number is not None:
            chains = [chain for chain in both if chain[0][0] == self._euler_number - 1]
        else:
            tagged = [c for c in both if "euler" in equations[c[0][0]].tags.get("name", "").lower()]
            chains = tagged[:1] or chains or indirect
        if not chains:
            raise ArgumentError(
                f"No candidate for the Euler equation links a lead to the current `{consumption}`,"
                f" directly or through marginal utility. {_hint(euler_equation='2')}"
            )
        if len(chains) > 1:
            numbers = [str(chain[0][0] + 1) for chain in chains]
            raise ArgumentError(
                f"Any of equations {', '.join(numbers)} could be the Euler equation."
                f" {_hint(euler_equation=numbers[0])}"
            )
        return chains[0]

    @property
    def has_prices(self) -> bool:
        return "log_discount_factor" in self.notes

    @property
    def has_return(self) -> bool:
        return self.has_prices and "log_return" in self.notes

    @property
    def has_inflation(self) -> bool:
        return self.has_prices and "log_inflation" in self.notes

    @property
    def has_utility(self) -> bool:
        return "utility" in self.notes

    def _formula(self, key: str, need: str, example: str) -> Expr:
        """The expression in a note, in the model's present variables."""
        if key not in self.notes:
            raise ArgumentError(f"{need} {_hint(**{key: example})}")
        return self._expressions([key])[0]

    @cached_property
    def discount(self) -> Expr:
        need, key = "Asset prices need the log discount factor.", "log_discount_factor"
        discount = self._formula(key, need, "log(beta) - gamma*(c(+1) - c)")
        check_discount_factor(self.structure, discount, self.place(key))
        return discount

    @cached_property
    def risky_return(self) -> Expr:
        return self._formula("log_return", "A premium needs a log return.", "r(+1)")

    @cached_property
    def nominal_discount(self) -> Expr:
        discount, need = self.discount, "Nominal yields need log inflation."
        inflation = self._formula("log_inflation", need, "log(Pi(+1))")
        check_inflation(inflation, self.place("log_inflation"))
        return call("-", discount, inflation)

    @cached_property
    def utility(self) -> Utility:
        level = self._formula("utility", "A welfare cost needs lifetime utility.", "V")
        need = (
            "A welfare cost needs the slope of utility in the log of all consumption: 1 for the log"
            " of Epstein-Zin utility, 1/(1 - beta) for a sum of logs, (1 - gamma)*V for powers."
        )
        slope = self._formula("utility_slope", need, "(1 - gamma)*V")
        return Utility(level, slope, (self.place("utility"), self.place("utility_slope")))

    def _expressions(self, keys: Iterable[str]) -> list[Expr]:
        """These notes, in the variables that are approximated."""
        written = [self.file.expression(self.notes[key]) for key in keys]
        return self.transform.expressions(written) if self.transform else written

    @cached_property
    def existence(self) -> Existence:
        keys = {key.removeprefix("finite."): key for key in self.notes if key.startswith("finite.")}
        conditions = dict(zip(keys, self._expressions(keys.values())))
        return Existence(self.structure, conditions, self.sliders)

    @cached_property
    def truth_methods(self) -> tuple[str, ...]:
        found = ["exact"] * any(key.startswith(_CLOSED_FORMS) for key in self.notes)
        with suppress(ModelError):
            global_states(self.structure)
            found.append("global")
        return tuple(found)

    @cached_property
    def closed_form(self) -> dict[str, Expr]:
        formulas = {}
        for key, text in self.notes.items():
            if key.startswith(_CLOSED_FORMS):
                family, _, name = key.partition(".")
                with self._at(key):
                    position(name, self.variables, "variable")
                formula = self.file.expression(text)
                formula = strips(formula) if family == "strips" else formula
                formulas[name] = (
                    self.transform.formula(name, formula) if self.transform else formula
                )
        return formulas
