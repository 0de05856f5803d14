"""Everything that a .mod file says, whatever values its parameters are later given."""

from collections.abc import Mapping
from dataclasses import dataclass, field

from ..model.expressions import Expr
from ..model.printing import tex
from ..model.steady.system import StaticModel
from ..model.structure import Structure
from .bounds import term_budget
from .language.decoding import decoded
from .language.parser import parse_expression
from .language.source import Source
from .meaning.auxiliary import Auxiliaries
from .meaning.canonical import Canonical
from .meaning.equations import ModelBlock
from .meaning.recipe import Recipe


@dataclass(frozen=True, eq=False, repr=False)
class ModFile:
    """`order`, `horizon`, `shown` and `in_logs` come from the first computing command.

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
    passed_over: tuple[str, ...]
    warnings: tuple[str, ...]
    parameters: tuple[str, ...]
    free_parameters: tuple[str, ...]
    recipe: Recipe
    static: StaticModel
    _block: ModelBlock = field(repr=False)

    def expression(self, text: str) -> Expr:
        """One expression in the language of the model block, which may use its `#` variables."""
        span = Source.of(decoded(text, f"a note of {self.structure.name}")).whole()
        budget = term_budget()
        written = self._block.expression(parse_expression(span), budget)
        auxiliaries = Auxiliaries(dict(self.structure.labels), 0, budget)
        means = self.structure.parameters[len(self.parameters) :]
        result = Canonical(self._block, means, auxiliaries, budget)(written, span)
        if not auxiliaries.made.keys() <= set(self.structure.variables):
            raise span.error("`EXPECTATION` cannot be used here.")
        return result

    def latex(self) -> list[str]:
        """The `#` variables and then the equations, as they were written."""
        block = self._block
        sides = [side for local in block.locals.values() for side in (local, local.args[0])]
        for equation in block.equations:
            if "static" not in equation.tags:
                sides += [equation.left, equation.right]
        printed = tex(sides, {text: name.label for text, name in block.names.items()})
        return [f"{left} = {right}" for left, right in zip(printed[::2], printed[1::2])]
