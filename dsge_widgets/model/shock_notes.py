"""The notes that give a shock a distribution, such as `normal(sigma) + jump(p, b) - p*b`.

A note is a sum of independent parts and a constant. Their arguments are expressions in the
parameters, so the distribution follows a calibration.
"""

import math
import re
from collections.abc import Callable, Mapping
from dataclasses import dataclass, replace

import numpy as np

from ..errors import ArgumentError, ModelError, Place, position, quoted
from .expressions import Expr, symbols
from .structure import Economy, Jump, Structure
from .tape import Tape

PREFIX = "distribution."
_FORMS = {
    "normal": "normal(s.d.)",
    "jump": "jump(probability, size)",
    "discrete": "discrete(probability, value, probability, value, ...)",
}
_ALL_FORMS = quoted(_FORMS.values())
_TOKEN = re.compile(r"\b(normal|jump|discrete)\s*\(|[(),]")
_ROUNDING = 1e-9


@dataclass(frozen=True)
class _Part:
    """`arguments` are the texts as written."""

    kind: str
    arguments: tuple[str, ...]

    @property
    def mean(self) -> list[str]:
        """The terms of its mean, as text."""
        factors = [x if re.fullmatch(r"[\w.]+", x) else f"({x})" for x in self.arguments]
        return [f"{chance}*{value}" for chance, value in zip(factors[::2], factors[1::2])]


