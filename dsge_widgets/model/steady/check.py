"""Whether a steady state satisfies the equations, and what to tell the user if not."""

import math
from collections.abc import Iterator, Mapping, Sequence

import numpy as np

from ...errors import Place, SteadyStateError, quoted
from ..expressions import Expr, symbols, walk
from ..magnitudes import DECADES, extreme_power
from ..printing import plain_text
from ..structure import Economy, Equation
from ..tape import Tape
from .system import Evaluation, StaticModel, signed_terms

DYNARE_TOLERANCE = 1e-5
_MOST_SHOWN = 5
_LEAST = 10.0**-DECADES


def failing(
    residuals: np.ndarray, terms: np.ndarray, slopes: np.ndarray, at: np.ndarray
) -> list[int]:
    """The equations that fail, worst first, given the sizes of their terms and slopes at `at`.

    Dynare's absolute tolerance holds for equations of ordinary size. It shrinks for an equation
    that is tiny throughout, which any values would pass, and grows for one whose rounding is
    larger.
    """
    with np.errstate(all="ignore"):
        slopes = np.nan_to_num(slopes, posinf=0.0)
        reach = slopes @ np.maximum(np.abs(at), 1.0)
        small = np.minimum(DYNARE_TOLERANCE, np.maximum(DYNARE_TOLERANCE * reach, 1e-4 * terms))
        excess = np.abs(residuals) / (
            np.maximum(small, 1e-10 * (terms + slopes @ np.abs(at))) + 1e-300
        )
    excess[~np.isfinite(residuals)] = np.inf
    return [int(i) for i in np.argsort(-excess, kind="stable") if not excess[i] <= 1]


def failing_at(point: Evaluation) -> list[int]:
    with np.errstate(all="ignore"):
        return failing(point.residuals, np.add(*point.sides), point.gross_slopes, point.unknowns)


def check_steady_state(
    economy: Economy, static: StaticModel, places: Mapping[str, Place], lenient: bool = False
) -> str:
    """Raise if an equation fails. If `lenient`, one that is defined only gets a warning, which is
    returned.
    """
    structure = economy.structure
    sizes = [*map(abs, filter(None, economy.fixed)), 1.0]
    if not (sum(sizes) < 1 / _LEAST and min(sizes) > _LEAST):
        if error := extreme_power(structure.equations, _by_name(economy)):
            raise error
        _check_finite(economy, places)
    for equations, residuals, wrong in _trials(economy, static):
        if not wrong:
            continue
        values = _by_name(economy)
        count = "an equation" if len(wrong) == 1 else f"{len(wrong)} equations"
        opening = f"The steady state given fails {count}."
        if lenient and np.isfinite(residuals).all():
            advice = (
                "The file asks for no check (`nocheck`), so as in Dynare the residuals are left "
                "out. That suits a variable with a trend, whose path then lacks the trend."
            )
            error = failure(opening, equations, residuals, wrong, values, advice)
            return f"{error.place}: {error.message}"
        advice = "Check the formulas for those variables against the model."
        raise failure(opening, equations, residuals, wrong, values, advice)
    return ""


def _by_name(economy: Economy) -> dict[str, float]:
    structure = economy.structure
    return dict(zip([*structure.parameters, *structure.variables], economy.fixed))


def _trials(
    economy: Economy, static: StaticModel
) -> Iterator[tuple[Sequence[Equation], np.ndarray, list[int]]]:
    """Equations, their residuals, and those that fail."""
    structure, slots = economy.structure, economy.slots
    if static.differs:
        state = np.array([*economy.steady_state[: structure.declared], *economy.parameters])
        point = static.system(range(structure.declared)).at(state)
        yield static.equations, point.residuals, failing_at(point)
    for residual, left in static.sides:
        if not abs(slots[residual]) <= 1e-10 * abs(slots[left]) < math.inf:
            break
    else:
        return
    tape = structure.tape
    residuals = np.array([slots[slot] for slot in tape.outputs])
    rows = [signed_terms(equation.residual) for equation in structure.equations]
    sizes = iter(static.term_tape.values(slots[: len(structure.moving) + len(structure.fixed)]))
    terms = np.array([sum(abs(next(sizes)) for _ in row) for row in rows])
    with np.errstate(all="ignore"):
        slopes = np.abs(tape.jacobian(slots))
    wrong = failing(residuals, terms, slopes, np.array(slots[: tape.moving_count]))
    yield structure.equations, residuals, wrong


def _check_finite(economy: Economy, places: Mapping[str, Place]) -> None:
    structure = economy.structure
    values = dict(zip(structure.variables[: structure.declared], economy.steady_state.tolist()))
    wrong = [name for name, value in values.items() if not math.isfinite(value)]
    if wrong:
        wrong.sort(key=lambda name: places[name].line)
        others = f", and so are {quoted(wrong[1:])}" if wrong[2:] else ""
        raise SteadyStateError(
            f"The steady state of `{wrong[0]}` is {_shown(values[wrong[0]])}{others}. Look for a "
            "log, root or power of a negative number, or a division by zero.",
            places[wrong[0]],
        )


def _shown(value: float) -> str:
    return "not a real number (NaN)" if math.isnan(value) else f"{value:.6g}"


def undefined_step(root: Expr, values: Mapping[str, float]) -> str:
    """The first operation under `root` that has no finite result, with its numbers."""
    nodes, keys = list(walk([root])), symbols(root)
    inputs = [0.0 if op == "shock" else values[name] for op, name, _ in keys]
    results = dict(zip(nodes, Tape(nodes, [], keys).values(inputs)))
    for node in nodes:
        if node.args and not math.isfinite(results[node]):
            args = tuple(Expr("number", value=float(f"{results[arg]:.6g}")) for arg in node.args)
            if all(math.isfinite(arg.value) for arg in args):
                return plain_text(Expr(node.op, args), 80)
    return ""


def failure(
    opening: str,
    equations: Sequence[Equation],
    residuals: np.ndarray,
    wrong: Sequence[int],
    values: Mapping[str, float],
    advice: str,
) -> SteadyStateError:
    """An error that lists the equations `wrong` with their residuals and variables."""
    if not np.isfinite(residuals).all() and (error := extreme_power(equations, values)):
        return error
    lines = [opening]
    for i in wrong[:_MOST_SHOWN]:
        equation = equations[i]
        tag = f" ('{equation.tags['name'][:80]}')" if "name" in equation.tags else ""
        result = f"has the residual {residuals[i]:.6g}"
        if not math.isfinite(residuals[i]):
            step = undefined_step(equation.residual, values)
            result = f"is {_shown(residuals[i])}" + (f" because it needs {step}" if step else "")
        keys = symbols(equation.residual)
        names = list(dict.fromkeys(name for op, name, _ in keys if op in ("variable", "steady")))
        at = ", ".join(f"{name} = {values[name]:.6g}" for name in names[:8])
        where = f"line {equation.place.line}"
        if equation.place.file != equations[wrong[0]].place.file:
            where += f" of {equation.place.file}"
        lines.append(f"The equation on {where}{tag} {result}{', at ' if at else ''}{at}.")
    if len(wrong) > _MOST_SHOWN:
        lines.append(f"{len(wrong) - _MOST_SHOWN} more fail by less.")
    return SteadyStateError(" ".join([*lines, advice]), equations[wrong[0]].place)
