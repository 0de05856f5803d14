"""Homogeneous polynomials as arrays, with index tables cached by size.

A *part* of degree d is an array with a row for each monomial of degree d and a column for each
polynomial. A *series* is a list of parts indexed by degree, from 0.

Monomials are ordered by their last variable. So those in the first p variables come first, in the
order of the smaller basis, and changing to a larger basis is padding with zeros.
"""

import math
from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cache, cached_property, lru_cache
from typing import Any

import numpy as np
from scipy import sparse, special

Series = list[np.ndarray]

_WORKSPACE = 500_000
"""Elements of an intermediate array. Larger products are taken a few columns at a time."""


@dataclass(frozen=True, eq=False)
class Monomials:
    """The monomials of one degree: each is variable `last` times `parent`, of a lower degree.

    A monomial's key is the sum of its variables' random 64-bit keys, so products add keys.
    """

    parent: np.ndarray
    last: np.ndarray
    keys: np.ndarray
    exponents: np.ndarray

    def __len__(self) -> int:
        return len(self.keys)

    @cached_property
    def _sorted(self) -> tuple[np.ndarray, np.ndarray]:
        order = np.argsort(self.keys)
        return self.keys[order], order

    def find(self, keys: np.ndarray) -> np.ndarray:
        ordered, order = self._sorted
        return order[np.searchsorted(ordered, keys)]

    @cached_property
    def factorials(self) -> np.ndarray:
        """What turns a Taylor coefficient into a derivative."""
        return special.factorial(np.arange(self.exponents.max(initial=0) + 1))[self.exponents].prod(
            axis=1
        )


