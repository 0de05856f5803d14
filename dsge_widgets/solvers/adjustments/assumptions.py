"""What the two risk adjustments assume of a model, and what to use where that fails."""

from enum import Enum, auto
from functools import lru_cache

from ...errors import MethodError, quoted
from ...model.blocks import blocks
from ...model.expressions import Expr, fold, symbols
from ...model.structure import Economy, Equation, Structure
from ..volatility import Volatility

_PERTURBATION = "Use perturbation, at order 3 if risk moves."


class _Shape(Enum):
    """How an expression depends on next period's variables."""

    KNOWN = auto()
    AFFINE = auto()
    EXPONENTIAL = auto()
    EXPONENTIALS = auto()
    MIXED_SUM = auto()
    EXPREL = auto()
    OTHER = auto()


def _shape(node: Expr, args: list[_Shape]) -> _Shape:
    known, affine, exponential = _Shape.KNOWN, _Shape.AFFINE, _Shape.EXPONENTIAL
    moving = [shape for shape in args if shape is not known]
    kinds, exponentials = set(moving), {exponential, _Shape.EXPONENTIALS}
    if not moving:
        return affine if node.lead > 0 else known
    match node.op:
        case "neg" | "local":
            return args[0]
        case "+" | "-" if kinds == {affine}:
            return affine
        case "+" | "-" if kinds <= exponentials:
            return _Shape.EXPONENTIALS
        case "+" | "-" if kinds.isdisjoint({_Shape.OTHER, _Shape.EXPREL}):
            return _Shape.MIXED_SUM
        case "*" | "/" if args[1] is known or (node.op == "*" and args[0] is known):
            return moving[0]
        case "*" | "/" if kinds <= exponentials and (node.op == "*" or args[1] is exponential):
            return exponential if kinds == {exponential} else _Shape.EXPONENTIALS
        case "*" if kinds == {affine, _Shape.EXPREL}:  # x*exprel(t*x) = (exp(t*x) - 1)/t
            return _Shape.EXPONENTIALS
        case "^" if args in ([exponential, known], [known, affine]):
            return exponential
    return {
        ("exp", affine): exponential,
        ("sqrt", exponential): exponential,
        ("log", exponential): affine,
        ("exprel", affine): _Shape.EXPREL,
    }.get((node.op, args[0]), _Shape.OTHER)


@lru_cache(maxsize=32)
def _first_of_another_shape(structure: Structure) -> Equation | None:
    shapes = fold([equation.residual for equation in structure.equations], _shape)
    wrong = (_Shape.OTHER, _Shape.EXPREL)
    return next((x for x, shape in zip(structure.equations, shapes) if shape in wrong), None)


def _require_lognormal_form(volatility: Volatility) -> None:
    if len(curved := volatility.curved):
        raise MethodError(
            "The standard deviation of the shock in this equation is linear in the states. The"
            " log-normal method assumes that its variance is.",
            volatility.split.places[curved[0]],
        )
    if equation := _first_of_another_shape(volatility.split.structure):
        future = [name for _, name, lead in symbols(equation.residual) if lead > 0]
        raise MethodError(
            f"This equation is not a sum of exponentials of terms linear in next period's"
            f" {quoted(future)}, as the log-normal method assumes. If the model is in levels,"
            " solve model.in_logs() instead.",
            equation.place,
        )


def _require_separate_process(volatility: Volatility) -> None:
    split, structure = volatility.split, volatility.split.structure
    names = {structure.variables[i] for i in split.process}
    own_rows = set(blocks(structure).rows[split.process].tolist())
    for row, equation in enumerate(split.core.equations):
        used = symbols(equation.residual)
        if row in own_rows:
            if any(op == "shock" and name not in structure.shocks for op, name, _ in used):
                raise MethodError(
                    "The shock to volatility in this equation has a moving size. The conditionally"
                    " linear method assumes that it is constant.",
                    equation.place,
                )
        elif direct := names.intersection(name for op, name, _ in used if op == "variable"):
            raise MethodError(
                f"{quoted(sorted(direct))} enters this equation directly. The conditionally linear"
                " method assumes that volatility matters only as the size of a shock.",
                equation.place,
            )


_CHECKS = {"lognormal": _require_lognormal_form, "conditionally_linear": _require_separate_process}


def _failure(method: str, volatility: Volatility) -> MethodError | None:
    try:
        _CHECKS[method](volatility)
    except MethodError as error:
        return error
    return None


def checked_volatility(economy: Economy, method: str) -> Volatility:
    """The model's volatility process, or a `MethodError` that names a method that does apply."""
    if economy.jumps:
        names = dict.fromkeys(economy.structure.shocks[jump.shock] for jump in economy.jumps)
        raise MethodError(
            f"method='{method}' assumes normal shocks, whose variance tells all about their risk,"
            f" and a note gives {quoted(names)} another distribution. Use perturbation, where each"
            " order adds a cumulant."
        )
    try:
        volatility = Volatility(economy)
    except MethodError as error:
        raise MethodError(f"{error.message} {_PERTURBATION}", error.place) from None
    if failure := _failure(method, volatility):
        other = next(name for name in _CHECKS if name != method)
        advice = _PERTURBATION if _failure(other, volatility) else f"Use method='{other}'."
        raise MethodError(f"{failure.message} {advice}", failure.place)
    return volatility
