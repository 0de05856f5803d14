"""Everything that a .mod file says, whatever values its parameters are later given."""

from collections.abc import Mapping
from dataclasses import dataclass, field

from ..errors import Place
from ..model.expressions import Expr
from ..model.printing import tex
from ..model.steady.system import StaticModel
from ..model.structure import Structure
from .bounds import term_budget
from .language.decoding import decoded
from .language.parser import parse_expression
from .language.source import Source, Span
from .meaning.auxiliary import Auxiliaries
from .meaning.canonical import Canonical
from .meaning.equations import ModelBlock, Written
from .meaning.recipe import Recipe
from .textbook import in_expectation, without_ratios


@dataclass(frozen=True, eq=False, repr=False)
class ModFile:
    """`order`, `horizon`, `shown`, `in_logs` and `hp_filter` come from the first computing command.

    `structure.parameters` ends with a hidden parameter for each shock whose steady state is not
    zero; `parameters` has the declared ones. `free_parameters` are those that can be set and
    that change the model.
    """

    structure: Structure
    text: str
    notes: Mapping[str, str]
    order: int | None
    horizon: int | None
    shown: tuple[str, ...]
    in_logs: bool
    hp_filter: float | None
    passed_over: tuple[str, ...]
    warnings: tuple[str, ...]
    parameters: tuple[str, ...]
    free_parameters: tuple[str, ...]
    recipe: Recipe
    static: StaticModel
    _block: ModelBlock = field(repr=False)
    _note_spans: Mapping[str, Span] = field(repr=False)

    @property
    def note_places(self) -> dict[str, Place]:
        """Where the value of each note stands."""
        return {key: span.place for key, span in self._note_spans.items()}

    def note_place(self, key: str, text: str) -> Place | None:
        """Where the file gives this note this text, if it does."""
        return self._note_spans[key].place if self.notes.get(key) == text else None

    def expression(self, text: str) -> Expr:
        """One expression in the language of the model block, which may use its `#` variables.

        If it is the text of one of the file's notes, errors point at that note.
        """
        span = next((note for note in self._note_spans.values() if note.text == text), None)
        span = span or Source.of(decoded(text, f"a note of {self.structure.name}")).whole()
        budget = term_budget()
        written = self._block.expression(parse_expression(span), budget)
        auxiliaries = Auxiliaries(dict(self.structure.labels), 0, budget)
        means = self.structure.parameters[len(self.parameters) :]
        result = Canonical(self._block, means, auxiliaries, budget)(written, span)
        if not auxiliaries.made.keys() <= set(self.structure.variables):
            raise span.error("`EXPECTATION` cannot be used here.")
        return result

    @property
    def _dynamic(self) -> list[Written]:
        return [equation for equation in self._block.equations if "static" not in equation.tags]

    def equation_names(self) -> list[str]:
        """For each line of `latex`, its `name` tag or ''."""
        names = [equation.tags.get("name", "") for equation in self._dynamic]
        return [""] * len(self._block.locals) + names

    def latex(self) -> list[str]:
        """The `#` variables and then the equations, in their author's order and with E_t."""
        block = self._block
        sides = [side for local in block.locals.values() for side in (local, local.args[0])]
        first = len(sides)
        sides = without_ratios([*sides, *(s for e in self._dynamic for s in (e.left, e.right))])
        predetermined = {text for text, name in block.names.items() if name.predetermined}
        sides[first:] = in_expectation(sides[first:], predetermined)
        printed = tex(sides, {text: name.label for text, name in block.names.items()})
        return [f"{left} = {right}" for left, right in zip(printed[::2], printed[1::2])]
