"""Single MATLAB commands. Those that set a value are followed; nothing is ever executed."""

import re

from ...model.expressions import Expr, call
from ..language.flow import assignment_sides
from ..language.keywords import words
from ..language.source import Span
from ..language.statements import split_commas
from .evaluation import Evaluator
from .saved import load_variables
from .values import Unknown, Value, Values, known

_TARGET = re.compile(
    r"(?P<name>[A-Za-z_][\w.]*+)\s*+(?P<index>[({].*[^-+*/^])?(?P<op>[-+*/^])?", re.A | re.S
)
_SETTER = re.compile(r"(set_param_value|set_shock_stderr_value)\s*\((.*)\)", re.S)
_NO_CHECK = re.compile(r"options_\.steadystate\.nocheck\s*=\s*(1|true)")
_HARMLESS = words(
    """clc close clf cla figure subplot plot plot3 bar hist histogram scatter surf mesh area line
    title xlabel ylabel zlabel legend axis xlim ylim grid hold box set text print saveas orient
    sgtitle suptitle drawnow disp display fprintf sprintf warning error assert format tic toc pause
    save diary addpath rmpath mkdir fclose more echo rng randn rand set_dynare_seed skipline
    dyntable end global pkg write_latex_parameter_table write_latex_definitions
    write_latex_prior_table collect_latex_files generate_trace_plots"""
)
_TOO_EARLY = "it comes before the declaration. Move it below."
_IN_MATLAB = "its line is MATLAB code. Start a new line with it."
_CLEARING = words("clear clearvars")
_COSMETIC = re.compile(
    r"options_\.(noprint|nograph|nodisplay|graph_format|TeX|nomoments|nocorr|nofunctions|"
    r"nodecomposition|verbosity|debug|console_mode|irf|ar|periods|drop|replic|order|pruning|"
    r"solve_algo|solve_tol[fx]|maxit_?|steady\.maxit|dynatol\.\w|plot_priors|mh_\w+)"
)


def has_effect(span: Span) -> bool:
    """False for a command that only prints, draws or saves."""
    word = re.match(r"\w*", span.text)
    return not (word and word[0] in _HARMLESS) or bool(assignment_sides(span))


class Matlab:
    def __init__(self, values: Values) -> None:
        self._values = values
        self._remarks = values.remarks
        self.evaluator = Evaluator(values, matlab=True)

    def follow(self, span: Span) -> None:
        left, right = assignment_sides(span) or (span.part(0, 0), span)
        is_plain = not left.text or left.text.isidentifier()
        if is_plain and load_variables(right, self._values, left.text and f"{left.text}."):
            return
        if _NO_CHECK.fullmatch(span.text):
            self._values.unchecked = True
        elif match := _TARGET.fullmatch(left.text):
            self._assign(span, match, right)
        elif match := _SETTER.fullmatch(span.text):
            self._set(span, match[1], split_commas(span.group(match, 2)))
        elif left.text.startswith("["):
            for name in re.findall(r"[A-Za-z_][\w.]*", left.text):
                self._store(name, span, Unknown(f"`{name}` is computed by MATLAB.", span.place))
        else:
            self._pass_over(span)

    def _pass_over(self, span: Span) -> None:
        word = re.match(r"\w*", span.text)
        name = word[0] if word else ""
        self._remarks.pass_over(span)
        if name in self._values.names:
            self._remarks.warn(span, f"`{span.brief()}` is passed over. Is `=` missing?")
        elif has_effect(span) and name not in self._values.workspace and name not in _CLEARING:
            self._values.opaque = self._values.opaque or span
            self._values.warn_unless_run(
                span,
                f"`{span.brief()}` is not a Dynare statement and is passed over. As MATLAB code "
                "it could change the results.",
            )

    def _scalar(self, span: Span) -> Expr | Unknown:
        return self._values.attempt(lambda: self.evaluator.scalar(self.evaluator.parse(span)))

    def _value(self, span: Span) -> Value:
        return self.evaluator.value(self.evaluator.parse(span))

    def _assign(self, span: Span, match: re.Match[str], right: Span) -> None:
        name, values = match["name"], self._values
        if match["op"]:
            self._store(name, span, Unknown(f"`{span.brief()}` needs Octave.", span.place))
        elif not match["index"]:
            self._store(name, span, values.attempt(lambda: self._value(right)))
        else:
            index = span.group(match, "index")
            try:
                self._assign_element(name, span, index, right)
            except Unknown as unknown:
                self._store(name, span, unknown)

    def _assign_element(self, name: str, span: Span, index: Span, right: Span) -> None:
        values = self._values
        if not (index.text.startswith("(") and index.text.endswith(")")):
            raise Unknown(f"`{span.brief()}` needs MATLAB.", span.place)
        if name not in ("M_.params", "M_.Sigma_e"):
            target = self.evaluator.parse(span.part(0, index.start + len(index.text) - span.start))
            value = known(values.doubt or self._value(right))
            self._store(name, span, self.evaluator.with_elements(target, value))
            return
        indices = [self._value(part) for part in split_commas(index.part(1, -1))]

        def chosen(kind: str) -> list[str]:
            names = values.names.of_kind(kind)
            return [names[self.evaluator.index(i, len(names), index)] for i in indices]

        if name == "M_.params" and len(indices) == 1:
            values.set_parameter(chosen("parameters")[0], span, self._scalar(right))
        elif name == "M_.Sigma_e" and len(indices) == 2:
            first, second = chosen("varexo")
            values.set_covariance(first, second, span, self._scalar(right))
        else:
            raise Unknown(f"`{span.brief()}` needs MATLAB.", span.place)

    def _store(self, name: str, span: Span, value: Value | Unknown) -> None:
        values = self._values
        if name.partition(".")[0] in ("M_", "oo_", "options_"):
            self._remarks.pass_over(span)
            is_in_results = values.results and name in (
                "M_.params",
                "M_.Sigma_e",
                "oo_.steady_state",
            )
            if not (is_in_results or _COSMETIC.fullmatch(name)):
                self._remarks.warn(span, f"`{span.brief()}` is passed over and could matter.")
            return
        if values.names.kind(name) == "parameters":
            is_early = span.start < values.names[name].span.start
            values.ineffective[name] = message = (
                f"`{span.brief()}` does not set the parameter, in Dynare or here, because "
                + (_TOO_EARLY if is_early else _IN_MATLAB)
            )
            self._remarks.warn(span, message)
        if isinstance(value, Unknown):
            self._remarks.pass_over(span)
            values.budget.spend(len(values.workspace) // 50, span.place)
            for field in [key for key in values.workspace if key.startswith(name + ".")]:
                values.workspace[field] = value
        values.workspace[name] = value

    def _set(self, span: Span, setter: str, arguments: list[Span]) -> None:
        values = self._values
        try:
            name = self._value(arguments[0]) if len(arguments) == 2 else None
        except Unknown:
            name = None
        if not isinstance(name, str):
            self._pass_over(span)
            return
        value = self._scalar(arguments[1])
        target = Span(span.source, arguments[0].start + 1, name)
        if setter == "set_param_value":
            values.names.require(target, "parameters")
            values.set_parameter(name, span, value)
        else:
            values.names.require(target, "varexo")
            square = call("*", value, value) if isinstance(value, Expr) else value
            values.set_covariance(name, name, span, square)