class Basis:
    """Monomials in variables with the given degrees. Get one from `basis` or `weighted_basis`."""

    def __init__(self, weights: tuple[int, ...]) -> None:
        self.count = len(weights)
        self.weights = np.array(weights, dtype=int)
        self.keys = np.random.default_rng(0).integers(2**64, size=self.count, dtype=np.uint64)
        one = np.zeros(1, dtype=int)
        constant = Monomials(one, one, one.astype(np.uint64), np.zeros((1, self.count), np.int8))
        self._degrees = [constant]
        self._products: dict[tuple[int, int], Any] = {}
        self._tensors: dict[int, tuple[np.ndarray, np.ndarray]] = {}

    def __getitem__(self, degree: int) -> Monomials:
        while len(self._degrees) <= degree:
            self._degrees.append(self._list(len(self._degrees)))
        return self._degrees[degree]

    def _list(self, degree: int) -> Monomials:
        empty = self._degrees[0]
        groups = [(empty.parent[:0], empty.last[:0], empty.keys[:0], empty.exponents[:0])]
        for variable in np.flatnonzero(self.weights <= degree):
            lower = self._degrees[degree - self.weights[variable]]
            parent = np.flatnonzero(lower.last <= variable)
            exponents = lower.exponents[parent]
            exponents[:, variable] += 1
            keys = lower.keys[parent] + self.keys[variable]
            groups.append((parent, np.full_like(parent, variable), keys, exponents))
        return Monomials(*map(np.concatenate, zip(*groups)))

    def collector(self, i: int, j: int) -> Any:
        """The matrix that adds up a flattened outer product of degrees i and j by monomial."""
        if (i, j) not in self._products:
            targets = self[i + j].find(np.add.outer(self[i].keys, self[j].keys).ravel())
            self._products[i, j] = summing_matrix(targets, len(self[i + j]))
        return self._products[i, j]

    def multiply(self, a: np.ndarray, i: int, b: np.ndarray, j: int) -> np.ndarray:
        """The column-by-column product of parts of degrees i and j."""
        return self._sum_of_products([(a, b)], i, j)

    def _sum_of_products(
        self, factors: list[tuple[np.ndarray, np.ndarray]], i: int, j: int
    ) -> np.ndarray:
        a, b = factors[0]
        pairs, columns = len(a) * len(b), a.shape[1]
        if pairs * columns <= _WORKSPACE or columns <= 8:
            outer = a[:, None] * b
            for a, b in factors[1:]:
                outer += a[:, None] * b
            return self.collector(i, j) @ outer.reshape(pairs, columns)
        step = max(8, _WORKSPACE // pairs)
        total = np.empty((len(self[i + j]), columns))
        for first in range(0, columns, step):
            some = slice(first, first + step)
            own = [(a[:, some], b[:, some]) for a, b in factors]
            total[:, some] = self._sum_of_products(own, i, j)
        return total

    def product(self, a: Series, b: Series, degree: int, lowest: int = 1) -> np.ndarray:
        """One part of a * b, leaving out a's constant and b's parts below `lowest`."""
        total = None
        for i in range(1, degree - lowest + 1):
            j = degree - i
            if i > j > 0 and i >= lowest:  # It was collected with its mirror image.
                continue
            factors = [(a[i], b[j])]
            if lowest <= i < j:
                factors.append((b[i], a[j]))
            term = self._sum_of_products(factors, i, j)
            total = term if total is None else np.add(total, term, out=total)
        assert total is not None
        return total

    def tensor(self, part: np.ndarray, degree: int) -> np.ndarray:
        """The symmetric T, flattened to (count^degree, columns), with part(v) = T(v, ..., v)."""
        if degree not in self._tensors:
            keys = self[0].keys
            for _ in range(degree):
                keys = np.add.outer(keys, self.keys).ravel()
            rows = self[degree].find(keys)
            share = self[degree].factorials[rows, None] / math.factorial(degree)
            self._tensors[degree] = rows, share
        rows, share = self._tensors[degree]
        return part.take(rows, axis=0) * share

    def from_tensor(self, tensor: np.ndarray, degree: int) -> np.ndarray:
        """The inverse of `tensor`; an asymmetric tensor is symmetrised."""
        columns = tensor.shape[-1]
        for done in range(1, degree):
            pairs = len(self[done]) * self.count
            rest = self.count ** (degree - done - 1) * columns
            tensor = self.collector(done, 1) @ tensor.reshape(pairs, rest)
        return tensor.reshape(len(self[degree]), columns)

    def substitute(
        self, source: "Basis", part: np.ndarray, power: int, arguments: Series, degree: int
    ) -> np.ndarray:
        """One part of p(arguments), where p is a part of degree `power` in the `source` basis.

        `arguments` is a series in this basis with no constant and a column a source variable.
        """
        columns = part.shape[1]
        total = np.zeros((len(self[degree]), columns))
        if not part.size:
            return total
        tensor = source.tensor(part, power)
        for orderings, degrees in partitions(degree, power):
            if degrees[-1] >= len(arguments):
                continue
            term, reached = tensor.reshape(1, -1), 0
            for d in degrees:
                term = arguments[d] @ term.reshape(len(term), source.count, -1)
                term = term.reshape(-1, term.shape[2])
                if reached:
                    term = self.collector(reached, d) @ term
                reached += d
            total += orderings * term
        return total

    def compose(self, source: "Basis", series: Series, arguments: Series, order: int) -> Series:
        """The series of p(arguments) up to `order`, where p is a series in the `source` basis."""
        result = [series[0]]
        for degree in range(1, order + 1):
            powers = range(1, min(degree, len(series) - 1) + 1)
            terms = [self.substitute(source, series[j], j, arguments, degree) for j in powers]
            result.append(sum(terms[1:], terms[0]))
        return result

    def powers(self, target: "Basis", arguments: Series, order: int) -> Series:
        """Each monomial of this basis as a part in `target`, for degrees up to `order`.

        `arguments[w]` has a column for each variable of weight w.
        """
        result = [np.ones((1, 1))]
        for degree in range(1, order + 1):
            monomials = self[degree]
            part = np.empty((len(target[degree]), len(monomials)))
            for w in range(1, degree + 1):
                some = np.flatnonzero(self.weights[monomials.last] == w)
                columns = np.searchsorted(np.flatnonzero(self.weights == w), monomials.last[some])
                lower = result[degree - w][:, monomials.parent[some]]
                part[:, some] = target.multiply(lower, degree - w, arguments[w][:, columns], w)
            result.append(part)
        return result

    def pad(self, part: np.ndarray, degree: int) -> np.ndarray:
        """A part in the first variables of this basis, as a part in all of them."""
        padded = np.zeros((len(self[degree]), part.shape[1]))
        padded[: len(part)] = part
        return padded

    def evaluate(self, series: Series, points: np.ndarray) -> np.ndarray:
        """The values (columns, points) of a series at points (variables, points)."""
        total = series[0].T + series[1].T @ points
        values = points
        for degree in range(2, len(series)):
            monomials = self[degree]
            values = values.take(monomials.parent, axis=0) * points.take(monomials.last, axis=0)
            total += series[degree].T @ values
        return total


@lru_cache(maxsize=64)
def weighted_basis(weights: tuple[int, ...]) -> Basis:
    return Basis(weights)


def basis(count: int) -> Basis:
    """The basis in `count` variables of degree one."""
    return weighted_basis((1,) * count)


def size(count: int, degree: int) -> int:
    """The number of monomials of a degree in `count` variables."""
    return math.comb(count + degree - 1, degree) if count else int(degree == 0)


def summing_matrix(targets: np.ndarray, rows: int) -> Any:
    """The matrix that adds entry i into row targets[i]: dense if small, where that is faster."""
    columns = np.arange(len(targets))
    matrix = sparse.csr_array((np.ones(len(targets)), (targets, columns)), (rows, len(targets)))
    return matrix.toarray() if rows * len(targets) <= 8000 else matrix


@cache
def partitions(total: int, terms: int) -> Sequence[tuple[int, tuple[int, ...]]]:
    """Each way to write `total` as ascending positive `terms`, after its number of orderings."""

    def ascending(total: int, terms: int, least: int) -> Iterator[tuple[int, ...]]:
        if terms == 1:
            yield (total,)
            return
        for first in range(least, total // terms + 1):
            for rest in ascending(total - first, terms - 1, first):
                yield (first, *rest)

    return [
        (math.factorial(terms) // math.prod(map(math.factorial, Counter(p).values())), p)
        for p in ascending(total, terms, 1)
    ]
