"""Functions with a kink or a jump, which a Taylor series does not see."""

from ...errors import quoted
from ...model.expressions import Expr, call, walk
from .equations import ModelBlock
from .remarks import Remarks
from .timing import DATED

_KINKED = frozenset(["max", "min", "abs", "sign", "<", ">", "<=", ">=", "==", "!="])
_MOST_WARNINGS = 5


def warn_of_kinks(block: ModelBlock, remarks: Remarks) -> None:
    """A kink in parameters or steady states alone is harmless. One in a `#` variable is told at
    the first equation that uses it.
    """
    moves: dict[Expr, bool] = {}
    found: list[str] = []
    ends = {call("-", e.left, e.right): e for e in block.equations if "static" not in e.tags}
    kinked = {}
    for node in walk(ends):
        is_fed = node.op != "steady_state" and any(moves[arg] for arg in node.args)
        moves[node] = node.op in DATED or is_fed
        if is_fed and node.op in _KINKED:
            found.append(node.op)
        if found and node in ends:
            span = ends[node].span
            kinked[span.place.file, span.place.line] = span, quoted(dict.fromkeys(found))
            found = []
    for count, (span, functions) in enumerate(list(kinked.values())[:_MOST_WARNINGS], 1):
        more = len(kinked) - count if count == _MOST_WARNINGS else 0
        remarks.warn(
            span,
            f"Perturbation ignores the kink or jump in {functions}: it keeps to the branch that "
            "holds at the steady state, so paths can cross the bound as if it were not there."
            + f" Later lines have the same ({more} more)."
            * bool(more),
        )