def _split(text: str) -> tuple[list[_Part], str]:
    """The parts, and the text with a zero in place of each."""
    parts, rest, depth, done, kind = [], "", 0, 0, ""
    edges: list[int] = []
    for token in _TOKEN.finditer(text):
        if token[1]:
            before = text[: token.start()].rstrip()
            if depth or (before and not re.search(r"[\w.)]\s*\+$", before[-200:])):
                raise _not_added(token[1])
            kind, edges, rest = token[1], [token.end()], rest + text[done : token.start()] + "0"
        depth += {")": -1, ",": 0}.get(token[0], 1)
        if kind and (token[0], depth) in ((",", 1), (")", 0)):
            edges.append(token.end())
        if kind and not depth:
            arguments = tuple(text[a : b - 1].strip() for a, b in zip(edges, edges[1:]))
            fits = {"normal": 1, "jump": 2}.get(kind, len(arguments) // 2 * 2) == len(arguments)
            if not (fits and all(arguments)):
                raise ArgumentError(f"Write it as `{_FORMS[kind]}`.")
            if text[token.end() :].lstrip()[:1] not in "+-":
                raise _not_added(kind)
            parts.append(_Part(kind, arguments))
            kind, done = "", token.end()
    if depth:
        raise ArgumentError("Its parentheses do not match.")
    if not parts:
        raise ArgumentError(f"It must be a sum of parts, whose forms are {_ALL_FORMS}.")
    return parts, rest + text[done:]


def _not_added(kind: str) -> ArgumentError:
    return ArgumentError(f"`{kind}` can only be added. Put a sign or factor into its arguments.")


class _Note:
    def __init__(
        self,
        structure: Structure,
        name: str,
        text: str,
        place: Place | None,
        read: Callable[[str], Expr],
    ) -> None:
        self.name, self.place = name, place
        try:
            self.shock = position(name, structure.shocks, "shock")
            self._parts, constant = _split(text)
            texts = [constant, *(x for part in self._parts for x in part.arguments)]
            formulas = [read(x) for x in texts]
        except ModelError as error:
            raise self.error(f"cannot be read. {error.message}") from None
        self.used = symbols(*formulas)
        if moving := [key[1] for key in self.used if key not in structure.fixed]:
            raise self.error(
                f"may use parameters only, not {quoted(dict.fromkeys(moving))}. For a size that"
                " moves, multiply the shock by a variable in the model block."
            )
        self._tape = Tape(formulas, [], structure.fixed)

    def error(self, fault: str) -> ArgumentError:
        return ArgumentError(f"The distribution of `{self.name}` {fault}", self.place)

    def numbers(self, economy: Economy) -> tuple[float, list[Jump]]:
        """The variance, and the jumps."""
        values = iter(self._tape.values(economy.fixed))
        mean, variance, jumps = next(values), 0.0, []
        rounding = 1e-15 * abs(mean)
        for part in self._parts:
            numbers = [next(values) for _ in part.arguments]
            for text, number in zip(part.arguments, numbers):
                if not abs(number) < 1e100:
                    raise self.error(f"needs finite numbers below 1e100, and `{text}` is {number}.")
            if part.kind == "normal":
                if numbers[0] < 0:
                    raise self.error(f"has a negative standard deviation, {numbers[0]:.6g}.")
                variance += numbers[0] ** 2
                continue
            chances, outcomes = self._outcomes(part, numbers)
            centre = float(chances @ outcomes)
            mean += centre
            if np.ptp(outcomes):
                jumps.append(Jump(self.shock, outcomes - centre, chances))
                variance += jumps[-1].moment(2)
        if not abs(mean) <= _ROUNDING * math.sqrt(variance) + rounding:
            terms = "".join(f" - {term}" for part in self._parts for term in part.mean)
            raise self.error(
                f"has a mean of {mean:.6g}, but the steady state takes a shock's mean to be zero."
                f" Make the note's constant `{terms.strip() or 0}`, and add the mean in the"
                " equations."
            )
        return variance, jumps

    def _outcomes(self, part: _Part, numbers: list[float]) -> tuple[np.ndarray, np.ndarray]:
        """The probabilities that are not zero, and their values."""
        for text, chance in zip(part.arguments[::2], numbers[::2]):
            if not -1e-15 <= chance <= 1 + 1e-15:
                fault = "negative" if chance < 0 else "above 1"
                raise self.error(f"has a probability that is {fault}: `{text}` is {chance:.6g}.")
        if part.kind == "jump":
            numbers = [*numbers, 1 - numbers[0], 0.0]
        chances, outcomes = np.reshape(numbers, (-1, 2)).T
        if abs(chances.sum() - 1) > _ROUNDING:
            raise self.error(f"has probabilities that add up to {chances.sum():.12g}, not 1.")
        possible = chances > 0
        return chances[possible] / chances[possible].sum(), outcomes[possible]


class ShockNotes:
    """A model's distribution notes. `read` turns a text into an expression, and `place` finds a
    note in the file from its key and text.
    """

    def __init__(
        self,
        structure: Structure,
        notes: Mapping[str, str],
        read: Callable[[str], Expr],
        place: Callable[[str, str], Place | None],
    ) -> None:
        self._notes = [
            _Note(structure, key.removeprefix(PREFIX), text, place(key, text), read)
            for key, text in notes.items()
            if key.startswith(PREFIX)
        ]

    @property
    def parameters(self) -> set[str]:
        """Those that the notes name."""
        return {name for note in self._notes for op, name, _ in note.used if op == "parameter"}

    def apply(self, economy: Economy) -> Economy:
        """The file's economy, with each noted shock's variance and jumps taken from its note."""
        if not self._notes:
            return economy
        covariance, jumps = economy.covariance.copy(), []
        for note in self._notes:
            covariance[note.shock, note.shock], own = note.numbers(economy)
            jumps += own
        covariance.flags.writeable = False
        economy = replace(economy, covariance=covariance, jumps=tuple(jumps))
        self._check_covariances(economy)
        return economy

    def _check_covariances(self, economy: Economy) -> None:
        """Jumps are independent, so the normal parts alone must carry the covariances."""
        normal = economy.covariance.copy()
        correlated = [n for n in self._notes if np.delete(normal[n.shock], n.shock).any()]
        if not correlated:
            return
        scale = np.sqrt(normal.diagonal())
        scale[scale == 0] = 1e-30
        for jump in economy.jumps:
            normal[jump.shock, jump.shock] -= jump.moment(2)
        if np.linalg.eigvalsh(normal / np.outer(scale, scale))[0] < -1e-10:
            raise correlated[0].error(
                "cannot have the covariances that the `shocks` block gives it. Only its normal"
                " part moves with other shocks, and that part is too small. For a common jump,"
                " put one shock into several equations."
            )

    def warnings(self, economy: Economy) -> list[str]:
        """Where the `shocks` block of the file's economy gives another variance than a note."""
        found = []
        for note in self._notes:
            stated, variance = economy.covariance[note.shock, note.shock], note.numbers(economy)[0]
            if stated and not math.isclose(stated, variance, rel_tol=1e-6):
                found.append(
                    f"{note.place}: "
                    * bool(note.place)
                    + f"The distribution of `{note.name}` has a variance of {variance:.6g}, which"
                    f" is used. Dynare takes {stated:.6g} from the `shocks` block."
                )
        return found
